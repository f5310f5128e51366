"""The `simulate` command."""

import json
from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Any

from fmt_desktop._errors import UserError, listed
from fmt_desktop._history.log import Log
from fmt_desktop._paths import DEMO, resource
from fmt_desktop._planning.shift.outcome import ShiftOutcome, run_shift
from fmt_desktop._planning.shift.report import warnings_of
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._planning.yardstick import saving_in_words
from fmt_desktop._scenario import file
from fmt_desktop._tables.shift_columns import SHIFT_FIGURES
from fmt_desktop._units import clock, counted


def simulate_shift(
    arguments: Namespace, load_solver: Callable[[], None], warn: Callable[[Iterable[str]], None]
) -> None:
    path = arguments.file or resource(DEMO)
    scenario = file.load(path).scenario
    try:
        setup = set_up(scenario)
        warn(warnings_of(setup))
        load_solver()
        outcome = run_shift(setup, arguments.seed)
    except UserError as error:
        raise UserError(f"{path}: {error}") from error
    run_id = None
    try:
        run_id = Log(arguments.log, lambda warning: warn([warning])).record(outcome.run, scenario)
    finally:  # a log that fails must not cost the result
        print(json.dumps(_document(outcome, run_id)) if arguments.json else _text(outcome, run_id))


def _document(outcome: ShiftOutcome, run_id: int | None) -> dict[str, Any]:
    rows, figures = outcome.report.passengers, asdict(outcome.figures)
    return {
        "requests": len(rows),
        "carried": sum(row.vehicle is not None for row in rows),
        "refused": sum(row.reason is not None for row in rows),
        "carried_passengers": figures.pop("carried"),
        "refused_passengers": figures.pop("refused"),
        **figures,
        "violations": [vars(row) for row in outcome.report.violations],
        "passengers": [vars(row) for row in rows if row.vehicle is not None],
        "refusals": [
            {"request": row.request, "time_s": row.refused_s, "reason": row.reason} for row in rows if row.reason
        ],
        "run": run_id,
        "seed": outcome.run.settings.seed,
        "elapsed_s": round(outcome.run.elapsed_s, 3),
    }


def _text(outcome: ShiftOutcome, run_id: int | None) -> str:
    report, (start_s, end_s) = outcome.report, outcome.span_s
    generated = " (generated)" * (outcome.scenario.shift.demand == "generator")
    refusals = [f"{row.request} at {row.place} is refused. {row.reason}" for row in report.passengers if row.reason]
    lines = [
        f"{outcome.scenario.name}: {clock(start_s)} to {clock(end_s - end_s % 60)},"
        f" {counted(len(report.vehicles), 'vehicle')}, {counted(len(report.passengers), 'request')}{generated}",
        "",
        *(f"{figure.name:18}{figure.text(outcome.figures)}" for figure in SHIFT_FIGURES),
        "",
        saving_in_words(report.passengers),
        *filter(None, [listed(refusals)]),
        *(row.message for row in report.violations),
    ]
    return "\n".join(lines if run_id is None else [*lines, "", f"Logged as run {run_id}."])
