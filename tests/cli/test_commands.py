import json
import os
import subprocess
import sys

import pytest

from fmt_desktop._scenario import file
from fmt_desktop._scenario.saved_plan import SavedPlan
from tests.towns import two_routes

DESIGN_EXAMPLE = {
    "station": 0,
    "max_travel_s": 3600,
    "vehicles": [{"id": "V1", "location": 2, "seats": 8, "range_m": 30000}],
    "requests": [{"id": "R1", "location": 1}],
    "duration_s": [[0, 300, 400], [310, 0, 90], [420, 100, 0]],
    "distance_m": [[0, 2500, 3300], [2600, 0, 700], [3400, 800, 0]],
}


@pytest.mark.parametrize("method", ["hga", "paper", "exact"])
def test_solve_prints_the_contract(run, tmp_path, method):
    (tmp_path / "one.json").write_text(json.dumps(DESIGN_EXAMPLE))
    answer = run("solve", "one.json", "--json", "--method", method, "--seconds", "20")
    assert [answer[key] for key in ("total_travel_s", "lower_bound_s", "unserved", "violations")] == [410, 410, [], []]
    assert [(route["vehicle"], route["requests"]) for route in answer["routes"]] == [("V1", ["R1"])]


def test_an_unserved_passenger_has_a_reason_and_is_no_failure(run, tmp_path):
    no_road = {"duration_s": [[0, 300, 400], [None, 0, 90], [420, 100, 0]]}
    (tmp_path / "one.json").write_text(json.dumps(DESIGN_EXAMPLE | no_road))
    assert run("solve", "one.json", "--json")["unserved"] == [
        {"request": "R1", "reason": "No road leads from location 1 to the station."}
    ]


def test_the_demo_solves_alike_as_a_scenario_and_as_its_matrix_and_both_are_logged(run, tmp_path):
    run("demo", "demo.fmt")
    (tmp_path / "demo.json").write_text(json.dumps(run("matrix", "demo.fmt")))
    answers = [run("solve", name, "--seconds", "60", "--json") for name in ("demo.fmt", "demo.json")]
    assert answers[0]["total_travel_s"] == answers[1]["total_travel_s"] and all(answer["optimal"] for answer in answers)
    assert [(entry["id"], entry["carried"]) for entry in run("history", "--json")] == [(2, 26), (1, 26)]
    assert "Nendeln" in run("history") and run("history", "--json", "--log", "other.sqlite") == []


def test_the_demos_shift_breaks_no_limit_and_can_be_exported(run, tmp_path, qapp):
    answer = run("simulate", "--json")
    assert answer["violations"] == [] and answer["requests"] == answer["carried"] + answer["refused"] > 100
    assert all(refusal["reason"] for refusal in answer["refusals"]) and answer["mean_saving_s"] > 0
    run("export", "--run", str(answer["run"]), "--passengers", "people.csv", "--geojson", "drives.geojson")
    assert len((tmp_path / "people.csv").read_text(encoding="utf-8").splitlines()) == 1 + answer["requests"]
    drives = json.loads((tmp_path / "drives.geojson").read_text(encoding="utf-8"))["features"][:-1]
    assert sum(drive["properties"]["distance_m"] for drive in drives) == answer["distance_m"]


def test_a_report_needs_no_display(tmp_path):
    file.save(tmp_path / "one.fmt", two_routes()[0], SavedPlan(routes=two_routes()[1]))
    headless = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-m", "fmt_desktop", "export", tmp_path / "one.fmt", "--report", tmp_path / "one.pdf"]
    subprocess.run(command, env=headless, check=True)
    assert (tmp_path / "one.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("solve", "absent.json"), "absent.json: cannot be read: No such file or directory."),
        (("solve", "notes.txt"), "notes.txt: is neither a scenario nor a matrix instance: line 1, column 1"),
        (("simulate", "notes.txt"), "notes.txt: is neither a scenario nor a matrix instance: line 1, column 1"),
        (("matrix", "notes.txt", "--shift"), "notes.txt: is not an FMT Desktop scenario."),
        (("demo", "notes.txt/demo.fmt"), "demo.fmt: cannot be written: Not a directory."),
        (("export", "--run", "7", "--map", "a.png"), "run 7 is not in the log."),
    ],
)
def test_bad_input_ends_with_status_2_and_its_cause(run, tmp_path, arguments, message):
    (tmp_path / "notes.txt").write_text("hello")
    assert message in run(*arguments, status=2)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")  # noqa: PTH110
def test_a_full_disk_says_so(run):
    assert "No space left on device" in run("demo", "/dev/full", status=2)


def test_a_log_that_fails_does_not_cost_the_plan(run, tmp_path):
    (tmp_path / "one.json").write_text(json.dumps(DESIGN_EXAMPLE))
    answer = run("solve", "one.json", "--json", "--log", "one.json/log.sqlite", status=2)
    assert (answer["total_travel_s"], answer["run"]) == (410, None)


def test_a_file_in_the_demos_way_is_kept(run, tmp_path):
    (tmp_path / "mine.fmt").write_text("Hours of work")
    assert "is kept as mine-previous.fmt" in run("demo", "mine.fmt") and "kept" not in run("demo", "mine.fmt")
    assert (tmp_path / "mine-previous.fmt").read_text() == "Hours of work"
