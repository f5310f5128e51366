"""What a row says about a ride or a vehicle."""

from datetime import date

import pytest

from fmt_desktop._scenario.model import Depot, Stop, Vehicle
from fmt_desktop._units import clock
from tests.tables.desk import RAIL_TOWN, read, said, values


def understood(header, row, kind="request", scenario=RAIL_TOWN, **choices):
    """The fields that the row sets, times as on a clock, and all that is said about it."""
    reading = read(f"{header}\n{row}", kind, scenario, **choices)
    assert reading.question is None, reading.question
    fields = next(
        (item.model_dump(exclude_defaults=True, exclude={"day"}) for item in reading.items.values()), {"id": ""}
    )
    shown = {name: clock(value) if name.endswith("_s") else value for name, value in fields.items() if name != "id"}
    return shown, "\n".join(note.text for note in reading.by_row())


POINTS = "o_lat,o_lon,d_lat,d_lon"
HOME = {"lat": 47.23, "lon": 9.52}


@pytest.mark.parametrize(
    ("header", "row", "fields"),
    [
        (POINTS, "47.23,9.52,47.2004,9.5405", HOME),
        (POINTS, "47.2004,9.5405,47.23,9.52", {"from_station": "main", "to_lat": 47.23, "to_lon": 9.52}),
        (POINTS, "47.23,9.52,47.215,9.57", HOME | {"to_station": "ST1"}),
        (POINTS, "47.215,9.57,,", {"from_station": "ST1"}),
        (POINTS, "47.2,9.54,47.2009,9.54", {"from_station": "main", "to_lat": 47.2009, "to_lon": 9.54}),
        (POINTS, "47.2009,9.54,47.2,9.54", {"lat": 47.2009, "lon": 9.54}),
        ("Pickup,Dropoff", '"47.23, 9.52","47.25, 9.5"', HOME | {"to_lat": 47.25, "to_lon": 9.5}),
        ("Pickup Address,lat,lon", "Post,47.23,9.52", HOME),
        ("From,To", "Post,Mühle", {"stop": "007", "to_stop": "S2"}),
        ("From,To", "Bahnhof Nendeln,post", {"from_station": "main", "to_stop": "007"}),
        ("Origin,Destination", "S2,the station", {"stop": "S2"}),
        ("stop,Station", "S2,Schaanwald station", {"stop": "S2", "to_station": "ST1"}),
        ("Pickup Station,Dropoff Stop", "Schaanwald,S2", {"from_station": "ST1", "to_stop": "S2"}),
        ("stop,Direction", "S2,from station", {"from_station": "main", "to_stop": "S2"}),
        ("stop,Station,Direction", "S2,ST1,To", {"stop": "S2", "to_station": "ST1"}),
    ],
)
def test_from_where_to_where(header, row, fields):
    assert understood(header, row) == (fields, "")


def test_a_name_of_both_a_stop_and_a_station():
    town = RAIL_TOWN.changed(stops=[Stop(id="S9", name="Nendeln", lat=47.21, lon=9.5)])
    assert understood("From,To", "Nendeln,Nendeln", scenario=town) == ({"stop": "S9"}, "")


VIA = "stop,Request Creation Time,Requested Pickup Time,Requested Dropoff Time,Actual Dropoff Time"


