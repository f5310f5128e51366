"""The export command."""

from argparse import Namespace
from collections.abc import Callable

from fmt_desktop._errors import UserError
from fmt_desktop._files import write_atomically
from fmt_desktop._history.log import Log
from fmt_desktop._planning.outcome import Outcome, prepare
from fmt_desktop._planning.run import solve_case
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._reports.export import export
from fmt_desktop._reports.formats import FORMATS
from fmt_desktop._reports.offscreen import start_painting
from fmt_desktop._results import Settings
from fmt_desktop._scenario import file


def export_plan(arguments: Namespace, tell: Callable[[str], None]) -> None:
    wanted = {name: path for name in FORMATS if (path := getattr(arguments, name))}
    if not wanted:
        raise UserError(f"Name what to write, with one or more of {', '.join(f'--{name}' for name in FORMATS)}.")
    taken = {path.resolve() for path in (arguments.file, arguments.log) if path}
    for path in wanted.values():
        if path.resolve() in taken:
            raise UserError(f"{path}: is named twice. Give each export a file of its own.")
        taken.add(path.resolve())
    outcome = _logged(arguments) if arguments.file is None else _saved_or_solved(arguments, tell)
    if any(FORMATS[name].suffix in (".pdf", ".png") for name in wanted):
        start_painting()
    for name, path in wanted.items():
        write_atomically(path, export(name, outcome))
        tell(f"Wrote {path}.")


def _logged(arguments: Namespace) -> Outcome | ShiftOutcome:
    run, scenario = Log(arguments.log).reopen(arguments.run)
    if scenario is None:
        raise UserError(
            f"{arguments.log}: run {arguments.run} was on a matrix instance. Use solve --json for its plan."
        )
    return ShiftOutcome(scenario, run) if run.is_shift else prepare(scenario).outcome_of_run(run)


def _saved_or_solved(arguments: Namespace, tell: Callable[[str], None]) -> Outcome:
    scenario, plan = file.load(arguments.file)
    try:
        ground = prepare(scenario)
    except UserError as error:
        raise UserError(f"{arguments.file}: {error}") from error
    if plan is not None:
        return ground.outcome_of_saved(plan)
    tell(f"{arguments.file} has no saved plan, so it is solved first.")
    run = solve_case(ground.case, Settings())
    Log(arguments.log, tell).record(run, scenario)
    return ground.outcome_of_run(run)
