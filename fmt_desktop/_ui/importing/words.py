"""A reading, in the words of the preview."""

from collections.abc import Iterator

from fmt_desktop._scenario.days import weekdays_text
from fmt_desktop._scenario.model import STATION, Charger, Scenario, Vehicle
from fmt_desktop._scenario.requests import Request, dropoff_place, pickup_place
from fmt_desktop._scenario.values import Ref
from fmt_desktop._scenario.wording import field_text
from fmt_desktop._tables.reading import Reading, StationTrain
from fmt_desktop._units import clock, counted


def contents(reading: Reading) -> str:
    return "the zone" if reading.kind == "zone" else counted(len(reading.items), reading.kind)


def left_out(reading: Reading) -> str:
    count = len(reading.faults)
    return f"{counted(count, reading.row_word)} with a problem {'is' if count == 1 else 'are'} left out." * bool(count)


def done_text(reading: Reading) -> str:
    return f"Imported {contents(reading)}. {left_out(reading)}".strip()


def verdict(reading: Reading, number: int) -> str:
    """What becomes of a row. For one that comes in, how it was understood."""
    if number in reading.faults:
        return f"Left out – {reading.faults[number].text}"
    if number in reading.passed_over:
        return f"Left out – {reading.passed_over[number].lower()}"
    if number in reading.remarks:
        return f"✓ {reading.remarks[number]}"
    item, scenario = reading.items.get(number), reading.scenario or Scenario()
    if item is None:
        return ""
    if isinstance(item, Request):
        return "✓ " + ", ".join(_about_a_request(item, scenario))
    if isinstance(item, StationTrain):
        times = {"arrives": item.arrival_s, "leaves": item.departure_s}
        call = ", ".join(f"{verb} {clock(time_s)}" for verb, time_s in times.items() if time_s is not None)
        return f"✓ {_name(Ref('station', item.station), scenario)}: {call}"
    if isinstance(item, Charger):
        return f"✓ {counted(item.plugs, 'plug')} of {item.kw:g} kW at {_name(item.place, scenario)}"
    return "✓ " + (", ".join(_about_a_vehicle(item)) if isinstance(item, Vehicle) else item.label)


def _name(place: Ref, scenario: Scenario) -> str:
    if place.kind == "station":
        return station.label if (station := scenario.find(place)) else "the station"
    return f"stop {place.id}" if place.kind == "stop" else "a point"


def _about_a_request(request: Request, scenario: Scenario) -> Iterator[str]:
    if call := scenario.train_of(request):
        yield f"{'from' if request.from_train else 'for'} the {call[1].label(arriving=bool(request.from_train))}"
    elif request.arrive_by_s is not None:
        yield f"arrive by {clock(request.arrive_by_s)}"
    else:
        yield "at the start" if request.time_s is None else clock(request.time_s)
    yield counted(request.party, "passenger") + f" ({counted(request.wheelchairs, 'wheelchair')})" * bool(
        request.wheelchairs
    )
    if request.weekdays:
        yield f"every {weekdays_text(request.weekdays)}"
    if dropoff_place(request) != STATION or request.from_station:
        yield f"{_name(pickup_place(request), scenario)} → {_name(dropoff_place(request), scenario)}"
    elif request.stop:
        yield _name(pickup_place(request), scenario)
    window = {"from": request.earliest_pickup_s, "until": request.latest_pickup_s}
    if ends := [f"{word} {clock(time_s)}" for word, time_s in window.items() if time_s is not None]:
        yield f"pickup {' '.join(ends)}"
    for what, limit_min in (("travel", request.max_travel_min), ("ride", request.max_ride_min)):
        if limit_min is not None:
            yield f"{what} at most {round(limit_min, 1):g} min"


def _about_a_vehicle(vehicle: Vehicle) -> Iterator[str]:
    yield counted(vehicle.seats, "seat")
    if vehicle.wheelchair_places:
        yield counted(vehicle.wheelchair_places, "wheelchair place")
    is_part_full = (vehicle.battery_km or 0) > vehicle.range_km
    yield f"{vehicle.range_km:g} of {vehicle.battery_km:g} km" if is_part_full else f"{vehicle.range_km:g} km"
    if vehicle.depot is not None:
        yield f"ends {'at ' * (vehicle.depot.ref is not None)}{field_text('depot', vehicle.depot)}"
