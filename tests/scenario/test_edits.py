import random
import re

import numpy as np
import pytest
from pydantic import ValidationError

from fmt_desktop._planning.compare import input_differences
from fmt_desktop._planning.kerbs import with_kerbs_merged
from fmt_desktop._scenario import edits, file, rides
from fmt_desktop._scenario.model import LISTED_KINDS, STATION, Charger, Depot
from fmt_desktop._scenario.requests import Request, dropoff_place, pickup_place
from fmt_desktop._scenario.trains import parse_trains
from fmt_desktop._scenario.values import Point, Ref
from fmt_desktop._units import clock, parse_clock
from tests.make_fixtures import everything_of_version_2
from tests.towns import START_S, at, stop, with_trains

R4, R5, HALT = Ref("request", "R4"), Ref("request", "R5"), Ref("station", "ST1")


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    return everything_of_version_2(tmp_path_factory.mktemp("town"))


def with_main_trains(scenario, *trains):
    return edits.update(scenario, {STATION: {"trains": trains}})


def test_times_follow_the_train_and_the_walk(full):
    assert full.times_of(full.find(R4))[:3] == (None, START_S + 1800 - 120, START_S)
    assert full.times_of(full.find(R5))[:3] == (START_S + 2400 + 180, None, START_S)
    late = with_main_trains(full, full.station.train["T2"].moved("arrival_s", START_S + 3000))
    assert late.times_of(late.find(R5)).ready_s == START_S + 3180


def test_a_request_follows_a_renamed_train_and_keeps_the_time_of_a_deleted_one(full):
    assert with_main_trains(full, full.station.train["T2"].changed(id="9")).find(R5).from_train == "9"
    for changed in (with_main_trains(full), edits.remove(full, {STATION})):
        assert changed.find(R5).from_train is None
        assert changed.times_of(changed.find(R5)) == full.times_of(full.find(R5))
        assert changed.find(R4).to_train == "5712"  # of another station


def test_a_place_takes_its_requests_chargers_and_depots_along(full):
    scenario = edits.add(full, "charger", Charger(id="C3", station="ST1"))
    scenario = edits.update(scenario, {Ref("vehicle", "V3"): {"depot": Depot(kind="charger", id="C3")}})
    renamed = edits.update(scenario, {HALT: {"id": "H"}, Ref("charger", "C3"): {"id": "Plug"}})
    assert renamed.find(R4).to_station == "H" and renamed.find(R4).to_train == "5712"
    assert renamed.depot_place(renamed.vehicles[2]) == Ref("station", "H")
    gone = edits.remove(scenario, {HALT})
    assert gone.find(R4) is None and gone.chargers == full.chargers and gone.vehicles[2].depot is None
    assert [request.id for request in edits.remove(full, {Ref("stop", "S1")}).requests] == ["R2", "R3", "R8", "R9"]


@pytest.mark.parametrize("seed", range(10))
def test_any_deleting_renaming_and_moving_leaves_a_scenario_that_saves_and_keeps_its_times(full, seed):
    chance, scenario = random.Random(seed), full
    for step in range(25):
        refs = [Ref(kind, item.id) for kind in LISTED_KINDS for item in scenario.items(kind)] + [*scenario.places()]
        ref, before, draw = chance.choice(refs), scenario, chance.random()
        if draw < 0.25:
            scenario = edits.remove(scenario, {ref})
        elif draw < 0.5:
            scenario = edits.shift(scenario, {ref}, np.array([20, -10]))
        elif ref != STATION and ref.kind != "dropoff":
            scenario = edits.update(scenario, {ref: {"id": f"N{step}"}})
            assert len(scenario.requests) == len(before.requests)
        for request in scenario.requests:
            if old := before.find(Ref("request", request.id)):
                assert scenario.times_of(request) == before.times_of(old)
        for request in scenario.due:
            assert {pickup_place(request), dropoff_place(request)} <= {STATION, *scenario.places()}
        assert bool(list(input_differences(before, scenario))) == (before != scenario)
    assert file.from_json(file.to_json(scenario), file.attachments(scenario), "").scenario == scenario


