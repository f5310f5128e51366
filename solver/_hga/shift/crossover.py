"""A child takes a stretch of the day from one parent, and the rest from the other."""

import numpy as np

from solver._hga.shift.kernels.layout import BREAK, END, ENDLESS, FREE, HELD, NODE, START, Genes, Instance


def without_stretch(instance: Instance, genes: Genes, start: float, end: float) -> Genes:
    """The mutation: all who would be under way then are lifted out, to be inserted afresh."""
    moments = _moments(instance, genes)
    return genes[(genes["item"] < 0) | (genes["bond"] == HELD) | (moments < start) | (moments >= end)]


def splice(instance: Instance, one: Genes, other: Genes, start: float, end: float) -> Genes:
    """The child may break limits, and lack some requests."""
    return _cross(instance, _cross(instance, one, other, start), one, end)


def _moments(instance: Instance, genes: Genes) -> np.ndarray:
    items = genes["item"]
    return np.where(items >= 0, instance.requests["moment"][np.maximum(items, 0) >> 1], genes["opens"])


def _cuts(instance: Instance, genes: Genes, moment: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Where each route begins, where its first trip from `moment` on does, and its end."""
    items, moments = genes["item"], _moments(instance, genes)
    firsts, ends = np.flatnonzero(items == START), np.flatnonzero(items == END)
    riders = np.cumsum(np.where(items >= 0, 1 - 2 * (items & 1), 0))
    trips = np.flatnonzero(np.concatenate([[0], riders[:-1]]) == 0)
    moments[firsts], moments[ends] = -ENDLESS, ENDLESS
    later = trips[np.minimum.reduceat(moments, trips) >= moment]
    return firsts, later[np.searchsorted(later, firsts)], ends


def _cross(instance: Instance, early: Genes, late: Genes, moment: float) -> Genes:
    """Each vehicle goes on with the rest of the day that suits it best."""
    (firsts, cuts, ends), (_, late_cuts, late_ends) = _cuts(instance, early, moment), _cuts(instance, late, moment)
    last, before, following = early[cuts - 1], late[late_cuts - 1], late[late_cuts]
    ticks = instance.legs["ticks"][np.maximum(last["place"], 0)[:, None], np.maximum(following["place"], 0)]
    misfit = ticks + 4 * np.maximum(0, _moments(instance, last)[:, None] + ticks - _moments(instance, following))
    misfit[:, following["item"] == END] = 4 * float(instance.rules["typical_trip"][0])
    is_same = np.logical_and.reduce([last[name][:, None] == before[name] for name in ("item", "opens", "place")])
    misfit[is_same] = -1
    bonds = np.cumsum(late["bond"] != FREE)
    bound = np.flatnonzero(bonds[late_ends - 1] > bonds[late_cuts - 1])
    misfit[bound, bound] = -2

    tail_of: dict[int, int] = {}
    taken: set[int] = set()
    for pair in np.argsort(misfit, axis=None, kind="stable").tolist():
        vehicle, tail = divmod(pair, len(firsts))
        if vehicle not in tail_of and tail not in taken:
            tail_of[vehicle] = tail
            taken.add(tail)
            if len(taken) == len(firsts):
                break
    parts = (
        (np.arange(firsts[v], cuts[v]), len(early) + np.arange(late_cuts[tail_of[v]], late_ends[tail_of[v]]), [ends[v]])
        for v in range(len(firsts))
    )
    chosen = np.concatenate([part for own in parts for part in own])
    child = np.concatenate([early, late], dtype=NODE)[chosen]
    items, is_late = child["item"], chosen >= len(early)
    child = child[~(is_late & (items >= 0) & np.isin(items, items[~is_late]))]
    return child if _fixtures(child) == _fixtures(early) else early


def _fixtures(genes: Genes) -> list[int]:
    """The ends, breaks and held nodes, which every chromosome must have alike."""
    items = genes["item"]
    return items[(items == END) | (items == BREAK) | (genes["bond"] == HELD)].tolist()
