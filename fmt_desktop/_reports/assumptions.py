"""What a report's figures rest on."""

from collections.abc import Iterator, Sequence

from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.yardstick import has_transit
from fmt_desktop._reports.itineraries import Itineraries
from fmt_desktop._results import BY_HAND, method_name
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.wording import field_name, field_text, rules_in_force
from fmt_desktop._units import amount, counted

Lines = Iterator[tuple[str, str]]

_MOST_LISTED = 60
_OF_THE_GENERATOR = {"rates", "ahead_percent", "from_station_percent", "train_percent", "demand_seed"}
_OF_DISPATCH = {"period_s", "promise_min", "idle", "charge_below_percent", "charge_to_percent"}


def assumptions(outcome: Outcome, itineraries: Itineraries) -> Lines:
    scenario, run = outcome.scenario, outcome.run
    driving = ", plus a price in time on driving" * outcome.is_shift
    yield "Aim", f"Carry as many as possible; then the least total travel time{driving}."
    yield from _demand(outcome)
    yield from _prices(outcome)
    yield from _service(scenario, outcome.source)
    if outcome.is_shift:
        yield from _shift(outcome, itineraries)
    else:
        yield "Trips", "One for each vehicle, at most."
    if outcome.mode == "plan" and (pins := scenario.pins()):
        yield "Pinned", _some_of([f"{request} to {vehicle}" for request, vehicle in pins.items()])
    if outcome.mode == "plan" and run is not None and run.settings.method != BY_HAND:
        work = f"seed {run.settings.seed}, {counted(run.iterations_done, 'iteration')} in {run.elapsed_s:.1f} s"
        unproved = f"The best found with {work}. It is not proved optimal."
        yield "Search", unproved if outcome.is_shift else f"{method_name(run.settings.method)}, {work}"


def _some_of(entries: Sequence[str]) -> str:
    more = len(entries) - _MOST_LISTED
    return ", ".join(entries[:_MOST_LISTED]) + f", and {more:,} more" * (more > 0)


def _demand(outcome: Outcome) -> Lines:
    rows = outcome.report.passengers
    count = f"{counted(outcome.figures.asked, 'passenger')} in {counted(len(rows), 'request')}"
    known = "All are known at the start." if outcome.mode == "plan" else "Each is known from when it is booked."
    yield "Demand", f"{count}{', invented by the generator' * outcome.is_generated}. {known}"
    if has_transit(outcome.scenario) and any(row.transit_way is None for row in rows):
        yield "Compared with transit", "Only rides to the main station."


def _prices(outcome: Outcome) -> Lines:
    if outcome.figures.money is None:
        return
    prices = outcome.scenario.prices
    each = {"vehicle-hour": prices.per_vehicle_hour, "km": prices.per_km, "kWh": prices.per_kwh}
    costs = ", ".join(f"{_price(price, prices.currency)} per {unit}" for unit, price in each.items())
    yield "Prices", f"{costs}. The fare is {_price(prices.fare, prices.currency)}."
    duty = "Every vehicle's duty until the shift's last visit, without breaks, whether it drives or not."
    yield "Paid hours", duty if outcome.is_shift else "Each trip, from setting out to the station."


def _price(price: float, currency: str) -> str:
    return amount(price, currency, 2 if round(price, 2) == price else 4)


def _service(scenario: Scenario, source: str) -> Lines:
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
    yield from ((name, _some_of(entries)) for name, entries in lists.items() if entries)
    if has_transit(scenario):
        yield "Walking", f"{scenario.walk.speed_kmh:g} km/h, up to {scenario.walk.longest_m:,} m to or from a stop."


def _shift(outcome: Outcome, itineraries: Itineraries) -> Lines:
    scenario = outcome.scenario
    stations = [
        f"{s.label} ({counted(len(s.trains), 'train')}, {s.platform_walk_min:g} min to the platform)"
        for s in scenario.stations
        if s.trains
    ]
    if stations:
        yield "Trains", _some_of(stations)
    chargers = [f"{itineraries.name(c.place)} ({counted(c.plugs, 'plug')} of {c.kw:g} kW)" for c in scenario.chargers]
    yield "Chargers", _some_of(chargers) or "none"
    unused = {"demand", *(() if outcome.is_generated else _OF_THE_GENERATOR)}
    unused |= _OF_DISPATCH if outcome.mode == "plan" else set()
    yield from ((field_name(name), field_text(name, value)) for name, value in scenario.shift if name not in unused)
