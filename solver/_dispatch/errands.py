"""What vehicles do with the time that the plan leaves them: charge, or go to where they should wait."""

from functools import cached_property

import numpy as np

from solver._dispatch.charging import Plugs
from solver._dispatch.fleet import Fleet
from solver._dispatch.forecast import Forecast
from solver._dispatch.scarcity import Scarcity
from solver._dispatch.settings import Settings
from solver._dispatch.vehicle import Drive, Outset, Vehicle
from solver._dispatch.waiting import Coverage
from solver._hga.shift.kernels.layout import ANYWHERE
from solver._hga.shift.tables import Tables
from solver._model.policy import Policy

_TOO_SHORT_S = 240  # a wait that is not worth going elsewhere for


class Errands:
    def __init__(
        self,
        tables: Tables,
        policy: Policy,
        settings: Settings,
        forecast: Forecast,
        scarcity: Scarcity,
        fleet: Fleet,
        now_s: int,
    ) -> None:
        self._tables, self._policy, self._settings, self._forecast, self._fleet = (
            tables,
            policy,
            settings,
            forecast,
            fleet,
        )
        self._now_s, self._now = now_s, tables.ticks.first_from(now_s)
        self._is_expecting = forecast.last_s is not None and now_s < forecast.last_s
        may_charge = self._is_expecting and len(tables.chargers) and fleet.vehicles
        self._metre_price = tables.problem.km_price / 1000 + tables.problem.travel_price * scarcity.metre_price
        self._plugs = Plugs(tables, policy, settings, scarcity, fleet.vehicles, now_s) if may_charge else None

    def run(self) -> None:
        fleet, plugs = self._fleet, self._plugs
        lowest_first = sorted(fleet.vehicles, key=lambda vehicle: vehicle.at.range_m / max(1, vehicle.battery_m))
        for vehicle in lowest_first if plugs else ():
            before = vehicle.nodes, vehicle.ticks
            if plugs and plugs.book_firmly(vehicle, fleet.outsets[vehicle.number]) and not fleet.keeps_limits():
                vehicle.nodes, vehicle.ticks = before
        for vehicle in lowest_first:
            self._send(vehicle)
        fleet.follow(fleet.genes())
        for vehicle in lowest_first:
            if plugs and not vehicle.aboard and not vehicle.drive:
                plugs.top_up(vehicle)

    def _send(self, vehicle: Vehicle) -> None:
        """One that is under way drives on, or else is bound to stop at the place that it was planned from."""
        tables, outsets, drive = self._tables, self._fleet.outsets, vehicle.drive
        outset, (onward, due), pause = outsets[vehicle.number], vehicle.next_place(), vehicle.next_break()
        leave, spot = max(self._now, outset.leave), outset.place
        spare = due - leave - (0 if onward == ANYWHERE else int(tables.legs["ticks"][outset.place, onward]))
        is_busy = vehicle.aboard or spare < _TOO_SHORT_S * tables.ticks.per_road_second
        if is_busy and drive and onward == drive.destination and drive.arrive <= min(due, pause):
            outsets[vehicle.number] = vehicle.outset_at(onward)
            return
        if not is_busy and (self._is_expecting or self._policy.idle == "standby") and vehicle.unplugged <= self._now:
            spot = self._spot(vehicle, outset, leave)
        if spot != outset.place:
            ticks, metres = tables.legs[outset.place, spot].item()
            errand = drive if drive and spot == drive.destination else Drive(spot, leave, leave + ticks)
            outsets[vehicle.number] = Outset(
                spot, errand.arrive, errand.arrive + tables.least_dwell, outset.range_m - metres
            )
            vehicle.drive = errand
            is_kept, vehicle.drive = self._fleet.keeps_limits(), drive
            if is_kept:
                if drive and errand is not drive:
                    vehicle.stop_at(outset.place)
                vehicle.drive = errand
                return
            outsets[vehicle.number] = outset
        if drive and outset.place != drive.destination:
            vehicle.stop_at(outset.place)

    @cached_property
    def _coverage(self) -> Coverage:
        return Coverage(self._tables, self._forecast, self._settings, self._now_s, self._fleet)

    def _spot(self, vehicle: Vehicle, outset: Outset, leave: float) -> int:
        tables, idle, legs, (onward, due) = self._tables, self._policy.idle, self._tables.legs, vehicle.next_place()
        home = tables.problem.vehicles[vehicle.number].location
        pickup = [onward] if vehicle.nodes["item"][0] >= 0 else []
        wanted = self._coverage.places if idle == "demand" else [home] if idle == "standby" else pickup
        heading = [vehicle.drive.destination] if vehicle.drive else []
        places = np.array([outset.place, *heading, *tables.chargers["place"], *wanted], int)
        arrivals, metres = (
            leave + legs["ticks"][outset.place, places].astype(float),
            legs["metres"][outset.place, places].astype(float),
        )
        fits = (arrivals <= min(due, vehicle.next_break())) & (metres + tables.homeward_m[places] <= outset.range_m)
        if onward != ANYWHERE:
            fits &= arrivals + tables.least_dwell + legs["ticks"][places, onward] <= due
            metres += legs["metres"][places, onward] * (len(vehicle.nodes) > 1)
        if self._plugs:  # or it would turn back to charge as soon as it got there
            is_charger = (places[:, None] == tables.chargers["place"]).any(axis=1)
            fits &= is_charger | (outset.range_m - legs["metres"][outset.place, places] >= self._plugs.low_m(vehicle))
        fits[0] = True
        places, metres = places[fits], metres[fits]
        if self._plugs and (charger := self._plugs.nearest(vehicle, outset, places)) is not None:
            return charger
        if idle == "demand":
            is_new = places != (heading or [outset.place])[0]
            prices = self._metre_price * metres + tables.problem.travel_price * self._settings.least_gain_s * is_new
            return self._coverage.best(vehicle.number, outset, places, prices)
        return next((int(place) for place in wanted if place in places), outset.place)
