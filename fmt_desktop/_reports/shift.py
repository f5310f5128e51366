"""The report and the driver sheets of a shift."""

from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter

from fmt_desktop._drawing import shift_charts
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.shift_timeline import HEAD_PX, ROW_PX, ShiftTimeline
from fmt_desktop._drawing.waits import shift_picture
from fmt_desktop._planning.shift.figures import VehicleFigures
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._reports import parts
from fmt_desktop._reports.pages import Pages, pdf
from fmt_desktop._results import LIVE, PassengerRow
from fmt_desktop._scenario.model import STATION, Ref
from fmt_desktop._scenario.wording import field_name, field_text
from fmt_desktop._tables.columns import COUNT, KILOMETRES, VIOLATIONS, Column, Form
from fmt_desktop._tables.shift_columns import SHIFT_FIGURES, SHIFT_PASSENGERS, SHIFT_STOPS, SHIFT_VEHICLES
from fmt_desktop._units import clock, counted, distance

_TIMELINE_ROWS = 45
_MOST_REFUSALS = 200
_MINUTE = Form(lambda time_s: clock(time_s - time_s % 60), clock, False)
_SHEET = (
    Column("Time", itemgetter(0), _MINUTE),
    Column("Place", itemgetter(1)),
    Column("What", itemgetter(2)),
    Column("Aboard", itemgetter(3), COUNT),
    Column("Range (km)", itemgetter(4), KILOMETRES),
)


def shift_report_pdf(outcome: ShiftOutcome) -> bytes:
    return pdf(outcome.scenario.name, parts.footer(outcome.scenario), lambda pages: _fill_report(pages, outcome))


def _fill_report(pages: Pages, outcome: ShiftOutcome) -> None:
    scenario, report, picture = outcome.scenario, outcome.report, shift_picture(outcome)
    what = "Live shift" if outcome.run.settings.method == LIVE else "Simulated shift"
    parts.title(pages, scenario, f"{what} from {' to '.join(map(_MINUTE.text, outcome.span_s))}")
    parts.figures(pages, SHIFT_FIGURES, outcome.figures)
    parts.draw_map(pages, picture, picture.extent(), 440)
    parts.chart(pages, "Passengers through the shift", shift_charts.waiting_over_time(outcome, LIGHT))
    parts.yardsticks(pages, report)
    for first in range(0, len(outcome.vehicles), _TIMELINE_ROWS):
        vehicles = outcome.vehicles[first : first + _TIMELINE_ROWS]
        height = HEAD_PX + ROW_PX * len(vehicles)
        pages.heading("What the vehicles do", keep=height + 6)
        ShiftTimeline(outcome, pages.block(height, gap=4)).paint(pages.painter, vehicles, LIGHT)
    parts.chart(pages, "Charge", shift_charts.charge_over_time(outcome, LIGHT))
    refused = [row for row in report.passengers if row.reason]
    pages.heading("Refusals and violations", keep=20)
    pages.text(f"{counted(len(refused), 'request')} refused; {counted(len(report.violations), 'limit')} broken.")
    if report.violations:
        pages.table(VIOLATIONS, report.violations, is_bad=lambda _: True)
    if refused:
        pages.table([*SHIFT_PASSENGERS[:4], SHIFT_PASSENGERS[-2]], refused[:_MOST_REFUSALS], 9)
    if len(refused) > _MOST_REFUSALS:
        pages.text("The passenger table, as CSV or in the workbook, has the rest.", colour=LIGHT.quiet)
    parts.assumptions(pages, scenario, outcome.source, _assumptions(outcome))
    pages.heading("Vehicles")
    pages.table(SHIFT_VEHICLES, outcome.vehicles, 9)
    if outcome.stops:
        pages.heading("Stops, slowest first")
        pages.table(SHIFT_STOPS, outcome.stops, 9)


def _assumptions(outcome: ShiftOutcome) -> Iterator[tuple[str, str]]:
    shift, requests = outcome.scenario.shift, counted(len(outcome.report.passengers), "request")
    is_generated = shift.demand == "generator"
    yield "Demand", f"{requests}, invented by the generator." if is_generated else f"{requests}, as booked."
    unused = {"demand", *(() if is_generated else ("rates", "ahead_percent", "demand_seed"))}
    yield from ((field_name(name), field_text(name, value)) for name, value in shift if name not in unused)


def shift_sheets_pdf(outcome: ShiftOutcome) -> bytes:
    riders = defaultdict(list)
    for row in outcome.report.passengers:
        riders[row.vehicle].append(row)

    def fill(pages: Pages) -> None:
        for number, vehicle in enumerate(outcome.vehicles):
            if number:
                pages.new_page()
            pages.text(f"Vehicle {vehicle.vehicle}", 24, bold=True)
            duty = ", ".join("–".join(map(_MINUTE.text, span)) for span in vehicle.duty) or "none"
            work = f"{counted(vehicle.trips, 'trip')} · {counted(vehicle.carried, 'passenger')}"
            pages.text(f"Duty {duty} · {work} · {distance(vehicle.distance_m)}", 13)
            pages.block(8)
            pages.table(_SHEET, sorted(_orders(outcome, vehicle, riders[vehicle.vehicle]), key=itemgetter(0)), 11)

    return pdf(f"{outcome.scenario.name}: driver sheets", parts.footer(outcome.scenario), fill)


def _orders(outcome: ShiftOutcome, vehicle: VehicleFigures, riders: list[PassengerRow]) -> Iterator[tuple]:
    scenario, events = outcome.scenario, outcome.events[vehicle.vehicle]
    station = scenario.station.name if scenario.station else ""
    queue = sorted(riders, key=lambda row: row.pickup_s or 0, reverse=True)
    aboard = 0
    for before, event in zip([None, *events], events, strict=False):
        until = _MINUTE.text(event.end_s)
        if event.kind == "boarding":
            group = []
            while aboard < event.load:
                group.append(queue.pop())
                aboard += group[-1].party
            yield event.start_s, group[0].place, f"Pick up {parts.names_of(group)}", aboard, event.range_m
        elif event.kind == "unloading":
            aboard = 0
            yield event.start_s, station, f"Set down {counted(event.load, 'passenger')}", None, event.range_m
        elif event.kind in ("charging", "queueing"):
            what = "Charge" if event.kind == "charging" else "Wait for a charger"
            yield event.start_s, station, f"{what} until {until}", None, event.range_m
        elif event.destination.kind == "vehicle":
            yield event.start_s, "Standby point", "Drive there and wait", None, event.range_m
        elif event.destination == STATION and not event.load:
            yield event.start_s, station, "Drive there to charge", None, event.range_m
        elif not event.load and not (before and before.kind == "empty" and before.end_s == event.start_s):
            yield event.start_s, None, "Set out", None, None
    for pause in scenario.find(Ref("vehicle", vehicle.vehicle)).breaks:
        if pause.end_s > outcome.span_s[0] and pause.start_s < outcome.span_s[1]:
            yield pause.start_s, None, f"Break until {clock(pause.end_s)}", None, None
