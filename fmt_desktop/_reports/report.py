"""The PDF report of a plan."""

from collections.abc import Iterator
from datetime import datetime
from operator import itemgetter

from PySide6.QtCore import QRectF

from fmt_desktop._drawing import charts, ink
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.chart import Chart, ChartPainting
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.map_image import map_image
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.pages import WIDTH, Pages, pdf
from fmt_desktop._results import BY_HAND
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.model import Ref
from fmt_desktop._scenario.wording import field_name, field_text, rules_in_force
from fmt_desktop._tables import columns
from fmt_desktop._tables.columns import Column
from fmt_desktop._units import clock, counted

_PAIRS = (Column("", itemgetter(0)), Column("", itemgetter(1)))


def report_pdf(outcome: Outcome) -> bytes:
    return pdf(outcome.scenario.name, footer(outcome), lambda pages: _fill(pages, outcome))


def footer(outcome: Outcome) -> str:
    return f"{outcome.scenario.name} · made with FMT Desktop on {datetime.now():%Y-%m-%d at %H:%M}"


def draw_map(pages: Pages, picture: Picture, extent: Points, height: int) -> None:
    rect = pages.block(height, gap=10)
    pages.painter.drawImage(rect, map_image(Camera(WIDTH, height).fitted(extent), picture, LIGHT, 2.5))
    ink.box(pages.painter, rect, None, ink.pen(LIGHT.rule))


def _fill(pages: Pages, outcome: Outcome) -> None:
    scenario, report = outcome.scenario, outcome.report
    station = scenario.station.name if scenario.station else ""
    pages.text(scenario.name, 24, bold=True)
    pages.text(f"Plan for {clock(scenario.rules.start_s)} to {station} · {outcome.standing}", 12, LIGHT.quiet)
    if scenario.note:
        pages.text(scenario.note, 10, LIGHT.quiet)
    _figures(pages, outcome)
    picture = Picture(Layout(scenario), outcome)
    draw_map(pages, picture, picture.extent(), 480)
    _chart(pages, "Wait and ride", charts.wait_and_ride(report, LIGHT))
    pages.heading("Violations", keep=20)
    if report.violations:
        pages.table(columns.VIOLATIONS, report.violations, is_bad=lambda row: row.is_broken_limit)
    else:
        pages.text("None: everyone is carried, and no limit is broken.")
    pages.heading("Assumptions")
    pages.table(_PAIRS, list(_assumptions(outcome)))
    _chart(pages, "How the search went", charts.convergence(outcome.run.samples if outcome.run else (), LIGHT))
    pages.heading("Routes")
    pages.table(columns.ROUTES, report.vehicles, 9, lambda row: Ref("vehicle", row.vehicle) in outcome.in_breach)
    pages.heading("Passengers")
    pages.table(
        columns.PASSENGERS[:-1],
        report.passengers,
        9,
        lambda row: row.vehicle is None or Ref("request", row.request) in outcome.in_breach,
    )


def _figures(pages: Pages, outcome: Outcome) -> None:
    figures, per_line = outcome.report.figures, 5
    rect = pages.block(86, gap=12)
    for number, figure in enumerate(columns.FIGURES):
        x, y = rect.left() + number % per_line * WIDTH / per_line, rect.top() + number // per_line * 44
        pages.set_font(10)
        ink.write(pages.painter, QRectF(x, y, WIDTH / per_line, 14), figure.name, LIGHT.quiet, ink.LEFT)
        pages.set_font(18, bold=True)
        colour = LIGHT.bad if figure.name == "Unserved" and figures.unserved else LIGHT.text
        ink.write(pages.painter, QRectF(x, y + 14, WIDTH / per_line, 24), figure.text(figures), colour, ink.LEFT)


def _chart(pages: Pages, title: str, chart: Chart | None) -> None:
    if chart is not None:
        pages.heading(title, keep=185)
        ChartPainting(pages.painter, pages.block(180, gap=4), chart, LIGHT).paint()


def _assumptions(outcome: Outcome) -> Iterator[tuple[str, str]]:
    scenario, road_map = outcome.scenario, outcome.scenario.road_map
    yield "Aim", "Carry as many as possible; then the least total travel time, from request to station."
    if road_map is None:
        yield "Travel times", "Straight lines, without a map."
    else:
        yield (
            "Travel times",
            f"Quickest roads, at speeds from limits and road classes; no live traffic. {road_map.about.credit}.",
        )
    fleet = [vehicle for vehicle in scenario.vehicles if vehicle.in_service]
    yield (
        "Fleet",
        f"{counted(len(fleet), 'vehicle')} with {counted(sum(v.seats for v in fleet), 'seat')}; one trip each.",
    )
    passengers = counted(sum(request.party for request in scenario.requests), "passenger")
    yield "Demand", f"{passengers} in {counted(len(scenario.requests), 'request')}; a party rides together."
    for name in rules_in_force(road_map is not None):
        yield field_name(name), field_text(name, getattr(scenario.rules, name))
    lists = {
        "Out of service": [vehicle.id for vehicle in scenario.vehicles if not vehicle.in_service],
        "Closed stops": [stop.label for stop in scenario.stops if stop.closed],
        "Closed or slowed": [
            f"{d.name or d.id} ({f'{d.speed_percent}% speed' if d.speed_percent else 'closed'})"
            for d in scenario.disruptions
        ],
        "Pinned": [f"{request} to {vehicle}" for request, vehicle in scenario.pins().items()],
    }
    for name, entries in lists.items():
        if entries:
            yield name, ", ".join(entries[:60]) + (f", and {len(entries) - 60:,} more" if len(entries) > 60 else "")
    if (run := outcome.run) is not None and run.settings.method != BY_HAND:
        iterations = counted(run.iterations_done, "iteration")
        yield "Search", f"{run.settings.method}, seed {run.settings.seed}, {iterations} in {run.elapsed_s:.1f} s"
