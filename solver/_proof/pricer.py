"""From the master's duals to new routes, and to the Lagrangian bound that those duals prove."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._hga.trip.layout import NEVER, NOBODY, Records
from solver._model.problem import MAX_PEOPLE
from solver._proof.completion import NO_STOP
from solver._proof.layout import INFINITE, OUTLOOK, SEEN, STEP, Checkpoint, Floats, Market, Scratch
from solver._proof.master import BROKEN, TRAVEL, Master
from solver._proof.model import Model, Routes
from solver._proof.pricing import SLACK, price

_ROUTES_KEPT = 4
_WORK_PER_STEP = 200
_MOST_TICKS = 128
_WORK_FOR_TICKS = 16_000_000
_MOST_WORK = 400_000_000


class Priced(NamedTuple):
    routes: Routes
    bound: float
    duals: Floats
    """With each vehicle's lowered so far that no route undercuts them."""
    unseen: float
    """How much lower the bound is for searches that ran out of budget. Zero if none did."""


def _outlook_work(model: Model) -> int:
    return model.most_load**2 // 2 * (model.stops**2 + len(model.kinds) * model.most_load // 2) + 1


def can_price(model: Model) -> bool:
    small = model.stops < 20 and len(model.kinds) < 20
    return model.most_load <= MAX_PEOPLE and (small or _outlook_work(model) <= _MOST_WORK)


