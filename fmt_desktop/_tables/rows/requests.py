"""What a row of a booking table says about its request: from where to where, when, and who."""

from collections.abc import Mapping
from functools import cache, partial
from typing import Any, NamedTuple

from fmt_desktop._scenario.days import parse_weekdays
from fmt_desktop._scenario.model import STATION, Scenario
from fmt_desktop._scenario.requests import NO_PROMISE
from fmt_desktop._scenario.stations import Station
from fmt_desktop._scenario.values import Ref
from fmt_desktop._scenario.wording import parse_window
from fmt_desktop._tables.lookup.place_index import AT_A_POINT, AT_A_STATION_M, PlaceIndex
from fmt_desktop._tables.lookup.train_index import TrainIndex
from fmt_desktop._tables.rows.cells import CellReader, Cells, Degrees
from fmt_desktop._tables.rows.days import When
from fmt_desktop._tables.vocabulary import values
from fmt_desktop._tables.vocabulary.fields import TRAINS, field_named
from fmt_desktop._tables.vocabulary.titles import SCHEDULED, standing_of
from fmt_desktop._units import LATEST_CLOCK_S, clock, parse_clock

_AT_ITS_DOOR_M = 50
_FOR_A_TRAIN_M = 400


class End(NamedTuple):
    """Of a ride. With neither, it is the main station."""

    ref: Ref | None = None
    point: Degrees | None = None

    @property
    def station(self) -> str | None:
        place = STATION if self == End() else self.ref
        return place.id if place is not None and place.kind == "station" else None

    def attributes(self, stop: str, station: str, prefix: str) -> dict[str, Any]:
        if self.ref is not None:
            return {stop if self.ref.kind == "stop" else station: self.ref.id}
        return dict(zip((f"{prefix}lat", f"{prefix}lon"), self.point or (), strict=False))


