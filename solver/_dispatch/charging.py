"""Charging for bookings that are not yet made. What the known ones need, the search plans itself."""

from collections.abc import Sequence

import numpy as np

from solver._dispatch.scarcity import Scarcity
from solver._dispatch.settings import Settings
from solver._dispatch.vehicle import Outset, Vehicle
from solver._hga.shift.kernels.charging import gain_m
from solver._hga.shift.kernels.layout import ANYWHERE, CHARGE, HELD, NO_ROAD_TICKS
from solver._hga.shift.tables import Tables, node
from solver._model.policy import Policy

_SOON_S = 900


class Plugs:
    """The chargers at one moment of the shift."""

    def __init__(
        self,
        tables: Tables,
        policy: Policy,
        settings: Settings,
        scarcity: Scarcity,
        fleet: Sequence[Vehicle],
        now_s: int,
    ) -> None:
        self._tables, self._policy, self._now = tables, policy, tables.ticks.first_from(now_s)
        self._settings, self._scarcity = settings, scarcity
        self._second = tables.ticks.per_second(now_s, now_s)[0]
        self._chargers = {place: (plugs, rate) for place, plugs, rate in tables.chargers.tolist()}
        self._booked: dict[int, list[tuple[float, float]]] = {place: [] for place in self._chargers}
        for vehicle in fleet:
            nodes = vehicle.nodes[vehicle.nodes["unplugged"] > vehicle.nodes["plugged"]]
            for place, *span in [
                *nodes[["place", "plugged", "unplugged"]].tolist(),
                (vehicle.at.place, self._now, vehicle.unplugged),
            ]:
                if span[1] > self._now:
                    self._booked[place].append((span[0], span[1]))

    def level(self, vehicle: Vehicle, share: float) -> float:
        """A share of the full battery, as range above the reserve; but no more than the day still asks for."""
        reserve_m = self._tables.problem.reserve_m
        return min(share * (vehicle.battery_m + reserve_m) - reserve_m, 1.5 * self._scarcity.share_m)

    def _between(self, share: float) -> float:
        return self._policy.charge_below + share * (self._policy.charge_to - self._policy.charge_below)

    def low_m(self, vehicle: Vehicle) -> float:
        """With less range, an idle vehicle goes to a charger."""
        return self.level(vehicle, self._between(self._settings.idle_level))

    def free_until(self, place: int, start: float, end: float) -> float:
        booked, plugs = self._booked[place], self._chargers[place][0]
        moments = sorted([start, *(plugged for plugged, _ in booked if start < plugged < end)])
        return next((t for t in moments if sum(a <= t < b for a, b in booked) >= plugs), end)

    def _ticks_for(self, place: int, metres: float) -> float:
        return np.ceil(metres / self._chargers[place][1] * self._second)

    def top_up(self, vehicle: Vehicle) -> None:
        """Where it stands, while it has nothing else to do."""
        place, range_m = vehicle.at.place, vehicle.at.range_m
        is_plugged = vehicle.unplugged == max(self._now, vehicle.at.free)
        share = self._policy.charge_to if is_plugged else self._between(self._settings.plug_level)
        if place in self._chargers and range_m < self.level(vehicle, share):
            start, (onward, due) = max(self._now, vehicle.at.free), vehicle.next_place()
            end = (
                due
                - self._tables.least_dwell
                - (0 if onward == ANYWHERE else int(self._tables.legs["ticks"][place, onward]))
            )
            until = self.free_until(place, start, min(end, start + self._ticks_for(place, vehicle.battery_m - range_m)))
            if until - start >= (1 if is_plugged else self._tables.shortest_charge):
                vehicle.topping_up = start, until
                self._booked[place].append(vehicle.topping_up)

    def nearest(self, vehicle: Vehicle, outset: Outset, places: np.ndarray) -> int | None:
        """For one that is low: the nearest of the places at which it would find a plug."""
        if outset.range_m >= self.low_m(vehicle):
            return None
        ticks = self._tables.legs["ticks"][outset.place]
        for place in sorted(self._chargers.keys() & places.tolist(), key=lambda place: (ticks[place], place)):
            start = max(self._now, outset.leave) + int(ticks[place])
            if self.free_until(place, start, end := start + self._tables.shortest_charge) == end:
                self._booked[place].append((start, end))
                return place
        return None

    def book_firmly(self, vehicle: Vehicle, outset: Outset) -> bool:
        """For one that runs low, in the first gap of its plan that is long enough. No booking takes it away."""
        nodes, policy = vehicle.nodes, self._policy
        if (nodes["item"][vehicle.ticks < self._now + 2 * _SOON_S * self._second] == CHARGE).any():
            return False
        is_pressed = self._scarcity.plug_load > self._settings.pressed
        low_m = self.level(vehicle, self._between(self._settings.pressed_level) if is_pressed else policy.charge_below)
        here, leave, range_m, riders = outset.place, max(self._now, outset.leave), outset.range_m, len(vehicle.aboard)
        for position, (own, tick) in enumerate(zip(nodes, vehicle.ticks.tolist(), strict=True)):
            if leave > self._now + _SOON_S * self._second:
                break
            if not riders and range_m < low_m:
                due = own["closes"] if position == len(nodes) - 1 else tick
                if charge := self._charge_between(vehicle, Outset(here, leave, leave, range_m), int(own["place"]), due):
                    vehicle.nodes = np.insert(nodes, position, np.array(charge, nodes.dtype))
                    vehicle.ticks = np.insert(vehicle.ticks, position, vehicle.nodes["opens"][position])
                    return True
            here = here if own["place"] == ANYWHERE else int(own["place"])
            leave, range_m = tick + own["service"] + own["dwell"], vehicle.ranges[position]
            riders += 0 if own["item"] < 0 else -1 if own["item"] & 1 else 1
        return False

    def _charge_between(self, vehicle: Vehicle, outset: Outset, onward: int, due: float) -> tuple[float, ...] | None:
        tables, legs = self._tables, self._tables.legs
        for place in sorted(self._chargers, key=lambda place: (legs["ticks"][outset.place, place], place)):
            (there, metres), back = (
                legs[outset.place, place].item(),
                0 if onward == ANYWHERE else int(legs["ticks"][place, onward]),
            )
            if there >= NO_ROAD_TICKS or (metres and metres > outset.range_m):
                continue
            wanted = self._ticks_for(place, self.level(vehicle, self._policy.charge_to) - outset.range_m + metres)
            length, arrive = (
                max(tables.shortest_charge, min(wanted, np.ceil(self._settings.firm_s * self._second))),
                outset.leave + there,
            )
            turns = (until for _, until in self._booked[place] if arrive < until < arrive + _SOON_S * self._second / 3)
            for start in sorted([arrive, *turns]):
                until = self.free_until(place, start, min(start + length, due - back - tables.longest_dwell))
                if until - start >= max(tables.shortest_charge, length / 2):
                    self._booked[place].append((start, until))
                    gain = gain_m(tables.traffic, self._chargers[place][1], start, until)
                    plug = {"plugged": start, "unplugged": until, "gain": gain, "service": until - start}
                    return node(
                        CHARGE,
                        place,
                        start,
                        start,
                        bond=HELD,
                        dwell=max(tables.least_dwell, tables.longest_dwell - until + start),
                        **plug,
                    )
        return None
