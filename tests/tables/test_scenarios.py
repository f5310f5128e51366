"""Tables into and out of a scenario."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmt_desktop._errors import UserError
from fmt_desktop._planning.kerbs import with_kerbs_merged
from fmt_desktop._scenario.model import Charger, Depot, Stop, Vehicle
from fmt_desktop._scenario.requests import NO_PROMISE, Request
from fmt_desktop._scenario.stations import Station, Train
from fmt_desktop._scenario.wording import parse_breaks
from fmt_desktop._tables.files.writing import to_csv, to_xlsx
from fmt_desktop._tables.items import read_appended_requests, sheet_of
from fmt_desktop._tables.reading import items_of
from fmt_desktop._tables.vocabulary.fields import ALL_KINDS, FIELDS, KINDS
from tests.tables.desk import RAIL_TOWN, TOWN, read, said

FULL = TOWN.changed(
    stops=[
        Stop(id="007", name=' =SUM(A1), "Post"\r\n2 ', lat=47.212345678901, lon=9.52, closed=True, weight=1.234),
        Stop(id="'+1", name="n/a", lat=47.22, lon=9.53, weight=0),
    ],
    vehicles=[
        Vehicle(id="-1", lat=47.2, lon=9.5, seats=12, range_km=1.125, battery_km=120, available_s=25_201),
        Vehicle(id="V2", lat=47.2, lon=9.5, done_by_s=90_000, in_service=False, held_route=("a, b", "-")),
        Vehicle(id="V3", lat=47.2, lon=9.5, breaks=parse_breaks("9:00-9:30:15, 24:00-24:10"), held_route=()),
    ],
    requests=[
        Request(id="a, b", stop="007", time_s=87_000, booked_s=100, party=3, max_travel_min=12.5),
        Request(id="-", lat=47.21, lon=9.51, booked_s=25_000),
        Request(id="@3", stop="'+1", vehicle="-1"),
    ],
)


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_the_export_has_every_field(kind):
    item = items_of(FULL.changed(station=RAIL_TOWN.station), kind)[0]
    fields = {"promise_s" if name in NO_PROMISE else name for name in type(item).model_fields}
    assert {field.attribute for field in FIELDS[kind]} - {""} == fields - {"trains"}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("workbook", [False, True])
def test_what_is_exported_reads_back_unchanged(kind, workbook):
    data = to_xlsx(sheet_of(FULL, one) for one in KINDS) if workbook else to_csv(sheet_of(FULL, kind))
    reading = read(data, kind if workbook else None, FULL)
    assert reading.scenario == FULL
    assert tuple(reading.items.values()) == FULL.items(kind)


@settings(max_examples=60)
@given(st.lists(st.text(st.characters(codec="utf-8", exclude_characters="\0") | st.sampled_from("'=\";,\t\n "))))
def test_any_name_reads_back_unchanged(names):
    stops = [Stop(id=f"S{n}", name=name, lat=47.2, lon=9.5) for n, name in enumerate(["Post", *names])]
    assert list(read(to_csv(sheet_of(TOWN.changed(stops=stops), "stop"))).scenario.stops) == stops


def test_further_columns_follow_the_first_version_s_and_its_files_are_still_our_own():
    first = {
        "vehicle": "id,lat,lon,seats,range_km,battery_km,available,done_by,breaks,in_service,held_route",
        "request": "id,stop,lat,lon,time,party,booked,max_travel_min,pinned_to",
    }
    further = {
        "vehicle": "wheelchair_places,depot,held_trips",
        "request": "from_station,to_stop,to_station,to_lat,to_lon,arrive_by,from_train,to_train,"
        "earliest_pickup,latest_pickup,date,wheelchairs,max_ride_min,pinned_at,weekdays,promise",
    }
    for kind in first:
        assert to_csv(sheet_of(FULL, kind)).decode("utf-8-sig").splitlines()[0] == f"{first[kind]},{further[kind]}"
    (request,) = read(f"{first['request']}\nR  1,S2,,,,1,06:00:00,,").items.values()
    assert request == Request(id="R  1", stop="S2", booked_s=21_600)


CLOCKS = st.integers(0, 172_799) | st.sampled_from([0, 600, 29_520, 86_000, 87_000])
MINUTES = st.none() | st.floats(0.01, 1440)
NAMES = st.sampled_from(["main", "S2", "Station", "8:12", "08:12 S2", "-", "n/a", "start", "=1", "7", "007", "a  b"])
POINTS = st.fixed_dictionaries({"lat": st.sampled_from([47.2, 47.2001, 47.21]), "lon": st.sampled_from([9.54, 9.5])})


@st.composite
def scenarios(draw):
    """Its stops, stations and trains share ids, names, places and times."""

    def ids(least=0):
        return draw(st.lists(NAMES, min_size=least, max_size=3, unique=True))

    def train(train_id):
        times = sorted(draw(st.lists(CLOCKS, min_size=2, max_size=2)))
        calls = draw(st.sampled_from([times, [times[0], None], [None, times[1]]]))
        return Train(id=train_id, name=draw(NAMES | st.just("")), arrival_s=calls[0], departure_s=calls[1])

    def station(station_id):
        trains, walk_min = sorted(map(train, ids(1)), key=lambda train: train.time_s), draw(st.floats(0, 60))
        return Station(id=station_id, name=draw(NAMES), trains=trains, platform_walk_min=walk_min, **draw(POINTS))

    stations = list(map(station, dict.fromkeys(["main", *ids()])))
    chargers = [
        Charger(id="C1", station=stations[-1].id, plugs=draw(st.integers(0, 2)), kw=draw(st.floats(1, 1000))),
        *(Charger(id=charger_id, name=draw(NAMES), **draw(POINTS)) for charger_id in ids()),
    ]
    stops = [Stop(id=stop_id, name=draw(NAMES), **draw(POINTS)) for stop_id in ids()]

    def request(request_id):
        start = draw(st.sampled_from([*stations, *stops, None]))
        end = draw(st.sampled_from([place for place in (*stations, *stops) if place is not start] + [None]))
        fields = {"from_station" if start in stations else "stop": start.id} if start else draw(POINTS)
        if end is None:
            fields |= {f"to_{axis}": degrees for axis, degrees in draw(POINTS).items()}
        elif end is not stations[0] or draw(st.booleans()):
            fields["to_station" if end in stations else "to_stop"] = end.id
        times = [{}, {"time_s": draw(CLOCKS)}, {"arrive_by_s": draw(CLOCKS)}]
        times += [{"from_train": t.id} for t in getattr(start, "trains", ()) if t.arrival_s is not None]
        times += [{"to_train": t.id} for t in getattr(end, "trains", ()) if t.departure_s is not None]
        window = sorted(draw(st.lists(CLOCKS, min_size=2, max_size=2)))
        for name, time_s in zip(("earliest_pickup_s", "latest_pickup_s"), window, strict=True):
            fields[name] = draw(st.sampled_from([None, time_s]))
        wheelchairs, party = sorted([draw(st.integers(0, 3)), draw(st.integers(1, 3))])
        fields |= {"max_ride_min": draw(MINUTES), "max_travel_min": draw(MINUTES), "booked_s": draw(st.none() | CLOCKS)}
        return Request(id=request_id, party=party, wheelchairs=wheelchairs, **fields, **draw(st.sampled_from(times)))

    depots = [None, Depot(kind="start"), Depot(kind="charger", id="C1")]
    depots += [Depot(kind="station" if place in stations else "stop", id=place.id) for place in (*stations, *stops)]
    vehicles = [
        Vehicle(id=i, depot=draw(st.sampled_from(depots)), wheelchair_places=draw(st.integers(0, 2)), **draw(POINTS))
        for i in ids(1)
    ]
    places = {"station": stations[0], "other_stations": stations[1:], "stops": stops, "chargers": chargers}
    return TOWN.changed(**places, vehicles=vehicles, requests=list(map(request, ids(1))))


@settings(max_examples=80)
@given(scenarios())
def test_any_scenario_is_rebuilt_from_its_tables(scenario):
    rebuilt = TOWN.changed(stops=())
    for kind in (kind for kind in ALL_KINDS if items_of(scenario, kind)):
        reading = read(to_csv(sheet_of(scenario, kind)), scenario=rebuilt)
        assert reading.kind == kind and not reading.by_row()
        rebuilt = reading.scenario
    assert rebuilt.changed(rules=scenario.rules) == scenario


def test_a_workbook_names_trains_so_that_another_scenario_finds_them():
    requests = [
        Request(id="A", stop="S2", to_train="T3"),
        Request(id="B", from_station="main", to_stop="S2", from_train="T1"),
    ]
    data = to_xlsx([sheet_of(RAIL_TOWN.changed(requests=requests), "request")])
    renumbered = [train.changed(id=f"T{9 - n}") for n, train in enumerate(RAIL_TOWN.station.trains)]
    other = read(data, scenario=RAIL_TOWN.changed(station=RAIL_TOWN.station.changed(trains=renumbered))).scenario
    assert [other.train_of(r)[1].label() for r in other.requests] == ["08:42 S2 to Buchs", "08:12 S2 to Buchs"]


def test_an_update_exchanges_a_time_for_a_train_and_keeps_the_party():
    town = RAIL_TOWN.changed(requests=[Request(id="R1", from_station="main", to_stop="S2", time_s=100, party=2)])
    (request,) = read("id,from,to,train\nR1,Nendeln,Post,4711", scenario=town, replace=False).scenario.requests
    assert request == Request(id="R1", from_station="main", to_stop="007", from_train="4711", party=2)


def test_replacing_the_stops_loses_no_ride_home():
    van = Vehicle(id="V1", lat=47.2, lon=9.5, depot=Depot(kind="stop", id="S2"))
    town = TOWN.changed(vehicles=[van], requests=[Request(id="R1", stop="007", to_stop="S2")])
    reading = read("id,name,lat,lon\nN1,New,47.3,9.5", "stop", town)
    assert reading.scenario.requests == (Request(id="R1", lat=47.21, lon=9.52, to_lat=47.22, to_lon=9.53),)
    assert "whose depot is gone end anywhere: V1" in said(reading)


def test_adding_updates_only_the_columns_given():
    reading = read("id,lat,lon,range_km\nV2,47.3,9.5,50\nV9,47.2,9.5,60", "vehicle", FULL, replace=False)
    assert [vehicle.id for vehicle in reading.scenario.vehicles] == ["-1", "V2", "V3", "V9"]
    assert reading.scenario.vehicles[1] == FULL.vehicles[1].changed(lat=47.3, range_km=50)
    assert "Updates 1 vehicle with the same id: V2" in said(reading)


def test_rows_without_ids_are_added_under_new_ones():
    first = read("stop\nS2\n007", "request").scenario
    assert [r.id for r in read("stop\nS2", "request", first, replace=False).scenario.requests] == ["R1", "R2", "R3"]


def test_replacing_the_stops_loses_no_request():
    reading = read("id,name,lat,lon\n007,Post,47.21,9.52", "stop", FULL)
    assert [(r.stop, r.lat) for r in reading.scenario.requests] == [("007", None), (None, 47.21), (None, 47.22)]
    assert "Keeps 1 request waiting at the place of a stop that is gone" in said(reading)


def test_pins_that_cannot_hold_are_released_and_named():
    reading = read("id,stop,pinned_to\nR1,007,V9\nR2,007,V3\nR3,007,-1", "request", FULL)
    assert [request.vehicle for request in reading.scenario.requests] == [None, None, "-1"]
    assert "from R1, R2" in said(reading)
    assert "Releases the requests" in said(read("id,lat,lon\nV7,47.2,9.5", "vehicle", FULL))


def test_opposite_kerbs_become_one_stop_with_all_their_requests():
    def stop(number, name, north_m):
        return Stop(id=f"S{number}", name=name, lat=47.2 + north_m / 111_200, lon=9.5)

    names = [("Mill (N-bound)", 0), ("Mill, S-bound", 120), ("School", 180), ("", 200), ("Mill", 900)]
    town = TOWN.changed(stops=[stop(n, *entry) for n, entry in enumerate(names)], requests=[Request(id="R", stop="S1")])
    merged = with_kerbs_merged(town)
    assert [(stop.id, stop.name) for stop in merged.stops] == [("S0", "Mill"), ("S2", "School"), ("S4", "Mill")]
    assert merged.requests[0].stop == "S0"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_growing_file_gives_its_whole_lines(tmp_path, encoding):
    path, town = tmp_path / "live.csv", TOWN.changed(requests=[Request(id="R1", stop="S2")])
    data = "id,stop,time\nR1,S2,1/2/2026 7:00\nR2,S9,7:01\nR3,Mühle,2/1/2026 7:02\n".encode(encoding)
    seen = []
    for size in range(len(data) + 1):
        path.write_bytes(data[:size])
        requests, faults = read_appended_requests(path, town)
        seen.append([(request.id, request.stop, request.time_s) for request in requests])
    assert seen[-1] == [("R1", "S2", 25_200), ("R3", "S2", 25_320)]
    assert all(rows == seen[-1][: len(rows)] for rows in seen) and len(seen[-2]) == 1
    assert faults == [f"{path}, row 3: stop: no stop or station has the id or name “S9”; left out."]


def test_a_growing_file_gives_trains_and_rides_home(tmp_path):
    path = tmp_path / "live.csv"
    path.write_text("id,from,to,train,Wheelchair\n")
    assert read_appended_requests(path, RAIL_TOWN) == ([], [])
    path.write_text("id,from,to,train,Wheelchair\nA,Post,,8:42,\nB,Nendeln,Post,17:30,yes\n")
    assert read_appended_requests(path, RAIL_TOWN) == (
        [
            Request(id="A", stop="007", to_train="T3"),
            Request(id="B", from_station="main", to_stop="007", from_train="T4", wheelchairs=1),
        ],
        [],
    )


def test_a_growing_file_without_ids_or_places(tmp_path):
    path = tmp_path / "live.csv"
    path.write_text("stop,time\nS2,12/20/2026 7:00\nS2,12/21/2026 8:00\n")
    assert [request.id for request in read_appended_requests(path, TOWN, date(2026, 12, 21))[0]] == ["Row 3"]
    path.write_text("id,time\nR1,7:00\n")
    with pytest.raises(UserError, match="No column is known for the stop"):
        read_appended_requests(path, TOWN)
