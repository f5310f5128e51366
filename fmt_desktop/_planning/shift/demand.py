"""A shift's requests: those of the table, or drawn at random."""

from itertools import pairwise

import numpy as np

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.model import MAX_REQUESTS, Request, Scenario
from fmt_desktop._units import LATEST_CLOCK_S

_JITTER_S = 600


def demand_of(scenario: Scenario, draw: int = 0) -> tuple[Request, ...]:
    """Draw 0 is the scenario's own. Each further one is another day like it."""
    random = np.random.default_rng([scenario.shift.demand_seed, draw])
    if scenario.shift.demand == "generator":
        return _generated(scenario, random)
    if not scenario.requests:
        raise UserError("The shift has no requests. Add or import some, or let the generator make them.")
    return _resampled(scenario, random) if draw else scenario.requests


def _generated(scenario: Scenario, random: np.random.Generator) -> tuple[Request, ...]:
    """Single passengers who turn up independently of each other, at stops chosen by weight."""
    rules, stops = scenario.shift, [stop for stop in scenario.stops if stop.weight and not stop.closed]
    spans = [(max(one.from_s, scenario.rules.start_s), end.from_s, one.per_hour) for one, end in pairwise(rules.rates)]
    spans = [span for span in spans if span[0] < span[1] and span[2]]
    if not stops:
        raise UserError("Generated requests wait at stops, but no stop is open and has a weight above 0.")
    if not spans:
        raise UserError("The generator has no requests per hour after the shift's start. Give it a rate and an end.")
    counts = [int(random.poisson(per_hour * (end_s - start_s) / 3600)) for start_s, end_s, per_hour in spans]
    if sum(counts) > MAX_REQUESTS:
        raise UserError(f"The generator's rates make {sum(counts):,} requests; the limit is {MAX_REQUESTS:,}.")
    drawn = [random.integers(start_s, end_s, n) for (start_s, end_s, _), n in zip(spans, counts, strict=True)]
    times_s, weights = np.sort(np.concatenate(drawn)).tolist(), np.array([stop.weight for stop in stops])
    places = random.choice(len(stops), len(times_s), p=weights / weights.sum())
    are_ahead = random.random(len(times_s)) < rules.ahead_percent / 100
    return tuple(
        Request(id=f"G{number}", stop=stops[place].id, time_s=time_s, booked_s=0 if is_ahead else None)
        for number, (time_s, place, is_ahead) in enumerate(zip(times_s, places, are_ahead, strict=True), 1)
    )


def _resampled(scenario: Scenario, random: np.random.Generator) -> tuple[Request, ...]:
    """Each request comes once on average, within ten minutes of its time."""
    start_s, requests = scenario.rules.start_s, []
    for request, count in zip(scenario.requests, random.poisson(1, len(scenario.requests)), strict=True):
        time_s = start_s if request.time_s is None else request.time_s
        for step_s in random.integers(-_JITTER_S, _JITTER_S + 1, count).tolist():
            new_s = min(max(time_s + step_s, min(start_s, time_s)), LATEST_CLOCK_S)
            booked_s = None if request.booked_s is None else request.booked_s + new_s - time_s
            changes = {"time_s": new_s, "booked_s": booked_s and min(max(booked_s, 0), LATEST_CLOCK_S)}
            requests.append(request.model_copy(update=changes))
    return tuple(requests)
