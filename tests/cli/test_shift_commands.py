"""`plan` and `simulate`, and what `matrix`, `export` and `history` make of shifts."""

import csv
import signal
from pathlib import Path

import pytest

import solver
from fmt_desktop._history.log import Log
from fmt_desktop._paths import default_log
from fmt_desktop._scenario import file
from fmt_desktop._scenario.model import Prices
from fmt_desktop._scenario.requests import Request
from tests.instances import on_a_line, saved, three_at_once, with_every_field
from tests.reports.outcomes import pdf_pages
from tests.towns import START_S, with_trains

PLAN = ("plan", "--iterations", "10")
EITHER = pytest.mark.parametrize("command", [PLAN, ("simulate",)], ids=["plan", "simulate"])
RELEASED_KEYS = """requests carried refused carried_passengers refused_passengers mean_wait_s median_wait_s p95_wait_s
    mean_ride_s mean_travel_s detour distance_m empty_share occupancy passengers_per_vehicle_hour energy_kwh
    lowest_range_m mean_saving_s violations passengers refusals run seed elapsed_s"""
RELEASED_PASSENGER_KEYS = """request place stop party requested_s limit_s direct_s vehicle pickup_s wait_s ride_s
    travel_s reason refused_s transit_s transit_way"""


@pytest.fixture
def town(run):
    requests = [
        Request(id="to", stop="S1", to_train=with_trains().station.trains[0].id, booked_s=0),
        Request(id="home", from_station="main", to_stop="S3", time_s=START_S + 900, party=2),
        Request(id="crowd", stop="S2", time_s=START_S, party=30),
    ]
    file.save(Path("town.fmt"), with_trains().changed(requests=requests))
    return "town.fmt"


