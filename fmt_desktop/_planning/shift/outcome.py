"""A shift with all that it takes to show it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from time import perf_counter
from typing import NamedTuple

from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.figures import ShiftFigures, VehicleFigures, shift_figures, vehicle_figures
from fmt_desktop._planning.shift.report import report_on_shift
from fmt_desktop._planning.shift.setup import Setup
from fmt_desktop._planning.yardstick import yardsticks
from fmt_desktop._results import SHIFT, EventRow, PassengerRow, Report, Run, Settings
from fmt_desktop._scenario.model import Scenario
from solver._shift.dispatcher import simulate


class StopFigures(NamedTuple):
    stop: str
    name: str
    passengers: int
    refused: int
    mean_wait_s: float | None
    mean_travel_s: float | None


@dataclass(frozen=True, eq=False)
class ShiftOutcome:
    scenario: Scenario
    run: Run
    source: str = "Travel times as logged."

    @property
    def report(self) -> Report:
        return self.run.report

    @cached_property
    def span_s(self) -> tuple[int, int]:
        """Until the demand ends and the last passenger is set down."""
        shift, start_s = self.scenario.shift, self.scenario.rules.start_s
        ends_s = [event.end_s for event in self.report.events] + [row.requested_s for row in self.report.passengers]
        generated = [step.from_s for step in shift.rates[-1:] if shift.demand == "generator"]
        return start_s, max([start_s + 60, *ends_s, *generated])

    @cached_property
    def events(self) -> dict[str, list[EventRow]]:
        events: dict[str, list[EventRow]] = {row.vehicle: [] for row in self.report.vehicles}
        for event in self.report.events:
            events[event.vehicle].append(event)
        return events

    @cached_property
    def vehicles(self) -> list[VehicleFigures]:
        fleet = (vehicle for vehicle in self.scenario.vehicles if vehicle.id in self.events)
        return [vehicle_figures(v, self.events[v.id], self.span_s, self.scenario.shift.kwh_per_km) for v in fleet]

    @cached_property
    def figures(self) -> ShiftFigures:
        return shift_figures(self.report, self.vehicles)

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


def run_shift(setup: Setup, seed: int = 1, on_progress: Callable[[float], None] = lambda _: None) -> ShiftOutcome:
    """`on_progress` gets the share that is done, and may raise to cancel."""
    started, began_s, requests = datetime.now(UTC), perf_counter(), demand_of(setup.scenario)
    shift = setup.shift(requests)
    start_s = shift.policy.start_s
    length_s = max([1, *(booking.requested_s - start_s for booking in shift.bookings)])
    record = simulate(shift, seed, lambda time_s: on_progress(min(1, (time_s - start_s) / length_s)))
    report = report_on_shift(setup, requests, record, yardsticks(setup.survey, requests, lambda: on_progress(1)))
    run = Run(
        started=started,
        scenario_name=setup.scenario.name,
        settings=Settings(method=SHIFT, seed=seed),
        elapsed_s=perf_counter() - began_s,
        report=report,
    )
    return ShiftOutcome(setup.scenario, run, setup.survey.source)
