"""Between one vehicle's visits and its nodes."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solver._hga.shift.kernels.charging import gain_m
from solver._hga.shift.kernels.layout import ANYWHERE, BREAK, CHARGE, END, ENDLESS, FREE, NODE, OWN, START
from solver._hga.shift.tables import Tables, node
from solver._model.drive import VisitTimes
from solver._model.plan import Visit
from solver._model.problem import Span, duty_of


def nodes_of(
    tables: Tables, number: int, visits: Sequence[VisitTimes], aboard: Sequence[int], wanted: Collection[int]
) -> np.ndarray:
    """Only the `wanted` requests are kept. The route may break limits."""
    problem, ticks = tables.problem, tables.ticks
    vehicle = problem.vehicles[number]
    (start_s, end_s), breaks = duty_of(problem, vehicle)
    first = ticks.first_from(start_s)
    rows = [node(START, vehicle.location, first, first, bond=OWN, gain=vehicle.range_m - problem.reserve_m)]
    tables.seat(2 * np.array(aboard, int), np.array(rows, NODE)[0])
    set_down = {index for visit in visits for index in visit.dropoffs if index in wanted}
    rows += [tables.nodes[2 * index].item() for index in aboard if index in set_down]
    stands = sorted(_stands(tables, visits, breaks), reverse=True)
    for visit in visits:
        items = [*(2 * index + 1 for index in visit.dropoffs), *(2 * index for index in visit.pickups)]
        for item in (item for item in items if item >> 1 in set_down):
            while stands and stands[-1][0] <= visit.time_s:
                rows.append(stands.pop()[-1])
            rows.append(tables.nodes[item].item())
    rows += (stand[-1] for stand in reversed(stands))
    depot = ANYWHERE if vehicle.end_location is None else vehicle.end_location
    return _with_empty_stands(np.array([*rows, node(END, depot, first, ticks.last_by(end_s), bond=OWN)], NODE))


def _with_empty_stands(nodes: np.ndarray) -> np.ndarray:
    """Without those who would be aboard in a break or at a plug."""
    stands_before, is_pickup = np.cumsum(nodes["item"] < 0), nodes["item"] % 2 == 0
    boarded = dict(zip((nodes["item"][is_pickup] + 1).tolist(), stands_before[is_pickup].tolist(), strict=True))
    astride = [
        i >> 1 for i, n in zip(nodes["item"].tolist(), stands_before, strict=True) if i >= 0 and boarded.get(i, n) != n
    ]
    return nodes[~np.isin(nodes["item"] >> 1, astride)]


def _stands(tables: Tables, visits: Sequence[VisitTimes], breaks: list[Span]) -> Iterator[tuple[int, int, Any]]:
    """Breaks and charges, each after when it ends and begins. A charge is cut where a break begins and ends."""
    ticks, rates = tables.ticks, {int(place): rate for place, _, rate in tables.chargers.tolist()}
    charges = [(v.free_s, v.charge_until_s, v.location) for v in visits if v.charge_until_s and v.location in rates]

    def plugged(from_s: int, to_s: int, place: int) -> dict[str, float]:
        span = ticks.last_by(from_s), ticks.last_by(to_s)
        return {"plugged": span[0], "unplugged": span[1], "gain": gain_m(tables.traffic, rates[place], *span)}

    def stand(item: int, place: int, opens: int, closes: int, **fields: float) -> Any:
        dwell = max(tables.least_dwell, tables.longest_dwell - (closes - opens))
        return node(item, place, opens, opens, service=closes - opens, dwell=dwell, **fields)

    for pause_s, resume_s in breaks:
        parts = [(max(a, pause_s), min(b, resume_s), place) for a, b, place in charges]
        part = next((part for part in parts if part[1] - part[0] >= max(1, tables.problem.shortest_charge_s)), None)
        before = [visit for visit in visits if visit.time_s <= pause_s][-1:]
        waits = [visit.location for visit in before if not visit.pickups and not visit.dropoffs]
        place, fields = (part[2], plugged(*part)) if part else (next(iter(waits), ANYWHERE), {})
        yield (
            resume_s,
            pause_s,
            stand(BREAK, place, ticks.last_by(pause_s), ticks.first_from(resume_s), bond=OWN, **fields),
        )
    for from_s, to_s, place in charges:
        edges = [from_s, *(min(max(time_s, from_s), to_s) for pause in breaks for time_s in pause), to_s]
        for begin_s, end_s in zip(edges[::2], edges[1::2], strict=True):
            if end_s - begin_s >= max(1, tables.problem.shortest_charge_s):
                fields = plugged(begin_s, end_s, place)
                yield (
                    end_s,
                    begin_s,
                    stand(CHARGE, place, ticks.last_by(begin_s), ticks.last_by(end_s), bond=FREE, **fields),
                )


class Itinerary:
    """Collects nodes into visits."""

    def __init__(self, tables: Tables, place: int) -> None:
        self._tables, self.place = tables, place
        self.visits: list[Visit] = []
        self._tick = self._free = -ENDLESS

    def add(self, own: np.void, tick: float) -> None:
        item, place, _, _, _, opens, _, service, _, slope, _, _, plugged, unplugged, _ = own.item()
        if item < 0:
            self.go_to(place, tick)
            if unplugged > plugged:
                self.charge(plugged, unplugged)
            return
        index, is_dropoff, tables = item >> 1, item & 1, self._tables
        last = self.visits[-1] if self.visits and place == self.place and tick == self._free else None
        # One who follows another on the spot joins that visit, unless the few seconds sooner would do harm.
        is_harmless = is_dropoff or (slope == 0 and tables.nodes["ride"][item + 1] == ENDLESS)
        if not last or index in last.pickups or opens > self._tick or not (tick == self._tick or is_harmless):
            self._begin(place, tick)
        last, self._free = self.visits[-1], tick + service
        pickups, dropoffs = last.pickups + (index,) * (not is_dropoff), last.dropoffs + (index,) * is_dropoff
        self.visits[-1] = Visit(place, last.time_s, pickups, dropoffs)

    def go_to(self, place: int, tick: float) -> None:
        if place not in (ANYWHERE, self.place):
            self._begin(place, tick)

    def charge(self, plugged: float, unplugged: float) -> None:
        seconds, last = self._tables.ticks.seconds, self.visits[-1] if self.visits else None
        if not last or seconds(plugged) not in (
            last.charge_until_s,
            None if last.pickups or last.dropoffs else last.time_s,
        ):
            self._begin(self.place, plugged)
        self.visits[-1], self._free = replace(self.visits[-1], charge_until_s=seconds(unplugged)), -ENDLESS

    def _begin(self, place: int, tick: float) -> None:
        self.visits.append(Visit(place, self._tables.ticks.seconds(tick)))
        self.place, self._tick, self._free = place, tick, tick

    def follow(self, nodes: np.ndarray, ticks: np.ndarray) -> None:
        """A whole route, whose start and riders aboard are behind it."""
        aboard = self._tables.requests["aboard"]
        for own, item, tick in zip(nodes, nodes["item"].tolist(), ticks.tolist(), strict=True):
            if item != START and (item < 0 or item & 1 or not aboard[item >> 1]):
                self.add(own, tick)
