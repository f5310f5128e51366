import csv
import io
import zipfile
from datetime import date

import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.values import Point
from fmt_desktop._transit.gtfs import open_feed
from fmt_desktop._units import clock
from tests.transit.feeds import MONDAY, east, write_feed

STOPS = {"west": -9000, "up": 40, "down": 60, "deep": 700, "next": 500, "tram": 10, "end": 9000}
HERE = Point(lat=0, lon=0)


def railway(folder, trips, route_type=2, **tables):
    """`trips` maps “id,number,headsign” to calls such as “up 8:10 8:12 1 0”. The trip “other” is a tram."""
    parents = {"up": "hall", "deep": "hall"}
    stops = [f"{stop},{stop.title()},0,{east(m)[0]},0,{parents.get(stop, '')}" for stop, m in STOPS.items()]
    calls = [
        ",".join([trip.split(",")[0], str(sequence), *call.split()])
        for trip, text in trips.items()
        for sequence, call in enumerate(text.split(","))
    ]
    lines = {
        "stops": ["stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station", *stops, "hall,Hall,0,0.001,1,"],
        "routes": ["route_id,route_short_name,route_type", f"rail,S2,{route_type}", "other,7,0"],
        "trips": [
            "route_id,service_id,trip_id,trip_short_name,trip_headsign",
            *(f"{'other' if trip == 'other' else 'rail'},week,{trip}" for trip in trips),
        ],
        "stop_times": ["trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type", *calls],
    }
    return open_feed(write_feed(folder, **{name: "\n".join(rows) for name, rows in lines.items()}, **tables))


def listed(trains):
    return [(t.id, t.name, *(time_s and clock(time_s) for time_s in (t.arrival_s, t.departure_s))) for t in trains]


def test_arrivals_departures_and_names(tmp_path):
    trips = {
        "through,4711,Seaside": "west 8:00, up 8:10 8:12, end 8:30",
        "starts": "down 9:00 9:05, end 9:30",
        "ends,12,Here": "west 9:40, down 10:00 10:20",
        "sets down,13": "west 10:40, up 11:00 11:01 1 0, end 11:30",
        "takes on,14": "west 11:40, up 12:00 12:01 0 1, end 12:30",
        "passes,15": "west 12:40, up 13:00 13:00 1 1, end 13:30",
        "ring,16": "up 14:00, end 14:20, west 14:40, down 15:00",
        "two platforms,17": "west 15:40, up 16:00, down 16:02, end 16:30",
        "far platform,18": "west 16:40, deep 17:00, end 17:30",
        "next station,19": "west 17:40, next 18:00, end 18:30",
        "other": "tram 19:00, end 19:30",
    }
    assert listed(railway(tmp_path, trips).trains(HERE, MONDAY)) == [
        ("4711", "4711 S2 to Seaside", "08:10", "08:12"),
        ("09:05 S2 to End", "S2 to End", None, "09:05"),
        ("12", "12 S2 from West", "10:00", None),
        ("13", "13 S2 to End", "11:00", None),
        ("14", "14 S2 to End", None, "12:01"),
        ("14:00 16 S2 to Down", "16 S2 to Down", None, "14:00"),
        ("15:00 16 S2 from Up", "16 S2 from Up", "15:00", None),
        ("17", "17 S2 to End", "16:00", "16:02"),
        ("18", "18 S2 to End", "17:00", "17:00"),
    ]


@pytest.mark.parametrize("route_type", [0, 1, 2, 12, 100, 109, 117, 400, 401, 900])
def test_every_kind_of_rail_gives_trains(tmp_path, route_type):
    assert len(railway(tmp_path, {"a": "up 8:00, end 8:30"}, route_type).trains(HERE, MONDAY)) == 1


def test_a_feed_without_trains_at_the_station_says_where_they_are(tmp_path):
    with pytest.raises(UserError, match=r"bus\.zip: has no trains"):
        railway(tmp_path, {"a": "up 8:00, end 8:30"}, 700).trains(HERE, MONDAY)
    with pytest.raises(UserError, match=r"The nearest call at “End”, 2\.0 km away"):
        railway(tmp_path, {"a": "up 8:00, end 8:30"}).trains(Point(lat=0, lon=east(7000)[0]), MONDAY)


def test_a_day_runs_on_through_its_night(tmp_path):
    trips = {"a,late": "west 23:50, up 24:10", "b,early": "up 0:20, end 0:40", "c,sleeper": "west 20:00, up 30:00"}
    feed = railway(tmp_path, trips, calendar_dates="service_id,date,exception_type\nweek,20240307,2")

    def times(day):
        return [clock(train.time_s) for train in feed.trains(HERE, date(2024, 3, day))]

    assert times(5) == ["00:20", "06:00", "24:10", "24:20", "30:00"]
    assert times(7) == ["06:00", "24:20"]  # a holiday
    assert times(8) == ["00:20", "24:10", "30:00"]


def test_headways_run_from_the_first_stop(tmp_path):
    headways = "trip_id,start_time,end_time,headway_secs\na,6:00:00,7:00:00,1800\na,7:00:00,7:01:00,600"
    trains = railway(tmp_path, {"a": "west 0:00 0:02, up 0:10 0:12, end 0:30"}, frequencies=headways).trains(
        HERE, MONDAY
    )
    assert [train[2:] for train in listed(trains)] == [("06:08", "06:10"), ("06:38", "06:40"), ("07:08", "07:10")]


def test_palo_alto_has_the_trains_that_the_feed_lists(shared):
    path = shared / "gtfs" / "caltrain_2017.zip"
    with zipfile.ZipFile(path) as archive:
        trips, calls = (
            list(csv.DictReader(io.TextIOWrapper(archive.open(f"{name}.txt"), "utf-8-sig")))
            for name in ("trips", "stop_times")
        )
    numbers = {trip["trip_id"]: trip["trip_short_name"] for trip in trips if "Weekday" in trip["service_id"]}
    calls = [call for call in calls if call["stop_id"] in ("70171", "70172") and call["trip_id"] in numbers]
    trains = open_feed(path).trains(Point(lat=37.4434, lon=-122.1651), date(2017, 7, 25))
    assert len(trains) == 86
    assert {train.id: clock(train.departure_s, exact=True) for train in trains} == {
        numbers[call["trip_id"]]: call["departure_time"] for call in calls
    }
