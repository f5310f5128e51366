"""How many vehicles? The same shift with other fleets, on several draws of the demand."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from itertools import cycle, islice
from statistics import fmean
from typing import NamedTuple

import numpy as np

import solver
from fmt_desktop._errors import UserError
from fmt_desktop._planning.events import events_of
from fmt_desktop._planning.figures import Hours, length_s
from fmt_desktop._planning.named_problem import NamedProblem
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.executors import ShiftExecutor, give_up_if_dismissed, load_kernels_in_turn
from fmt_desktop._planning.shift.fleet_sizes import Fleet, Service, patterns, require_few
from fmt_desktop._planning.shift.setup import Setup
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Scenario

_QUICK_EFFORT = 0.1


class _Driven(NamedTuple):
    times_s: np.ndarray
    """Every passenger's; infinite for the refused."""
    paid_s: int
    distance_m: int


class Days(NamedTuple):
    """One shift for each draw of the demand, all with the fleet as it is."""

    problems: Sequence[solver.Problem]
    policy: solver.Policy
    station_charger: solver.Charger | None
    """The one that is given other numbers of plugs."""
    scenario: Scenario | None = None
    """For its prices."""

    @property
    def demand_ends_s(self) -> int:
        shift = self.scenario and self.scenario.shift
        return shift.rates[-1].from_s if shift and shift.demand == "generator" and shift.rates else 0

    def service(self, fleet: Fleet, shifts: Sequence["_Driven"], *, is_quick: bool) -> Service:
        paid_s, distance_m = fmean(one.paid_s for one in shifts), fmean(one.distance_m for one in shifts)
        service = Service(fleet, tuple(one.times_s for one in shifts), is_quick, paid_s, distance_m)
        if self.scenario is None:
            return service
        energy_kwh = distance_m / 1000 * self.scenario.shift.kwh_per_km
        return replace(service, energy_kwh=energy_kwh, prices=self.scenario.prices)

    @classmethod
    def drawn(cls, setup: Setup, draws: int) -> "Days":
        problems = [setup.problem(demand_of(setup.scenario, draw)) for draw in range(draws)]
        plugged = setup.for_rules_of(edits.with_station_plugs(setup.scenario, 1))
        return cls(problems, setup.policy, _station_charger(plugged.problem(())), setup.scenario)

    @classmethod
    def single(cls, problem: solver.Problem, policy: solver.Policy) -> "Days":
        return cls([problem], policy, _station_charger(problem))


def _station_charger(problem: solver.Problem) -> solver.Charger | None:
    return next((charger for charger in problem.chargers if charger.location == problem.station), None)


def check_sweep(days: Days, fleets: Sequence[Fleet]) -> None:
    require_few(len(fleets) * len(days.problems))
    if not patterns(days.problems[0]):
        raise UserError("No vehicle in service can reach the station or a charger, so none can be the pattern.")
    if days.station_charger is None and any(fleet.plugs for fleet in fleets):
        raise UserError("Plugs: there is no charger at the station to give them to.")


def sweep(
    days: Days,
    fleets: Sequence[Fleet],
    executor: ShiftExecutor,
    on_progress: Callable[[int, list[Service]], None] = lambda *_: None,
    stop: Callable[[], bool] = lambda: False,
    *,
    quick: bool = False,
) -> list[Service]:
    """A larger fleet repeats the vehicles in turn. After `stop`, the fleets that were finished count."""
    check_sweep(days, fleets)
    policy = replace(days.policy, effort=_QUICK_EFFORT) if quick else days.policy
    shared = [executor.share((problem, policy, days.station_charger)) for problem in days.problems]
    futures: dict[Fleet, list[Future[_Driven]]] = {}
    unfinished: set[Future[_Driven]] = set()
    services: list[Service] = []
    try:
        for fleet in dict.fromkeys(fleets):
            futures[fleet] = [executor.submit(_drive, day, fleet, days.demand_ends_s) for day in shared]
            unfinished.update(futures[fleet])
        while unfinished and not stop():
            finished, unfinished = wait(unfinished, 0.05, FIRST_COMPLETED)
            if finished:
                for future in finished:
                    future.result()  # a failure ends the sweep now, not when its fleet is finished
                whole = {fleet: own for fleet, own in futures.items() if unfinished.isdisjoint(own)}
                services = [days.service(f, [one.result() for one in own], is_quick=quick) for f, own in whole.items()]
                services.sort(key=lambda service: service.fleet.vehicles)
                on_progress(len(futures) * len(shared) - len(unfinished), services)
    finally:
        for future in unfinished:
            future.cancel()
    return services


def _with_fleet(problem: solver.Problem, station_charger: solver.Charger | None, fleet: Fleet) -> solver.Problem:
    """Pins and held trips go, since they name vehicles and requests that another fleet or draw may not have."""
    vehicles = tuple(
        replace(vehicle, seats=fleet.seats or vehicle.seats, held_route=None, held_trips=())
        for vehicle in islice(cycle(problem.vehicles[number] for number in patterns(problem)), fleet.vehicles)
    )
    chargers = problem.chargers
    if fleet.plugs is not None:
        chargers = tuple(charger for charger in chargers if charger.location != problem.station)
    if fleet.plugs and station_charger is not None:
        chargers = (replace(station_charger, plugs=fleet.plugs), *chargers)
    requests = tuple(replace(request, vehicle=None) for request in problem.requests)
    return replace(problem, vehicles=vehicles, requests=requests, chargers=chargers)


def _drive(
    day: tuple[solver.Problem, solver.Policy, solver.Charger | None], fleet: Fleet, demand_ends_s: int
) -> _Driven:
    load_kernels_in_turn()
    problem, policy, station_charger = day
    problem = _with_fleet(problem, station_charger, fleet)
    shift = solver.simulate(problem, policy, threads=1, on_progress=give_up_if_dismissed)
    times_s = np.full(len(problem.requests), np.inf)
    for trip in shift.evaluation.trips:
        times_s[trip.request] = trip.travel_s
    nameless = NamedProblem("", problem, ("",) * len(problem.vehicles), ("",) * len(problem.requests), ())
    events = events_of(nameless, shift.evaluation)
    wanted_s = (one.requested_s if one.arrive_by_s is None else one.arrive_by_s for one in problem.requests)
    set_down_s = (event.end_s for event in events if event.kind == "unloading")
    span_s = problem.start_s, max([problem.start_s, demand_ends_s, *wanted_s, *set_down_s])
    return _Driven(
        np.repeat(times_s, [request.party for request in problem.requests]),
        sum(length_s(Hours(v.available_s, v.done_by_s, v.breaks_s).stints(span_s)) for v in problem.vehicles),
        sum(event.distance_m for event in events),
    )