class Pricer:
    def __init__(self, model: Model, grid: Records, checkpoint: Checkpoint) -> None:
        self._model, self._grid, self._checkpoint = model, grid, checkpoint
        kinds, stops, loads = model.kinds, model.stops, model.most_load + 1
        self._first_kind = np.searchsorted(kinds["stop"], np.arange(stops + 1)).astype(np.int64)
        self._may_return = _may_return(model, checkpoint)

        # Outlooks depend on the time only until the last request is ready.
        last_ready = int(kinds["ready"].max())
        ticks = int(np.clip(min(_WORK_FOR_TICKS // _outlook_work(model), last_ready // 20 + 2), 1, _MOST_TICKS))
        ticks = ticks if last_ready else 1
        shift = (-(-last_ready // (ticks - 1)) - 1).bit_length() if ticks > 1 else 0
        ticks = min(ticks, (last_ready >> shift) + 2)
        grid["first"], grid["shift"], grid["board"] = last_ready - ((ticks - 1) << shift), shift, model.board_s
        self._via_s = model.instance.legs["seconds"][:, :stops] + model.reach.home["seconds"].astype(np.int64)
        self._by_detour = np.ascontiguousarray(np.argsort(self._via_s, axis=1), np.int64)
        self._layer_cost = _outlook_work(model) * ticks // _WORK_PER_STEP
        most_at_stop = int(np.bincount(kinds["stop"], np.minimum(kinds["count"], loads)).max())
        self._scratch = Scratch(
            up_to=np.zeros((len(kinds), loads)),
            after=np.zeros((len(kinds), loads)),
            arriving=np.zeros((2 * loads, stops, ticks), OUTLOOK),
            leaving=np.zeros((2 * loads, stops, ticks), OUTLOOK),
            brightest=np.zeros(2 * loads),
            stack=np.zeros((model.width + 1) * (stops + 2 * most_at_stop) + 2, STEP),
            path=np.zeros(2 * model.width + 2, STEP),
            seen=np.zeros(1 << 14, SEEN),
            counted=np.zeros(0, np.int64),
            routes=np.zeros((len(model.offers), _ROUTES_KEPT, model.width), np.int64),
        )
        self._pinned = np.flatnonzero(model.pin != NOBODY)
        self.solo_prizes = np.zeros(len(kinds))
        np.maximum.at(self.solo_prizes, model.kind_of, np.minimum(model.reach.solo_arrival - model.origin, NEVER))
        self.solo_prizes *= kinds["party"] * (kinds["count"] > 0)
        self.restrict(model.least, model.most)

    def restrict(self, least: NDArray[np.int16], most: NDArray[np.int16]) -> None:
        self._least, self._most = least, most
        self._model.offers["owed"] = (least * self._model.kinds["party"]).sum(1)
        owing, stops = np.flatnonzero(least.any(1)), self._model.kinds["stop"]
        via_s = self._via_s[self._model.offers["node"][owing, None], stops]
        self._owed_stops = np.full(len(least), NO_STOP)
        self._owed_stops[owing] = stops[np.where(least[owing] > 0, via_s, -1).argmax(1)]

    def price(self, master: Master, duals: Floats, budget: int) -> Priced:
        model, offers, goal = self._model, self._model.offers, master.goal
        vehicles = len(model.instance.vehicles)
        prizes, duals = duals[master.kind_rows].copy(), duals.copy()
        # Pins are on every route of their vehicle, so their prizes can be any. Modest ones keep the outlooks tight.
        pinned = self._pinned
        prizes[pinned] = goal.weight(TRAVEL) * self.solo_prizes[pinned]
        moved = (duals[master.kind_rows] - prizes)[pinned] * model.supply[pinned]
        shift = np.bincount(model.pin[pinned], moved, vehicles)[offers["vehicle"]]
        shift = shift - offers["broken"] * (goal.weight(BROKEN) - duals[master.broken_row])
        model.kinds["prize"] = prizes
        offers["best"], offers["floor"], offers["found"] = duals[offers["vehicle"]] + shift, INFINITE, 0

        offers["owed_stop"] = self._owed_stops if budget >= self._layer_cost else NO_STOP

        market = self._market(master, duals[master.first_tally :])
        price(
            market,
            self._scratch._replace(counted=np.zeros(len(market.penalties), np.int64)),
            goal.weight(TRAVEL),
            budget,
        )
        self._checkpoint()

        np.minimum.at(duals, offers["vehicle"], np.minimum(offers["best"] - SLACK, offers["floor"]) - shift)
        leavable = master.leavable
        leaving = master.leave_costs - duals[master.kind_rows][model.kind_of[leavable]]
        leaving -= duals[master.unserved_row] * model.instance.requests["party"][leavable]
        terms = np.concatenate([duals * master.limits, np.minimum(leaving, 0)])
        bound = terms.sum() - 1e-12 * np.abs(terms).sum()  # more than rounding can have added
        found = offers["found"][:, None] > np.arange(_ROUTES_KEPT)
        routes = Routes(np.nonzero(found)[0], self._scratch.routes[found])
        unseen = np.maximum(0, offers["best"] - SLACK - offers["floor"]).sum()
        return Priced(routes, float(bound), duals, float(unseen))

    def _market(self, master: Master, tally_duals: Floats) -> Market:
        model = self._model
        active = np.flatnonzero(tally_duals)
        members, tables = master.tally_arrays(active)
        penalties = -tally_duals[active, None] * tables
        added = np.array([master.tallies[tally].least_steps for tally in active]).reshape(tables.shape)
        added *= -tally_duals[active, None]
        tallies_at = np.full((model.stops, len(active) + 1), -1, np.int64)
        stops, tallies = np.nonzero(members)
        tallies_at[stops, np.arange(len(stops)) - np.searchsorted(stops, stops)] = tallies
        visit_penalty = np.zeros((model.stops, model.most_load + 1))
        np.add.at(visit_penalty, stops, added[tallies])
        return Market(
            legs=model.instance.legs,
            home=model.reach.home,
            by_detour=self._by_detour,
            may_return=self._may_return,
            kinds=model.kinds,
            first_kind=self._first_kind,
            offers=model.offers,
            least=self._least,
            most=self._most,
            penalties=np.ascontiguousarray(penalties),
            tallies_at=tallies_at,
            visit_penalty=visit_penalty,
            grid=self._grid,
        )


def _may_return(model: Model, checkpoint: Checkpoint) -> NDArray[np.bool_]:
    """Whether a route may need to call at a stop, at a second, and at the first again.

    It need not if leaving out the first call is never longer, since those who boarded then can board later. That
    fails where they could have boarded while the vehicle would else be waiting at the second stop.
    """
    stops, legs, kinds = model.stops, model.instance.legs, model.kinds
    may_return = np.zeros((stops, stops), bool)
    waits = np.bincount(kinds["stop"], kinds["ready"] > 0, stops) > 0
    tables = [legs[name][:, :stops].astype(np.int64) for name in ("seconds", "metres")[: 1 + model.minds_range]]
    for stop in np.flatnonzero(np.bincount(kinds["stop"], kinds["count"], stops) > 1):
        checkpoint()
        for table in tables:
            may_return[stop] |= (table[:, stop, None] + table[stop] < table).any(0)
        if model.board_s:
            may_return[stop] |= waits | waits[stop]
    return may_return
