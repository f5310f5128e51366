"""Dispatch with fixed work, each request known from when it is booked: its service, its speed, and how that scales."""

import sys
from statistics import mean

from fmt_desktop._planning.figures import figures_of
from fmt_desktop._planning.shift.run import simulate_shift
from fmt_desktop._planning.shift.setup import set_up
from solver import simulate
from solver._compiling.loading import load_kernels
from tests.benchmarks import instances
from tests.benchmarks.shift_scores import UNEQUAL, cost_over, score
from tests.benchmarks.tables import header, row, timed

FLEETS, REQUESTS = (30, 14, 45), 1000


def against_reference(shifts, seed):
    """`best` had every request known. The other labels are taken to be dispatchers."""
    labels = sorted({label for shift in shifts for label in shift.known}, key=lambda label: (label == "best", label))
    titles = (f"`{label}`: refused; cost" for label in labels)
    header("Instance", "Refused", "Cost", "Time (s)", *titles, "Over the cheaper dispatcher")
    scores = []
    for name, problem, policy, known in shifts:
        shift, taken_s = timed(simulate, problem, policy, seed=seed)
        scores.append(ours := score(problem, shift.plan))
        cheaper = min((one for label, one in known.items() if label != "best"), key=lambda one: one.cost, default=None)
        others, above = (known.get(label, "") for label in labels), cost_over(ours, cheaper) if cheaper else ""
        row(name, ours.refused, f"{ours.cost:,}", f"{taken_s:.1f}", *others, above)
    print(f"\nRefused in all: {sum(ours.refused for ours in scores)}. {UNEQUAL}")
    for label in labels:
        both = zip(scores, (shift.known.get(label) for shift in shifts), strict=True)
        refused = [(ours.refused, theirs.refused) for ours, theirs in both if theirs]
        we, they = map(sum, zip(*refused, strict=True))
        print(f"On the {len(refused)} with `{label}`, it refuses {they} and we refuse {we}.")


def measure(scenario, seed):
    """The time includes the tables and the report."""
    report, taken_s = timed(lambda: simulate_shift(set_up(scenario), seed=seed).run.report)
    assert not report.violations, report.violations
    figures = figures_of(report, is_shift=True)
    return len(report.passengers), figures.refused, figures.mean_travel_s / 60, figures.distance_m / 1000, taken_s


def fleet_row(vehicles, requests, draws, seed):
    """Returns the mean time."""
    measured = [measure(instances.morning(vehicles, requests, draw), seed) for draw in range(1, draws + 1)]
    asked, refused, travel, km, taken_s = map(mean, zip(*measured, strict=True))
    row(vehicles, draws, f"{asked:,.0f}", f"{refused:.1f}", f"{travel:.2f}", f"{km:,.0f}", f"{taken_s:.1f}")
    return taken_s


def over_fleets(draws, seed, *, large):
    header("Vehicles", "Draws", "Requests", "Refused", "Mean travel (min)", "Driven (km)", "Time (s)")
    times_s = [fleet_row(vehicles, REQUESTS, draws, seed) for vehicles in FLEETS]
    if large:
        tenfold_s = fleet_row(10 * FLEETS[0], 10 * REQUESTS, 1, seed)
        print(f"\nTen times the requests and vehicles take {tenfold_s / times_s[0]:.1f} times as long.")


def main():
    parser = instances.shift_options(__doc__)
    parser.add_argument("--seed", type=int, default=1, help="of the search (default: %(default)s)")
    parser.add_argument("--draws", type=int, default=3, help="of the generated demand (default: %(default)s)")
    parser.add_argument("--large", action="store_true", help="also generate 10,000 requests for 300 vehicles")
    arguments = parser.parse_args()
    load_kernels(shift=True)
    if not arguments.folder:
        over_fleets(arguments.draws, arguments.seed, large=arguments.large)
    elif live := [s for s in instances.shifts_in_folder(arguments.folder, arguments.pattern) if s.policy.period_s]:
        against_reference(live, arguments.seed)
    else:
        sys.exit(f"{arguments.folder}: no instance that matches has a period")
