import json

import pytest

from fmt_desktop._cli import main
from fmt_desktop._scenario import file
from fmt_desktop._tables.files.writing import to_xlsx
from fmt_desktop._tables.items import sheet_of
from fmt_desktop._tables.vocabulary.fields import ALL_KINDS, KINDS
from fmt_desktop._units import clock
from tests.roads.region import OSTDORF, WESTHEIM, at, write_bookings, write_feed, write_region
from tests.transit import feeds


@pytest.fixture
def new(tmp_path, capsys, monkeypatch):
    """Runs the command beside an extract. Gives the scenario, or None if it was refused, and what was said."""
    monkeypatch.chdir(tmp_path)
    write_region(tmp_path / "region.pbf")
    out = tmp_path / "out.fmt"

    def new(*options, station=WESTHEIM, **tables):
        out.unlink(missing_ok=True)
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
            options += (f"--{name}", f"{name}.csv")
        try:
            status = main(["new", "out.fmt", "--map", "region.pbf", "--station={},{}".format(*station), *options])
        except SystemExit as stop:
            status = stop.code
        output, said = capsys.readouterr()
        assert (status, output) == (0 if out.exists() else 2, "")
        return file.load(out).scenario if out.exists() else None, said

    return new


def names(scenario):
    return [stop.name for stop in scenario.stops]


def test_from_an_extract_and_a_booking_export_to_a_plan(new, tmp_path, capsys):
    write_bookings(tmp_path / "week.csv")
    fleet = "id,lat,lon,seats,range_km\nV1,{},{},8,50".format(*at(1, 1))
    scenario, said = new("--requests", "week.csv", vehicles=fleet)
    assert scenario is None and "2026-12-21 (4), 2026-12-22 (1). Choose one with --day" in said
    scenario, said = new("--requests", "week.csv", "--day", "2026-12-21", vehicles=fleet)
    assert "week.csv, row 4: its place is 0, 0" in said and "1 cancelled row: 3. Add --keep-cancelled" in said
    assert (scenario.station.name, len(scenario.stops)) == ("Westheim", 6)
    assert main(["solve", "out.fmt", "--iterations", "20", "--json"]) == 0
    (route,) = json.loads(capsys.readouterr().out)["routes"]
    assert route["requests"] == ["001", "004"]


def test_a_radius_clips_the_map_and_the_stops(new):
    scenario, _ = new("--radius", "1.5", "--merge-kerbs")
    assert names(scenario) == ["Kirche", "Mühle", "Schule"]
    assert scenario.road_map.about.bounds[2] < at(0, 15)[1]
    assert abs(scenario.in_metres(scenario.zone) - scenario.in_metres([scenario.station])).max() == pytest.approx(
        1500, 1e-3
    )


def test_a_zone_from_geojson(new):
    corners = [at(*corner)[::-1] for corner in ((3, 0), (3, 10), (8, 10), (8, 0), (3, 0))]
    assert names(new(zone=json.dumps({"type": "Polygon", "coordinates": [corners]}))[0]) == ["Mühle", "Schule"]


def test_a_feed_gives_its_timetable_and_if_asked_its_stops(new, tmp_path):
    write_feed(tmp_path / "feed.zip")
    scenario, said = new("--gtfs", "feed.zip", "--date", "2026-12-21")
    assert (scenario.timetable.day, scenario.timetable.lines, len(scenario.stops)) == ("2020-12-28", ("7",), 6)
    assert "Monday 2020-12-28 is kept, since the feed has no service on 2026-12-21" in said
    assert "feed.zip: has no trains. So Westheim gets no trains. Type them with --trains." in said
    assert names(new("--gtfs", "feed.zip", "--gtfs-stops", "--radius", "2")[0]) == ["Feed Kirche", "Feed Bahnhof"]


def test_a_feed_gives_each_station_its_trains_unless_they_are_typed(new, tmp_path):
    tables = {
        "stops": "stop_id,stop_name,stop_lat,stop_lon\nw,West,{},{}\ne,East,{},{}".format(*WESTHEIM, *OSTDORF),
        "routes": "route_id,route_short_name,route_type\nr2,RE,106",
        "trips": "route_id,service_id,trip_id,trip_short_name\nr2,week,t,4711",
        "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\nt,8:12,8:12,w,1\nt,8:30,8:30,e,2",
    }
    options = "--gtfs", feeds.write_feed(tmp_path, **tables).name, "--other-station={},{}".format(*OSTDORF)
    scenario, said = new(*options, "--date=2024-03-04", requests="from,to,train\nSchule,,4711\nOstdorf,Osthof,8:30")
    calls = [scenario.train_of(request) for request in scenario.requests]
    assert [(station.name, train.label()) for station, train in calls] == [
        ("Westheim", "08:12 4711 RE to East"),
        ("Ostdorf", "08:30 4711 RE from West"),
    ]
    assert "Ostdorf has 1 train on Monday 2024-03-04" in said
    typed, _ = new(*options, "--trains", "Ostdorf=9:00")
    assert [[clock(train.time_s) for train in station.trains] for station in typed.stations] == [["08:12"], ["09:00"]]


