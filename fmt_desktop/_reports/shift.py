"""The PDF report of a shift."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from fmt_desktop._drawing import charts
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._drawing.shift_timeline import HEAD_PX, ROW_PX, Call, ShiftTimeline, calls_of
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.yardstick import has_transit
from fmt_desktop._reports import parts
from fmt_desktop._reports.itineraries import CHARGES, Itineraries
from fmt_desktop._reports.pages import Pages, pdf
from fmt_desktop._reports.parts import MINUTE
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.wording import field_name, field_text
from fmt_desktop._tables.results.columns import CLOCK, COUNT, Column, titled
from fmt_desktop._tables.results.figures import applying
from fmt_desktop._tables.results.plan_columns import PASSENGERS, STOPS, VEHICLES, VIOLATIONS
from fmt_desktop._units import counted

_TIMELINE_ROWS = 45
_MOST_ROWS = 300
_AIM = "Carry as many as possible; then the least cost: passengers' travel time in seconds, plus a price on driving."
_OF_THE_GENERATOR = {"rates", "ahead_percent", "from_station_percent", "train_percent", "demand_seed"}
_OF_DISPATCH = {"period_s", "promise_min", "idle", "charge_below_percent", "charge_to_percent"}


def _wanted(row: PassengerRow) -> str:
    if row.train:
        return f"{'from' if row.arrive_by_s is None else 'for'} {row.train}"
    return "by " * (row.arrive_by_s is not None) + MINUTE.text(row.requested_s)


def _passengers(call: Call, counts: Callable[[PassengerRow], bool]) -> int | None:
    return sum(row.party for row in call.riders if counts(row)) or None


_RIDE = (
    Column("Request", lambda row: parts.names_of([row])),
    Column("From", attrgetter("place")),
    Column("To", attrgetter("destination")),
    Column("Wanted", _wanted),
)
_SERVICE = (
    *titled(PASSENGERS, "Promise"),
    Column("Vehicle", lambda row: "refused" if row.reason else row.vehicle),
    *titled(PASSENGERS, "Pickup", "Drop-off", "Connection"),
)
_TRAINS = (
    Column("Train", attrgetter("train")),
    Column("Station", attrgetter("station")),
    Column("To catch it", lambda call: _passengers(call, lambda row: row.arrive_by_s is not None), COUNT),
    Column("Coming from it", lambda call: _passengers(call, lambda row: row.arrive_by_s is None), COUNT),
    Column("Missed", lambda call: parts.names_of(r for r in call.riders if r.makes_connection is False) or None),
)


def shift_report_pdf(outcome: Outcome) -> bytes:
    return pdf(outcome.scenario.name, parts.footer(outcome.scenario), lambda pages: _fill(pages, outcome))


def _fill(pages: Pages, outcome: Outcome) -> None:
    scenario, report, picture = outcome.scenario, outcome.report, Picture(Layout(outcome.scenario), outcome)
    itineraries = Itineraries(outcome)
    what = {"live": "Live", "plan": "Planned"}.get(outcome.mode, "Simulated")
    parts.title(pages, scenario, f"{what} shift from {' to '.join(map(MINUTE.text, outcome.span_s))}")
    parts.figures(pages, applying(outcome.figures), outcome.figures)
    parts.draw_map(pages, picture, picture.extent(), 440)
    parts.chart(pages, "Passengers through the shift", charts.waiting_over_time(outcome, LIGHT))
    parts.yardsticks(pages, report)
    for first in range(0, len(outcome.vehicles), _TIMELINE_ROWS):
        vehicles = outcome.vehicles[first : first + _TIMELINE_ROWS]
        height = HEAD_PX + ROW_PX * len(vehicles)
        pages.heading("What the vehicles do", keep=height + 6)
        ShiftTimeline(outcome, pages.block(height, gap=4)).paint(pages.painter, vehicles, LIGHT)
    parts.chart(pages, "Charge", charts.charge_over_time(outcome, LIGHT))
    _findings(pages, outcome)
    parts.assumptions(pages, scenario, outcome.source, _AIM, _assumptions(outcome, itineraries))
    _table(pages, "Vehicles", VEHICLES if _has_queued(outcome) else VEHICLES[:-1], outcome.vehicles, None)
    _table(pages, "Charging", CHARGES, itineraries.charges)
    calls = sorted((call for call in calls_of(outcome) if call.riders), key=attrgetter("time_s"))
    _table(pages, "Trains with passengers", parts.filled(_TRAINS, calls), calls, is_bad=_TRAINS[-1].value)
    _table(pages, "Stops, slowest first", STOPS, outcome.stops, None)
    columns = parts.filled([*_RIDE, *_SERVICE], report.passengers)
    _table(pages, "Passengers", columns, report.passengers, size=8, is_bad=lambda row: bool(row.reason))


def _has_queued(outcome: Outcome) -> bool:
    return any(vehicle.queueing_s for vehicle in outcome.vehicles)


def _table(
    pages: Pages,
    heading: str,
    columns: Sequence[Column],
    rows: Sequence[Any],
    most: int | None = _MOST_ROWS,
    size: int = 9,
    is_bad: Callable[[Any], bool] = lambda _: False,
) -> None:
    if heading and rows:
        pages.heading(heading)
    if rows:
        pages.table([replace(c, form=MINUTE) if c.form is CLOCK else c for c in columns], rows[:most], size, is_bad)
    if most is not None and len(rows) > most:
        pages.text(f"The workbook has the other {len(rows) - most:,}.", colour=LIGHT.quiet)


def _findings(pages: Pages, outcome: Outcome) -> None:
    rows, violations = outcome.report.passengers, outcome.report.violations
    refused, promised = [row for row in rows if row.reason], [row for row in rows if row.promised_from_s is not None]
    text = f"{counted(len(refused), 'request')} refused; {counted(len(violations), 'limit')} broken."
    if promised:
        text += f" {sum(not row.breaks_promise for row in promised):,} of {counted(len(promised), 'promise')} kept."
    pages.heading("Refusals and violations", keep=20)
    pages.text(text)
    if violations:
        pages.table(VIOLATIONS, violations, is_bad=lambda _: True)
    _table(pages, "", parts.filled([*_RIDE, *titled(PASSENGERS, "Why refused")], refused), refused)


def _assumptions(outcome: Outcome, itineraries: Itineraries) -> Iterator[tuple[str, str]]:
    scenario, run = outcome.scenario, outcome.run
    is_generated, is_planned = scenario.shift.demand == "generator", outcome.mode == "plan"
    origin = "invented by the generator" if is_generated else "as booked"
    known = "All are known at the start." if is_planned else "Each is known from when it is booked."
    yield "Demand", f"{counted(len(outcome.report.passengers), 'request')}, {origin}. {known}"
    if has_transit(scenario) and any(row.transit_way is None for row in outcome.report.passengers):
        yield "Compared with transit", "Only rides to the main station."
    yield from _places(scenario, itineraries)
    unused = {"demand", *(() if is_generated else _OF_THE_GENERATOR), *(_OF_DISPATCH if is_planned else ())}
    yield from ((field_name(name), field_text(name, value)) for name, value in scenario.shift if name not in unused)
    if is_planned and run is not None:
        work = f"{counted(run.iterations_done, 'iteration')} in {run.elapsed_s:.1f} s"
        yield "Search", f"The best found with seed {run.settings.seed}, {work}. It is not proved optimal."


def _places(scenario: Scenario, itineraries: Itineraries) -> Iterator[tuple[str, str]]:
    stations = [
        f"{s.label} ({counted(len(s.trains), 'train')}, {s.platform_walk_min:g} min to the platform)"
        for s in scenario.stations
        if s.trains
    ]
    if stations:
        yield "Trains", parts.some_of(stations)
    chargers = [f"{itineraries.name(c.place)} ({counted(c.plugs, 'plug')} of {c.kw:g} kW)" for c in scenario.chargers]
    yield "Chargers", parts.some_of(chargers) or "none"
