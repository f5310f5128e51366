"""How good plans are, and how much of that is proved."""

from statistics import mean

from solver import solve
from solver._solve import METHODS
from tests.benchmarks import instances
from tests.benchmarks.tables import header, over, proved_gap, row


def main():
    parser = instances.options(__doc__, seconds=2)
    parser.add_argument("--method", choices=METHODS, default="hga")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    header("Instance", "Total (s)", "Unserved", "Over best known", "Proved gap", "Time (s)")
    gaps, behind, optimal = [], [], 0
    for name, problem, best_s in instances.chosen(arguments, instances.LARGE_SIZES):
        result = solve(problem, seconds=arguments.seconds, method=arguments.method, seed=arguments.seed)
        total_s, unserved = result.evaluation.total_travel_s, result.evaluation.unserved_passengers
        gaps.append(proved_gap(result))
        optimal += result.optimal
        behind += [] if best_s is None else [over(total_s, best_s)]
        known = "" if best_s is None else f"{behind[-1]:+.2f}%"
        proved = "optimal" if result.optimal else f"{gaps[-1]:.2f}%"
        row(name, total_s, unserved, known, proved, f"{result.elapsed_s:.2f}")
    print(f"\nProved gap: mean {mean(gaps):.2f}%, worst {max(gaps):.2f}%. Optimal: {optimal} of {len(gaps)}.")
    if behind:
        print(f"Over best known: mean {mean(behind):+.3f}%, worst {max(behind):+.2f}%.")