def test_further_stations_with_typed_trains_and_walks(new):
    scenario, _ = new(
        *("--radius", "1.5", "--other-station", "East={},{}".format(*OSTDORF)),
        *("--trains", "6:12-7:12 every 30 S2", "--trains", "6:30 RE", "--trains", "East=8:40/8:42"),
        *("--platform-walk", "east=4.5", "--platform-walk", "1"),
    )
    main_station, east = scenario.stations
    assert [train.label() for train in main_station.trains] == ["06:12 S2", "06:30 RE", "06:42 S2", "07:12 S2"]
    assert (east.name, east.trains[0].arrival_s) == ("East", 31_200)
    assert (main_station.platform_walk_s, east.platform_walk_s) == (60, 270)
    assert {"Schule", "Far Farm", "Osthof"} <= set(names(scenario))


@pytest.mark.parametrize(
    ("table", "hint", "options"),
    [
        ("id,lat,lon\nR1,9.012,47.008", "--swap", ["--swap"]),
        ("id,stop,Köpfe\nR1,S1,3", '--column "party=Köpfe"', ["--column", "party=Köpfe"]),
        ("id,stop,Slot\nR1,S1,7:05", '--column "=Slot"', ["--column", "=Slot"]),
        ("id,Ort,Zeit\nR1,s1,7:00", "--column", ["--column", "stop=Ort"]),
        (
            "id,stop,time\nR1,S1,3/4/2026 7:00\nR2,S1,4/3/2026 7:00",
            "--date-order",
            ["--date-order=mdy", "--day=2026-03-04"],
        ),
    ],
)
def test_a_refusal_names_the_option_that_answers_it(new, table, hint, options):
    scenario, said = new(requests=table)
    assert scenario is None and hint in said.splitlines()[-1]
    assert [request.id for request in new(*options, requests=table)[0].requests] == ["R1"]


def test_the_code_page_and_the_time_zone_can_be_named(new, tmp_path):
    (tmp_path / "own.csv").write_bytes("id,name,lat,lon\nA,Přerov,47.008,9.012".encode("cp1250"))
    options = "--stops", "own.csv", "--encoding", "cp1250", "--time-zone", "Asia/Tokyo"
    scenario, _ = new(*options, requests="id,stop,time\nR1,A,2026-12-20T22:00:00Z")
    assert (names(scenario), scenario.requests[0].time_s) == (["Přerov"], 7 * 3600)


def test_one_exported_workbook_gives_every_table_with_what_they_name_in_one_another(new, tmp_path):
    before, _ = new(
        "--radius=1.5",
        stations="name,lat,lon,walk\nEast,{},{},4".format(*OSTDORF),
        timetable="station,departure\nEast,8:12",
        chargers="name,place,plugs,kw\nYard,Schule,3,22",
        vehicles="id,lat,lon,held_route,depot\nV1,47.008,9.012,R2,Yard",
        requests="id,stop,to,train\nR1,S1,East,8:12\nR2,S3,,",
    )
    assert (before.vehicles[0].held_route, before.vehicles[0].depot.id) == (("R2",), before.chargers[0].id)
    assert before.times_of(before.requests[0]).arrive_by_s == 8 * 3600 + 8 * 60
    (tmp_path / "all.xlsx").write_bytes(to_xlsx(sheet_of(before, kind) for kind in ALL_KINDS))
    options = ("stations", "timetable", "chargers", *(f"{kind}s" for kind in KINDS))
    assert new("--radius=1.5", *(f"--{option}=all.xlsx" for option in options))[0] == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--stops", "gone.csv"], "gone.csv: cannot be read"),
        (["--trains", "8:61"], "--trains: “8:61” is not a time"),
        (["--trains", "Bern=8:12"], "“Bern” does not name one of the stations: Westheim (main)"),
        (["--platform-walk", "-1"], "should be minutes from 0 to 60"),
        (["--other-station", "Sea=48,9"], "Give it as LAT,LON"),
        (["--radius", "nan"], "should be kilometres"),
        (["--encoding", "rot13"], "should be a code page"),
        (["--time-zone", "Mars"], "should be a time zone"),
        (["--column", "colour=X"], "is not one of the fields"),
        (["--column", "party=X"], "No table has a column “X”"),
        (["--date", "2026-12-21"], "--date needs --gtfs"),
        (["--gtfs", "region.pbf"], "region.pbf: "),
    ],
)
def test_bad_options_are_refused(new, options, cause):
    scenario, said = new(*options)
    assert scenario is None and cause in said


def test_a_swapped_station_is_noticed(new):
    assert "latitude and longitude seem to be swapped" in new(station=WESTHEIM[::-1])[1]
