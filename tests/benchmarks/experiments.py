"""The paper's two experiments and its Figs. 2 and 3, at its sizes, on draws from the demo map."""

from argparse import ArgumentParser
from contextlib import closing
from statistics import mean
from time import perf_counter

from fmt_desktop._planning.ground import prepare
from fmt_desktop._planning.run import solve_named
from fmt_desktop._planning.yardstick import saving_of
from fmt_desktop._results import Settings
from solver import evaluate, solve
from solver._edge_model import solve_edge_model
from solver._hga.thread_pool import ThreadPool
from solver._hga.trip.encoding import Encoding
from solver._hga.trip.recipe import HGA, PAPER
from solver._hga.trip.search import TripSearch
from tests.benchmarks.instances import LARGE_SIZES, SMALL_SIZES, drawn, drawn_scenario
from tests.benchmarks.tables import header, over, row

PATIENCE = 100  # iterations without a better plan; the paper does not give its own rule for ending


def until_stalled(problem, recipe):
    """On one thread: the total, and the seconds that it took."""
    began = perf_counter()
    with closing(ThreadPool(1)) as thread_pool:
        search = TripSearch(Encoding(problem), recipe, 1, None, thread_pool)
        best, since = search.best, 0
        for _ in search.pauses():
            if search.best is not best or not search.population:
                best, since = search.best, search.iterations
            if search.iterations - since >= PATIENCE:
                break
    assert best.score.unserved == 0
    return best.score.cost, perf_counter() - began


def measure(problem, seconds):
    """Deviations are from the optimum, or from the lower bound where the optimum was not proved."""
    exact = solve(problem, method="exact", seconds=seconds)
    (paper_s, paper_time), (hga_s, hga_time) = (until_stalled(problem, recipe) for recipe in (PAPER, HGA))
    deviations = over(paper_s, exact.lower_bound_s), over(hga_s, exact.lower_bound_s)
    return exact.optimal, *deviations, paper_time, hga_time, exact.elapsed_s


def experiment(title, sizes, draws, seconds):
    def summary(measured):
        optimal, paper, hga, *times = zip(*measured, strict=True)
        deviations = f"{mean(paper):.2f}%", f"{mean(hga):.2f}%"
        return f"{sum(optimal)} of {len(optimal)}", *deviations, *(f"{mean(each):.2f}" for each in times)

    print(f"### {title}\n")
    header(
        "Vehicles × passengers × stops",
        "Nodes",
        "Proved",
        "`paper`",
        "`hga`",
        "`paper` (s)",
        "`hga` (s)",
        "`exact` (s)",
    )
    everything = []
    for size in sizes:
        measured = [measure(drawn(*size, seed), seconds) for seed in range(1, draws + 1)]
        everything += measured
        row(" × ".join(map(str, size)), size[0] + size[1] + 1, *summary(measured))
    row("All", "", *summary(everything))
    print()


def yardsticks(draws):
    """Means over the passengers who have a way today: by the demo's invented bus lines, or on foot."""
    print("### Experiment 2 against the car and today's transit\n")
    header("Vehicles × passengers × stops", "Seat use", "Car (min)", "Ours (min)", "Transit (min)", "Saved")
    everything = []
    for size in LARGE_SIZES:
        reports = [
            solve_named(prepare(drawn_scenario(*size, seed)).named, Settings(iterations=PATIENCE), prove=False).report
            for seed in range(1, draws + 1)
        ]
        everything += reports
        row(" × ".join(map(str, size)), *_against_today(reports))
    row("All", *_against_today(everything))
    print()


def _against_today(reports):
    people = [one for report in reports for one in report.passengers if one.saving_s is not None]
    saving, seat_use = saving_of(people), mean(report.totals.carried / 8 / report.totals.fleet for report in reports)
    times_s = mean(one.direct_s for one in people), saving.travel_s, saving.transit_s
    return f"{seat_use:.0%}", *(f"{time_s / 60:.1f}" for time_s in times_s), f"{saving.share:.0%}"


def cross_check(seconds):
    print("### The edge model against `exact`\n")
    header("Vehicles × passengers × stops", "`exact` total", "Edge model's total", "`exact` (s)", "Edge model (s)")
    for size in SMALL_SIZES:
        problem = drawn(*size, 1)
        exact, began = solve(problem, method="exact", seconds=seconds), perf_counter()
        plan, finished = solve_edge_model(problem, seconds)
        took = f"{perf_counter() - began:.2f}" if finished else "unfinished"
        total_s = plan and evaluate(problem, plan).total_travel_s
        row(" × ".join(map(str, size)), exact.evaluation.total_travel_s, total_s, f"{exact.elapsed_s:.2f}", took)


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=5, help="of each size (default: %(default)s)")
    parser.add_argument("--seconds", type=float, default=3, help="for `exact` (default: %(default)s)")
    parser.add_argument("--edge-seconds", type=float, default=10, help="for the edge model (default: %(default)s)")
    arguments = parser.parse_args()
    experiment("Experiment 1", SMALL_SIZES, arguments.draws, arguments.seconds)
    experiment("Experiment 2", LARGE_SIZES, arguments.draws, arguments.seconds)
    yardsticks(arguments.draws)
    cross_check(arguments.edge_seconds)
