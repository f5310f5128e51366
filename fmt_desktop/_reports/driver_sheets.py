"""Each driver's orders, for any plan."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPagedPaintDevice

from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._errors import UserError, listed
from fmt_desktop._planning.figures import VehicleFigures
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.itineraries import Itineraries, NamedVisit, rider_text
from fmt_desktop._reports.maps import draw_map
from fmt_desktop._reports.pages import Pages, paint_pages, pdf
from fmt_desktop._reports.story import day_of
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.days import day_text
from fmt_desktop._scenario.model import Ref, Request
from fmt_desktop._tables.results.columns import COUNT, MINUTE, Column, Form, filled
from fmt_desktop._tables.results.plan_columns import promise_text
from fmt_desktop._units import clock, counted, distance

_WORTH_SAYING_S = 120
_LOWEST_MAP = 260
_NO_DATE = "Date: ______________"


class _Order(NamedTuple):
    time_s: int
    place: str
    what: str
    promise: str | None = None
    phone: str | None = None
    aboard: int | None = None
    range_m: int | None = None
    leave_s: int | None = None
    has_wheelchair: bool = False
    train: str | None = None
    is_pickup: bool = False
    ends_part: bool = False
    """A trip ends with it, or begins after it."""


_COLUMNS = (
    Column("Time", attrgetter("time_s"), MINUTE),
    Column("Place", attrgetter("place")),
    Column("What", attrgetter("what")),
    Column("Train", attrgetter("train")),
    Column("Promised, phone", lambda order: "\n".join(filter(None, [order.promise, order.phone])) or None),
    Column("Aboard", attrgetter("aboard"), COUNT),
    Column("Range", attrgetter("range_m"), Form(lambda metres: f"{metres // 1000:,} km", int)),
    Column("Leave", attrgetter("leave_s"), MINUTE),
)


def sheets_pdf(outcome: Outcome, vehicles: Collection[str] = (), day: date | None = None) -> bytes:
    """Of all that have work, unless `vehicles` are named. `day` is for a plan without a date."""
    name = outcome.scenario.name
    return pdf(f"{name}: driver sheets", name, partial(_fill, outcome, chosen_vehicles(outcome, vehicles), day))


def print_sheets(printer: QPagedPaintDevice, outcome: Outcome, vehicles: Collection[str], day: date | None) -> None:
    paint_pages(printer, outcome.scenario.name, partial(_fill, outcome, chosen_vehicles(outcome, vehicles), day))


def chosen_vehicles(outcome: Outcome, vehicles: Collection[str]) -> list[VehicleFigures]:
    """A driver who is on duty for a shift gets a sheet even if it is blank so far."""
    if unknown := [name for name in vehicles if name not in outcome.events]:
        known = ", ".join(list(outcome.events)[:20]) + ", …" * (len(outcome.events) > 20)
        raise UserError(f"“{unknown[0]}” is no vehicle in service. There are: {known or 'none'}.")
    if vehicles:
        return [row for row in outcome.vehicles if row.vehicle in vehicles]
    return [row for row in outcome.vehicles if outcome.is_shift or row.carried]


def date_warning(outcome: Outcome, day: date | None = None) -> str:
    if (day := day_of(outcome) or day) is None:
        return "The scenario has no service date, so the sheets leave a line to write it on."
    return f"The sheets are for {day_text(day)}, which has passed." * (day < date.today() and outcome.mode != "live")


def _fill(outcome: Outcome, vehicles: Sequence[VehicleFigures], day: date | None, pages: Pages) -> None:
    itineraries, layout, day = Itineraries(outcome), Layout(outcome.scenario), day_of(outcome) or day
    if not vehicles:
        pages.text("No vehicle has anything to do in this plan.")
    for vehicle in vehicles:
        pages.begin_part(f"Vehicle {vehicle.vehicle}", day_text(day) if day else _NO_DATE)
        _sheet(pages, outcome, itineraries, vehicle)
        if vehicle.trips == 1 and (legs := outcome.legs.get(vehicle.vehicle)) and pages.room > _LOWEST_MAP:
            picture = Picture(layout, outcome, selection=frozenset([Ref("vehicle", vehicle.vehicle)]), only_focus=True)
            draw_map(pages, picture, np.concatenate([leg.line for leg in legs]), min(560, int(pages.room) - 14), 1.6)


def _sheet(pages: Pages, outcome: Outcome, itineraries: Itineraries, vehicle: VehicleFigures) -> None:
    hours = outcome.hours[vehicle.vehicle]
    stints = hours.stints((outcome.span_s[0], hours.done_by_s or outcome.span_s[1]))
    duty = ", ".join("–".join(map(MINUTE.text, span)) for span in stints) or "none"
    wheelchairs = sum(row.wheelchairs for visit in itineraries.visits[vehicle.vehicle] for row in visit.pickups)
    facts = [
        f"Duty {duty}" * outcome.is_shift,
        counted(vehicle.trips, "trip"),
        counted(vehicle.carried, "passenger") + f", {wheelchairs:,} in a wheelchair" * bool(wheelchairs),
        distance(vehicle.distance_m),
    ]
    pages.text(" · ".join(filter(None, facts)), 12)
    broken = [v.message for v in outcome.report.violations if v.is_broken_limit and v.vehicle == vehicle.vehicle]
    if broken:
        pages.text(listed(broken), 12, LIGHT.bad, bold=True)
    pages.block(8)
    if orders := _orders(outcome, itineraries, vehicle.vehicle):
        size = 10 if vehicle.trips > 1 else 12
        bold, shaded, last = map(attrgetter, ("has_wheelchair", "is_pickup", "ends_part"))
        pages.table(filled(_COLUMNS, orders), orders, size, is_bold=bold, is_shaded=shaded, ends_group=last)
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
        own, leave_s = [order for visit in stay for order in _orders_at(visit, outcome.contacts)], stay[-1].leave_s
        ends_here = outcome.is_shift and leave_s is None and place == scenario.depot_place(vehicle)
        is_early = not own or own[0].time_s - stay[0].time_s >= _WORTH_SAYING_S
        if is_early and not (ends_here and not own):
            own.insert(0, _Order(stay[0].time_s, stay[0].name, "Wait here", range_m=stay[0].range_m))
        if ends_here:
            end_s = outcome.events[vehicle_id][-1].end_s
            own.append(_Order(end_s, stay[0].name, "End of the shift"))
        elif leave_s is not None and leave_s - own[-1].time_s >= _WORTH_SAYING_S:
            own[-1] = own[-1]._replace(leave_s=leave_s)
        orders += own
    for pause in vehicle.breaks if outcome.is_shift else ():
        if pause.end_s > outcome.span_s[0] and pause.start_s < outcome.span_s[1]:
            place = next((visit.place for visit in reversed(visits) if visit.time_s <= pause.start_s), start)
            orders.append(_Order(pause.start_s, itineraries.name(place), f"Break until {clock(pause.end_s)}"))
    return _in_sequence(orders)


def _in_sequence(orders: list[_Order]) -> list[_Order]:
    """The time to leave goes with the last thing to do before it, which may be a break."""
    orders = sorted(orders, key=attrgetter("time_s"))
    for number in range(len(orders) - 1):
        one, following = orders[number : number + 2]
        if one.leave_s is not None and following.time_s < one.leave_s:
            one, orders[number + 1] = one._replace(leave_s=None), following._replace(leave_s=one.leave_s)
        orders[number] = one._replace(ends_part=one.aboard == 0 or (one.aboard is None and following.is_pickup))
    return orders


def _orders_at(visit: NamedVisit, contacts: Mapping[str, Request]) -> Iterator[_Order]:
    def who(row: PassengerRow) -> str:
        return rider_text(row, contacts[row.request].name if row.request in contacts else "")

    order = partial(_Order, visit.time_s, visit.name, range_m=visit.range_m)
    aboard = visit.aboard + sum(row.party for row in visit.dropoffs) - sum(row.party for row in visit.pickups)
    by_train: dict[str | None, list[PassengerRow]] = defaultdict(list)
    for row in visit.dropoffs:
        by_train[None if row.arrive_by_s is None else row.train].append(row)
    for train, riders in by_train.items():
        aboard -= sum(row.party for row in riders)
        what, has_wheelchair = f"▼ Set down {', '.join(map(who, riders))}", any(row.wheelchairs for row in riders)
        yield order(what, aboard=aboard, has_wheelchair=has_wheelchair, train=train and f"for {train}")
    for row in visit.pickups:
        aboard += row.party
        train = f"off {row.train}" if row.train and row.arrive_by_s is None else None
        what = f"▲ Pick up {who(row)}" + f" → {row.destination}" * bool(row.destination)
        phone = contacts[row.request].phone if row.request in contacts else ""
        yield order(
            what,
            promise_text(row),
            phone or None,
            aboard,
            has_wheelchair=bool(row.wheelchairs),
            train=train,
            is_pickup=True,
        )
    if visit.charge_until_s is not None:
        yield order(f"Charge until {MINUTE.text(visit.charge_until_s)}")
