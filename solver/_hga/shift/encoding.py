"""Between a shift with its plans, and the search's arrays and chromosomes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from solver._hga.shift.itinerary import Itinerary, nodes_of
from solver._hga.shift.kernels.layout import END, FULL, HELD, NODE, Genes
from solver._hga.shift.operators import Operators
from solver._hga.shift.recipe import Recipe
from solver._hga.shift.tables import PINNED, Tables
from solver._model.drive import VisitTimes, drive
from solver._model.evaluation import evaluate
from solver._model.plan import Plan, Visit, itineraries_of, one_trip, riders_aboard, visits_of_trip
from solver._model.problem import FOREVER_S, Problem, duty_of, held_trips


class Encoding:
    """Held trips are part of every chromosome. One that would break a limit is left out, with its requests."""

    def __init__(self, problem: Problem, known: Iterable[int] | None = None) -> None:
        """`known` are the requests to plan for, by default all. Those that are held or aboard count in any case."""
        self.tables, self._problem, self._aboard = Tables(problem), problem, riders_aboard(problem)
        held = {index for vehicle in problem.vehicles for trip in held_trips(vehicle) for index in trip}
        chosen = set(range(len(problem.requests)) if known is None else known).union(*self._aboard)
        for index in chosen | held:
            self.tables.write(index)
        self.tables.requests["rank"][list(held)] = PINNED
        for number, riders in enumerate(self._aboard):
            self._board(number, riders)
        self._held = [
            self._holdable(number, may_charge=len(self.tables.chargers) > 0) for number in range(len(problem.vehicles))
        ]
        self.requests = np.array(sorted(chosen - held), int)
        self.requests = self.requests[self.tables.is_possible(self.requests)]
        self.has_breaks = any(vehicle.breaks_s for vehicle in problem.vehicles)
        self.blank_genes = self.encode(None)
        self.instance = self.tables.instance(self.requests, has_breaks=self.has_breaks)
        for number in self._beyond_any_charge() if held and len(self.tables.chargers) else ():
            self._held[number] = self._holdable(number, may_charge=False)
            self.blank_genes = self.encode(None)

    def encode(self, plan: Plan | None) -> Genes:
        """What contradicts a pin is left out, and a vehicle that is off its held trips has only those."""
        problem, open_requests = self._problem, set(self.requests.tolist())
        routes = [np.zeros(0, NODE)]
        for number, (trips, held_visits) in enumerate(self._held):
            aboard, visits = self._aboard[number], () if plan is None else itineraries_of(problem, plan)[number]
            driven = drive(problem, number, visits, aboard)
            own = (index for trip in driven.trips if problem.requests[index := trip.request].vehicle in (None, number))
            wanted = open_requests.intersection(own).union(*trips)
            route = nodes_of(self.tables, number, driven.visits, aboard, wanted)
            if trips and (driven.violations or not _hold(route, trips)):
                route = nodes_of(self.tables, number, held_visits, aboard, open_requests.union(*trips))
                _hold(route, trips)
            else:
                self._hold_charges(route, visits)
            routes.append(route)
        return np.concatenate(routes)

    def _hold_charges(self, route: np.ndarray, visits: Sequence[Visit]) -> None:
        last_by = self.tables.ticks.last_by
        for visit in visits:
            if visit.keeps_charge and visit.charge_until_s is not None:
                is_within = (route["plugged"] >= last_by(visit.time_s or 0)) & (
                    route["unplugged"] <= last_by(visit.charge_until_s)
                )
                route["bond"][
                    is_within & (route["unplugged"] > route["plugged"]) & (route["place"] == visit.location)
                ] = HELD

    def decode(self, genes: Genes, ticks: np.ndarray) -> Plan:
        itineraries = [Itinerary(self.tables, vehicle.location) for vehicle in self._problem.vehicles]
        for itinerary, own in zip(itineraries, routes_in(genes), strict=True):
            if (genes["item"][own] >= 0).any() or (genes["unplugged"][own] > genes["plugged"][own]).any():
                itinerary.follow(genes[own], ticks[own])
        return Plan.of(itinerary.visits for itinerary in itineraries)

    def _board(self, number: int, riders: list[int]) -> None:
        """Those aboard are set down, even if it is too late for their limits."""
        problem, tables = self._problem, self.tables
        is_late = bool(drive(problem, number, one_trip(problem, (), riders), riders).violations)
        for index in riders:
            tables.board(index, number, tables.ticks.last_by(problem.requests[index].boarded_s or 0))
            if is_late:
                tables.nodes["closes"][2 * index + 1] = tables.ticks.last_by(FOREVER_S)
        nodes_of(tables, number, (), riders, ())  # seats them

    def _beyond_any_charge(self) -> set[int]:
        """The vehicles whose held trips run the battery down wherever charges are put."""
        operators = Operators(self.instance, Recipe(), 0)
        genes = operators.mend(self.blank_genes).genes
        violations = evaluate(self._problem, self.decode(genes, operators.times(genes)[0])).violations
        return {violation.vehicle for violation in violations if violation.kind == "range"}

    def _holdable(self, number: int, *, may_charge: bool) -> tuple[list[tuple[int, ...]], Sequence[VisitTimes]]:
        """Each held trip in turn, between the first breaks that leave room for it; and the visits of them all."""
        problem, tables, aboard = self._problem, self.tables, self._aboard[number]
        vehicle = problem.vehicles[number]
        kept: list[tuple[int, ...]] = []
        times: Sequence[VisitTimes] = ()
        depot = [] if vehicle.end_location is None else [Visit(vehicle.end_location)]
        harmless = {"too_soon", "range"} if may_charge else {"too_soon"}
        visits = one_trip(problem, (), aboard)
        for trip in held_trips(vehicle):
            opens = (tables.nodes["opens"][item] for item in _items_of(trip))
            own = [
                replace(v, time_s=tables.ticks.seconds(t))
                for v, t in zip(visits_of_trip(problem, trip), opens, strict=True)
            ]
            place = visits[-1].location if visits else vehicle.location
            breaks = duty_of(problem, vehicle)[1]
            waits = [[], *([Visit(place, resume_s)] for _, resume_s in breaks)]
            waits += ([Visit(own[0].location, time_s) for time_s in pause] for pause in breaks)  # at its first pickup
            for wait in waits if tables.is_possible(np.array(trip)).all() else ():
                driven = drive(problem, number, [*visits, *wait, *own, *depot], aboard)
                if {violation.kind for violation in driven.violations} <= harmless:
                    kept, times, visits = [*kept, trip], driven.visits, [*visits, *wait, *own]
                    break
        return kept, times


def routes_in(genes: Genes) -> list[slice]:
    ends = (np.flatnonzero(genes["item"] == END) + 1).tolist()
    return [slice(first, end) for first, end in zip([0, *ends], ends, strict=False)]


def _items_of(trip: Sequence[int]) -> list[int]:
    return [2 * index + (index in trip[:position]) for position, index in enumerate(trip)]


def _hold(route: np.ndarray, trips: list[tuple[int, ...]]) -> bool:
    """Mark the trips in a route. Fails unless each stands alone there, and in its turn."""
    items, end = route["item"].tolist(), 0
    for own in map(_items_of, trips):
        first = min((items.index(item) for item in own if item in items), default=-1)
        if (
            first < end
            or sorted(items[first : first + len(own)]) != sorted(own)
            or route["seats"][:first].sum()
            or route["chairs"][:first].sum()
        ):
            return False
        end = first + len(own)
        route[first:end] = route[[items.index(item) for item in own]]  # a visit does not keep the order
        route["bond"][first:end] = HELD
        for name in ("seats", "chairs"):
            route[name][first:end] = [FULL, *[0] * (len(own) - 2), -FULL]
    return True
