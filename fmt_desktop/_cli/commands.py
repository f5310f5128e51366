"""What each command does. None needs a display."""

import json
from argparse import Namespace
from pathlib import Path

from fmt_desktop._cli import output
from fmt_desktop._cli.console import errors_of, load_solver, stop_on_interrupt, tell, warn
from fmt_desktop._files import is_archive, keep_previous, read_bytes, write_atomically
from fmt_desktop._paths import DEMO, RUSH_HOUR, WHOLE_DAY, resource
from fmt_desktop._planning.named_problem import NamedProblem, instance_problem, one_trip_problem
from fmt_desktop._planning.road_access import access_of
from fmt_desktop._planning.run import solve_named
from fmt_desktop._results import Settings
from fmt_desktop._scenario import file
from fmt_desktop._scenario import matrix as matrix_file
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.wording import shift_advice


def demo(arguments: Namespace) -> None:
    data = read_bytes(resource(WHOLE_DAY if arguments.whole_day else RUSH_HOUR if arguments.rush_hour else DEMO))
    warn(keep_previous(arguments.out, data))
    write_atomically(arguments.out, data)
    invented = f"vehicles, passengers{', trains' * arguments.whole_day} and bus lines"
    tell(f"Wrote {arguments.out}. Its streets and stops are real; its {invented} are invented.")


def new(arguments: Namespace) -> None:
    from fmt_desktop._cli.new import new_scenario

    new_scenario(arguments, tell)


def matrix(arguments: Namespace) -> None:
    if arguments.shift:
        from fmt_desktop._cli import shifts

        shifts.print_instance(arguments.file)
        return
    scenario = file.load(arguments.file).scenario
    named = _named(scenario, arguments.file, every_stop=True)
    places = scenario.places()
    coordinates = [places[ref] for ref in named.locations]
    print(json.dumps(matrix_file.to_document(named.problem, named.vehicle_ids, named.request_ids, coordinates)))


def solve(arguments: Namespace) -> None:
    path, data = arguments.file, read_bytes(arguments.file)
    source: Scenario | matrix_file.MatrixInstance
    if is_archive(data):
        source = file.from_bytes(data, str(path)).scenario
        named = _named(source, path)
        warn(f"{advice} See: fmt-desktop plan" for advice in filter(None, [shift_advice(source)]))
    else:
        source = matrix_file.from_bytes(data, str(path))
        named = instance_problem(source, path.name)
        warn(source.warnings)
    load_solver()
    settings = Settings(
        method=arguments.method, seed=arguments.seed, seconds=arguments.seconds, iterations=arguments.iterations
    )
    with stop_on_interrupt() as stop:
        run = solve_named(named, settings, stop)
    run_id = None
    try:
        run_id = arguments.recorder.record(run, data if isinstance(source, Scenario) else source)
    finally:  # a log that fails must not cost the plan
        document = output.run_document(run, run_id, source) if arguments.json else None
        print(output.run_text(run, source) if document is None else json.dumps(document))


def plan(arguments: Namespace) -> None:
    from fmt_desktop._cli import shifts

    shifts.plan(arguments)


def simulate(arguments: Namespace) -> None:
    from fmt_desktop._cli import shifts

    shifts.simulate(arguments)


def sweep(arguments: Namespace) -> None:
    from fmt_desktop._cli.sweep import sweep_fleets

    sweep_fleets(arguments)


def export(arguments: Namespace) -> None:
    from fmt_desktop._cli.export import export_plan  # loads Qt, to paint with

    export_plan(arguments)


def history(arguments: Namespace) -> None:
    from fmt_desktop._history.log import Log  # `solve` leaves this slow import to its recorder

    runs = Log(arguments.log).summaries()
    if arguments.json:
        print(json.dumps([run._asdict() | {"started": run.started.isoformat(timespec="seconds")} for run in runs]))
    elif runs:
        print(output.history_text(runs))
    else:
        tell(f"No runs in {arguments.log} yet.")


def _named(scenario: Scenario, path: Path, *, every_stop: bool = False) -> NamedProblem:
    with errors_of(path):
        named = one_trip_problem(access_of(scenario), every_stop=every_stop)
    warn(named.off_road.values())
    return named
