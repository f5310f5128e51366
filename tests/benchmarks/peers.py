"""`hga` against OR-Tools, PyVRP and VROOM: one thread and the same time for each, scored by our evaluator.

PyVRP and VROOM minimise the vehicles' time, not the passengers'. OR-Tools has the true objective, and starts from
VROOM's plan without being charged for it.
"""

from collections import defaultdict
from statistics import mean

from solver import evaluate, solve
from tests.benchmarks import instances
from tests.benchmarks.tables import header, over, row, timed

PEERS = ("OR-Tools", "PyVRP", "VROOM")


def is_paper_model(problem):
    times = {v.available_s for v in problem.vehicles} | {r.requested_s for r in problem.requests}
    extras = [x for v in problem.vehicles for x in (v.done_by_s, v.held_route)]
    extras += [x for r in problem.requests for x in (r.max_travel_s, r.vehicle)]
    is_plain = len(times) == 1 and not problem.dwell_s and not problem.board_s and problem.duration_s.min() >= 0
    return is_plain and all(extra is None for extra in extras)


def main():
    arguments = instances.options(__doc__, seconds=1).parse_args()
    try:
        from tests.benchmarks.peer_solvers import with_ortools, with_pyvrp, with_vroom
    except ImportError as error:
        print(f"Skipped: {error}. Install the peers with `uv sync --group peers`.")
        return
    header("Instance", "`hga` total (s)", *PEERS)
    behind, times, ahead, seconds = defaultdict(list), defaultdict(list), 0, arguments.seconds
    for name, problem, _ in instances.chosen(arguments):
        if not is_paper_model(problem):
            row(name, "skipped: beyond the paper's model", *[""] * len(PEERS))
            continue
        ours = solve(problem, seconds=seconds, prove=False, threads=1).evaluation
        runs = {"VROOM": timed(with_vroom, problem, seconds)}
        runs["PyVRP"] = timed(with_pyvrp, problem, seconds, bool(ours.unserved))
        runs["OR-Tools"] = timed(with_ortools, problem, seconds, runs["VROOM"][0])
        cells = []
        for peer in PEERS:
            theirs = evaluate(problem, runs[peer][0])
            times[peer].append(runs[peer][1])
            fewer = theirs.unserved_passengers - ours.unserved_passengers
            ahead += not theirs.violations and (fewer, theirs.total_travel_s) < (0, ours.total_travel_s)
            if theirs.violations or fewer:
                cells.append("breaks a limit" if theirs.violations else f"{fewer:+} unserved")
            else:
                behind[peer].append(over(theirs.total_travel_s, ours.total_travel_s))
                cells.append(f"{behind[peer][-1]:+.2f}%")
        row(name, ours.total_travel_s, *cells)
    for title, pick in (("Mean", mean), ("Closest", min)):
        row(title, "", *(f"{pick(behind[peer]):+.2f}%" if behind[peer] else "" for peer in PEERS))
    row("Mean time (s)", seconds, *(f"{mean(times[peer] or [0]):.2f}" for peer in PEERS))
    print(f"\nA peer is ahead in {ahead} cases.")
