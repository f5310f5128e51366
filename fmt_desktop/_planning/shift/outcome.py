"""A shift with all that it takes to show it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fmt_desktop._errors import UserError
from fmt_desktop._planning.shift.figures import ShiftFigures, VehicleFigures, shift_figures, stints, vehicle_figures
from fmt_desktop._results import EventRow, PassengerRow, Report, Run
from fmt_desktop._scenario.matrix import MatrixInstance
from fmt_desktop._scenario.model import Scenario


class StopFigures(NamedTuple):
    stop: str
    name: str
    passengers: int
    refused: int
    mean_wait_s: float | None
    mean_travel_s: float | None


@dataclass(frozen=True, eq=False)
class ShiftOutcome:
    given: Scenario | MatrixInstance
    run: Run
    source: str = "Travel times as logged."

    @property
    def scenario(self) -> Scenario:
        if not isinstance(self.given, Scenario):
            raise UserError(f"{self.run.scenario_name} is a shift instance, which has no map.")
        return self.given

    @property
    def report(self) -> Report:
        return self.run.report

    @cached_property
    def span_s(self) -> tuple[int, int]:
        """Until the demand ends and the last passenger is set down."""
        ends_s = [event.end_s for event in self.report.events] + [row.requested_s for row in self.report.passengers]
        if isinstance(self.given, Scenario):
            shift, start_s = self.given.shift, self.given.rules.start_s
            ends_s += (step.from_s for step in shift.rates[-1:] if shift.demand == "generator")
        else:
            start_s = self.given.problem.start_s
        return start_s, max([start_s + 60, *ends_s])

    @cached_property
    def events(self) -> dict[str, list[EventRow]]:
        events: dict[str, list[EventRow]] = {row.vehicle: [] for row in self.report.vehicles}
        for event in self.report.events:
            events[event.vehicle].append(event)
        return events

    @cached_property
    def vehicles(self) -> list[VehicleFigures]:
        return [
            vehicle_figures(self.report, row, self.events[row.vehicle], duty, self._kwh_per_km)
            for row, duty in zip(self.report.vehicles, self._duties(), strict=True)
        ]

    @cached_property
    def figures(self) -> ShiftFigures:
        return shift_figures(self.report, self.vehicles, self._kwh_per_km)

    @property
    def _kwh_per_km(self) -> float | None:
        return self.given.shift.kwh_per_km if isinstance(self.given, Scenario) else None

    def _duties(self) -> list[tuple[tuple[int, int], ...]]:
        """Of the report's vehicles, within the span."""
        hours: list[tuple[int | None, int | None, Sequence[tuple[int, int]]]]
        if isinstance(self.given, Scenario):
            fleet = (vehicle for vehicle in self.given.vehicles if vehicle.id in self.events)
            hours = [(v.available_s, v.done_by_s, [(b.start_s, b.end_s) for b in v.breaks]) for v in fleet]
        else:
            hours = [(v.available_s, v.done_by_s, v.breaks_s) for v in self.given.problem.vehicles]
        start_s, end_s = self.span_s
        return [
            stints(max(start_s, from_s or 0), end_s if to_s is None else min(end_s, to_s), breaks_s)
            for from_s, to_s, breaks_s in hours
        ]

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
