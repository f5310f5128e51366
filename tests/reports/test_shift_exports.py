"""One van, which must charge first. It takes two people to the 8:12 train, and brings one home from the 8:42."""

import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest

from fmt_desktop._history.log import Log
from fmt_desktop._planning.live import LiveShift
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.shift.run import plan_shift
from fmt_desktop._reports.export import export
from fmt_desktop._reports.formats import FORMATS
from fmt_desktop._scenario.matrix import from_bytes
from fmt_desktop._scenario.model import Charger, Depot, Request
from fmt_desktop._scenario.shift import Break
from fmt_desktop._scenario.trains import parse_trains
from tests.instances import with_every_field
from tests.reports.outcomes import outcome_of, pdf_text, table, workbook
from tests.reports.test_exports import FORMULA, MARKUP
from tests.towns import START_S, at, sketch, stop, vehicle

RELEASED = {
    "passengers": "Request,Place,Party,Requested,Vehicle,Pickup,Wait (min),Ride (min),Total (min),Direct (min),"
    "Transit (min),Saved (min),Why refused,Today's way,",
    "routes": "Vehicle,What,Start,End,From,To,Aboard,Driven (km),Range left (km),",
}


@pytest.fixture(scope="module")
def scenario():
    duty = {"depot": Depot(kind="station", id="main"), "breaks": [Break(start_s=30_000, end_s=30_600)]}
    van = vehicle("V1", 1000, range_km=4, battery_km=50, wheelchair_places=1, **duty)
    requests = [
        Request(id="Anna", stop="S1", to_train="T1", party=2, wheelchairs=1),
        Request(id="Ben", from_station="main", to_stop="S2", from_train="T2"),
        Request(id="Crowd", stop="S1", to_train="T2", party=12),
    ]
    town = sketch([stop("S1", 3000, name=MARKUP), stop("S2", -2000, name=FORMULA)], [van], [])
    station = town.station.changed(trains=parse_trains("8:12 S2, 8:42 RE"))
    return town.changed(station=station, requests=requests, chargers=[Charger(id="C1", name="Yard", **at(1000))])


@pytest.fixture(scope="module")
def planned(scenario, qapp):
    return outcome_of(scenario, "planned")


@pytest.fixture(scope="module")
def simulated(scenario, qapp):
    return outcome_of(scenario, "simulated")


def in_order(text, *parts):
    positions = [text.index(part) for part in parts]
    return positions == sorted(positions)


@pytest.mark.parametrize("name", RELEASED)
def test_new_columns_follow_those_of_the_first_version(planned, name):
    assert export(name, planned).decode("utf-8-sig").startswith(RELEASED[name])


def test_passengers_have_their_destination_train_and_promise(planned, simulated):
    titles = "Destination", "Train", "Connection", "Wheelchairs", "Arrive by", "Drop-off"
    assert [tuple(row[title] for title in titles) for row in table("passengers", planned)] == [
        ("Station", "08:12 S2", "made", "1", "08:10:00", "08:10:00"),
        (f"'{FORMULA}", "08:42 RE", "made", "", "", "08:48:20"),
        ("Station", "08:42 RE", "missed", "", "08:40:00", ""),
    ]
    *carried, refused = table("passengers", simulated)
    assert all(row["Answered"] < row["Promised from"] <= row["Pickup"] <= row["Promised until"] for row in carried)
    assert refused["Answered"] and not refused["Promised from"]


def test_the_workbook_has_the_visits_the_charges_and_the_score(planned):
    book = workbook(planned)
    visits = [(row["Place"], row["Set down"], row["Pick up"], row["Aboard"]) for row in book["Visits"]]
    assert [visit for visit in visits if any(visit[1:3])] == [
        (MARKUP, "", "Anna", "2"),
        ("Station", "Anna", "", "0"),
        ("Station", "", "Ben", "1"),
        (FORMULA, "Ben", "", "0"),
    ]
    charge = book["Charging"][0]
    assert (charge["Place"], charge["Range before (km)"]) == ("Yard", "4")
    assert float(charge["Energy (kWh)"]) == pytest.approx(50 * float(charge["Length (min)"]) / 60, abs=0.02)
    figures = {row["Figure"]: (row.get("Value"), row.get("Unit")) for row in book["Figures"]}
    assert figures["Trains met"] == ("3", "of 15")
    assert float(figures["Search score"][0]) == round((2 * 300 + 260 + 30 * 9) / 60, 2)


