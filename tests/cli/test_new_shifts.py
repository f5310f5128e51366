"""Invented booking and fleet tables, from `new` to a shift. right.json gives a value or its limits."""

import csv
import json
from pathlib import Path

import pytest

from tests.towns import osm_text

CASES = Path(__file__).parents[1] / "fixtures" / "tables"
RIGHT = json.loads((CASES / "right.json").read_text())
STATION_AND_TWO_PICKUPS = {"s": (133, 40), "w": (-1346, 1117), "n": (955, 2305)}


@pytest.fixture
def new(run):
    Path("town.osm").write_text(osm_text(STATION_AND_TWO_PICKUPS, {"wsn": {"highway": "secondary"}}))
    return lambda *options: run("new", "town.fmt", "--map=town.osm", "--station=47.20036,9.54176", *options)


@pytest.mark.parametrize("case", RIGHT)
def test_each_passenger_is_carried_as_booked(case, new, run):
    tables = [f"--{kind}={CASES / f'{case}.{kind}.csv'}" for kind in ("requests", "vehicles")]
    new(*tables, *RIGHT[case]["options"])
    passengers = run("simulate", "town.fmt", "--json")["passengers"]
    for passenger, right in zip(passengers, RIGHT[case]["passengers"], strict=True):
        for name, value in right.items():
            lowest, highest = value if isinstance(value, list) else (value, value)
            assert passenger[name] is not None and lowest <= passenger[name] <= highest, (name, passenger)


A_DAY = {
    "stops": "id,name,lat,lon\nW,West,47.21005,9.522236",
    "stations": "name,lat,lon,walk\nCentral,47.20036,9.54176,2\nNorth,47.220738,9.552607,4",
    "timetable": "station,line,arrives,leaves\nCentral,S2,8:10,8:12\nNorth,RE,17:30,17:31",
    "chargers": "name,location,plugs,kw\nYard,West,1,50",
    "vehicles": "id,lat,lon,seats,wheelchair_places,range_km,battery_km,breaks,depot\n"
    "Van,47.20036,9.54176,4,1,9,60,12:00-12:30,Yard\nCar,47.20036,9.54176,4,0,90,90,,",
    "requests": "id,from,to,time,train,party,wheelchairs,booked\n"
    "Anna,West,Central,,8:12,2,1,6:00\n"
    "Ben,West,North,by 10:00,,1,,6:00\n"
    "Crowd,West,Central,11:00,,9,,6:00\n"
    "Dora,Central,West,12:10,,1,1,6:00\n"
    "Emil,North,West,,17:30,1,1,16:00",
}


@pytest.mark.parametrize("command", [("plan", "--iterations=20"), ("simulate",)])
def test_a_day_from_its_six_tables_to_the_passengers_times(command, new, run):
    for name, text in A_DAY.items():
        Path(f"{name}.csv").write_text(text)
    new(*(f"--{name}={name}.csv" for name in A_DAY))
    shift = run(*command, "town.fmt", "--json")
    assert (shift["violations"], shift["connections_made"], shift["connections_asked"]) == ([], 3, 3)
    assert [refusal["request"] for refusal in shift["refusals"]] == ["Crowd"]
    run("export", "--run", str(shift["run"]), "--passengers=people.csv", "--routes=events.csv")
    people, events = (
        list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines())) for name in ("people.csv", "events.csv")
    )
    anna, ben, _, dora, emil = people
    assert (anna["Vehicle"], anna["Drop-off"], anna["Connection"]) == ("Van", "08:10:00", "made")
    assert (ben["Destination"], ben["Drop-off"]) == ("North", "10:00:00")
    assert dora["Vehicle"] == "Van" and "12:30:00" <= dora["Pickup"] < "12:35:00"  # after the break
    assert (emil["Place"], emil["Train"], emil["Pickup"]) == ("North", "17:30 RE", "17:34:00")
    of_the_van = [(event["What"], event["To"]) for event in events if event["Vehicle"] == "Van"]
    assert ("charging", "charger C2") in of_the_van and of_the_van[-1][1] == "charger C2"
