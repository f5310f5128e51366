"""Local improvement: annealing over moves that ruin a part of the day and build it again."""

import math

from numba import float64, int64

from solver._compiling.jit import helper, kernel
from solver._compiling.reference import by_reference
from solver._hga.chance import below, uniform
from solver._hga.shift.kernels.charging import book_plug, top_up
from solver._hga.shift.kernels.draft import commit, is_used, roll_back, worsening, write_genes
from solver._hga.shift.kernels.insertion import insert_pool
from solver._hga.shift.kernels.layout import (
    DRAFT,
    ENDLESS,
    GENES,
    INSTANCE,
    NOBODY,
    REALS,
    SETTINGS,
    Draft,
    Genes,
    Instance,
    Records,
)
from solver._hga.shift.kernels.ruin import first_open_from, loosen_stands, ruin
from solver._hga.shift.kernels.trade import trade


@helper
def _all_fit(instance: Instance, draft: Draft) -> bool:
    for number in range(draft.state[0].touched):
        vehicle = draft.touched[number]
        if not draft.routes[vehicle].fits and is_used(instance, draft.routes[vehicle], vehicle):
            return False
    return True


@helper
def _rebuild(instance: Instance, draft: Draft, seed: int, settings: Records, allowance: float) -> bool:
    state, rules, fleet = draft.state[0], instance.rules[0], len(instance.vehicles)
    moment, reach = instance.requests[seed].moment, settings.reach * rules.typical_trip
    start, end = moment - reach, moment + reach
    ruin(instance, draft, seed, settings)
    for number in range(state.touched if rules.has_stands else 0):
        loosen_stands(instance, draft, draft.touched[number], start, end, settings.unplug)
    if fleet > 1 and state.touched and uniform(draft) < settings.trade:
        one, other = draft.touched[0], draft.touched[1] if state.touched > 1 else below(draft, fleet)
        until = moment + 4 * reach * uniform(draft) if uniform(draft) < settings.short_trade else ENDLESS
        if one != other:
            trade(instance, draft, one, other, start, end, until)
    for number in range(state.touched if len(instance.chargers) else 0):
        if uniform(draft) < settings.on_spec:
            book_plug(instance, draft, draft.touched[number], start, end, True)
    if not len(instance.chargers):
        return insert_pool(instance, draft, allowance)
    if not insert_pool(instance, draft, allowance + state.lack_price * draft.tally[1].lack + rules.typical_cost):
        return False
    _recharge(instance, draft, start, end, settings)
    return True


@helper
def _recharge(instance: Instance, draft: Draft, start: float, end: float, settings: Records) -> None:
    count = draft.state[0].touched
    offset = below(draft, count)
    for number in range(count):
        vehicle = draft.touched[(offset + number) % count]
        loosen_stands(instance, draft, vehicle, start, end, settings.refit)
        top_up(instance, draft, vehicle, start, end)
        if uniform(draft) < settings.far:
            top_up(instance, draft, vehicle, -ENDLESS, ENDLESS)


@helper
def _move_charges(instance: Instance, draft: Draft, moment: float, settings: Records) -> None:
    """Some vehicles give up their plugs around a moment, and look for others all day."""
    reach, fleet = settings.reach * instance.rules[0].typical_trip, len(instance.vehicles)
    first = below(draft, fleet)
    loosen_stands(instance, draft, first, moment - reach, moment + reach, 0.8)
    for _ in range(below(draft, 3)):
        loosen_stands(instance, draft, below(draft, fleet), moment - reach, moment + reach, 0.8)
    top_up(instance, draft, below(draft, fleet), moment - reach, moment + reach)
    for number in range(draft.state[0].touched - 1, -1, -1):
        top_up(instance, draft, draft.touched[number], -ENDLESS, ENDLESS)


@helper
def _press(instance: Instance, draft: Draft, pooled: int, urge: float) -> None:
    """Whoever is left out again grows dearer, until another is left out instead, who may be easier to fit in."""
    for request in draft.pool[:pooled]:
        if draft.owner[request] == NOBODY:
            draft.refusal_prices[request] += urge * instance.requests[request].party


@kernel(INSTANCE, DRAFT, SETTINGS, GENES, REALS, int64, float64, float64, float64, float64, float64)
def anneal(
    instance: Instance,
    draft: Draft,
    all_settings: Records,
    best: Genes,
    best_score: Records,
    moves: int,
    temperature: float,
    cooling: float,
    urge: float,
    start: float,
    end: float,
) -> tuple[int, int]:
    """Around moments from `start` to `end`. Only a draft that lacks no range can be the best.

    Returns the length of `best` if it was beaten, and after how many moves no range was lacking.
    """
    instance, draft = by_reference(instance), by_reference(draft)
    settings, tally = all_settings[0], draft.tally[0]
    first, last = first_open_from(instance, start), first_open_from(instance, end)
    length = in_range = 0
    for _ in range(moves if first < last and len(instance.vehicles) else 0):
        seed = instance.open_requests[first + below(draft, last - first)]
        allowance, is_whole = -temperature * math.log(1 - uniform(draft)), True
        if len(instance.chargers) and uniform(draft) < settings.move_charges:
            _move_charges(instance, draft, instance.requests[seed].moment, settings)
        else:
            is_whole = _rebuild(instance, draft, seed, settings, allowance)
        allowance -= worsening(draft)
        allowance -= draft.state[0].lack_price * (tally.lack - draft.tally[1].lack)
        pooled = draft.state[0].pooled
        if is_whole and allowance > 0 and _all_fit(instance, draft):
            commit(draft)
            score = float(tally.broken), float(tally.unserved), tally.cost + 1e-3
            if tally.lack <= 0 and score < (best_score[0], best_score[1], best_score[2]):
                best_score[0], best_score[1], best_score[2] = tally.broken, tally.unserved, tally.cost
                length = write_genes(draft, best)
        else:
            roll_back(instance, draft)
        _press(instance, draft, pooled, urge)
        temperature, in_range = temperature * cooling, in_range + (tally.lack <= 0)
    return length, in_range
