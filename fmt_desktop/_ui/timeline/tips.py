"""What the timeline says about the thing under the pointer."""

from textwrap import fill

from fmt_desktop._drawing.shift_timeline import Call
from fmt_desktop._scenario.requests import Request
from fmt_desktop._ui.timeline.lanes import Lane, Lanes, Trip
from fmt_desktop._ui.timeline.layout import Hit
from fmt_desktop._units import clock, counted, distance, minutes

_MOST_LINES, _MOST_NAMES = 12, 4


def tip_for(lanes: Lanes, hit: Hit, time_s: float) -> list[str]:
    if hit.kind == "request":
        return _of_request(lanes, hit.requests[0])
    if hit.kind == "train":
        return [line for call in hit.trains[:3] for line in _of_train(lanes, call)]
    if hit.kind == "axis":
        return [_minute(time_s), "Click to show this moment on the map. Drag to show a span of time."]
    if hit.vehicle is None:
        return []
    lane = lanes[hit.vehicle]
    if hit.trip is not None:
        return _of_trip(lanes, lane, hit.trip)
    if hit.kind == "name":
        figures = lanes.outcome.vehicles[lanes.number[lane.vehicle]]
        work = f"{counted(len(lane.trips), 'trip')}, {figures.carried:,} carried, {distance(figures.distance_m)}"
        return [f"{lane.vehicle}: {work}", *lanes.faults.get(lane.vehicle, [])[:_MOST_LINES]]
    return [f"{lane.vehicle} {_doing(lanes, lane, hit, time_s)}", _battery(lane, time_s)]


def _minute(time_s: float) -> str:
    return clock(int(time_s) // 60 * 60)


def between(start_s: float, end_s: float) -> str:
    return f"{_minute(start_s)} to {_minute(end_s)}"


def _battery(lane: Lane, time_s: float) -> str:
    range_m = lane.range_at(time_s)
    return f"At {_minute(time_s)}: {range_m / 1000:,.1f} km of range, {max(0, range_m) / lane.full_m:.0%}"


def _doing(lanes: Lanes, lane: Lane, hit: Hit, time_s: float) -> str:
    names = lanes.outcome.place_names
    if hit.kind == "break" and hit.span:
        return f"has a break from {between(*hit.span)}"
    if hit.kind == "charge" and hit.span:
        charge = next(charge for charge in lane.charges if charge.start_s == hit.span[0])
        gain = distance(charge.range_m - lane.range_at(charge.start_s))
        return f"charges at {names.get(charge.destination, '')} from {between(*hit.span)}, and gains {gain}"
    for drive in lane.empty_drives:
        if drive.start_s <= time_s <= drive.end_s:
            way = f"{distance(drive.distance_m)} empty to {names.get(drive.destination, '')}"
            return f"drives {way}, {between(drive.start_s, drive.end_s)}"
    return "waits" if lane.duty[0] <= time_s <= lane.duty[1] else "is off duty"


def _names(lanes: Lanes, requests: tuple[str, ...]) -> str:
    shown = ", ".join(lanes.label(request, with_name=True) for request in requests[:_MOST_NAMES])
    return shown + f" and {len(requests) - _MOST_NAMES} more" * (len(requests) > _MOST_NAMES)


def _of_trip(lanes: Lanes, lane: Lane, trip: Trip) -> list[str]:
    held, peak = " (held)" * (not lanes.held.isdisjoint(trip.requests)), trip.peak
    lines = [f"{lane.vehicle}, {between(trip.start_s, trip.end_s)}{held}: up to {peak} of {lane.seats} places taken"]
    for stop in trip.stops[:_MOST_LINES]:
        doors = (
            f"{_names(lanes, riders)} {way}"
            for riders, way in ((stop.alighting, "off"), (stop.boarding, "on"))
            if riders
        )
        lines.append(f"{_minute(stop.time_s)}  {stop.place}: {'; '.join(doors)}")
    lines += [f"and {counted(len(trip.stops) - _MOST_LINES, 'more stop')}"] * (len(trip.stops) > _MOST_LINES)
    pins = [f"{request}: {_pin(lanes.pinned[request])}" for request in trip.requests if request in lanes.pinned]
    return lines + pins[:_MOST_NAMES] + _faults(lanes, trip.requests)


def _pin(pin: Request) -> str:
    when = "only: the time may change" if pin.pinned_s is None else f"and to {_minute(pin.pinned_s)}"
    return f"Pinned to {pin.vehicle} {when}"


def _of_request(lanes: Lanes, request: str) -> list[str]:
    row, name = lanes.row(request), lanes.label(request, with_name=True)
    wish = f"{'ready at' if row.arrive_by_s is None else 'to arrive by'} {clock(row.requested_s)}"
    lines = [f"{name}{', in a wheelchair' * bool(row.wheelchairs)}: {wish}" + f" ({row.train})" * bool(row.train)]
    destination = row.destination or "the station"
    if row.pickup_s is None or row.dropoff_s is None:
        return [*lines, f"{row.place} to {destination}", *fill(row.reason or "", 70).splitlines()]
    lines += [
        f"{_minute(row.pickup_s)}  on {row.vehicle} at {row.place}",
        f"{_minute(row.dropoff_s)}  off at {destination}",
    ]
    lines.append(f"Waits {minutes(row.wait_s or 0)}, rides {minutes(row.ride_s or 0)}")
    if pin := lanes.pinned.get(request):
        lines.append(_pin(pin))
    return lines + ["Its trip is held"] * (request in lanes.held) + _faults(lanes, (request,))


def _faults(lanes: Lanes, requests: tuple[str, ...]) -> list[str]:
    violations = lanes.outcome.report.violations
    return [row.message for row in violations if row.is_broken_limit and row.request in requests][:_MOST_NAMES]


def _of_train(lanes: Lanes, call: Call) -> list[str]:
    lines = [f"{call.train} at {call.station}"]
    for verdict, word in ((True, "Met"), (False, "Missed"), (None, "Not yet answered")):
        if riders := tuple(row.request for row in call.riders if row.makes_connection is verdict):
            lines.append(f"{word}: {_names(lanes, riders)}")
    return lines
