"""What the solver is measured on: draws from the demo map, or a folder of instances."""

import json
import sys
from argparse import ArgumentParser
from dataclasses import replace
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple

from fmt_desktop._paths import RUSH_HOUR, WHOLE_DAY, resource
from fmt_desktop._planning.fill import with_random_requests, with_random_vehicles
from fmt_desktop._planning.named_problem import one_trip_problem
from fmt_desktop._planning.road_access import access_of
from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._scenario import edits, file, matrix
from fmt_desktop._scenario.model import Charger, Request, Rules, Stop
from fmt_desktop._scenario.shift import RateStep
from solver import Policy, Problem
from solver._compiling.loading import cores
from tests.benchmarks import cordeau
from tests.benchmarks.shift_scores import Score

# Vehicles, passengers and stops in the paper's Tables 4 and 5.
SMALL_SIZES = [
    (4, 5, 5), (4, 6, 6), (4, 7, 7), (4, 8, 8), (5, 6, 6), (5, 7, 7), (5, 8, 8), (6, 7, 7), (6, 8, 8), (7, 10, 10),
]  # fmt: skip
LARGE_SIZES = [
    (6, 30, 30), (6, 35, 35), (6, 40, 40), (8, 40, 25), (8, 50, 30), (9, 55, 32), (9, 63, 34), (10, 68, 25),
    (10, 75, 30), (10, 78, 18), (11, 84, 27), (12, 90, 30), (12, 94, 21), (13, 100, 22), (14, 104, 25),
    (14, 110, 40), (15, 115, 35), (16, 123, 19), (17, 130, 28), (18, 134, 37), (18, 140, 26), (19, 147, 17),
    (20, 156, 23), (25, 180, 27), (30, 200, 32), (35, 250, 16), (40, 240, 26), (40, 250, 25), (45, 260, 37),
    (45, 300, 25),
]  # fmt: skip


class Instance(NamedTuple):
    name: str
    problem: Problem
    best_known_s: int | None = None


class ShiftInstance(NamedTuple):
    name: str
    problem: Problem
    policy: Policy
    known: dict[str, Score]
    """What other methods reached, by their labels. `best` is with every request known."""


def rush_hour(vehicles=None, requests=None):
    """As shipped, or with that many drawn anew."""
    scenario = file.load(resource(RUSH_HOUR)).scenario
    if vehicles is not None:
        scenario = with_random_vehicles(scenario.changed(vehicles=()), vehicles, 1, seats=8, range_km=60)
    if requests is not None:
        scenario = with_random_requests(scenario.changed(requests=()), requests, 1, at_stops=True)
    return scenario


@cache
def _demo():
    return rush_hour().changed(vehicles=(), requests=())


def drawn_scenario(vehicles, passengers, stops, seed, rules=None):
    """As in the paper: 8 seats, 30 km, and everyone waiting now. Each stop has a passenger, and None means no stops."""
    random = Random(f"{vehicles} {passengers} {stops} {seed}")
    scenario = _demo().changed(rules=rules or Rules(one_trip=True))
    scenario = with_random_vehicles(scenario, vehicles, random.getrandbits(30), seats=8, range_km=30)
    if stops is None:
        return with_random_requests(scenario, passengers, random.getrandbits(30), at_stops=False)
    if stops > len(scenario.stops):
        extra = with_random_requests(scenario, stops - len(scenario.stops), random.getrandbits(30), at_stops=False)
        scenario = edits.add(scenario, "stop", *(Stop(id=f"X{r.id}", lat=r.lat, lon=r.lon) for r in extra.requests))
    chosen = random.sample(scenario.stops, stops)
    chosen += random.choices(chosen, k=passengers - stops)
    requests = [Request(id=f"R{number}", stop=stop.id) for number, stop in enumerate(chosen, 1)]
    return scenario.changed(requests=requests)


def drawn(*arguments):
    return one_trip_problem(access_of(drawn_scenario(*arguments))).problem


