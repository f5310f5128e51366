"""Real processes, killed in the midst of their work."""

import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from random import Random

from fmt_desktop._history.log import Log
from fmt_desktop._paths import RUSH_HOUR, resource
from fmt_desktop._scenario import file

ROOT = Path(__file__).parents[2]
# Each child does one thing over and over, so that a kill at any moment lands in the middle of it.
OPENING = """
import itertools, sys
from pathlib import Path
from fmt_desktop._paths import RUSH_HOUR, resource
from fmt_desktop._scenario import file
target, (scenario, plan, _) = Path(sys.argv[1]), file.load(resource(RUSH_HOUR))
"""
SAVING = """
for number in itertools.count():
    file.save(target, scenario.changed(name=str(number), note=str(number)), plan)
    print(number, flush=True)
"""
LOGGING = """
from fmt_desktop._history.log import Log
from fmt_desktop._planning.hand_moves import by_hand
from fmt_desktop._planning.ground import prepare
run = by_hand(prepare(scenario), plan.routes).run
for number in itertools.count():
    print(Log(target).record(run, scenario.changed(note=f"{id(run)} {number}")), flush=True)
"""


def killed(script, target, delays_s):
    """Run children side by side, kill each that long after its first line, and return the numbers they printed."""
    command = [sys.executable, "-c", OPENING + script, str(target)]
    children = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) for _ in delays_s]
    numbers = []
    for child, delay_s in zip(children, delays_s, strict=True):
        with child:
            numbers.append(int(child.stdout.readline()))
            time.sleep(delay_s)
            child.kill()
            numbers += [int(line) for line in child.stdout if line.endswith("\n")]
    return numbers


def test_a_killed_save_leaves_the_old_file_or_the_new(tmp_path):
    random, whole = Random(1), file.load(resource(RUSH_HOUR))
    for _ in range(5):
        last = killed(SAVING, tmp_path / "mine.fmt", [random.uniform(0, 0.05)])[-1]
        scenario, plan, _ = file.load(tmp_path / "mine.fmt")
        assert scenario.name == scenario.note and int(scenario.name) in (last, last + 1)
        assert (scenario.requests, scenario.road_map, plan) == (
            whole.scenario.requests,
            whole.scenario.road_map,
            whole.plan,
        )


def test_copies_that_share_a_log_and_are_killed_leave_only_whole_runs(tmp_path):
    random, path = Random(2), tmp_path / "log.sqlite"
    reported = [n for _ in range(2) for n in killed(LOGGING, path, [random.uniform(0, 0.08) for _ in range(2)])]
    logged = {run.id for run in Log(path).summaries()}
    assert len(set(reported)) == len(reported) and set(reported) <= logged
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        for table in ("passengers", "pickups"):
            counts = dict(connection.execute(f"SELECT run_id, count(*) FROM {table} GROUP BY run_id"))
            assert counts == dict.fromkeys(logged, 300)


def test_a_killed_solve_leaves_the_log_as_it_was(tmp_path):
    options = ["--method", "paper", "--json", "--log", tmp_path / "log.sqlite"]  # which never gets to the optimum

    def solve(seconds):
        command = [sys.executable, "-m", "fmt_desktop", "solve", resource(RUSH_HOUR), "--seconds", seconds]
        return subprocess.Popen([*command, *options], stdout=subprocess.PIPE, cwd=ROOT)

    with solve("600") as doomed, solve("0.3") as other:
        first = json.load(other.stdout)["run"]
        doomed.kill()
    assert [run.id for run in Log(tmp_path / "log.sqlite").summaries()] == [first]
