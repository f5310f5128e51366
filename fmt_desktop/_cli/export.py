"""The export command."""

from argparse import Namespace
from collections.abc import Collection

from fmt_desktop._cli.console import errors_of, load_solver, tell, warn
from fmt_desktop._errors import UserError
from fmt_desktop._files import write_atomically
from fmt_desktop._history.log import Log
from fmt_desktop._planning.ground import prepare, reopen, with_one_trip
from fmt_desktop._planning.one_more import one_more_vehicle
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.run import solve_named
from fmt_desktop._reports.driver_sheets import chosen_vehicles, date_warning
from fmt_desktop._reports.export import export
from fmt_desktop._reports.formats import FORMATS
from fmt_desktop._reports.offscreen import start_painting
from fmt_desktop._results import Settings
from fmt_desktop._scenario import file
from fmt_desktop._scenario.wording import shift_advice

_WITHOUT_A_MAP = [name for name, kind in FORMATS.items() if kind.suffix in (".csv", ".xlsx")]


def export_plan(arguments: Namespace) -> None:
    wanted = {name: path for name in FORMATS if (path := getattr(arguments, name))}
    if not wanted:
        raise UserError(f"Name what to write, with one or more of {', '.join(f'--{name}' for name in FORMATS)}.")
    if arguments.vehicle and "sheets" not in wanted:
        raise UserError("--vehicle chooses whose driver's sheet is written. Add --sheets OUT.pdf.")
    taken = {path.resolve() for path in (arguments.file, arguments.log) if path}
    for path in wanted.values():
        if path.resolve() in taken:
            raise UserError(f"{path}: is named twice. Give each export a file of its own.")
        taken.add(path.resolve())
    outcome = _logged(arguments, wanted) if arguments.file is None else _saved_or_solved(arguments)
    if any(FORMATS[name].suffix in (".pdf", ".png") for name in wanted):
        start_painting()
    if "sheets" in wanted:
        chosen_vehicles(outcome, arguments.vehicle)  # before anything is written
        warn(filter(None, [date_warning(outcome)]))
    one_more = None
    if "report" in wanted and not arguments.without_one_more:
        load_solver(shift=outcome.is_shift)
        tell("Working out what one more vehicle buys.")
        one_more = one_more_vehicle(outcome)
    for name, path in wanted.items():
        options = {"names": arguments.names, "vehicles": arguments.vehicle, "one_more": one_more}
        write_atomically(path, export(name, outcome, **options))
        tell(f"Wrote {path}.")


def _logged(arguments: Namespace, wanted: Collection[str]) -> Outcome:
    log = Log(arguments.log)
    run, scenario = log.reopen(arguments.run)
    if scenario is not None:
        return reopen(scenario, run)[1]
    which = f"{arguments.log}: run {arguments.run}"
    if not run.is_shift:
        raise UserError(f"{which} was on a matrix instance. Use solve --json for its plan.")
    if not set(wanted).issubset(_WITHOUT_A_MAP):
        offered = ", ".join(f"--{name}" for name in _WITHOUT_A_MAP)
        raise UserError(f"{which} was on a shift instance, which has no map. It gives only {offered}.")
    return Outcome.of_run(log.shift_instance(arguments.run), run)


def _saved_or_solved(arguments: Namespace) -> Outcome:
    scenario, plan, _ = file.load(arguments.file)
    advice = shift_advice(scenario)
    # Without a plan, one trip is solved, as `solve` does, unless that would not do the requests justice.
    scenario = with_one_trip(scenario) if plan is None and not advice else scenario
    with errors_of(arguments.file):
        ground = prepare(scenario)
    if advice and scenario.rules.one_trip:
        warn([f"{advice} See: fmt-desktop plan, then export --run"])
    if plan is not None:
        return ground.outcome_of_saved(plan)
    tell(f"{arguments.file} has no saved plan, so it is solved first.")
    run = solve_named(ground.named, Settings())
    Log(arguments.log, tell).record(run, scenario)
    return ground.outcome_of_run(run)