def varied(vehicles, passengers, seed=1):
    """One fleet with dwell and boarding times, and in turn each thing that the paper leaves out."""
    random, rules = Random(seed), Rules(max_travel_min=30, dwell_s=20, board_s=4)
    stops = min(30, passengers // 2)
    plain = drawn(vehicles, passengers, stops, seed, rules)

    def with_requests(change, requests=plain.requests):
        return replace(plain, requests=[replace(request, **change(request)) for request in requests])

    def asked(earliest_s, latest_s):
        return lambda request: {"requested_s": request.requested_s + random.randint(earliest_s, latest_s)}

    def mixed(vehicle):
        late_s = random.choice([0, 0, 120, 300])
        seats, range_m = random.choice([6, 8, 8, 16]), random.choice([8_000, 15_000, 30_000])
        return replace(vehicle, seats=seats, range_m=range_m, available_s=vehicle.available_s + late_s)

    pins = dict(zip(random.sample(range(passengers), vehicles // 3), range(vehicles), strict=False))
    problems = {
        "dwell times": plain,
        "waiting up to 10 min": with_requests(asked(-600, 0)),
        "booked up to 5 min ahead": with_requests(asked(-300, 300)),
        "booked up to 20 min ahead": with_requests(asked(0, 1200)),
        "parties": with_requests(
            lambda _: {"party": random.choice([1, 1, 2, 3])}, plain.requests[: passengers * 4 // 7]
        ),
        "pins": replace(plain, requests=[replace(r, vehicle=pins.get(i)) for i, r in enumerate(plain.requests)]),
        "mixed fleet": replace(plain, vehicles=[mixed(vehicle) for vehicle in plain.vehicles]),
        "too few seats": replace(plain, vehicles=plain.vehicles[: vehicles * 2 // 3]),
        "10 min limit": replace(plain, max_travel_s=600),
        "door to door": drawn(vehicles, passengers, None, seed, rules),
    }
    return [Instance(name, problem) for name, problem in problems.items()]


def _with_even_demand(scenario, requests):
    start_s = scenario.rules.start_s
    rates = [RateStep(from_s=start_s, per_hour=requests / 4), RateStep(from_s=start_s + 4 * 3600, per_hour=0)]
    return scenario.changed(shift=scenario.shift.changed(demand="generator", rates=rates))


def morning(vehicles, requests, draw=1):
    """Four hours with the rush-hour demo's stops, rules and traffic, and a 50 kW plug for every five vehicles."""
    scenario = _with_even_demand(rush_hour(vehicles, 0), requests)
    charger = Charger(id="C1", station="main", plugs=vehicles // 5, kw=50)
    return scenario.changed(chargers=[charger], shift=scenario.shift.changed(demand_seed=draw))


def drawn_shifts(draw):
    """The whole-day demo, and four hours on its map without what the peers cannot model."""
    day = file.load(resource(WHOLE_DAY)).scenario
    plain = day.changed(requests=(), vehicles=(), chargers=())
    plain = plain.changed(shift=day.shift.changed(traffic=(), max_ride_min=None, demand_seed=draw))
    one_way = plain.changed(shift=plain.shift.changed(from_station_percent=0, train_percent=0))
    scenarios = {"whole-day demo": day}
    for kind, scenario in (("to the station", one_way), ("trains", plain)):
        for vehicles in (5, 10):
            fleet = with_random_vehicles(scenario, vehicles, draw, seats=8, range_km=500)
            scenarios[f"{kind}, {vehicles} vehicles"] = _with_even_demand(fleet, 250)
    return [ShiftInstance(name, set_up(one).problem(demand_of(one)), Policy(), {}) for name, one in scenarios.items()]


def _files(folder, pattern, *suffixes):
    """Each with its entry in the `reference.json` beside them, if there is one."""
    reference = folder / "reference.json"
    known = json.loads(reference.read_text()) if reference.exists() else {}
    paths = sorted(path for suffix in suffixes for path in folder.glob(pattern + suffix) if path != reference)
    return [(path, known.get(path.stem, {})) for path in paths]


def in_folder(folder: Path, pattern="*"):
    """The reference may give each one's `best_s`."""
    return [
        Instance(path.stem, matrix.from_bytes(path.read_bytes(), path.name).problem, known.get("best_s"))
        for path, known in _files(folder, pattern, ".json")
    ]


def shifts_in_folder(folder: Path, patterns=("*",)):
    """Shift instances and Cordeau's files. The reference may give `refused` and `cost` under any labels."""
    files = {path: known for pattern in patterns for path, known in _files(folder, pattern, ".json", ".txt")}
    return [_read_shift(*entry) for entry in files.items()] or sys.exit(f"{folder}: no instance matches")


def _read_shift(path, known):
    scores = {label: Score(figures["refused"], figures["cost"]) for label, figures in known.items()}
    if "optimal" in scores:
        scores["best"] = scores.pop("optimal")
    if path.suffix == ".txt":
        return ShiftInstance(path.stem, cordeau.problem_from(path.read_text()), Policy(), scores)
    instance = matrix.from_bytes(path.read_bytes(), path.name, shift=True)
    return ShiftInstance(path.stem, instance.problem, instance.policy, scores)


def options(description, seconds):
    """The options of every benchmark that takes any one-trip instances."""
    parser = ArgumentParser(description=description)
    parser.add_argument("--folder", type=Path, help="of matrix instances (default: draws from the demo map)")
    parser.add_argument("--pattern", default="*", help="of their names, such as 'large-*'")
    parser.add_argument("--draw", type=int, default=1, help="which draw from the demo map (default: %(default)s)")
    parser.add_argument("--varied", type=int, nargs=2, metavar=("VEHICLES", "PASSENGERS"), help="draw the whole model")
    parser.add_argument("--seconds", type=float, default=seconds, help="for each solve (default: %(default)s)")
    return parser


def shift_options(description, seconds=None):
    """The options of every benchmark that takes shifts. Those that plan them have `seconds`."""
    parser = ArgumentParser(description=description)
    parser.add_argument("--folder", type=Path, help="of shift instances or Cordeau's files (default: the demo map)")
    parser.add_argument("--pattern", nargs="+", default=["*"], help="of their names, such as 'ahead-*' 'trains-*'")
    if seconds is not None:
        parser.add_argument("--draw", type=int, default=1, help="which draw from the demo map (default: %(default)s)")
        parser.add_argument("--seconds", type=float, default=seconds, help="for each plan (default: %(default)s)")
        parser.add_argument("--threads", type=int, default=cores(), help="(default: %(default)s, one for each core)")
    return parser


def chosen_shifts(arguments):
    return shifts_in_folder(arguments.folder, arguments.pattern) if arguments.folder else drawn_shifts(arguments.draw)


def chosen(arguments, sizes=LARGE_SIZES[2::3]):
    if arguments.varied:
        return varied(*arguments.varied, arguments.draw)
    if not arguments.folder:
        return [Instance(" × ".join(map(str, size)), drawn(*size, arguments.draw)) for size in sizes]
    return in_folder(arguments.folder, arguments.pattern) or sys.exit(f"{arguments.folder}: no instance matches")
