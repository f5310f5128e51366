"""A shift's plan against VROOM and OR-Tools, with every request known, scored by our evaluator.

VROOM minimises the vehicles' time, on as many threads as we have. OR-Tools has the true objective and one thread, and
starts from VROOM's routes without being charged for them. A linear program then gives both their best times, also free.
"""

from collections import defaultdict
from statistics import mean

from solver import NO_ROAD, simulate
from solver._compiling.loading import load_kernels
from tests.benchmarks import instances
from tests.benchmarks.shift_scores import UNEQUAL, cost_over, score
from tests.benchmarks.tables import header, over, row, timed

PEERS = ("VROOM", "OR-Tools")


def beyond_the_peers(problem):
    requests, vehicles = problem.requests, problem.vehicles
    features = {
        "chargers": problem.chargers,
        "traffic": problem.traffic,
        "breaks": any(v.breaks_s for v in vehicles),
        "longest rides": any(one.max_ride_s is not None for one in (problem, *requests)),
        "pins": any(r.vehicle is not None for r in requests) or any(v.held_route or v.held_trips for v in vehicles),
        "missing roads": (problem.duration_s == NO_ROAD).any(),
    }
    return [name for name, is_used in features.items() if is_used]


def main():
    parser = instances.shift_options(__doc__, seconds=1)
    parser.add_argument("--peer-seconds", type=float, default=10, help="for each peer (default: %(default)s)")
    arguments = parser.parse_args()
    try:
        from tests.benchmarks.shift_peer_solvers import Stops, with_ortools, with_vroom
    except ImportError as error:
        print(f"Skipped: {error}. Install the peers with `uv sync --group peers`.")
        return
    load_kernels(shift=True)
    header("Instance", "Ours: refused; cost", *(cell for peer in PEERS for cell in (peer, "Over ours")), "Ahead")
    scores, times, threads = defaultdict(list), defaultdict(list), arguments.threads
    for name, problem, *_ in instances.chosen_shifts(arguments):
        if features := beyond_the_peers(problem):
            row(name, f"skipped: the peers' model has no {', '.join(features)}", *[""] * (2 * len(PEERS) + 1))
            continue
        stops = Stops(problem)
        shift, our_s = timed(simulate, problem, seconds=arguments.seconds, threads=threads)
        first, vroom_s = timed(with_vroom, stops, arguments.peer_seconds, threads)
        second, ortools_s = timed(with_ortools, stops, arguments.peer_seconds, first)
        plans = {"Ours": shift.plan, "VROOM": stops.plan_of(first), "OR-Tools": stops.plan_of(second)}
        scored = {side: score(problem, plan) for side, plan in plans.items()}
        for side, taken_s in zip(scored, (our_s, vroom_s, ortools_s), strict=True):
            scores[side].append(scored[side])
            times[side].append(taken_s)
        cells = (cell for peer in PEERS for cell in (scored[peer], cost_over(scored[peer], scored["Ours"])))
        row(name, scored["Ours"], *cells, " = ".join(side for side in scored if scored[side] == min(scored.values())))
    if scores:
        summarise(scores, times)


def summarise(scores, times):
    print(f"\n{UNEQUAL}\n")
    header("", "Refused in all", "Mean over ours, where as many are refused", "Ours is ahead in", "Mean time (s)")
    for side, own in scores.items():
        pairs = list(zip(own, scores["Ours"], strict=True)) if side in PEERS else []
        behind = [over(theirs.cost, ours.cost) for theirs, ours in pairs if theirs.refused == ours.refused]
        above = f"{mean(behind):+.2f}%" if behind else ""
        ahead = f"{sum(ours < theirs for theirs, ours in pairs)} of {len(pairs)}" if pairs else ""
        row(side, sum(one.refused for one in own), above, ahead, f"{mean(times[side]):.2f}")
