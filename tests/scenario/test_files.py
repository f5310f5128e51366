"""Scenario files and matrix instances, whole and broken."""

import json
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmt_desktop._errors import UserError
from fmt_desktop._files import pack, unpack
from fmt_desktop._planning.ground import prepare
from fmt_desktop._planning.named_problem import instance_problem
from fmt_desktop._planning.run import solve_named
from fmt_desktop._results import Settings
from fmt_desktop._scenario import file, matrix
from tests.make_fixtures import PLAN, everything, everything_of_version_2

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1.fmt"
INSTANCE = {
    "station": 0,
    "max_travel_s": 3600,
    "dwell_s": 5,
    "vehicles": [{"id": "V1", "location": 2, "seats": 8, "range_m": 30000, "available_s": 3, "done_by_s": 4000}],
    "requests": [{"id": "R1", "location": 1, "party": 2, "requested_s": 9, "pinned_to": "V1"}],
    "duration_s": [[0, 300, 400], [310, 0, 90], [420, 100, 0]],
    "distance_m": [[0, 2500, 3300], [2600, 0, 700], [3400, 800, 0]],
}


def test_a_scenario_with_every_field_comes_back_the_same(tmp_path):
    scenario = everything_of_version_2(tmp_path)
    file.save(tmp_path / "one.fmt", scenario, PLAN)
    assert file.load(tmp_path / "one.fmt") == (scenario, PLAN, {})


def test_format_1_opens_whole(tmp_path):
    scenario, plan, _ = file.load(FIXTURE)
    assert scenario.changed(road_map=None, disruptions=()) == everything(tmp_path).changed(
        road_map=None, disruptions=()
    )
    assert plan == PLAN and scenario.disruptions[0].speed_percent == 50 and scenario.road_map.road_name(2) == "Spur"
    assert prepare(scenario).outcome_of_saved(plan).report.totals.carried == 3


def test_format_1_keeps_its_chargers_and_its_idle_rule():
    data = altered(lambda document: document.update(shift={"chargers": 5, "charger_kw": 22}))
    scenario = file.from_bytes(data, "").scenario
    assert [(charger.station, charger.plugs, charger.kw) for charger in scenario.chargers] == [("main", 5, 22)]
    assert scenario.shift.idle == "stay"


def test_format_2_opens_whole(tmp_path):
    scenario, plan, _ = file.load(FIXTURE.with_name("format-2.fmt"))
    without_map = {"road_map": None, "disruptions": ()}
    assert scenario.changed(**without_map) == everything_of_version_2(tmp_path).changed(**without_map)
    assert prepare(scenario).outcome_of_saved(plan).report.totals.carried == 3


def altered(change, member="scenario.json"):
    members = unpack(FIXTURE.read_bytes())
    document = json.loads(members[member])
    change(document)
    return pack(members | {member: json.dumps(document).encode()})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (lambda: altered(lambda d: d.update(version=3)), "was saved by a newer FMT Desktop"),
        (
            lambda: altered(lambda d: d["vehicles"][1].update(seats=0)),
            "vehicles, entry 2 (V2), seats: should be at least 1",
        ),
        (
            lambda: altered(lambda d: d["requests"][0].update(stop="X")),
            "request R1 waits at “X”, but no stop has that id",
        ),
        (lambda: altered(lambda d: d["stops"][0].update(lat=float("nan"))), "stops, entry 1 (S1), lat"),
        (lambda: altered(lambda d: d["plan"]["routes"].update(V2=["R1"])), "a request twice"),
        (
            lambda: altered(lambda d: d["patterns"][0].update(stops=[0, 9]), "timetable.json"),
            "a stop that the timetable does not",
        ),
        (lambda: FIXTURE.read_bytes()[:-40], "damaged or cut short"),
        (lambda: pack({"scenario.json": b"[" * 100_000}), "nested too deeply"),
        (lambda: pack(unpack(FIXTURE.read_bytes()) | {"map.zip": b"nonsense"}), "its map cannot be read"),
    ],
)
def test_a_faulty_scenario_is_refused_with_its_place_and_cause(data, message):
    with pytest.raises(UserError, match=f"^mine.fmt: .*{re.escape(message)}"):
        file.from_bytes(data(), "mine.fmt")


