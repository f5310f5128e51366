"""How good a shift's plan is with every request known, as `fmt-desktop simulate --seconds` makes it."""

import sys
from itertools import product
from statistics import mean

from solver import simulate
from solver._compiling.loading import load_kernels
from tests.benchmarks import instances
from tests.benchmarks.shift_scores import UNEQUAL, cost_over, score
from tests.benchmarks.tables import header, over, row, timed


def peak_memory_mb():
    from resource import RUSAGE_SELF, getrusage  # not on Windows

    return getrusage(RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def main():
    parser = instances.shift_options(__doc__, seconds=10)
    parser.add_argument("--seeds", type=int, default=1, help="runs of each instance (default: %(default)s)")
    arguments = parser.parse_args()
    shifts, seeds = instances.chosen_shifts(arguments), arguments.seeds
    load_kernels(shift=True)
    header("Instance", "Seed", "Refused", "Best known refused", "Cost", "Over best known", "Time (s)")
    runs = []
    for (name, problem, _, known), seed in product(shifts, range(1, seeds + 1)):
        shift, taken_s = timed(simulate, problem, seconds=arguments.seconds, seed=seed, threads=arguments.threads)
        ours, best = score(problem, shift.plan), known.get("best")
        runs.append((ours, best))
        best_refused, above = (best.refused, cost_over(ours, best)) if best else ("", "")
        row(name, seed, ours.refused, best_refused, f"{ours.cost:,}", above, f"{taken_s:.2f}")
    print(f"\nRefused in all, as a mean over the seeds: {sum(ours.refused for ours, _ in runs) / seeds:g}.")
    if compared := [(ours, best) for ours, best in runs if best]:
        more = sum(ours.refused - best.refused for ours, best in compared) / seeds
        print(f"That is {more:+g} against the best known. {UNEQUAL}")
    if behind := [over(ours.cost, best.cost) for ours, best in compared if ours.refused == best.refused]:
        among = f"in the {len(behind)} of {len(compared)} runs that refuse as many"
        print(f"Over best known, {among}: mean {mean(behind):+.3f}%, worst {max(behind):+.2f}%.")
    if sys.platform != "win32":
        print(f"Peak memory of the process: {peak_memory_mb():,.0f} MB.")
