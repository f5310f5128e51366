"""The commands on a whole shift, but for the sweep: `plan`, `simulate` and `matrix --shift`."""

import json
from argparse import Namespace
from pathlib import Path

from fmt_desktop._cli.console import errors_of, load_solver, stop_on_interrupt, warn
from fmt_desktop._cli.shift_output import shift_document, shift_text
from fmt_desktop._files import is_archive, read_bytes
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.run import plan_shift, simulate_shift
from fmt_desktop._planning.shift.setup import Setup, set_up
from fmt_desktop._scenario import file, matrix
from fmt_desktop._scenario.matrix import MatrixInstance


def shift_of(data: bytes, path: Path) -> Setup | MatrixInstance:
    """From a scenario's file or a shift instance. Its warnings are printed."""
    shift: Setup | MatrixInstance
    if is_archive(data):
        scenario = file.from_bytes(data, str(path)).scenario
        with errors_of(path):
            shift = set_up(scenario)
            demand_of(scenario)  # a fault here should not wait for the solver to be compiled
    else:
        shift = matrix.from_bytes(data, str(path), shift=True)
    warn(shift.warnings)
    return shift


def plan(arguments: Namespace) -> None:
    path, data = arguments.file, read_bytes(arguments.file)
    shift = shift_of(data, path)
    load_solver(shift=True)
    with errors_of(path), stop_on_interrupt() as stop:
        outcome = plan_shift(
            shift,
            name=path.name,
            seconds=arguments.seconds,
            iterations=arguments.iterations,
            seed=arguments.seed,
            stop=stop,
        )
    _log_and_print(outcome, shift, data, arguments)


def simulate(arguments: Namespace) -> None:
    path, data = arguments.file, read_bytes(arguments.file)
    shift = shift_of(data, path)
    load_solver(shift=True)
    with errors_of(path):
        outcome = simulate_shift(shift, name=path.name, seconds=arguments.seconds, seed=arguments.seed)
    _log_and_print(outcome, shift, data, arguments)


def _log_and_print(outcome: Outcome, shift: Setup | MatrixInstance, data: bytes, arguments: Namespace) -> None:
    run_id = None
    try:
        run_id = arguments.recorder.record(outcome.run, data if isinstance(shift, Setup) else shift)
    finally:  # a log that fails must not cost the result
        print(json.dumps(shift_document(outcome, run_id, shift)) if arguments.json else shift_text(outcome, run_id))


def print_instance(path: Path) -> None:
    scenario = file.load(path).scenario
    with errors_of(path):
        setup = set_up(scenario)
        named = setup.named(demand_of(scenario))
    warn([*setup.warnings, *matrix.left_unsaid(named.problem, setup.policy)])
    places = scenario.places()
    coordinates = [places[ref] for ref in named.locations]
    print(
        json.dumps(matrix.to_document(named.problem, named.vehicle_ids, named.request_ids, coordinates, setup.policy))
    )
