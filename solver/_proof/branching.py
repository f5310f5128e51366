"""Splitting the plans of a node in two, so that neither half holds the linear programme's fractional choice."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._proof.cuts import boardings
from solver._proof.layout import Floats
from solver._proof.master import Tally
from solver._proof.model import Model, Routes

_FRACTIONAL = 0.05


class Share(NamedTuple):
    """A vehicle carries from `least` to `most` requests of a kind."""

    vehicle: int
    kind: int
    least: int
    most: int


Rule = Tally | Share


def splits(model: Model, routes: Routes, usage: Floats) -> list[tuple[Rule, Rule]]:
    """The most even first. None if each vehicle's routes all carry the same, which makes them a plan."""
    return _by_calls(model, routes, usage) or _by_shares(model, routes, usage)


def _by_calls(model: Model, routes: Routes, usage: Floats) -> list[tuple[Rule, Rule]]:
    """On how many routes take at least so many passengers from a stop."""
    table = boardings(model, routes)
    members, stops = np.nonzero(table)
    exactly = np.zeros((model.stops, model.most_load + 1))
    np.add.at(exactly, (stops, table[members, stops]), usage[members])
    at_least = exactly[:, ::-1].cumsum(1)[:, ::-1]
    evenness = np.abs(at_least - at_least.round()) * (exactly > 0)
    found: list[tuple[Rule, Rule]] = []
    for stop in np.argsort(-evenness.max(1), kind="stable")[:8]:
        passengers = evenness[stop].argmax()
        if evenness[stop, passengers] > _FRACTIONAL:
            inside, counts = np.arange(model.stops + 1) == stop, 1.0 * (np.arange(model.most_load + 1) >= passengers)
            fewer = np.floor(at_least[stop, passengers])
            found.append((Tally(inside, counts, fewer, is_cut=False), Tally(inside, -counts, -fewer - 1, is_cut=False)))
    return found


def _by_shares(model: Model, routes: Routes, usage: Floats) -> list[tuple[Rule, Rule]]:
    vehicles = model.offers["vehicle"][routes.offers]
    weights: dict[tuple[int, int, int], float] = {}
    holders: dict[tuple[int, int, int], int] = {}
    for vehicle, picks, used in zip(vehicles.tolist(), routes.picks.tolist(), usage.tolist(), strict=True):
        for position, kind in enumerate(picks):
            if kind >= 0:
                key = vehicle, kind, picks[: position + 1].count(kind)
                weights[key], holders[key] = weights.get(key, 0) + used, holders.get(key, 0) + 1
    mixed = np.bincount(vehicles)
    keys = sorted((key for key in weights if holders[key] < mixed[key[0]]), key=lambda key: abs(weights[key] - 0.5))
    return [(Share(v, kind, 0, count - 1), Share(v, kind, count, model.width)) for v, kind, count in keys[:8]]


def limits_under(model: Model, shares: list[Share]) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
    least, most = model.least.copy(), model.most.copy()
    for share in shares:
        cells = model.offers["vehicle"] == share.vehicle, share.kind
        least[cells], most[cells] = np.maximum(least[cells], share.least), np.minimum(most[cells], share.most)
    return least, most


def allowed_under(model: Model, routes: Routes, shares: list[Share]) -> NDArray[np.bool_]:
    allowed, vehicles = np.ones(len(routes.offers), bool), model.offers["vehicle"][routes.offers]
    for share in shares:
        own = np.flatnonzero(vehicles == share.vehicle)
        count = (routes.picks[own] == share.kind).sum(1)
        allowed[own] &= (share.least <= count) & (count <= share.most)
    return allowed
