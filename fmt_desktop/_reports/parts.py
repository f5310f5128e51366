"""What the reports of plans and shifts share."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from operator import itemgetter
from typing import Any

from PySide6.QtCore import QRectF

from fmt_desktop._drawing import charts, ink
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.chart import Chart
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.map_image import map_image
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._planning.yardstick import has_transit, saving_in_words
from fmt_desktop._reports.chart_painting import ChartPainting
from fmt_desktop._reports.pages import WIDTH, Pages
from fmt_desktop._results import PassengerRow, Report
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.wording import field_name, field_text, rules_in_force
from fmt_desktop._tables.results.columns import Column, Form
from fmt_desktop._tables.results.figures import Figure
from fmt_desktop._units import clock, counted

MINUTE = Form(lambda time_s: clock(time_s - time_s % 60), clock)
_PAIRS = (Column("", itemgetter(0)), Column("", itemgetter(1)))
_FIGURES_A_LINE = 5
_MOST_LISTED = 60


def footer(scenario: Scenario) -> str:
    return f"{scenario.name} · made with FMT Desktop on {datetime.now():%Y-%m-%d at %H:%M}"


def title(pages: Pages, scenario: Scenario, subtitle: str) -> None:
    pages.text(scenario.name, 24, bold=True)
    pages.text(subtitle, 12, LIGHT.quiet)
    if scenario.note:
        pages.text(scenario.note, 10, LIGHT.quiet)


def names_of(riders: Iterable[PassengerRow]) -> str:
    def name(row: PassengerRow) -> str:
        wheelchairs = "wheelchair" if row.party == 1 else counted(row.wheelchairs, "wheelchair")
        remarks = [f"party of {row.party}"] * (row.party > 1) + [wheelchairs] * bool(row.wheelchairs)
        return row.request + f" ({', '.join(remarks)})" * bool(remarks)

    return ", ".join(map(name, riders))


def draw_map(pages: Pages, picture: Picture, extent: Points, height: int, density: float = 2.5) -> None:
    rect = pages.block(height, gap=10)
    pages.painter.drawImage(rect, map_image(Camera(WIDTH, height).fitted(extent), picture, LIGHT, density))
    ink.box(pages.painter, rect, None, ink.pen(LIGHT.rule))


def figures(pages: Pages, kinds: Sequence[Figure], values: Any) -> None:
    rect, width = pages.block(44 * -(-len(kinds) // _FIGURES_A_LINE) - 2, gap=12), WIDTH / _FIGURES_A_LINE
    for number, figure in enumerate(kinds):
        x, y = rect.left() + number % _FIGURES_A_LINE * width, rect.top() + number // _FIGURES_A_LINE * 44
        pages.set_font(10)
        ink.write(pages.painter, QRectF(x, y, width, 14), figure.name, LIGHT.quiet, ink.LEFT)
        pages.set_font(18, bold=True)
        colour = LIGHT.bad if figure.is_alarming(values) else LIGHT.text
        ink.write(pages.painter, QRectF(x, y + 14, width, 24), figure.text(values), colour, ink.LEFT)


def chart(pages: Pages, heading: str, drawn: Chart | None) -> None:
    if drawn is not None:
        pages.heading(heading, keep=185)
        ChartPainting(pages.painter, pages.block(180, gap=4), drawn, LIGHT).paint()


def yardsticks(pages: Pages, report: Report) -> None:
    both = [one for one in (charts.savings(report, LIGHT), charts.saving_against_seat_use(report, LIGHT)) if one]
    pages.heading("Against the bus and the car" if both else "Against the car", keep=230 if both else 30)
    pages.text(saving_in_words(report.passengers))
    if both:
        rect = pages.block(180, gap=6)
        for number, drawn in enumerate(both):
            half = QRectF(rect.left() + number * WIDTH / 2, rect.top(), WIDTH / 2 - 8, rect.height())
            ChartPainting(pages.painter, half, drawn, LIGHT).paint()


def assumptions(pages: Pages, scenario: Scenario, source: str, aim: str, own: Iterable[tuple[str, str]]) -> None:
    pages.heading("Assumptions")
    pages.table(_PAIRS, [("Aim", aim), *_common_assumptions(scenario, source), *own])


def filled(columns: Sequence[Column], rows: Sequence[Any]) -> list[Column]:
    return [column for column in columns if any(column.value(row) is not None for row in rows)]


def some_of(entries: Sequence[str]) -> str:
    more = len(entries) - _MOST_LISTED
    return ", ".join(entries[:_MOST_LISTED]) + f", and {more:,} more" * (more > 0)


def _common_assumptions(scenario: Scenario, source: str) -> Iterator[tuple[str, str]]:
    road_map = scenario.road_map
    yield "Roads", source if road_map is None else f"{source} Map {road_map.about.credit}."
    fleet = [vehicle for vehicle in scenario.vehicles if vehicle.in_service]
    seats, places = counted(sum(v.seats for v in fleet), "seat"), sum(v.wheelchair_places for v in fleet)
    seats += f" and {counted(places, 'wheelchair place')}" * bool(places)
    yield "Fleet", f"{counted(len(fleet), 'vehicle')} with {seats}."
    for name in rules_in_force(road_map is not None):
        yield field_name(name), field_text(name, getattr(scenario.rules, name))
    feeds = [f"{table.source} on {table.day}" for table in filter(None, [scenario.timetable])]
    lists = {
        "Out of service": [vehicle.id for vehicle in scenario.vehicles if not vehicle.in_service],
        "Closed stops": [stop.label for stop in scenario.stops if stop.closed],
        "Closed or slowed": [
            f"{d.name or d.id} ({f'{d.speed_percent}% speed' if d.speed_percent else 'closed'})"
            for d in scenario.disruptions
        ],
        "Today's transit": feeds
        + [f"{line.name or line.id} every {line.headway_min:g} min" for line in scenario.lines],
    }
    yield from ((name, some_of(entries)) for name, entries in lists.items() if entries)
    if has_transit(scenario):
        yield "Walking", f"{scenario.walk.speed_kmh:g} km/h, up to {scenario.walk.longest_m:,} m to or from a stop."
