"""A shift's orders for each driver."""

from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._planning.shift.figures import VehicleFigures
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._reports.itineraries import Itineraries, NamedVisit
from fmt_desktop._reports.pages import Pages, pdf
from fmt_desktop._reports.parts import MINUTE, footer, names_of
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.model import Ref
from fmt_desktop._tables.columns import COUNT, Column, Form
from fmt_desktop._tables.shift_columns import promise_text
from fmt_desktop._units import clock, counted, distance

_WORTH_SAYING_S = 120


class _Order(NamedTuple):
    time_s: int
    place: str
    what: str
    aboard: int | None = None
    range_m: int | None = None
    leave_s: int | None = None


_COLUMNS = (
    Column("Time", attrgetter("time_s"), MINUTE),
    Column("Place", attrgetter("place")),
    Column("What", attrgetter("what")),
    Column("Aboard", attrgetter("aboard"), COUNT),
    Column("Range", attrgetter("range_m"), Form(lambda metres: f"{metres // 1000:,} km", int)),
    Column("Leave", attrgetter("leave_s"), MINUTE),
)


def shift_sheets_pdf(outcome: ShiftOutcome) -> bytes:
    itineraries = Itineraries(outcome)

    def fill(pages: Pages) -> None:
        if not outcome.vehicles:
            pages.text("No vehicle is in service in this shift.")
        for number, vehicle in enumerate(outcome.vehicles):
            pages.running_head = ""
            if number:
                pages.new_page()
            _sheet(pages, outcome, itineraries, vehicle)

    return pdf(f"{outcome.scenario.name}: driver sheets", footer(outcome.scenario), fill)


def _sheet(pages: Pages, outcome: ShiftOutcome, itineraries: Itineraries, vehicle: VehicleFigures) -> None:
    pages.text(f"Vehicle {vehicle.vehicle}", 24, bold=True)
    pages.running_head = f"Vehicle {vehicle.vehicle}, continued"
    duty = ", ".join("–".join(map(MINUTE.text, span)) for span in vehicle.duty) or "none"
    work = f"{counted(vehicle.trips, 'trip')} · {counted(vehicle.carried, 'passenger')}"
    pages.text(f"Duty {duty} · {work} · {distance(vehicle.distance_m)}", 13)
    for violation in outcome.report.violations:
        if violation.vehicle == vehicle.vehicle:
            pages.text(violation.message, 12, LIGHT.bad, bold=True)
    pages.block(8)
    if orders := sorted(_orders(outcome, itineraries, vehicle.vehicle), key=attrgetter("time_s")):
        pages.table(_COLUMNS, orders, 10)
    else:
        pages.text("It has nothing to do.", 12)


def _orders(outcome: ShiftOutcome, itineraries: Itineraries, vehicle_id: str) -> Iterator[_Order]:
    scenario, visits, start = outcome.scenario, itineraries.visits[vehicle_id], Ref("vehicle", vehicle_id)
    vehicle = scenario.find(start)
    if not visits:
        return
    if (first := outcome.events[vehicle_id][0]).origin != first.destination:
        yield _Order(first.start_s, itineraries.name(start), "Set out", None, round(1000 * vehicle.range_km))
    for visit, following in zip(visits, [*visits[1:], None], strict=True):
        is_last = following is None and visit.place == scenario.depot_place(vehicle)
        lines = [*_doings(visit), *["End of the shift"] * is_last]
        until_s = visit.leave_s or (following.time_s if following else None)
        is_long = until_s is None or until_s - visit.time_s >= _WORTH_SAYING_S
        if lines or is_long:
            what, aboard = "\n".join(lines) or "Wait here", visit.aboard if visit.pickups or visit.dropoffs else None
            yield _Order(visit.time_s, visit.name, what, aboard, visit.range_m, visit.leave_s if is_long else None)
    for pause in vehicle.breaks:
        if pause.end_s > outcome.span_s[0] and pause.start_s < outcome.span_s[1]:
            place = next((visit.place for visit in reversed(visits) if visit.time_s <= pause.start_s), start)
            yield _Order(pause.start_s, itineraries.name(place), f"Break until {clock(pause.end_s)}")


def _doings(visit: NamedVisit) -> Iterator[str]:
    by_train: dict[str | None, list[PassengerRow]] = defaultdict(list)
    for row in visit.dropoffs:
        by_train[None if row.arrive_by_s is None else row.train].append(row)
    for train, riders in by_train.items():
        yield f"Set down {names_of(riders)}" + f" for the {train}" * bool(train)
    for row in visit.pickups:
        train = f" from the {row.train}" if row.train and row.arrive_by_s is None else ""
        promise = f" · promised {window}" if (window := promise_text(row)) else ""
        yield f"Pick up {names_of([row])}{train}" + f" → {row.destination}" * bool(row.destination) + promise
    if visit.charge_until_s is not None:
        yield f"Charge until {MINUTE.text(visit.charge_until_s)}"