def test_the_report_tells_of_trains_charges_and_promises(planned, simulated):
    text = pdf_text(export("report", planned))
    for part in (
        "Planned shift",
        "Trains met 3 of 15",
        "Search score 19 min",
        "V1 Yard 07:",
        "08:42 RE Station 12 1 Crowd",
    ):
        assert part in text
    assert f"Anna (party of 2, 1 wheelchair) {MARKUP} Station for 08:12 S2 V1 08:05 08:10 made" in text
    assert "for 08:42 RE refused missed" in text
    assert "not proved optimal" in text and "romise" not in text
    assert "2 of 2 promises kept" in pdf_text(export("report", simulated))


def test_a_driver_s_sheet_says_who_gets_on_and_off_and_where_to_charge(planned):
    assert in_order(
        pdf_text(export("sheets", planned)),
        "Yard Charge until",
        f"08:05 {MARKUP} ▲ Pick up Anna (party of 2, 1 wheelchair) → Station 2",
        "08:10 Station ▼ Set down Anna (party of 2, 1 wheelchair) for 08:12 S2 0",
        "08:20 Station Break until 08:30",
        f"08:44 Station ▲ Pick up Ben → {FORMULA} off 08:42 RE 1",
        f"08:48 {FORMULA} ▼ Set down Ben 0",
        "Station End of the shift",
    )


def test_geojson_has_the_drives_the_visits_and_the_chargers(simulated):
    collection = json.loads(export("geojson", simulated))
    features = [feature["properties"] for feature in collection["features"]]
    assert sum(feature.get("distance_m", 0) for feature in features) == simulated.figures.distance_m
    assert [feature["name"] for feature in features[-2:]] == ["Yard", "Station"]
    assert any(feature.get("charge_until") and feature["name"] == "Yard" for feature in features)
    anna, ben = (rider for feature in features for rider in feature.get("boarding", ()))
    assert (anna["wheelchairs"], anna["train"], anna["makes_connection"]) == (1, "08:12 S2", True)
    assert (ben["destination"], ben["promised"][0]) == (FORMULA, "08:44:00")


def test_a_live_shift_s_sheet_has_its_promises_also_at_a_point(scenario, qapp):
    booking = Request(id="M1", **at(1500), time_s=START_S + 1800, booked_s=START_S)
    outcome = LiveShift(scenario.changed(requests=[booking]), datetime.now(UTC)).shown()[1]
    assert "Pick up M1 → Station 07:30–07:40" in pdf_text(export("sheets", outcome))
    assert "Live shift" in pdf_text(export("report", outcome))
    assert "M1" in export("geojson", outcome).decode()


def test_a_live_shift_without_bookings_is_exported_in_every_format(scenario, qapp):
    outcome = LiveShift(scenario.changed(requests=()), datetime.now(UTC)).shown()[1]
    files = {name: export(name, outcome) for name in FORMATS}
    assert "0 trips" in pdf_text(files["sheets"]) and "Nobody is carried." in pdf_text(files["report"])


def test_an_instance_names_its_places_by_number():
    book = workbook(plan_shift(from_bytes(json.dumps(with_every_field()).encode(), "line", shift=True), iterations=10))
    assert book["Charging"][0]["Place"] == "Location 0"
    assert any((row["Place"], row["Pick up"]) == ("Location 2", "train") for row in book["Visits"])


def test_a_shift_that_the_first_version_logged_still_names_its_riders(tmp_path, qapp):
    log = Log(shutil.copy(Path(__file__).parents[1] / "fixtures" / "log-0001.sqlite", tmp_path / "log.sqlite"))
    run, scenario = log.reopen(2)
    outcome = Outcome.of_run(scenario, run)
    visits, text = workbook(outcome)["Visits"], pdf_text(export("sheets", outcome))
    for row in (row for row in run.report.passengers if row.vehicle):
        on, off = (next(v for v in visits if row.request in v[title].split(", ")) for title in ("Pick up", "Set down"))
        assert (on["Vehicle"], on["Place"], off["Vehicle"]) == (row.vehicle, row.place, row.vehicle)
        assert f"Pick up {row.request}" in text
    assert "Simulated shift" in pdf_text(export("report", outcome))