def rows_of(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as table:
        return list(csv.DictReader(table))


@EITHER
def test_a_shift_is_printed_with_its_visits_and_cost(run, command):
    requests = [{"id": 1, "location": 2, "party": 2, "requested_s": 1000}, {"id": "R2", "location": 1, "party": 9}]
    instance = on_a_line([{"id": 5}], requests, weights={"km": 30}, period_s=60, promise_s=300)
    answer = run(*command, saved(instance), "--json")
    assert answer["itineraries"] == [
        {
            "vehicle": 5,
            "visits": [
                {"location": 2, "time_s": 1000, "pickups": [1]},
                {"location": 0, "time_s": 1200, "dropoffs": [1]},
            ],
        }
    ]
    assert (answer["cost"], answer["refused_passengers"], answer["broken_promises"]) == (2 * 200 + 4 * 30, 9, [])
    assert [(row["request"], row["vehicle"]) for row in answer["passengers"]] == [(1, 5)]
    promises = [{"request": 1, "pickup_window_s": [1000, 1300]}, {"request": "R2", "pickup_window_s": None}]
    assert answer["answers"] == ([] if command == PLAN else [one | {"answered_s": 0} for one in promises])


@EITHER
def test_every_field_of_an_instance_is_kept_to(run, command):
    answer = run(*command, saved(with_every_field()), "--json")
    assert (answer["carried"], answer["violations"], run.said) == (4, [], "")
    bus = answer["itineraries"][0]["visits"]
    assert bus[0]["location"] == 0 and bus[0]["charge_until_s"] >= bus[0]["time_s"] + 120 >= 220
    assert bus[-1]["location"] == 1 and answer["lowest_range_m"] >= 1000
    by_id = {row["request"]: row for row in answer["passengers"]}
    assert [by_id[name]["vehicle"] for name in ("train", 7, "held")] == ["bus", "bus", 2]
    assert by_id["train"]["pickup_s"] + by_id["train"]["ride_s"] == 3000 and by_id["across"]["pickup_s"] == 5000


@EITHER
def test_impossible_requests_are_refused_by_name_and_the_rest_is_planned(run, command):
    impossible = {
        "seat": {"party": 5},
        "wheelchair": {"wheelchairs": 1},
        "road": {"location": 3},
        "window": {"pickup_window_s": [900, 800]},
        "ride": {"max_ride_s": 50},
    }
    requests = [{"id": f"R{n}", "location": 1} | own for n, own in enumerate([{}, *impossible.values()])]
    instance = on_a_line([{"id": "V1"}], requests)
    instance["duration_s"][3] = [None, None, None, 0]
    answer = run(*command, saved(instance), "--json")
    assert [row["request"] for row in answer["passengers"]] == ["R0"]
    for number, (cause, refusal) in enumerate(zip(impossible, answer["refusals"], strict=True), 1):
        assert refusal["request"] == f"R{number}" and cause in refusal["reason"]
    assert (
        f"R1 at Location 1 is refused. {answer['refusals'][0]['reason']}".lower() in run(*command, "shift.json").lower()
    )


@EITHER
@pytest.mark.parametrize("empty", ["vehicles", "requests"])
def test_a_shift_without_vehicles_or_requests_is_no_failure(run, command, empty):
    name = saved(three_at_once() | {empty: []})
    answer = run(*command, name, "--json")
    assert (answer["cost"], answer["itineraries"], answer["refused"]) == (0, [], answer["requests"])
    assert "Logged as run 2." in run(*command, name)


@EITHER
def test_cancellations_and_withdrawals_are_not_ignored_silently(run, command):
    run(*command, saved(on_a_line([{"id": "V1", "withdrawn_s": 50}], [{"id": "R1", "location": 1, "cancelled_s": 9}])))
    assert run.said.startswith("Warning: shift.json: ") and "ignored: cancelled_s, withdrawn_s." in run.said


@pytest.mark.parametrize("command", ["plan", "simulate", "sweep"])
def test_a_malformed_instance_ends_with_status_2_and_is_not_logged(run, command):
    name = saved(on_a_line([{"id": "V1"}], [{"id": "R1", "location": 1, "arrive_by_s": "8:12"}]))
    assert run(command, name, status=2).startswith(
        "shift.json: requests, entry 1 (R1), arrive_by_s: should be a number"
    )
    assert run("history", "--json") == []


def test_a_scenario_gives_its_released_keys_and_the_same_as_its_instance(run, town):
    name = saved(run("matrix", town, "--shift"))
    assert "no time of its own at stations" in run.said
    of_town, of_instance = (run("simulate", one, "--json") for one in (town, name))
    assert of_town.keys() == of_instance.keys() == run(*PLAN, town, "--json").keys() > set(RELEASED_KEYS.split())
    assert of_town["passengers"][0].keys() > set(RELEASED_PASSENGER_KEYS.split())
    assert of_town["refusals"][0].keys() == {"request", "time_s", "reason"}
    assert (of_town["connections_made"], of_town["connections_asked"]) == (1, 1)

    def ends(answer):
        visits = [visit for itinerary in answer["itineraries"] for visit in itinerary["visits"]]
        return {(key, who, v["location"]) for v in visits for key in ("pickups", "dropoffs") for who in v.get(key, ())}

    assert ends(of_town) == ends(of_instance) and len(ends(of_town)) == 4
    assert of_town["cost"] - of_instance["cost"] == 2 * 60  # two wait a minute at the station, as the warning says


def test_fixed_work_gives_the_same_shift_again(run):
    name = saved(with_every_field())
    for command in (PLAN, ("simulate",)):
        first, second = (run(*command, name, "--seed", "5", "--json") for _ in range(2))
        assert first["itineraries"] == second["itineraries"] and first["seed"] == 5


def test_ctrl_c_keeps_the_best_plan_and_logs_it(run, monkeypatch):
    def solve(*arguments, solve=solver.solve, **options):
        signal.raise_signal(signal.SIGINT)
        return solve(*arguments, **options)

    monkeypatch.setattr(solver, "solve", solve)
    answer = run("plan", saved(three_at_once()), "--seconds", "86400", "--json")
    assert answer["stopped"] and answer["carried"] == 3 and run("history", "--json")[0]["stopped"]


def test_shifts_are_listed_with_their_method_and_cost(run, town):
    planned, simulated = run(*PLAN, town, "--json"), run("simulate", saved(three_at_once()), "--seconds", "0", "--json")
    assert [(one["scenario_name"], one["method"], one["cost"]) for one in run("history", "--json")] == [
        ("shift.json", "shift", simulated["cost"]),
        ("Sketch", "planned", planned["cost"]),
    ]
    assert f" {planned['cost']:,}" in run("history").splitlines()[-1]
    assert Log(default_log()).reopen(2).run.settings.seconds == 0


def test_a_planned_shift_is_exported_in_every_format(run, town, qapp):
    assert "Logged as run 1." in run(*PLAN, town)
    files = {"report": "a.pdf", "sheets": "b.pdf", "map": "c.png", "passengers": "d.csv", "geojson": "e.geojson"}
    run("export", "--run", "1", *(word for name, path in files.items() for word in (f"--{name}", path)))
    assert [Path(name).read_bytes()[1:4] for name in ("a.pdf", "b.pdf", "c.png")] == [b"PDF", b"PDF", b"PNG"]
    assert [(row["Request"], bool(row["Vehicle"])) for row in rows_of("d.csv")] == [
        ("to", True),
        ("home", True),
        ("crowd", False),
    ]


def test_the_shift_of_an_instance_is_exported_as_tables_only(run):
    answer = run("simulate", saved(with_every_field()), "--json")
    assert "has no map" in run("export", "--run", "1", "--routes", "events.csv", "--map", "a.png", status=2)
    assert not Path("events.csv").exists()
    run("export", "--run", "1", "--routes", "events.csv", "--passengers", "people.csv", "--workbook", "all.xlsx")
    assert 1000 * sum(float(row["Driven (km)"]) for row in rows_of("events.csv")) == answer["distance_m"]
    assert [row["Request"] for row in rows_of("people.csv")] == ["train", "7", "across", "held"]


def test_one_trip_commands_point_to_plan_for_what_only_a_shift_can_carry(run, town):
    for command in (("solve", town), ("export", town, "--routes", "a.csv"), ("solve", saved(with_every_field()))):
        run(*command)
        assert "fmt-desktop plan" in run.said


def test_a_log_that_fails_does_not_cost_the_shift(run):
    answer = run(*PLAN, saved(three_at_once()), "--json", "--log", "shift.json/log.sqlite", status=2)
    assert (answer["carried"], answer["run"]) == (3, None)


def test_the_whole_day_demo_is_planned_in_both_directions(run):
    assert "trains and bus lines are invented" in run("demo", "day.fmt", "--whole-day")
    answer = run(*PLAN, "day.fmt", "--json")
    assert answer["violations"] == [] and answer["connections_made"] > 50
    assert {row["from_station"] is None for row in answer["passengers"]} == {True, False}


@pytest.mark.parametrize("command", [PLAN, ("simulate",), ("solve", "--iterations", "10")], ids=lambda c: c[0])
def test_money_is_printed_but_names_are_not(run, town, command):
    assert run(*command, town, "--json")["money"] is None
    requests = [Request(id="R1", stop="S1", name="Anna Meier", phone="555 01 23")]
    file.save(Path(town), with_trains().changed(requests=requests, prices=Prices(currency="CHF", per_km=10, fare=2)))
    answer, text = run(*command, town, "--json"), run(*command, town)
    cost = answer["distance_m"] / 100
    assert answer["service_m"] + answer["empty_m"] == answer["distance_m"]
    assert (answer["money"]["cost"], answer["money"]["subsidy"]) == pytest.approx((cost, cost - 2))
    assert f"{cost:.0f} CHF" in text
    assert not any("Meier" in str(one) or "555 01" in str(one) for one in (answer, text, run("matrix", town)))


def test_export_takes_one_vehicle_s_sheet_and_names_on_request(run, town, qapp):
    file.save(Path(town), with_trains().changed(requests=[Request(id="R1", stop="S1", name="Anna Meier")]))
    run(*PLAN, town)
    export = "export", "--run", "1"
    assert "no service date" in run(*export, "--sheets", "v1.pdf", "--vehicle", "V1", "--passengers", "plain.csv")
    (page,) = pdf_pages(Path("v1.pdf").read_bytes())
    assert "Vehicle V1" in page and "Anna Meier" in page and "Name" not in rows_of("plain.csv")[0]
    run(*export, "--passengers", "named.csv", "--report", "report.pdf", "--names")
    assert rows_of("named.csv")[0]["Name"] == "Anna Meier"
    assert "What a fourth vehicle buys" in pdf_pages(Path("report.pdf").read_bytes())[0]
    assert "is no vehicle" in run(*export, "--report", "no.pdf", "--sheets", "v9.pdf", "--vehicle", "V9", status=2)
    assert "Add --sheets" in run(*export, "--report", "no.pdf", "--vehicle", "V1", status=2)
    assert not Path("no.pdf").exists()
