"""The PDF report of any plan: its story first, then the evidence, then the tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter, itemgetter
from typing import Any

from PySide6.QtCore import QRectF

from fmt_desktop._drawing import charts, ink
from fmt_desktop._drawing.chart import Chart
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._drawing.shift_timeline import HEAD_PX, ROW_PX, Call, ShiftTimeline, calls_of
from fmt_desktop._planning.figures import Figures
from fmt_desktop._planning.one_more import OneMore
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.yardstick import saving_in_words
from fmt_desktop._reports.assumptions import assumptions
from fmt_desktop._reports.chart_painting import ChartPainting
from fmt_desktop._reports.itineraries import CHARGES, Itineraries, rider_text
from fmt_desktop._reports.maps import draw_map
from fmt_desktop._reports.pages import WIDTH, Pages, pdf
from fmt_desktop._reports.spreadsheets import vehicle_cost
from fmt_desktop._reports.story import one_more_topic, story_of, subtitle
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.model import Ref, Request
from fmt_desktop._tables.results import plan_columns
from fmt_desktop._tables.results.columns import CLOCK, COUNT, MINUTE, Column, filled, titled
from fmt_desktop._tables.results.figures import FIGURE, GROUPS, applying, compared_columns
from fmt_desktop._tables.results.plan_columns import PASSENGERS
from fmt_desktop._units import counted

_TIMELINE_ROWS = 45
_MOST_ROWS = 300
_FIGURES_A_LINE = 6
_FOR_ONE_MORE = "Carried", "Refused", "Trains met", "Mean wait", "Mean time", "Driven", "Cost", "Per passenger"


def _who(contacts: Mapping[str, Request], row: PassengerRow) -> str:
    contact = contacts.get(row.request)
    return f"{rider_text(row, contact.name)}\n{contact.phone}".rstrip() if contact else rider_text(row)


def _wanted(row: PassengerRow) -> str:
    if row.train:
        return f"{'from' if row.arrive_by_s is None else 'for'} {row.train}"
    return "by " * (row.arrive_by_s is not None) + MINUTE.text(row.requested_s)


def _passengers(call: Call, counts: Callable[[PassengerRow], bool]) -> int | None:
    return sum(row.party for row in call.riders if counts(row)) or None


_RIDE = (Column("From", attrgetter("place")), Column("To", attrgetter("destination")), Column("Wanted", _wanted))
_SERVICE = (
    *titled(PASSENGERS, "Promise"),
    Column("Vehicle", lambda row: "refused" if row.reason else row.vehicle),
    *titled(PASSENGERS, "Pickup", "Drop-off", "Connection", "Total (min)", "Saved (min)"),
)
_TRAINS = (
    Column("Train", attrgetter("train")),
    Column("Station", attrgetter("station")),
    Column("To catch it", lambda call: _passengers(call, lambda row: row.arrive_by_s is not None), COUNT),
    Column("Coming from it", lambda call: _passengers(call, lambda row: row.arrive_by_s is None), COUNT),
    Column("Missed", lambda call: ", ".join(rider_text(r) for r in call.riders if r.makes_connection is False) or None),
)


def report_pdf(outcome: Outcome, one_more: OneMore | None = None, *, names: bool = False) -> bytes:
    def fill(pages: Pages) -> None:
        scenario, itineraries = outcome.scenario, Itineraries(outcome)
        ride = [Column("Request", partial(_who, outcome.contacts if names else {})), *_RIDE]
        pages.text(scenario.name, 24, bold=True)
        pages.text(subtitle(outcome), 12, LIGHT.quiet)
        if scenario.note:
            pages.text(scenario.note, 10, LIGHT.quiet)
        pages.cards(story_of(outcome, one_more))
        picture = Picture(Layout(scenario), outcome)
        draw_map(pages, picture, picture.extent(), max(380, min(640, int(pages.room) - 14)))
        _against_the_bus(pages, outcome)
        if one_more is not None:
            _one_more(pages, one_more.at(scenario.prices))
        _figures(pages, outcome.figures)
        _through_the_day(pages, outcome)
        _findings(pages, outcome, ride)
        pages.heading("Assumptions")
        pages.table((Column("", itemgetter(0)), Column("", itemgetter(1))), list(assumptions(outcome, itineraries)))
        if outcome.run is not None and not outcome.is_shift:
            _chart(pages, "How the search went", charts.convergence(outcome.run.samples, LIGHT))
        _tables(pages, outcome, itineraries, ride)

    return pdf(outcome.scenario.name, outcome.scenario.name, fill)


def _chart(pages: Pages, heading: str, *drawn: Chart | None, words: str = "") -> None:
    """Several stand side by side."""
    own = [chart for chart in drawn if chart is not None]
    if own or words:
        pages.heading(heading, keep=185 * bool(own) + 45 * bool(words))
    if words:
        pages.text(words)
    if own:
        rect, width = pages.block(180, gap=4), (WIDTH + 8) / len(own)
        for number, chart in enumerate(own):
            part = QRectF(rect.left() + number * width, rect.top(), width - 8, rect.height())
            ChartPainting(pages.painter, part, chart, LIGHT).paint()


def _against_the_bus(pages: Pages, outcome: Outcome) -> None:
    report, heading = outcome.report, "Against the bus and the car" if outcome.figures.saving else "Against the car"
    both = charts.savings(report, LIGHT), charts.saving_against_seat_use(report, LIGHT)
    _chart(pages, heading, *both, words=saving_in_words(report.passengers))


def _one_more(pages: Pages, one_more: OneMore) -> None:
    before, after = one_more.before, one_more.after
    pages.heading(one_more_topic(before.fleet), keep=200)
    pages.text(f"{one_more.method} The first column can therefore differ from the figures below.", 10, LIGHT.quiet)
    columns = compared_columns(
        before, after, counted(before.fleet, "vehicle"), counted(after.fleet, "vehicle"), "Change"
    )
    pages.table(columns, applying(after, map(FIGURE.__getitem__, _FOR_ONE_MORE)))


def _figures(pages: Pages, figures: Figures) -> None:
    pages.heading("All figures", keep=100)
    width = WIDTH / _FIGURES_A_LINE
    for group in GROUPS.values():
        kinds = applying(figures, group)
        for first in range(0, len(kinds), _FIGURES_A_LINE):
            rect = pages.block(36, gap=0 if first else 8)
            if not first:
                ink.line(pages.painter, rect.left(), rect.top() - 4, rect.right(), rect.top() - 4, ink.pen(LIGHT.rule))
            for number, figure in enumerate(kinds[first : first + _FIGURES_A_LINE]):
                x, colour = rect.left() + number * width, LIGHT.bad if figure.is_alarming(figures) else LIGHT.text
                pages.set_font(9)
                ink.write(pages.painter, QRectF(x, rect.top(), width, 13), figure.name, LIGHT.quiet, ink.LEFT)
                pages.set_font(13, bold=True)
                ink.write(pages.painter, QRectF(x, rect.top() + 13, width, 18), figure.text(figures), colour, ink.LEFT)


def _through_the_day(pages: Pages, outcome: Outcome) -> None:
    for first in range(0, len(outcome.vehicles), _TIMELINE_ROWS):
        vehicles = outcome.vehicles[first : first + _TIMELINE_ROWS]
        height = HEAD_PX + ROW_PX * len(vehicles)
        pages.heading("What the vehicles do", keep=height + 6)
        ShiftTimeline(outcome, pages.block(height, gap=4)).paint(pages.painter, vehicles, LIGHT)
    _chart(pages, "Wait and ride", charts.wait_and_ride(outcome.report, LIGHT))
    if outcome.is_shift:
        _chart(pages, "Passengers through the shift", charts.waiting_over_time(outcome, LIGHT))
        _chart(pages, "Charge", charts.charge_over_time(outcome, LIGHT))


def _findings(pages: Pages, outcome: Outcome, ride: Sequence[Column]) -> None:
    rows, violations = outcome.report.passengers, outcome.report.violations
    refused, promised = [row for row in rows if row.reason], [row for row in rows if row.promised_from_s is not None]
    broken = [row for row in violations if row.is_broken_limit]
    text = f"{counted(outcome.figures.refused, 'passenger')} refused; {counted(len(broken), 'limit')} broken."
    if promised:
        text += f" {sum(not row.breaks_promise for row in promised):,} of {counted(len(promised), 'promise')} kept."
    pages.heading("Refusals and violations", keep=20)
    pages.text(text)
    off_road = [row for row in violations if not row.is_broken_limit and row.request is None]
    _table(pages, "", plan_columns.VIOLATIONS, broken + off_road, is_bad=lambda _: True)
    _table(pages, "", [*ride, *titled(PASSENGERS, "Why refused")], refused)


def _tables(pages: Pages, outcome: Outcome, itineraries: Itineraries, ride: Sequence[Column]) -> None:
    def is_in_breach(row: Any) -> bool:
        return Ref("vehicle", row.vehicle) in outcome.in_breach

    def is_let_down(row: PassengerRow) -> bool:
        return bool(row.reason) or Ref("request", row.request) in outcome.in_breach

    if outcome.is_shift:
        titles = "Vehicle", "Trips", "Carried", "Duty (h)", "Service (h)", "Empty (h)", "Service (km)", "Empty (km)"
        columns = titled(plan_columns.VEHICLES, *titles, "Energy (kWh)", "Lowest range (km)", "Charging (min)")
        _table(pages, "Vehicles", [*columns, vehicle_cost(outcome)], outcome.vehicles, None, is_bad=is_in_breach)
    else:
        _table(pages, "Routes", plan_columns.ROUTES, outcome.report.vehicles, None, is_bad=is_in_breach)
    _table(pages, "Charging", CHARGES, itineraries.charges)
    calls = sorted((call for call in calls_of(outcome) if call.riders), key=attrgetter("time_s"))
    _table(pages, "Trains with passengers", _TRAINS, calls, is_bad=_TRAINS[-1].value)
    _table(pages, "Stops, slowest first", plan_columns.STOPS, outcome.stops, None)
    _table(pages, "Passengers", [*ride, *_SERVICE], outcome.report.passengers, size=8, is_bad=is_let_down)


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
        columns = [replace(c, form=MINUTE) if c.form is CLOCK else c for c in filled(columns, rows[:most])]
        pages.table(columns, rows[:most], size, is_bad)
    if most is not None and len(rows) > most:
        pages.text(f"The workbook has the other {len(rows) - most:,}.", colour=LIGHT.quiet)
