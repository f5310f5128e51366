"""The `sweep` command."""

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import AbstractContextManager
from time import perf_counter
from typing import Any

from fmt_desktop._cli.console import errors_of, load_solver, stop_on_interrupt, tell, warn
from fmt_desktop._cli.output import money_entry, table_text
from fmt_desktop._cli.shifts import shift_of
from fmt_desktop._errors import UserError
from fmt_desktop._files import read_bytes, write_atomically
from fmt_desktop._planning.shift.executors import ShiftExecutor, all_cores, cluster
from fmt_desktop._planning.shift.fleet_sizes import (
    DRAWS,
    QUICK_DRAWS,
    Service,
    Sizes,
    Target,
    smallest_fleet,
    steps_in_words,
    verdict,
)
from fmt_desktop._planning.shift.setup import Setup
from fmt_desktop._planning.shift.sweep import Days, check_sweep, sweep
from fmt_desktop._tables.files.writing import Sheet, to_csv
from fmt_desktop._tables.results.fleet_columns import fleet_columns
from fmt_desktop._units import counted


def sweep_fleets(arguments: Namespace) -> None:
    began_s, path = perf_counter(), arguments.file
    _check_outputs(arguments)
    days = _days(arguments)
    sizes = Sizes.around(len(days.problems[0].vehicles)).with_given(arguments.fewest, arguments.most, arguments.step)
    fleets = sizes.fleets(arguments.seats, arguments.plugs)
    with errors_of(path):
        check_sweep(days, fleets)
    shifts = len(fleets) * len(days.problems)
    services: list[Service] = []

    def note(done: int, finished: list[Service]) -> None:
        services[:] = finished
        if sys.stderr.isatty():
            print(f"Simulated {done:,} of {shifts:,}", end="\r", file=sys.stderr)

    try:
        with _executor(arguments.cluster) as executor, stop_on_interrupt() as stop:
            tell(f"Simulating {counted(len(fleets), 'fleet')} on {counted(len(days.problems), 'draw')} of the demand.")
            sweep(days, fleets, executor, note, stop, quick=arguments.quick)
    except UserError:
        if services:  # a lost cluster must not cost what is finished
            _present(services, days, len(fleets), perf_counter() - began_s, arguments)
        raise
    _present(services, days, len(fleets), perf_counter() - began_s, arguments)


def _check_outputs(arguments: Namespace) -> None:
    """Now, not after an hour's work."""
    for out in filter(None, (arguments.csv, arguments.report)):
        if out.resolve() == arguments.file.resolve():
            raise UserError(f"{out}: is the input file. Name another file for the result.")
        if not out.resolve().parent.is_dir():
            raise UserError(f"{out}: cannot be written: its folder does not exist.")
    if arguments.csv and arguments.report and arguments.csv.resolve() == arguments.report.resolve():
        raise UserError(f"{arguments.csv}: is named twice. Give each export a file of its own.")


def _days(arguments: Namespace) -> Days:
    path = arguments.file
    shift = shift_of(read_bytes(path), path)
    if isinstance(shift, Setup):
        with errors_of(path):
            return Days.drawn(shift, arguments.draws or (QUICK_DRAWS if arguments.quick else DRAWS))
    if (arguments.draws or 1) > 1:
        warn([f"{path}: a shift instance has one draw, its own requests, so --draws is ignored."])
    assert shift.policy is not None
    return Days.single(shift.problem, shift.policy)


def _executor(address: str | None) -> AbstractContextManager[ShiftExecutor]:
    if address is not None:
        return cluster(address)
    load_solver(shift=True)  # here it can be announced, and interrupted
    return all_cores()


def _present(services: Sequence[Service], days: Days, asked: int, elapsed_s: float, arguments: Namespace) -> None:
    target = Target(arguments.percent or Target().percent, arguments.within or Target().within_min)
    columns, is_stopped = fleet_columns(lambda: target), len(services) < asked
    if is_stopped:
        tell(f"Stopped with {len(services):,} of {counted(asked, 'fleet')} finished.")
    if arguments.json:
        how = {"quick": arguments.quick, "stopped": is_stopped, "elapsed_s": round(elapsed_s, 3)}
        print(json.dumps(_document(services, target) | how))
    else:
        steps = "\n".join(steps_in_words(services).values())
        print("\n\n".join(filter(None, [table_text(columns, services), steps, verdict(services, target)])))
    if arguments.csv and services:
        write_atomically(arguments.csv, to_csv(Sheet("Fleets", columns, services)))
        tell(f"Wrote {arguments.csv}.")
    if arguments.report and services:
        from fmt_desktop._reports.fleet_report import fleet_pdf  # loads Qt, to paint with
        from fmt_desktop._reports.offscreen import start_painting

        start_painting()
        name = days.scenario.name if days.scenario else arguments.file.name
        write_atomically(
            arguments.report, fleet_pdf(name, services, target, len(days.problems[0].vehicles), days.scenario)
        )
        tell(f"Wrote {arguments.report}.")


def _document(services: Sequence[Service], target: Target) -> dict[str, Any]:
    smallest = smallest_fleet(services, target)
    return {
        "smallest": smallest and smallest.fleet._asdict(),
        "fleets": [
            {
                **service.fleet._asdict(),
                "in_time_percent": service.percents(target),
                "refused_percent": 100 * service.refused_share,
                "mean_travel_s": service.mean_travel_s,
                "meets_target": service.meets(target),
                "carried_passengers": service.carried,
                "paid_s": service.paid_s,
                "distance_m": service.distance_m,
                "money": money_entry(service.money),
            }
            for service in services
        ],
        "target": target._asdict(),
    }