@pytest.mark.parametrize(
    ("header", "row", "fields"),
    [
        (VIA, "7:05,,15:00,14:58", {"arrive_by_s": "15:00", "booked_s": "07:05"}),
        (VIA, "7:05,,,7:30", {"time_s": "07:05", "booked_s": "07:05"}),
        (VIA, "2026-05-10 7:05,,2026-05-11 15:00,", {"arrive_by_s": "15:00", "booked_s": "00:00"}),
        (VIA, "18:00,7:00,,", {"time_s": "07:00", "booked_s": "00:00"}),
        (VIA, ",23:50,0:20,", {"time_s": "23:50", "max_travel_min": 30}),
        ("stop,Scheduled Pickup Time,Appointment Time", "8:20,9:00", {"arrive_by_s": "09:00"}),
        ("stop,Pickup time,Arrival time", ",9:00", {"arrive_by_s": "09:00"}),
        ("stop,Pickup time,Arrival time", "8:50,9:00", {"time_s": "08:50"}),
        ("stop,Earliest pickup,Latest arrival", "8:20,9:00", {"time_s": "08:20", "max_travel_min": 40}),
        ("stop,Earliest pickup,Arrive by", "8:20,9:00", {"earliest_pickup_s": "08:20", "arrive_by_s": "09:00"}),
        ("stop,Pickup Window Start,Pickup Window End", "23:55,0:05", {"time_s": "23:55", "latest_pickup_s": "24:05"}),
        ("stop,Pickup window", "7:00-7:15", {"time_s": "07:00", "latest_pickup_s": "07:15"}),
        ("stop,time", "07:00-07:15", {"time_s": "07:00", "latest_pickup_s": "07:15"}),
        ("stop,Max ride time (s)", "900", {"max_ride_min": 15}),
        ("stop,Longest ride", "12.5", {"max_ride_min": 12.5}),
        ("stop,Requested Time,Time Type", "9:00,Arrive By", {"arrive_by_s": "09:00"}),
        ("stop,Requested Time,Anchor", "9:00,Pickup", {"time_s": "09:00"}),
        (
            "stop,Booking Date,Booking Time,time",
            "2026-05-09,7:00,2026-05-11 9:00",
            {"time_s": "09:00", "booked_s": "00:00"},
        ),
        ("stop,Booking Date,Booking Time", "2026-05-09,7:00", {"time_s": "07:00", "booked_s": "07:00"}),
        ("stop,Booking Date", "2026-05-09", {"booked_s": "00:00"}),
        ("stop,time", "by 8:10", {"arrive_by_s": "08:10"}),
        ("stop,time", "8:42 train", {"to_train": "T3"}),
        ("stop,Train", "8:42", {"to_train": "T3"}),
        ("stop,Train", "the 8:12 to Feldkirch", {"to_train": "T2"}),
        ("stop,Train Time", "2026-12-21 17:30:00", {"to_train": "T4"}),
        ("stop,Train", "0:10", {"to_train": "T5"}),
        ("stop,Train No", "RE", {"to_train": "T4"}),
        ("stop,time,Train", "8:42,S2", {"to_train": "T3"}),
        ("stop,time,Train", "8:20,8:42", {"to_train": "T3", "earliest_pickup_s": "08:20"}),
        ("stop,booked,Train", "18:00,T3", {"to_train": "T3", "booked_s": "00:00"}),
        ("stop,party,Wheelchair", "2,yes", {"party": 2, "wheelchairs": 1}),
        ("stop,Wheelchairs", "2", {"party": 2, "wheelchairs": 2}),
        ("stop,Mobility aid", "Power wheelchair", {"wheelchairs": 1}),
        ("stop,Mobility aid", "Walker", {}),
        ("stop,Ambulatory Passengers,Wheelchair Passengers", "2,1", {"party": 3, "wheelchairs": 1}),
        ("stop,Additional passengers", "2", {"party": 3}),
    ],
)
def test_when_and_who(header, row, fields):
    assert understood(header, f"S2,{row}") == ({"stop": "S2"} | fields, "")


def test_a_ride_from_a_station_comes_from_its_train():
    home = {"from_station": "main", "to_stop": "S2"}
    assert understood("From,To,Train", "Nendeln,S2,4711") == (home | {"from_train": "4711"}, "")
    assert understood("lat,lon,To,Train", "47.202,9.54,S2,8:40") == (home | {"from_train": "T3"}, "")


def test_a_train_that_the_station_lacks_still_gives_its_time():
    fields, remark = understood("stop,to,train", "S2,Schaanwald,9:12")
    assert fields["arrive_by_s"] == "09:07" and "Schaanwald has no train “9:12”, so it is to arrive by 09:07" in remark
    assert understood("from,to,train", "Schaanwald,S2,9:12")[0]["time_s"] == "09:17"


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        (POINTS, "47.23,9.52,51.5,-3", "destination: 51.5, -3 is outside the area"),
        (POINTS, "47.23,9.52,47.25,", "has no longitude for its destination"),
        ("stop,to_stop", "Nendeln,", "starts where it ends"),
        ("stop,train", "Nendeln,4711", "starts where it ends"),
        ("stop,train", "S2,S2", "train: “S2” may be any of the trains 08:12 S2 to Buchs, 08:42 S2 to Buchs"),
        ("stop,train", "S2,4711", "train: the train “4711” never leaves Nendeln"),
        ("stop,train", "S2,ICE 5", "train: no train “ICE 5” leaves Nendeln"),
        ("stop,to,train", "S2,Post,8:12", "train: names a train, but the ride ends at no station"),
        ("stop,time,arrive_by", "S2,9:00,8:30", "is to arrive by 08:30, but is not ready before 09:00"),
        ("stop,arrive_by", "S2,soon", "arrive_by: “soon” is not a time"),
        ("stop,time", "S2,1.76042E+12", "time: “1.76042E+12” is not a time"),
        ("stop,party,wheelchairs", "S2,1,2", "has 2 wheelchairs, but a party of only 1"),
        ("stop,wheelchairs", "S2,perhaps", "wheelchairs: “perhaps” is not a number of wheelchairs"),
    ],
)
def test_an_unclear_ride_is_left_out_with_the_cause(header, row, cause):
    fields, fault = understood(header, row)
    assert not fields and fault.startswith(f"table.csv, row 2: {cause}")