class RequestRows:
    def __init__(self, read: CellReader, whens: Mapping[int, When], places: PlaceIndex, scenario: Scenario) -> None:
        self._read, self._whens, self._places = read, whens, places
        self._stations = {STATION.id: Station(lat=0, lon=0)} | {station.id: station for station in scenario.stations}
        self._trains = cache(lambda station, arriving: TrainIndex(self._stations[station], arriving=arriving))
        self._is_pickup_wanted = standing_of(read.titles.get("time", "")) < SCHEDULED
        self._most_have_times = sum(when.has_time for when in whens.values()) > len(whens) / 2

    def attributes(self, number: int, cells: Cells) -> dict[str, Any]:
        read = self._read
        texts = {column: cells.get(column, "") for column in TRAINS}
        trains = {c: text for c, text in texts.items() if (text if read.is_own else not values.is_nothing(text))}
        if len(trains) > 1:
            raise ValueError("names two trains, but can catch one or come from one")
        origin, destination = self._ends(number, cells, has_train=bool(trains))
        limits = {column: self._minutes(cells, column) for column in ("max_travel_min", "max_ride_min")}
        times = None
        if trains:
            times = self._times_of_a_train(number, *trains.popitem(), origin, destination)
        times = times or self._times(number, limits["max_travel_min"])
        places = origin.attributes("stop", "from_station", "") | destination.attributes("to_stop", "to_station", "to_")
        pin = {"vehicle": cells.get("pinned_to") or None, "pinned_s": read.value(cells, "pinned_at", parse_clock)}
        return places | limits | times | pin | self._party(cells) | self._caller(cells) | self._days(number, cells)

    def _caller(self, cells: Cells) -> dict[str, Any]:
        def text(column: str) -> str:
            return "" if values.is_nothing(own := cells.get(column, "")) and not self._read.is_own else own

        return {"name": " ".join(filter(None, map(text, ("first_name", "name")))), "phone": text("phone")}

    def _days(self, number: int, cells: Cells) -> dict[str, Any]:
        """An export may only say that a booking repeats, and list each of its rides."""
        when, window_s = self._whens[number], self._read.value(cells, "promise", parse_window)
        is_a_switch = values.says_yes(cells.get("weekdays", ""))
        weekdays = None if is_a_switch else self._read.value(cells, "weekdays", parse_weekdays)
        return {"day": when.day, "weekdays": weekdays} | dict(zip(NO_PROMISE, window_s or (), strict=False))

    def _minutes(self, cells: Cells, column: str) -> float | None:
        number = self._read.number(cells, column)
        return number / 60 if number and "seconds" in self._read.senses(column) else number

    def _party(self, cells: Cells) -> dict[str, Any]:
        """Exports count those who walk, or the passenger's companions, as often as they count everyone."""
        read = self._read
        party, wheelchairs = read.count(cells, "party"), read.value(cells, "wheelchairs", values.parse_wheelchairs)
        if "extra" in read.senses("party"):
            party = (party or 0) + max(1, wheelchairs or 0)
        elif wheelchairs and (not party or "seated" in read.senses("party")):
            party = (party or 0) + wheelchairs
        return {"party": party, "wheelchairs": wheelchairs}

    def _ends(self, number: int, cells: Cells, *, has_train: bool) -> tuple[End, End]:
        read = self._read
        origin = self._end(number, cells, "stop", "from_station", "")
        destination = self._end(number, cells, "to_stop", "to_station", "to_")
        if origin == End():
            raise ValueError("has neither a stop nor latitude and longitude")
        if read.value(cells, "direction", values.says_from_station) and destination.station and not origin.station:
            origin, destination = End(Ref("station", destination.station)), origin
        # How near to a station a point, and a stop, must be to mean it.
        origin_m, destination_m = (AT_A_STATION_M, 0), (AT_A_STATION_M, _AT_ITS_DOOR_M)
        if has_train and not (origin.station or destination.station):
            origin_m = destination_m = _FOR_A_TRAIN_M, _FOR_A_TRAIN_M
        elif read.is_own:
            return origin, destination
        starts_m, start = self._station_at(origin, *origin_m)
        ends_m, end = self._station_at(destination, *destination_m)
        if start.station and start.station == end.station:  # a short ride, or one to the station itself
            if starts_m < _AT_ITS_DOOR_M / 2 and not origin.station and destination == End():
                read.remark(number, "starts at the station, and names no other destination")
            start, end = (start, destination) if starts_m < ends_m else (origin, end)
        return start, End() if end.ref == STATION and not read.is_own else end

    def _end(self, number: int, cells: Cells, stop: str, station: str, prefix: str) -> End:
        """A stop or station goes before coordinates, which exports often give as well, and those before an address."""
        read, refs = self._read, set[Ref]()
        has_point = read.has_point(cells, prefix)
        for column in (stop, station):
            if not (text := cells.get(column, "")) or text == AT_A_POINT:
                continue
            likelier = "station" if column == station or (prefix and not read.is_own) else "stop"
            is_address = has_point and field_named("request", read.titles[column]) is None
            try:
                ref = read.parsed(column, partial(self._places.find, likelier=likelier), text)
            except ValueError as error:
                if not (has_point or values.is_nothing(text)):
                    raise
                if not (is_address or values.is_nothing(text)):
                    read.remark(number, f"{error}, so it {'goes to' if prefix else 'waits at'} its coordinates")
            else:
                refs |= set() if is_address and ref.kind == "stop" else {ref}
        if len(refs) > 1:
            raise ValueError(f"{read.titles[stop]} and {read.titles[station]} name two places")
        return End(refs.pop()) if refs else End(point=read.point(number, cells, prefix)) if has_point else End()

    def _station_at(self, end: End, point_m: float, stop_m: float) -> tuple[float, End]:
        """The station that a point or a stop is within these metres of, if any, and how far away it is."""
        if end.station:
            return 0, end
        point = self._places.point_of(end.ref.id) if end.ref else end.point
        assert point is not None
        gap_m, station = self._places.nearest_station(point)
        return gap_m, End(Ref("station", station)) if gap_m < (stop_m if end.ref else point_m) else end

    def _times(self, number: int, limit_min: float | None) -> dict[str, Any]:
        when, read = self._whens[number], self._read
        ready_s, arrive_by_s, earliest_s = when.time_s, when.arrive_by_s, when.earliest_pickup_s
        is_span = arrive_by_s is None or "latest" in read.senses("arrive_by")
        if ready_s is None and earliest_s is not None and is_span and not read.is_own:
            ready_s, earliest_s = earliest_s, None
        if ready_s is not None and arrive_by_s is not None:
            if not self._is_pickup_wanted:
                ready_s = None
            elif arrive_by_s <= ready_s:
                raise ValueError(f"is to arrive by {clock(arrive_by_s)}, but is not ready before {clock(ready_s)}")
            else:
                limit_min, arrive_by_s = min((arrive_by_s - ready_s) / 60, limit_min or 1440), None
        if not when.has_time and self._most_have_times and not read.is_own:
            read.remark(number, "has no time, so it is ready at the start")
        times = {"time_s": ready_s, "arrive_by_s": arrive_by_s, "earliest_pickup_s": earliest_s}
        return times | {"latest_pickup_s": when.latest_pickup_s, "booked_s": when.booked_s, "max_travel_min": limit_min}

    def _times_of_a_train(self, number: int, column: str, text: str, origin: End, destination: End) -> dict[str, Any]:
        """Empty if the train is unknown, and the row has a time of its own."""
        when, read = self._whens[number], self._read
        leads_away = bool(origin.station) and destination.station in (None, origin.station)
        arriving = column == "from_train" or (column == "train" and leads_away)
        if (station_id := (origin if arriving else destination).station) is None:
            verb = "starts" if arriving else "ends"
            raise ValueError(f"{read.titles[column]}: names a train, but the ride {verb} at no station")
        station, index = self._stations[station_id], self._trains(station_id, arriving)
        name = when.train_name
        try:
            train = read.parsed(column, lambda text: index.find(text, when.train_s, name), text)
        except ValueError as error:
            # The name of a line, say. The row's own time may then tell which of its trains is meant.
            own_s = when.time_s if when.arrive_by_s is None else when.arrive_by_s
            if own_s is None:
                raise
            if (train := index.find("", own_s, name)) is None:
                read.remark(number, f"{error}, so it keeps its own time")
                return {}
        train_s = when.train_s if train is None else train.arrival_s if arriving else train.departure_s
        assert train_s is not None
        times: dict[str, Any] = {"earliest_pickup_s": when.earliest_pickup_s, "latest_pickup_s": when.latest_pickup_s}
        is_later_than_its_train = when.booked_s is not None and when.booked_s > train_s and not arriving
        times["booked_s"] = 0 if is_later_than_its_train and not read.is_own else when.booked_s
        if when.time_s is not None and when.earliest_pickup_s is None and self._is_pickup_wanted:
            is_a_limit = when.time_s > train_s if arriving else when.time_s < train_s - station.platform_walk_s
            times["earliest_pickup_s"] = when.time_s if is_a_limit else None
        if train is not None:
            return times | {"from_train" if arriving else "to_train": train.id}
        own_s = min(max(train_s + station.platform_walk_s * (1 if arriving else -1), 0), LATEST_CLOCK_S)
        outcome = f"is ready at {clock(own_s)}" if arriving else f"is to arrive by {clock(own_s)}"
        read.remark(number, f"{station.label} has no train {values.quoted(text)}, so it {outcome}")
        if arriving:  # known ahead, as it would be with its train
            return times | {"time_s": own_s, "booked_s": when.booked_s or 0}
        return times | {"arrive_by_s": own_s}
