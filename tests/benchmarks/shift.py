"""A 4-hour shift: its speed, how that scales, and its service beside a nearest-vehicle dispatcher."""

from argparse import ArgumentParser
from functools import partial
from statistics import mean
from time import perf_counter

from fmt_desktop._planning.shift.demand import demand_of
from fmt_desktop._planning.shift.report import report_on_shift
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._scenario.shift import RateStep
from solver import Plan
from solver._evaluate import evaluate_route
from solver._kernels import load_kernels
from solver._plan import riders_aboard
from solver._shift.dispatcher import plan_by_hga, simulate
from tests.benchmarks.desk import rush_hour
from tests.benchmarks.tables import header, row


def one_by_one(problem, start, seed, *, nearest):
    """Each new request goes to the vehicle with room that can be there first, or else to where it adds least time.

    It sees the same vehicles, later trips and limits as the product's dispatcher, but never changes its mind.
    """
    routes, aboard = list(start.routes), riders_aboard(problem)
    planned = {index for route in (*routes, *aboard) for index in route}

    def drive(vehicle, route):
        _, trips, broken, _ = evaluate_route(problem, vehicle, route, aboard[vehicle])
        # The imaginary riders that stand for a vehicle's time are the product's idea, so they do not count here.
        real = (trip for trip in trips if problem.requests[trip.request].boarded_s != 0)
        return None if broken else sum(problem.requests[trip.request].party * trip.travel_s for trip in real)

    for index, request in enumerate(problem.requests):
        if index in planned:
            continue
        there_s = [v.available_s + problem.duration_s[v.location, request.location] for v in problem.vehicles]
        options = []
        for vehicle in sorted(range(len(routes)), key=there_s.__getitem__):
            route, before_s = routes[vehicle], drive(vehicle, routes[vehicle]) or 0
            for tried in ((*route[:at], index, *route[at:]) for at in range(len(route) + 1)):
                if (after_s := drive(vehicle, tried)) is not None:
                    options.append((after_s - before_s, vehicle, tried))
            if nearest and options:
                break
        if options:
            _, vehicle, routes[vehicle] = min(options)
    return Plan(tuple(routes))


PLANNERS = {
    "HGA": plan_by_hga,
    "Nearest vehicle": partial(one_by_one, nearest=True),
    "Cheapest insertion": partial(one_by_one, nearest=False),
}


def morning(vehicles, requests):
    """The rush-hour demo's stops, rules and traffic, with even demand and a 50 kW charger for every five vehicles."""
    scenario = rush_hour(vehicles, 0)
    start_s = scenario.rules.start_s
    rates = [RateStep(from_s=start_s, per_hour=requests / 4), RateStep(from_s=start_s + 4 * 3600, per_hour=0)]
    return scenario.changed(shift=scenario.shift.changed(rates=rates, chargers=vehicles // 5, charger_kw=50))


def measure(scenario, draw, planner):
    began = perf_counter()
    setup, requests = set_up(scenario), demand_of(scenario, draw)
    report = report_on_shift(setup, requests, simulate(setup.shift(requests), planner=planner), ())
    assert not report.violations
    figures = report.figures
    return (
        len(requests),
        perf_counter() - began,
        figures.mean_travel_s / 60,
        figures.unserved,
        figures.distance_m / 1000,
    )


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=5, help="of the demand (default: %(default)s)")
    draws = parser.parse_args().draws
    load_kernels()
    header("Vehicles", "Dispatcher", "Draws", "Requests", "Takes (s)", "Mean travel (min)", "Refused", "Driven (km)")
    taken_s = {}
    for vehicles, requests, count in ((30, 1000, draws), (14, 1000, draws), (45, 1000, draws), (300, 10_000, 1)):
        for name, planner in list(PLANNERS.items())[: 1 if vehicles > 100 else None]:
            measured = [measure(morning(vehicles, requests), draw, planner) for draw in range(count)]
            asked, taken_s[vehicles, name], travel, refused, km = map(mean, zip(*measured, strict=True))
            row(
                vehicles,
                name,
                count,
                f"{asked:,.0f}",
                f"{taken_s[vehicles, name]:.1f}",
                f"{travel:.2f}",
                f"{refused:.1f}",
                f"{km:,.0f}",
            )
    print(f"\nTen times the requests and vehicles take {taken_s[300, 'HGA'] / taken_s[30, 'HGA']:.1f} times as long.")
