"""How good plans are, and how much of that is proved."""

from statistics import mean

from solver import solve
from solver._solve import METHODS
from tests.benchmarks import instances
from tests.benchmarks.tables import header, over, proved_gap, row


def main():
    parser = instances.options(__doc__, seconds=2)
    parser.add_argument("--method", choices=METHODS, default="hga")
    parser.add_argument("--varied", type=int, nargs=2, metavar=("VEHICLES", "PASSENGERS"), help="try the whole model")
    arguments = parser.parse_args()
    header("Instance", "Total (s)", "Unserved", "Over best known", "Proved gap", "Time (s)")
    gaps, optimal = [], 0
    for name, problem, best_s in (
        instances.varied(*arguments.varied) if arguments.varied else instances.chosen(arguments)
    ):
        result = solve(problem, seconds=arguments.seconds, method=arguments.method)
        total_s, unserved = result.evaluation.total_travel_s, result.evaluation.unserved_passengers
        gaps.append(proved_gap(result))
        optimal += result.optimal
        known = "" if best_s is None else f"{over(total_s, best_s):+.2f}%"
        row(
            name,
            total_s,
            unserved,
            known,
            "optimal" if result.optimal else f"{gaps[-1]:.2f}%",
            f"{result.elapsed_s:.2f}",
        )
    print(f"\nProved gap: mean {mean(gaps):.2f}%, worst {max(gaps):.2f}%. Optimal: {optimal} of {len(gaps)}.")
