"""Starting the window, stalls while it solves, a shift on the map, and panning a large map."""

import json
import os
import subprocess
import sys
from argparse import ArgumentParser
from dataclasses import replace
from functools import partial
from math import cos, sin
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, time

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest

from fmt_desktop._planning.ground import with_one_trip
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._results import method_name
from fmt_desktop._roads.osm.map_import import import_map
from fmt_desktop._roads.roadmap import Kind
from fmt_desktop._scenario.model import Ref, Scenario
from tests.benchmarks.desk import opened, run_until, settle, stall_of
from tests.benchmarks.instances import morning, rush_hour
from tests.benchmarks.tables import header, row

# The real command, with a timer that notes when the demo's routes are drawn and when the solver is ready.
WATCHED_START = """
import gc, json, sys, time
gc.disable()  # as the command does before it imports the window
from fmt_desktop._cli import main
from fmt_desktop._ui import application
from PySide6.QtCore import QTimer

class Watched(application.Window):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.seen, self.last, timer = {"stall": 0, "said": ""}, time.time(), QTimer(self, interval=2)
        timer.timeout.connect(self.look)
        timer.start()

    def look(self):
        seen, now = self.seen, time.time()
        seen.setdefault("shown", now)
        if "usable" in seen:
            seen["stall"] = max(seen["stall"], now - self.last)
        elif self.workspace.document.outcome and self.parts.map.view.is_settled:
            seen["usable"] = now
        seen["said"], self.last = seen["said"] or self.notice.text(), now
        if "usable" in seen and "ready" not in seen and self.workspace.planner.engine.is_ready:
            seen["ready"] = now
            print(json.dumps(seen))
            self.close()

application.Window = Watched
main([])
"""


def start(**environment):
    with TemporaryDirectory() as home:
        began = time()
        command, environment = [sys.executable, "-c", WATCHED_START], os.environ | environment
        seen = json.loads(subprocess.check_output(command, env=environment | {"FMT_DESKTOP_HOME": home}))
    return seen["usable"] - began, seen["ready"] - began, 1000 * seen["stall"], seen["said"], seen["shown"] - began


def frames_per_second(window, seconds=4):
    """Drags in wide circles, one step for each frame, while the layers are painted anew behind it."""
    view, frames, began = window.parts.map.view, [], perf_counter()
    centre = view.rect().center()
    QTest.mousePress(view, Qt.MouseButton.MiddleButton, pos=centre)

    def frame():
        angle = 2.5 * (perf_counter() - began)
        QTest.mouseMove(view, centre + QPoint(round(400 * sin(angle)), round(250 * (1 - cos(angle)) - 250)))
        view.repaint()
        frames.append(perf_counter())
        return frames[-1] > began + seconds

    run_until(frame)
    QTest.mouseRelease(view, Qt.MouseButton.MiddleButton, pos=centre)
    in_each_second = [sum(int(at - began) == second for at in frames) for second in range(seconds)]
    return f"{len(frames) / seconds:.0f} a second; {min(in_each_second)} in the slowest second"


def play(window, seconds=4):
    """At the player's own pace, with the timeline following."""
    panel, frames, began = window.parts.map, [], perf_counter()
    panel.view.extras.append(lambda _: frames.append(perf_counter()))
    panel.player.toggle()
    stall_ms = run_until(lambda: perf_counter() > began + seconds)
    panel.view.extras.pop()
    return f"{len(frames) / seconds:.0f} frames a second, longest stall {stall_ms:.0f} ms"


def shift_on_the_map(vehicles, requests):
    scenario = with_one_trip(morning(vehicles, requests), False)
    with opened(scenario.changed(requests=demand_of(scenario))) as window:
        document, size = window.workspace.document, f"A shift of {requests:,} requests"
        window.parts.mode_bar.solve.trigger()
        settle(window)
        outcome, peak_s = document.outcome, scenario.rules.start_s + 3600
        steps = {
            "selecting a vehicle": partial(document.select, [Ref("vehicle", "V3")], reveal=True),
            "stepping to its next trip": partial(window.parts.map.caption.step, 1),
            "going back to the overview": partial(document.select, []),
            "choosing a time span": partial(document.set_span, (peak_s, peak_s + 900)),
            "dropping it": partial(document.set_span, None),
            "going to a moment": partial(document.go_to, peak_s),
        }
        for name, step in steps.items():
            row(f"{size}: longest stall on {name}", f"{stall_of(window, step):.0f} ms")
        row(f"{size}: playing", play(window))
        # As in a live shift, which has a new outcome each minute, with its figures from a worker.
        fresh = replace(outcome, report=replace(outcome.report)).worked_out()
        QTimer.singleShot(0, partial(document.amend, fresh))
        until = perf_counter() + 1
        stall_ms = run_until(lambda: perf_counter() > until)
        row(f"{size}: longest stall on a new plan while playing", f"{stall_ms:.0f} ms")


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--map", type=Path, help="an extract to pan (default: the demo's map)")
    extract = parser.parse_args().map
    header("What", "Measured")
    with opened(rush_hour()) as window:
        for method in ("hga", "paper"):
            planner = window.workspace.planner
            planner.settings = replace(planner.settings, method=method)
            stalls = [stall_of(window, planner.solve) for _ in range(3)]
            row(f"Longest stall while the rush hour solves, {method_name(method)}", f"{max(stalls):.0f} ms")
    for vehicles, requests in ((8, 300), (70, 3000)):
        shift_on_the_map(vehicles, requests)
    road_map = import_map(extract) if extract else rush_hour().road_map
    buildings = (road_map.scenery.index["kind"] == Kind.BUILDING).sum()
    with opened(Scenario(road_map=road_map)) as window:
        for scale in (10, 4, 1.5):
            window.parts.map.view.zoom(window.parts.map.view.camera.metres_per_px / scale)
            settle(window)
            row(f"Frames, panning {buildings:,} building outlines at {scale} m a pixel", frames_per_second(window))
    warm = [start() for _ in range(9)]
    row("Warm start until the window answers", f"median {median(one[4] for one in warm):.2f} s")
    row(
        "Warm start until the demo's plan is drawn",
        f"median {median(one[0] for one in warm):.2f} s, worst {max(warm)[0]:.2f} s",
    )
    row("Warm start until the solver is ready", f"median {median(one[1] for one in warm):.2f} s")
    with TemporaryDirectory() as empty:
        usable_s, ready_s, stall_ms, said, _ = start(NUMBA_CACHE_DIR=empty)
    row("First start", f"drawn after {usable_s:.2f} s, compiled after {ready_s:.1f} s, longest stall {stall_ms:.0f} ms")
    row("It says", said)