@pytest.mark.parametrize(
    ("ref", "fields", "message"),
    [
        (R4, {"to_train": "X"}, "names the train “X”, which its station does not have"),
        (R4, {"to_station": None, "to_train": "T2"}, "is for the 07:40, which ends at Station"),
        (R4, {"time_s": 0}, "only one of a time to be ready"),
        (R4, {"wheelchairs": 2}, "has 2 wheelchairs, but a party of only 1"),
        (R4, {"to_stop": "S2"}, "can go to either a stop"),
        (R5, {"to_stop": None}, "starts where it ends"),
        (R5, {"to_stop": "X"}, "request R5 goes to “X”, but no stop has that id"),
        (R5, {"earliest_pickup_s": 600, "latest_pickup_s": 0}, "its pickup window from 00:10 must end later"),
        (Ref("vehicle", "V1"), {"depot": {"kind": "stop", "id": "X"}}, "vehicle V1 ends at “X”, but no stop"),
        (Ref("charger", "C2"), {"station": "main", "lat": None, "lon": None}, "C1 and C2 are at one station"),
        (STATION, {"id": "X"}, "the main station keeps the id “main”"),
        (HALT, {"id": "main"}, "only the main station can have the id"),
    ],
)
def test_what_does_not_fit_together_is_refused_with_its_cause(full, ref, fields, message):
    with pytest.raises(ValidationError, match=re.escape(message)):
        edits.update(full, {ref: fields})


def test_a_split_party_shares_its_wheelchairs(full):
    split = edits.split_party(edits.update(full, {R4: {"party": 5, "wheelchairs": 4}}), "R4", 2)
    assert [(r.party, r.wheelchairs) for r in split.requests if r.to_train] == [(2, 2), (2, 1), (1, 1)]


def test_merged_kerbs_keep_rides_and_depots(full):
    scenario = edits.add(full, "stop", stop("S9", 1410))
    home, across = Request(id="A", from_station="main", to_stop="S9"), Request(id="B", stop="S1", to_stop="S9")
    scenario = edits.add(scenario, "request", home, across)
    merged = with_kerbs_merged(edits.update(scenario, {Ref("vehicle", "V3"): {"depot": Depot(kind="stop", id="S9")}}))
    assert [rides.ends_of(request)[1] for request in merged.requests[-2:]] == [Ref("stop", "S1"), Point(**at(1410))]
    assert merged.vehicles[2].depot.id == "S1"


def test_a_comparison_names_the_train_that_changed(full):
    late = with_main_trains(full, full.station.trains[0].moved("arrival_s", START_S + 1920), full.station.trains[1])
    assert list(input_differences(full, late)) == [
        ("Station, train 07:30 S2 to Buchs", "Arrives", "07:29", "07:32"),
        ("Station, train 07:30 S2 to Buchs", "Leaves", "07:30", "07:33"),
    ]


def test_typed_trains():
    trains = parse_trains("8:40/8:42 IC to Zug, Bern; 6:12-7:15 every 30 min S2\n6:12 S2, 5:00 pm amber,")
    assert [(train.id, clock(train.arrival_s), train.label()) for train in trains] == [
        ("T1", "06:12", "06:12 S2"),
        ("T2", "06:42", "06:42 S2"),
        ("T3", "07:12", "07:12 S2"),
        ("T4", "08:40", "08:42 IC to Zug, Bern"),
        ("T5", "17:00", "17:00 amber"),
    ]
    assert parse_trains("0:10", parse_clock("20:00"))[0].label() == "24:10"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("soon", "“soon” is not a train"),
        ("8:12 8:42", "put a comma between trains"),
        ("8:12 every 30", "needs the last train's time too"),
        ("8:72", "“8:72” is not a time of day"),
        ("9:00/8:00", "leaves before it arrives"),
        ("9:00-8:00 every 5", "the last train cannot leave before the first"),
        ("8:00-9:00 every 0", "at least a minute apart"),
        ("8:00-20:00 every 2 hours", "give the headway in minutes"),
        ("; ".join(f"0:00-40:00 every 1 {name}" for name in "abcde"), "a station can have at most 10,000"),
    ],
)
def test_faulty_trains(text, message):
    with pytest.raises(ValueError, match=message):
        parse_trains(text)


def test_a_time_reads_back_as_it_is_shown(full):
    between = Request(id="X", from_station="main", to_station="ST1")
    scenario = edits.add(full, "request", between)
    texts = rides.train_texts(scenario, between)
    assert texts == ["07:30 train S2 to Buchs", "from 07:29 train S2 to Buchs", "from 07:40 train"]
    for text in ("", "07:05", "by 08:10", *texts):
        assert rides.time_text(scenario, between.changed(**rides.parse_time(scenario, between, text))) == text


def test_a_typed_train_must_be_just_one():
    scenario = with_trains("8:12 to Buchs, 8:12 to Feldkirch, 8:42 to Buchs")
    request = scenario.requests[0]
    for text, train in (("train 8:42", "T3"), ("the 8:12 train feld", "T2")):
        assert rides.parse_time(scenario, request, text)["to_train"] == train
    with pytest.raises(ValueError, match=r"several trains fit at 08:12\. Choose the 08:12 train to Buchs or the"):
        rides.parse_time(scenario, request, "8:12 train")
    with pytest.raises(ValueError, match=r"no such train runs at 08:40\. .* or the 08:42 train to Buchs"):
        rides.parse_time(scenario, request, "8:40 train")
