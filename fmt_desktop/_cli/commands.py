"""What each command does. None needs a display."""

import json
import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from fmt_desktop._cli import output
from fmt_desktop._errors import UserError
from fmt_desktop._files import is_archive, keep_previous, read_bytes, write_atomically
from fmt_desktop._paths import DEMO, RUSH_HOUR, resource
from fmt_desktop._planning.case import Case, case_of, case_of_matrix
from fmt_desktop._planning.run import solve_case
from fmt_desktop._planning.survey import survey
from fmt_desktop._results import Settings
from fmt_desktop._scenario import file
from fmt_desktop._scenario import matrix as matrix_file
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.wording import shift_advice
from solver._kernels import load_kernels


def demo(arguments: Namespace) -> None:
    data = read_bytes(resource(RUSH_HOUR if arguments.rush_hour else DEMO))
    _warn(keep_previous(arguments.out, data))
    write_atomically(arguments.out, data)
    _tell(
        f"Wrote {arguments.out}. Its streets and stops are real; its vehicles, passengers and bus lines are invented."
    )


def new(arguments: Namespace) -> None:
    from fmt_desktop._cli.new import new_scenario

    new_scenario(arguments, _tell)


def matrix(arguments: Namespace) -> None:
    scenario = file.load(arguments.file).scenario
    case = _case(scenario, arguments.file, every_stop=True)
    places = scenario.places()
    coordinates = [places[ref] for ref in case.locations]
    print(json.dumps(matrix_file.to_document(case.problem, case.vehicle_ids, case.request_ids, coordinates)))


def solve(arguments: Namespace) -> None:
    path, data = arguments.file, read_bytes(arguments.file)
    source: Scenario | matrix_file.MatrixInstance
    if is_archive(data):
        source = file.from_bytes(data, str(path)).scenario
        case = _case(source, path)
        _warn(f"{advice} See: fmt-desktop simulate" for advice in filter(None, [shift_advice(source)]))
    else:
        source = matrix_file.from_bytes(data, str(path))
        case = case_of_matrix(source, path.name)
        _warn(source.warnings)
    _load_solver()
    settings = Settings(
        method=arguments.method, seed=arguments.seed, seconds=arguments.seconds, iterations=arguments.iterations
    )
    with _stop_on_interrupt() as stop:
        run = solve_case(case, settings, stop)
    run_id = None
    try:
        run_id = arguments.recorder.record(run, data if isinstance(source, Scenario) else source)
    finally:  # a log that fails must not cost the plan
        print(json.dumps(output.run_document(run, run_id, source)) if arguments.json else output.run_text(run))


def simulate(arguments: Namespace) -> None:
    from fmt_desktop._cli.simulate import simulate_shift

    simulate_shift(arguments, _load_solver, _warn)


def export(arguments: Namespace) -> None:
    from fmt_desktop._cli.export import export_plan  # loads Qt, to paint with

    export_plan(arguments, _tell)


def history(arguments: Namespace) -> None:
    from fmt_desktop._history.log import Log  # `solve` leaves this slow import to its recorder

    runs = Log(arguments.log).summaries()
    if arguments.json:
        print(json.dumps([run._asdict() | {"started": run.started.isoformat(timespec="seconds")} for run in runs]))
    elif runs:
        print(output.history_text(runs))
    else:
        _tell(f"No runs in {arguments.log} yet.")


def _case(scenario: Scenario, path: Path, *, every_stop: bool = False) -> Case:
    try:
        case = case_of(survey(scenario), every_stop=every_stop)
    except UserError as error:
        raise UserError(f"{path}: {error}") from error
    _warn(case.off_road.values())
    return case


@contextmanager
def _stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Ctrl+C is the Stop button: it keeps the best plan so far. A second one quits."""
    pressed = Event()

    def on_interrupt(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)


def _load_solver() -> None:
    load_kernels(lambda: _tell("Compiling the solver. This happens once, and takes up to half a minute."))


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        _tell(f"Warning: {warning}")


def _tell(message: str) -> None:
    print(message, file=sys.stderr)
