"""A plan with all that it takes to show it, whether it was solved, edited, simulated or dispatched live."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from fmt_desktop._errors import UserError
from fmt_desktop._planning.figures import Figures, Hours, VehicleFigures, figures_of, vehicle_figures
from fmt_desktop._results import BY_HAND, EventRow, Mode, PassengerRow, Report, Run, proof
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.matrix import MatrixInstance
from fmt_desktop._scenario.model import Ref, Request, Scenario


@dataclass(frozen=True, eq=False)
class Leg:
    """One drive."""

    line: Points
    leave_s: int
    arrive_s: int
    origin: Ref
    place: Ref
    """Where it ends."""
    load: int
    boarding: tuple[PassengerRow, ...] = ()
    alighting: tuple[PassengerRow, ...] = ()
    """At its end, before the next drive."""
    is_rough: bool = False
    """Its line is straight, for want of the routing service's. Its times are right."""


class StopFigures(NamedTuple):
    stop: str
    name: str
    passengers: int
    refused: int
    mean_wait_s: float | None
    mean_travel_s: float | None


@dataclass(frozen=True, eq=False)
class Outcome:
    """Holds no travel tables, so that many can be kept for undo."""

    given: Scenario | MatrixInstance
    report: Report
    legs: dict[str, tuple[Leg, ...]] = field(default_factory=dict)
    """By vehicle. Only `Ground` gives them."""
    run: Run | None = None
    """None for a plan from a file, or in the middle of a solve."""
    by_hand: bool = False
    placed: dict[str, bool] = field(default_factory=dict)
    """The requests that were moved by hand since the solver's plan, and whether to a chosen time."""
    charged_by_hand: frozenset[tuple[str, int]] = frozenset()
    """For each charge that was placed since then, its vehicle and a time within it."""
    is_stale: bool = False
    """It was out of date when it was saved."""
    timed_by: Literal["roads", "service", "log"] = "roads"
    source: str = "Travel times as logged."
    """A sentence on where its travel times come from."""
    warnings: tuple[str, ...] = ()
    place_names: dict[Ref, str] = field(default_factory=dict)
    """Of the places in its events."""

    @classmethod
    def of_run(cls, given: Scenario | MatrixInstance, run: Run) -> "Outcome":
        """Without lines on a map."""
        return cls(given, run.report, run=run, by_hand=run.settings.method == BY_HAND)

    @property
    def scenario(self) -> Scenario:
        if not isinstance(self.given, Scenario):
            raise UserError("A run on a matrix instance has no map.")
        return self.given

    @property
    def mode(self) -> Mode:
        return self.run.mode if self.run else "plan"

    @property
    def is_shift(self) -> bool:
        return self.report.cost is not None or self.mode != "plan"

    @property
    def is_generated(self) -> bool:
        """Whether its requests are invented, and not those of the table."""
        return isinstance(self.given, Scenario) and self.mode == "simulate" and self.given.shift.demand == "generator"

    def charge_at(self, vehicle: str, time_s: int) -> tuple[int, int] | None:
        spans_s = ((one.start_s, one.end_s) for one in self.events.get(vehicle, ()) if one.kind == "charging")
        return next((span_s for span_s in spans_s if span_s[0] <= time_s <= span_s[1]), None)

    def worked_out(self) -> "Outcome":
        """With all that showing it needs, which is too slow for the GUI thread."""
        _ = self.figures, self.stops, self.passengers, self.events, self.contacts, self.in_breach, self.report.trips
        return self

    def is_for(self, scenario: Scenario) -> bool:
        is_alike = self.scenario.plans_like if self.mode == "plan" else self.scenario.simulates_like
        return not self.is_stale and is_alike(scenario)

    @property
    def is_rough(self) -> bool:
        return any(leg.is_rough for legs in self.legs.values() for leg in legs)

    @cached_property
    def passengers(self) -> dict[str, PassengerRow]:
        return {row.request: row for row in self.report.passengers}

    @cached_property
    def in_breach(self) -> frozenset[Ref]:
        """The vehicles and requests of the broken limits."""
        broken = [row for row in self.report.violations if row.is_broken_limit]
        vehicles = (Ref("vehicle", row.vehicle) for row in broken if row.vehicle)
        return frozenset([*vehicles, *(Ref("request", row.request) for row in broken if row.request)])

    @property
    def standing(self) -> str:
        """Where the plan comes from, and how good it is known to be."""
        if self.by_hand:
            return "Edited by hand"
        if self.run is None:
            return "Saved with the scenario"
        if self.mode != "plan":
            return "Answered booking by booking"
        claim = proof(self.report.totals.total_travel_s, self.run.lower_bound_s, self.run.optimal)
        return claim + (", with assignments kept" if self.run.settings.start == "kept" else "")

    @cached_property
    def span_s(self) -> tuple[int, int]:
        """Until the demand ends and the last passenger is set down."""
        start_s = self.given.rules.start_s if isinstance(self.given, Scenario) else self.given.problem.start_s
        return start_s, max([start_s + 60, *(event.end_s for event in self.report.events), *self._demand_ends_s()])

    @property
    def title_span_s(self) -> tuple[int, int]:
        """A live shift's lasts until it was ended, or until now. Older logs do not say when that was."""
        start_s, ran_s = self.span_s[0], self.run.elapsed_s if self.run and self.mode == "live" else 0
        return (start_s, start_s + int(ran_s)) if ran_s else self.span_s

    @cached_property
    def paid_span_s(self) -> tuple[int, int]:
        """To the end of the demand and its rides; live, at least until now. A charge after that is not paid time."""
        start_s, end_s = self.title_span_s
        if self.mode != "live":
            end_s = max([start_s, *self._demand_ends_s()])
        return start_s, max([end_s, *(event.end_s for event in self.report.events if event.kind == "unloading")])

    def _demand_ends_s(self) -> list[int]:
        rates = self.scenario.shift.rates[-1:] if self.is_generated else ()
        return [*(row.requested_s for row in self.report.passengers), *(step.from_s for step in rates)]

    @cached_property
    def events(self) -> dict[str, list[EventRow]]:
        events: dict[str, list[EventRow]] = {row.vehicle: [] for row in self.report.vehicles}
        for event in self.report.events:
            events[event.vehicle].append(event)
        return events

    @cached_property
    def vehicles(self) -> list[VehicleFigures]:
        duties = {vehicle: hours.stints(self.paid_span_s) for vehicle, hours in self.hours.items()}
        kwh_per_km = self.given.shift.kwh_per_km if isinstance(self.given, Scenario) else None
        return vehicle_figures(self.report, duties, kwh_per_km, is_shift=self.is_shift)

    @cached_property
    def figures(self) -> Figures:
        prices = self.given.prices if isinstance(self.given, Scenario) else None
        return figures_of(self.report, self.vehicles, prices, is_shift=self.is_shift)

    @cached_property
    def hours(self) -> dict[str, Hours]:
        if isinstance(self.given, Scenario):
            return {
                v.id: Hours(v.available_s, v.done_by_s, [(pause.start_s, pause.end_s) for pause in v.breaks])
                for v in self.given.vehicles
            }
        fleet = zip(self.given.vehicle_ids, self.given.problem.vehicles, strict=True)
        return {str(name): Hours(v.available_s, v.done_by_s, v.breaks_s) for name, v in fleet}

    @cached_property
    def contacts(self) -> dict[str, Request]:
        """The requests that have a name or a phone number. Invented ones have none, whatever their ids."""
        if not isinstance(self.given, Scenario) or self.is_generated:
            return {}
        return {request.id: request for request in self.given.requests if request.name or request.phone}

    @cached_property
    def stops(self) -> list[StopFigures]:
        """Those where someone asked, slowest first."""
        asked = defaultdict(list)
        for row in self.report.passengers:
            if row.stop is not None:
                asked[row.stop].append(row)
        stops = [
            StopFigures(
                stop,
                rows[0].place,
                sum(row.party for row in rows),
                sum(row.party for row in rows if row.reason),
                *(_mean(rows, name) for name in ("wait_s", "travel_s")),
            )
            for stop, rows in asked.items()
        ]
        return sorted(stops, key=lambda one: -(float("inf") if one.mean_wait_s is None else one.mean_wait_s))


def _mean(rows: Sequence[PassengerRow], name: str) -> float | None:
    count = sum(row.party for row in rows if row.vehicle)
    return sum(row.party * getattr(row, name) for row in rows if row.vehicle) / count if count else None
