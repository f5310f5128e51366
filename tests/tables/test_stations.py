"""Tables of stations, trains and chargers."""

import pytest

from fmt_desktop._scenario.model import Charger, Depot, Scenario, Vehicle
from fmt_desktop._scenario.requests import Request
from tests.tables.desk import RAIL_TOWN, TOWN, read, said, values


@pytest.mark.parametrize(
    ("name", "table", "kind"),
    [
        ("table.csv", "id,name,lat,lon\nA,Post,47.2,9.5", "stop"),
        ("stations.csv", "id,name,lat,lon\nA,Post,47.2,9.5", "station"),
        ("station-stops.csv", "id,name,lat,lon\nA,Post,47.2,9.5", "stop"),
        ("charging stations.csv", "Name,Lat,Lon,Sockets\nYard,47.2,9.5,2", "charger"),
        ("table.csv", "Train No,Arrival,Departure\n4711,8:10,8:12", "train"),
        ("train bookings.csv", "id,stop,departure,arrival,train\nR1,S2,8:00,,", "request"),
        ("table.csv", "id,station,lat,lon,time\nR1,Nendeln,47.21,9.5,7:00", "request"),
    ],
)
def test_a_table_s_kind_is_told_by_its_columns_and_its_name(name, table, kind):
    assert read(table, name=name).kind == kind


def test_a_station_that_is_there_keeps_its_id_and_its_trains():
    stations = read(
        "name,lat,lon,walk\nWald,47.2151,9.57,4 min\nBahnhof,47.2,9.5401,\nNew,47.3,9.5,", "station", RAIL_TOWN
    )
    found = [(s.id, s.name, s.platform_walk_min, len(s.trains)) for s in stations.scenario.stations]
    assert found == [("main", "Bahnhof", 2, 6), ("ST1", "Wald", 4, 0), ("ST4", "New", 2, 0)]
    for town in (TOWN, Scenario()):
        reading = read("id,lat,lon\n8509,47.2,9.54\n8510,47.2151,9.57", "station", town)
        assert values(reading, "id") == ["main", "8510"] and "row 2: is the main station" in said(reading)


def test_replacing_the_stations_loses_no_request_and_no_charger():
    town = RAIL_TOWN.changed(
        other_stations=[RAIL_TOWN.other_stations[0].changed(trains=RAIL_TOWN.station.trains)],
        requests=[Request(id="R1", stop="S2", to_station="ST1", to_train="T3")],
        chargers=[Charger(id="C1", station="ST1")],
        vehicles=[Vehicle(id="V1", lat=47.2, lon=9.5, depot=Depot(kind="station", id="ST1"))],
    )
    reading = read("id,lat,lon\nST2,47.3,9.5", "station", town)
    assert [station.id for station in reading.scenario.stations] == ["main", "ST2"]
    assert reading.scenario.requests == (Request(id="R1", stop="S2", to_lat=47.215, to_lon=9.57, arrive_by_s=31_020),)
    assert reading.scenario.chargers == (Charger(id="C1", lat=47.215, lon=9.57),)
    assert "whose depot is gone end anywhere: V1" in said(reading)


def test_a_new_timetable_hands_no_request_to_another_train():
    town = RAIL_TOWN.changed(requests=[Request(id=f"R{n}", stop="S2", to_train=f"T{n}") for n in (1, 3)])
    reading = read("time,line\n6:42,S2\n8:42,S2\n7:12,S2", "train", town)
    after = reading.scenario
    assert [train.label() for train in after.station.trains] == ["06:42 S2", "07:12 S2", "08:42 S2"]
    assert [after.times_of(request).arrive_by_s for request in after.requests] == [29_400, 31_200]
    assert "Requests whose train is gone keep its time: R1." in said(reading)


def test_trains_change_only_at_the_stations_that_are_named_and_are_not_added_twice():
    table = "station,arrives,leaves\nSchaanwald,8:08,8:09\nST1,9:00,\nPost,8:00,\nST1,8:10,8:00\nST1,,"
    reading = read(table, "train", RAIL_TOWN)
    main, other = reading.scenario.stations
    assert main == RAIL_TOWN.station and "Keeps the trains of Nendeln" in said(reading)
    assert [(train.arrival_s, train.departure_s) for train in other.trains] == [(29_280, 29_340), (32_400, None)]
    assert [*reading.faults] == [4, 5, 6] and "row 4: station: “Post” is a stop" in said(reading)
    assert read(table, "train", reading.scenario, replace=False).scenario == reading.scenario
    assert "not on the map yet" in said(read("departure\n8:12", "train", Scenario()))


def test_chargers_stand_at_a_station_at_a_stop_or_at_a_point():
    rows = "Schaanwald,,,1,150 kW", "Post,,,2,22", ",47.25,9.5,4,11", ",,,1,11", "Nendeln,,,1,22000"
    reading = read("\n".join(["Location,Lat,Lon,Connectors,Power", *rows]), scenario=RAIL_TOWN)
    assert reading.scenario.chargers == (
        Charger(id="C2", station="ST1", plugs=1, kw=150),
        Charger(id="C3", lat=47.21, lon=9.52, plugs=2, kw=22),
        Charger(id="C4", lat=47.25, lon=9.5, plugs=4, kw=11),
    )
    assert "row 5: has neither a station" in said(reading) and "row 6: Power: " in said(reading)
    assert "new chargers get 50 kW" in said(read("station,plugs\nmain,1"))
