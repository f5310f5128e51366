"""How promptly the solver answers: to Stop, to a live re-solve, to a tiny solve, and as a whole process."""

import json
import os
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from statistics import median
from threading import Thread
from time import perf_counter, sleep

from fmt_desktop._scenario.matrix import to_document
from solver import solve
from solver._solve import METHODS
from tests.benchmarks.instances import drawn, varied
from tests.benchmarks.tables import header, row


def stop_after(problem, method, seconds):
    """How long after Stop the solve returned, and the longest that another thread was kept from running."""
    pressed_at, ended = perf_counter() + seconds, []

    def work():
        solve(problem, seconds=600, method=method, stop=lambda: perf_counter() > pressed_at)
        ended.append(perf_counter())

    worker, stall = Thread(target=work), 0
    worker.start()
    while worker.is_alive():
        before = perf_counter()
        sleep(0.002)
        stall = max(stall, perf_counter() - before - 0.002)
    return max(0, ended[0] - pressed_at), stall


def took(action):
    began = perf_counter()
    action()
    return perf_counter() - began


def whole_process(problem, seconds, folder):
    """With a new log each time: the time beyond the search's own."""
    path = folder / "instance.json"
    ids = [[str(number) for number in range(len(items))] for items in (problem.vehicles, problem.requests)]
    path.write_text(json.dumps(to_document(problem, *ids, None)))
    command = [sys.executable, "-m", "fmt_desktop", "solve", path, "--seconds", str(seconds), "--json", "--log"]
    for number in range(5):
        began = perf_counter()
        answer = subprocess.run([*command, folder / f"{number}.sqlite"], check=True, capture_output=True).stdout
        yield perf_counter() - began - json.loads(answer)["elapsed_s"]


def first_compilation(folder):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    subprocess.run([sys.executable, "-m", "solver._compiling"], check=True, env=environment)


def report(name, seconds):
    seconds = list(seconds)
    row(name, len(seconds), f"{1000 * median(seconds):,.1f}", f"{1000 * max(seconds):,.1f}")


def main():
    ArgumentParser(description=__doc__).parse_args()
    rush_hour = [instance.problem for instance in varied(45, 300)]
    plans = [solve(problem, seconds=0.1).plan for problem in rush_hour]
    header("", "Runs", "Median (ms)", "Worst (ms)")
    for name, problems in (("45 × 300", rush_hour), ("450 × 3,000", [drawn(450, 3000, 250, 1)])):
        stops = [stop_after(problem, method, at) for problem in problems for method in METHODS for at in (0.05, 0.7)]
        report(f"Stop, {name}", (delay for delay, _ in stops if delay))
        report(f"Longest stall of another thread, {name}", (stall for _, stall in stops))
    again = [lambda p=p, plan=plan: solve(p, seconds=0.1, start=plan) for p, plan in zip(rush_hour, plans, strict=True)]
    report("Re-solve in 0.1 s, 45 × 300", map(took, again * 3))
    for size in ((5, 10, 10), (45, 300, 30), (300, 400, 100)):
        problem = drawn(*size, 1)
        resume = partial(solve, problem, start=solve(problem, seconds=0.1).plan, prove=False, threads=1)
        for iterations in (0, 10):
            name = f"From a plan, {iterations} iterations, no bound, {size[0]} × {size[1]}"
            report(name, map(took, [partial(resume, iterations=iterations)] * 30))
    with tempfile.TemporaryDirectory() as folder:
        report("A `solve` process beyond its search, 45 × 300", whole_process(drawn(45, 300, 25, 1), 1, Path(folder)))
        report("First compilation", [took(lambda: first_compilation(Path(folder)))])
