"""What one more vehicle buys, found by planning or simulating the same requests with it and without."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from fmt_desktop._planning.figures import Figures
from fmt_desktop._planning.gain import Gain
from fmt_desktop._planning.ground import prepare_to_show, with_one_trip
from fmt_desktop._planning.named_problem import NamedProblem
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.run import simulate_named, solve_named
from fmt_desktop._planning.shift.fleet_sizes import patterns
from fmt_desktop._results import Run, Settings
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import MAX_VEHICLES, Prices, Ref

_LEAST_ITERATIONS = 100


class OneMore(NamedTuple):
    before: Figures
    after: Figures
    method: str

    @property
    def gain(self) -> Gain:
        return Gain.between(self.before, self.after, self.after.connections_made - self.before.connections_made)

    def at(self, prices: Prices) -> "OneMore":
        return OneMore(self.before.at(prices), self.after.at(prices), self.method)


def one_more_vehicle(outcome: Outcome, checkpoint: Callable[[], None] = lambda: None) -> OneMore | None:
    """Both fleets get the same fixed work, or the new vehicle would be credited with what more search finds.

    None without requests, or without a vehicle to copy.
    """
    if not outcome.report.passengers or len(outcome.scenario.vehicles) >= MAX_VEHICLES:
        return None
    scenario = with_one_trip(outcome.scenario, not outcome.is_shift) if outcome.mode == "plan" else outcome.scenario
    ground = prepare_to_show(scenario, checkpoint, outcome.mode)
    named, seed = ground.named, max(1, outcome.run.settings.seed) if outcome.run else 1
    if not (usable := patterns(named.problem)):
        return None
    number, name = usable[len(named.vehicle_ids) % len(usable)], next(edits.fresh_ids(scenario, "vehicle"))
    like = scenario.find(Ref("vehicle", named.vehicle_ids[number]))
    copy = replace(named.problem.vehicles[number], held_route=None, held_trips=())
    problem = replace(named.problem, vehicles=(*named.problem.vehicles, copy))
    larger = replace(named, problem=problem, vehicle_ids=(*named.vehicle_ids, name))
    roster = scenario.model_copy(update={"vehicles": (*scenario.vehicles, like.model_copy(update={"id": name}))})
    iterations = max(_LEAST_ITERATIONS, len(named.request_ids) // 4)

    def never() -> bool:
        checkpoint()
        return False

    def run(fleet: NamedProblem) -> Run:
        if outcome.mode == "plan":
            settings = Settings(start="plan", iterations=iterations, seed=seed)
            return solve_named(fleet, settings, never, earlier=outcome.report, prove=False)
        policy = ground.setup.policy if ground.setup else None
        return simulate_named(fleet, policy, seed=seed, on_progress=lambda _: checkpoint())

    how = {
        "plan": f"Both fleets were planned from this plan, with {iterations:,} more iterations of search each.",
        "simulate": "The same requests were simulated with both fleets, with the same seed and amount of search.",
        "live": "The bookings so far were simulated with both fleets, with the same seed and amount of search.",
    }[outcome.mode]
    before, after = (Outcome.of_run(roster, run(fleet)).figures for fleet in (named, larger))
    return OneMore(before, after, f"The added vehicle is a copy of {like.id}. {how}")
