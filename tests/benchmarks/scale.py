"""A large scenario in the window, a long history, and memory over many rounds of edit and solve."""

import sqlite3
from argparse import ArgumentParser
from contextlib import closing
from functools import partial
from pathlib import Path
from time import perf_counter

import numpy as np
from PySide6.QtCore import QCoreApplication, QEvent

from fmt_desktop._history.log import Log
from fmt_desktop._paths import DEMO, resource
from fmt_desktop._planning.hand_moves import by_hand
from fmt_desktop._roads.routing import router
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref
from fmt_desktop._ui.jobs.hand_edits import PRICING_AT_ONCE_S
from tests.benchmarks.desk import opened, run_until, settle, stall_of
from tests.benchmarks.instances import rush_hour
from tests.benchmarks.tables import header, row


def nudge(document, step):
    document.edit("move", lambda scenario: edits.shift(scenario, {Ref("vehicle", "V1")}, np.array([step, step])))


def large_scenario():
    with opened(rush_hour(450, 3000)) as window:
        document, view, results = window.workspace.document, window.parts.map.view, window.parts.results
        steps = {
            "solving": window.parts.mode_bar.solve.trigger,
            "zooming": partial(view.zoom, 2),
            "selecting a vehicle": lambda: document.select([Ref("vehicle", "V7")], reveal=True),
            "showing the passengers": partial(results.setCurrentWidget, results.passengers),
            "sorting them": lambda: results.passengers.sortByColumn(
                1, results.passengers.horizontalHeader().sortIndicatorOrder()
            ),
            "filtering them": lambda: results.filter.setText("Mauren"),
            **{f"showing {results.tabText(n)}": partial(results.setCurrentIndex, n) for n in (2, 4, 6, 7, 0)},
            "pricing a hand move": lambda: window.workspace.hand_edits.lift(["R1"]).price_for(PRICING_AT_ONCE_S),
            "making it": lambda: window.workspace.hand_edits.leave_unserved(["R1"]),
            "moving a vehicle": partial(nudge, document, 20),
            "undoing": document.undo,
            "selecting all": lambda: document.select(document.layout.refs),
        }
        for name, step in steps.items():
            row(f"3,000 requests, 450 vehicles: longest stall on {name}", f"{stall_of(window, step):.0f} ms")


def long_history(runs):
    with opened(resource(DEMO)) as window:
        workspace, history = window.workspace, window.parts.results.history
        log, run = (
            Log(workspace.logbook.path),
            by_hand(workspace.planner.ground, workspace.document.outcome.report.routes).run,
        )
        for number in range(runs):
            log.record(run, workspace.document.scenario.changed(note=str(number % 1000)))
        began = perf_counter()
        window.parts.results.setCurrentWidget(history)
        stall_ms = run_until(lambda: len(history.table.source.rows) == runs)
        history.repaint()
        row(f"Opening a history of {runs:,} runs", f"{perf_counter() - began:.2f} s, longest stall {stall_ms:.0f} ms")
        with closing(sqlite3.connect(workspace.logbook.path)) as connection:
            maps, scenarios = (
                connection.execute(f"SELECT count(*) FROM {t}").fetchone()[0] for t in ("attachments", "inputs")
            )
        megabytes = workspace.logbook.path.stat().st_size / 1e6
        row("Its log", f"{megabytes:.0f} MB, with {scenarios:,} scenarios and {maps} map")


def resident_mb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def many_rounds(rounds):
    with opened(resource(DEMO)) as window:
        window.parts.mode_bar.seconds.setValue(0.1)
        sizes = []
        for number in range(1, rounds + 1):
            nudge(window.workspace.document, 37 * np.sin(number))
            window.parts.mode_bar.solve.trigger()
            settle(window)
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if number in (1, rounds // 4, rounds // 2, 3 * rounds // 4, rounds):
                sizes.append(f"{resident_mb():.0f} MB after {number:,}")
        row("Memory over rounds of edit and solve", ", ".join(sizes))


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10_000, help="in the history (default: %(default)s)")
    parser.add_argument("--rounds", type=int, default=1_000, help="of edit and solve (default: %(default)s)")
    parser.add_argument("--small-caches", action="store_true", help="so that the roads' caches cannot hide a leak")
    arguments = parser.parse_args()
    if arguments.small_caches:
        router._CACHE_BYTES, router._CACHED_LINES = 2_000_000, 100
    header("What", "Measured")
    if Path("/proc/self/statm").exists():
        many_rounds(arguments.rounds)
    large_scenario()
    long_history(arguments.runs)
