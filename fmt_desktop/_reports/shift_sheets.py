"""A shift's orders for each driver."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._planning.figures import VehicleFigures
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.itineraries import Itineraries, NamedVisit
from fmt_desktop._reports.pages import Pages, pdf
from fmt_desktop._reports.parts import MINUTE, filled, footer, names_of
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.model import Ref
from fmt_desktop._tables.results.columns import COUNT, Column, Form
from fmt_desktop._tables.results.plan_columns import promise_text
from fmt_desktop._units import clock, counted, distance

_WORTH_SAYING_S = 120


class _Order(NamedTuple):
    time_s: int
    place: str
    what: str
    promise: str | None = None
    aboard: int | None = None
    range_m: int | None = None
    leave_s: int | None = None


_COLUMNS = (
    Column("Time", attrgetter("time_s"), MINUTE),
    Column("Place", attrgetter("place")),
    Column("What", attrgetter("what")),
    Column("Promised", attrgetter("promise")),
    Column("Aboard", attrgetter("aboard"), COUNT),
    Column("Range", attrgetter("range_m"), Form(lambda metres: f"{metres // 1000:,} km", int)),
    Column("Leave", attrgetter("leave_s"), MINUTE),
)


def shift_sheets_pdf(outcome: Outcome) -> bytes:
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


def _sheet(pages: Pages, outcome: Outcome, itineraries: Itineraries, vehicle: VehicleFigures) -> None:
    pages.text(f"Vehicle {vehicle.vehicle}", 24, bold=True)
    pages.running_head = f"Vehicle {vehicle.vehicle}, continued"
    duty = ", ".join("–".join(map(MINUTE.text, span)) for span in vehicle.duty) or "none"
    work = f"{counted(vehicle.trips, 'trip')} · {counted(vehicle.carried, 'passenger')}"
    pages.text(f"Duty {duty} · {work} · {distance(vehicle.distance_m)}", 13)
    for violation in outcome.report.violations:
        if violation.vehicle == vehicle.vehicle:
            pages.text(violation.message, 12, LIGHT.bad, bold=True)
    pages.block(8)
    if orders := _orders(outcome, itineraries, vehicle.vehicle):
        pages.table(filled(_COLUMNS, orders), orders, 10)
    else:
        pages.text("It has nothing to do.", 12)


def _orders(outcome: Outcome, itineraries: Itineraries, vehicle_id: str) -> list[_Order]:
    scenario, visits = outcome.scenario, itineraries.visits[vehicle_id]
    vehicle, orders = scenario.find(Ref("vehicle", vehicle_id)), []
    if not visits:
        return []
    first = outcome.events[vehicle_id][0]
    if (start := first.origin) != first.destination:
        orders.append(_Order(first.start_s, itineraries.name(start), "Set out", range_m=round(1000 * vehicle.range_km)))
    for place, group in groupby(visits, attrgetter("place")):
        stay = list(group)
        own, leave_s = [order for visit in stay for order in _orders_at(visit)], stay[-1].leave_s
        ends_here = leave_s is None and place == scenario.depot_place(vehicle)
        is_early = not own or own[0].time_s - stay[0].time_s >= _WORTH_SAYING_S
        if is_early and not (ends_here and not own):
            own.insert(0, _Order(stay[0].time_s, stay[0].name, "Wait here", range_m=stay[0].range_m))
        if ends_here:
            end_s = outcome.events[vehicle_id][-1].end_s
            own.append(_Order(end_s, stay[0].name, "End of the shift"))
        elif leave_s is not None and leave_s - own[-1].time_s >= _WORTH_SAYING_S:
            own[-1] = own[-1]._replace(leave_s=leave_s)
        orders += own
    for pause in vehicle.breaks:
        if pause.end_s > outcome.span_s[0] and pause.start_s < outcome.span_s[1]:
            place = next((visit.place for visit in reversed(visits) if visit.time_s <= pause.start_s), start)
            orders.append(_Order(pause.start_s, itineraries.name(place), f"Break until {clock(pause.end_s)}"))
    return sorted(orders, key=attrgetter("time_s"))


def _orders_at(visit: NamedVisit) -> Iterator[_Order]:
    order = partial(_Order, visit.time_s, visit.name, range_m=visit.range_m)
    aboard = visit.aboard + sum(row.party for row in visit.dropoffs) - sum(row.party for row in visit.pickups)
    by_train: dict[str | None, list[PassengerRow]] = defaultdict(list)
    for row in visit.dropoffs:
        by_train[None if row.arrive_by_s is None else row.train].append(row)
    for train, riders in by_train.items():
        aboard -= sum(row.party for row in riders)
        yield order(f"Set down {names_of(riders)}" + f" for the {train}" * bool(train), aboard=aboard)
    for row in visit.pickups:
        aboard += row.party
        origin = f" from the {row.train}" if row.train and row.arrive_by_s is None else ""
        what = f"Pick up {names_of([row])}{origin}" + f" → {row.destination}" * bool(row.destination)
        yield order(what, promise_text(row), aboard)
    if visit.charge_until_s is not None:
        yield order(f"Charge until {MINUTE.text(visit.charge_until_s)}")