def test_an_arrive_by_booking_is_on_the_day_that_it_arrives():
    text = f"{VIA}\nS2,2026-05-10 7:05,,2026-05-11 15:00,\nS2,2026-05-11 7:05,,2026-05-12 16:00,"
    assert values(read(text, day=date(2026, 5, 11)), "arrive_by_s") == [54_000]


@pytest.mark.parametrize(
    ("header", "row", "start"),
    [
        ("time,booked", "9:00,9:00", "09:00"),
        ("time,booked", "9:00,8:50", "08:50"),
        ("time,booked", "2026-12-21 9:00,2026-12-18 14:00", "08:30"),
        ("time,booked", "0:10,23:00", "00:00"),
        ("arrive_by", "7:10", "05:40"),
        ("arrive_by,booked", "15:00,14:30", "14:30"),
        ("train", "8:42", "07:10"),
    ],
)
def test_the_plan_starts_in_time_for_the_first_request(header, row, start):
    assert clock(read(f"stop,{header}\nS2,{row}", "request", RAIL_TOWN).scenario.rules.start_s) == start


def test_an_added_booking_moves_the_start_only_if_that_is_too_late():
    town = read("stop,time\nS2,7:00", "request").scenario
    starts = (read(f"stop,arrive_by\nS2,{time}", "request", town, replace=False) for time in ("7:45", "12:00"))
    assert [clock(reading.scenario.rules.start_s) for reading in starts] == ["06:15", "07:00"]


@pytest.mark.parametrize(
    ("header", "row", "fields"),
    [
        ("Full range (km),State of Charge", "200,40%", {"range_km": 80, "battery_km": 200}),
        ("Range,SoC", "200,0.4", {"range_km": 80, "battery_km": 200}),
        ("Max range,Battery (%)", "200,40", {"range_km": 80, "battery_km": 200}),
        ("Remaining range,Battery level", "80,40", {"range_km": 80, "battery_km": 200}),
        ("battery_km", "200", {"range_km": 200, "battery_km": 200}),
        ("Battery (kWh),Wheelchair capacity,Seating capacity", "75,2,6", {"wheelchair_places": 2, "seats": 6}),
        ("Wheelchair accessible", "yes", {"wheelchair_places": 1}),
        ("Depot", "Nendeln", {"depot": {"kind": "station", "id": "main"}}),
        ("Garage", "Post", {"depot": {"kind": "stop", "id": "007"}}),
        ("Ends at", "start", {"depot": {"kind": "start"}}),
        ("Depot Lat,Depot Lon", "47.2201,9.53", {"depot": {"kind": "stop", "id": "S2"}}),
        ("Duty begin,Duty end", "21600,50400", {"available_s": "06:00", "done_by_s": "14:00"}),
    ],
)
def test_a_vehicle_s_charge_places_and_depot(header, row, fields):
    assert understood(f"lat,lon,{header}", f"47.23,9.52,{row}", "vehicle") == (HOME | fields, "")


def test_a_morning_s_charge_updates_the_fleet():
    van = Vehicle(id="V1", **HOME, range_km=50, battery_km=200, depot=Depot(kind="start"))
    town = RAIL_TOWN.changed(vehicles=[van])
    reading = read("id,lat,lon,soc\nV1,47.23,9.52,90\nV2,47.23,9.52,120", scenario=town, replace=False)
    assert reading.scenario.vehicles == (van.changed(range_km=180),)
    assert "row 3: soc: “120” is not between 0 and 100%" in said(reading)


def test_an_unknown_depot_loses_no_vehicle():
    fields, remark = understood("lat,lon,Depot", "47.23,9.52,North Garage", "vehicle")
    assert fields == HOME and "“North Garage”, so it may end anywhere" in remark