def test_an_archive_is_not_unpacked_past_the_limit():
    with pytest.raises(ValueError, match="more than the limit of 1 MB"):
        unpack(pack({"a": bytes(600_000), "b": bytes(600_000)}), 1_000_000)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"station": 3}, "station must be a whole number from 0 to 2"),
        ({"requests": [{"id": "R1", "location": 7}]}, "requests, entry 1 (R1), location: 7 is outside the tables"),
        ({"requests": [{"id": "R1", "location": -1}]}, "requests, entry 1 (R1), location: should be at least 0"),
        ({"requests": [{"id": "R", "location": 1}] * 2}, "2 requests have the id “R”"),
        ({"duration_s": [[0, 1, 2], [1, 0, 2], [1, 2]]}, "duration_s[2]: should be a list of 3 numbers"),
        ({"distance_m": [[0, 1, 2], [1, 0, -2], [1, 2, 0]]}, "distance_m[1][2]: should be a number from 0"),
    ],
)
def test_a_faulty_instance_is_refused_with_its_place_and_cause(change, message):
    with pytest.raises(UserError, match=f"^mine.json: {re.escape(message)}"):
        matrix.from_bytes(json.dumps(INSTANCE | change).encode(), "mine.json")


ODD_VALUES = st.sampled_from(
    [
        None,
        True,
        0,
        -1,
        1,
        0.5,
        1e308,
        1e-300,
        float("inf"),
        2**63,
        10**7,
        172_799,
        90,
        -180,
        "",
        " ",
        "\ud800",
        "\0",
        "V1",
        "S1",
        "9" * 400,
        [],
        {},
        [[]],
        [0],
        {"id": 1},
    ]
)


def mutate(document, data):
    """Put an odd value somewhere, or take something out."""
    part = document
    while True:
        key = data.draw(st.sampled_from(list(part) if isinstance(part, dict) else range(len(part))))
        if not (isinstance(part[key], dict | list) and part[key] and data.draw(st.integers(0, 5))):
            break
        part = part[key]
    if data.draw(st.integers(0, 7)):
        part[key] = data.draw(ODD_VALUES)
    else:
        del part[key]


@settings(max_examples=150)
@given(st.data())
def test_any_scenario_is_either_refused_or_can_be_planned_and_saved(data):
    member = data.draw(st.sampled_from(["scenario.json"] * 5 + ["timetable.json"]))
    try:
        scenario, plan, _ = file.from_bytes(altered(lambda document: mutate(document, data), member), "odd.fmt")
        ground = prepare(scenario)
    except UserError as error:
        assert str(error).encode(errors="replace")
        return
    assert file.from_json(file.to_json(scenario, plan), file.attachments(scenario), "again")[:2] == (scenario, plan)
    outcome = ground.outcome_of_run(solve_named(ground.named, Settings(iterations=1), prove=False))
    assert len(outcome.report.passengers) == len(scenario.requests)


@settings(max_examples=150)
@given(st.data())
def test_any_instance_is_either_refused_or_solved(data):
    document = json.loads(json.dumps(INSTANCE))
    mutate(document, data)
    try:
        instance = matrix.from_bytes(json.dumps(document).encode(), "odd.json")
    except UserError as error:
        assert str(error).startswith("odd.json: ")
        return
    run = solve_named(instance_problem(instance, "odd"), Settings(iterations=1))
    assert len(run.report.passengers) == len(document["requests"])


@settings(max_examples=100)
@given(st.data())
def test_a_map_with_a_wrong_byte_is_refused_or_can_be_routed_on(data):
    members = unpack(FIXTURE.read_bytes())
    parts = unpack(members["map.zip"])
    name = data.draw(st.sampled_from(sorted(name for name in parts if parts[name])))
    spoilt = bytearray(parts[name])
    spoilt[data.draw(st.integers(0, len(spoilt) - 1))] = data.draw(st.sampled_from([0, 1, 57, 127, 255]))
    try:
        scenario, _, _ = file.from_bytes(pack(members | {"map.zip": pack(parts | {name: bytes(spoilt)})}), "odd.fmt")
    except UserError as error:
        assert "its map cannot be read" in str(error)
        return
    ground = prepare(scenario)
    assert ground.outcome_of_saved(PLAN).report.passengers
