"""What it would cost to move, add or take out a vehicle's charge, or to give it other breaks."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import accumulate

from solver._model.drive import VisitTimes
from solver._model.evaluation import shared_plugs
from solver._model.plan import Plan
from solver._model.problem import Problem, Span
from solver._whatif.options import Option, Pricing, badness
from solver._whatif.timing import Call, Timing
from solver._whatif.topping_up import topped_up


class Pauses:
    """Of one vehicle in a shift. Its trips give way as far as they must."""

    def __init__(self, problem: Problem, plan: Plan, vehicle: int) -> None:
        self._problem, self._vehicle, self._pricing = problem, vehicle, Pricing(problem, plan)
        self._timing, self._visits = Timing(problem, vehicle), self._pricing.driven(vehicle).visits

    def plan_with(self, option: Option) -> Plan:
        return self._pricing.plan_with(option)

    def with_charge(self, old: Span | None, new: Span | None) -> Option:
        """`new` in place of `old`, at the charger where that is best."""
        calls = self._without(old)
        if new is None:
            return self._option(calls)
        chargers = self._problem.chargers
        places = [one.location for one in [one for one in chargers if one.plugs] or chargers]
        times = [call.time_s for call in calls]
        empty = [at for at, load in enumerate(_loads(calls, self._pricing.aboard[self._vehicle])) if not load] or [
            len(calls)
        ]
        middle_s = (new[0] + new[1]) / 2
        # The gap between trips that is nearest to its middle.
        at = min(
            empty,
            key=lambda at: max(times[at - 1] - middle_s if at else 0, middle_s - times[at] if at < len(times) else 0),
        )
        options = (self._option([*calls[:at], *self._charge(p, new), *calls[at:]]) for p in places)
        return min(map(self._with_plugs, options), key=badness)

    def with_breaks(self, breaks_s: Sequence[Span]) -> Option:
        problem, vehicles = copy(self._problem), list(self._problem.vehicles)
        vehicles[self._vehicle] = replace(vehicles[self._vehicle], breaks_s=tuple(breaks_s))
        object.__setattr__(problem, "vehicles", tuple(vehicles))  # checking its tables again would take long
        pricing = copy(self._pricing)
        pricing.problem = problem
        return topped_up(pricing, *_fitted(pricing, self._vehicle, self._visits))

    def _without(self, charge: Span | None) -> list[Call]:
        """Nor does it go to wait at that charger."""
        calls: list[Call] = []
        for call in self._timing.calls_of(self._visits):
            if charge is None or call.charge_until_s is None or not charge[0] <= call.time_s < charge[1]:
                calls.append(call)
            elif calls and calls[-1].is_wait and calls[-1].location == call.location:
                calls.pop()
        return calls

    def _charge(self, location: int, span: Span) -> list[Call]:
        """It ends with a call of its own, so that later trips wait for it."""
        timing = self._timing
        charge = timing.call(location, span[0], charge_until_s=span[1])._replace(closes_s=span[0])
        end = timing.call(location, span[1])._replace(opens_s=span[1], is_new=True)
        return [*_waiting(timing, [charge]), end]

    def _option(self, calls: Sequence[Call]) -> Option:
        settled = [call for call in self._timing.settled(calls) if not call.is_new]
        return self._pricing.option(self._vehicle, self._timing.visits(settled))

    def _with_plugs(self, option: Option) -> Option:
        """Whoever plugs in last, this vehicle is to blame for the queue that it makes."""
        own = [(v.time_s, v.charge_until_s) for v in option.times if v.charge_until_s is not None]
        charges = (charge for at_one_place in self._pricing.charges.values() for charge in at_one_place)
        others = {v for v, a, b in charges for from_s, until_s in own if a < until_s and from_s < b} - {self._vehicle}
        rivals = [self._pricing.driven(vehicle).visits for vehicle in sorted(others)]
        without, queued = (list(shared_plugs(self._problem, [*rivals, times])) for times in ((), option.times))
        if len(queued) > len(without):
            return replace(option, violations=(*option.violations, replace(queued[-1], vehicle=self._vehicle)))
        return option


def retimed(problem: Problem, plan: Plan) -> Plan:
    """A shift's plan from before the problem changed, with its times as near to what they were as can be driven."""
    pricing, options = Pricing(problem, plan), []
    for vehicle in range(len(problem.vehicles)):
        driven = pricing.driven(vehicle)
        if driven.violations and driven.visits:
            options.append(_fitted(pricing, vehicle, driven.visits)[-1])
    return pricing.plan_with(*options)


def _fitted(pricing: Pricing, vehicle: int, visits: Sequence[VisitTimes]) -> tuple[Timing, list[Call], Option]:
    """A trip that lies in a break goes before it or after it, whichever is better. The break itself is kept."""
    timing = Timing(pricing.problem, vehicle)
    calls = [call for call in timing.calls_of(visits, is_strict=True) if not call.is_wait]
    loads, options, tried = _loads(calls, pricing.aboard[vehicle]), [], []
    for share in (0.5, 0, 1):
        sided = list(calls)
        for at in range(len(calls) - 1, -1, -1):
            goes_on = loads[at + 1] and at + 1 < len(calls)
            stint = sided[at + 1].stint if goes_on else timing.stint_at(calls[at].time_s, share)
            sided[at] = calls[at]._replace(stint=stint)
        if sided not in tried:
            tried.append(sided)
            settled = timing.settled(_waiting(timing, sided))
            options.append((timing, settled, pricing.option(vehicle, timing.visits(settled))))
    return min(options, key=lambda own: (any(v.kind == "break" for v in own[-1].violations), badness(own[-1])))


def _loads(calls: Sequence[Call], aboard: Sequence[int]) -> list[int]:
    """The requests aboard ahead of each call, and after the last."""
    return list(accumulate((len(call.pickups) - len(call.dropoffs) for call in calls), initial=len(aboard)))


def _waiting(timing: Timing, calls: Sequence[Call]) -> list[Call]:
    """For a charge that begins during a break, the vehicle goes to the charger before it."""
    result: list[Call] = []
    for call in calls:
        before = timing.stint_at(call.time_s, 1)
        if call.charge_until_s is not None and before[1] < call.time_s and before != timing.stints[-1]:
            result.append(timing.call(call.location, before[1]))
        result.append(call)
    return result
