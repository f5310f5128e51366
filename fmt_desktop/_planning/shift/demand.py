"""A shift's requests: those of the table, or drawn at random."""

from itertools import pairwise
from typing import Any

import numpy as np

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.days import day_text
from fmt_desktop._scenario.model import MAX_REQUESTS, STATION, Request, Scenario, Stop
from fmt_desktop._scenario.requests import NO_PROMISE
from fmt_desktop._scenario.rides import between
from fmt_desktop._scenario.stations import Station, Train
from fmt_desktop._scenario.values import Ref
from fmt_desktop._units import LATEST_CLOCK_S

_JITTER_S = 600
_MOVING_TIMES = ("booked_s", "earliest_pickup_s", "latest_pickup_s")
_EARLIER_DAYS, _MOST_EARLIER_REQUESTS = 8, 10_000
_TO_THE_STATION_S = 1200  # the least that someone allows between booking and the platform
_TRAIN_WITHIN_S = 3600  # without a train so soon, the ride is at the drawn time


def demand_of(scenario: Scenario, draw: int = 0) -> tuple[Request, ...]:
    """Draw 0 is the scenario's own. Each further one is another day like it."""
    random = np.random.default_rng([scenario.shift.demand_seed, draw])
    if scenario.shift.demand == "generator":
        return _generated(scenario, random)
    if not scenario.due:
        on_the_date = f" on {day_text(scenario.service_date)}" if scenario.service_date else ""
        raise UserError(f"The shift has no requests{on_the_date}. Add or import some, or let the generator make them.")
    return _resampled(scenario, random) if draw else scenario.due


def earlier_days(scenario: Scenario) -> list[tuple[Request, ...]]:
    """What the rates lead one to expect, if there are any. No draw of `demand_of` has the same random numbers."""
    expected = sum(per_hour * (end_s - start_s) / 3600 for start_s, end_s, per_hour in _spans(scenario))
    if not _open_stops(scenario) or not 0 < expected < 0.9 * MAX_REQUESTS:
        return []
    days = range(max(1, min(_EARLIER_DAYS, int(_MOST_EARLIER_REQUESTS / expected))))
    return [_generated(scenario, np.random.default_rng([scenario.shift.demand_seed, day, 1])) for day in days]


def _spans(scenario: Scenario) -> list[tuple[int, int, float]]:
    start_s = scenario.rules.start_s
    spans = [(max(one.from_s, start_s), end.from_s, one.per_hour) for one, end in pairwise(scenario.shift.rates)]
    return [span for span in spans if span[0] < span[1] and span[2]]


def _open_stops(scenario: Scenario) -> list[Stop]:
    return [stop for stop in scenario.stops if stop.weight and not stop.closed]


def _generated(scenario: Scenario, random: np.random.Generator) -> tuple[Request, ...]:
    """Single passengers, independent of each other, between a stop chosen by weight and its nearest station."""
    rules, stops, spans = scenario.shift, _open_stops(scenario), _spans(scenario)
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
    # The order of the draws is fixed: with it, a saved scenario keeps its requests.
    shares = rules.ahead_percent, rules.from_station_percent, rules.train_percent
    kinds = zip(*((random.random(len(times_s)) < percent / 100).tolist() for percent in shares), strict=True)
    stations, requests = _nearest_stations(scenario, stops), []
    for number, (time_s, place, (is_ahead, is_homeward, by_train)) in enumerate(
        zip(times_s, places, kinds, strict=True), 1
    ):
        stop, station = Ref("stop", stops[place].id), stations[place]
        ends = stop, STATION if station is None else Ref("station", station.id)
        times: dict[str, Any] = {"time_s": time_s}
        if by_train and station is not None and (train := _next_train(station, time_s, is_homeward=is_homeward)):
            times = {"from_train" if is_homeward else "to_train": train.id, "booked_s": time_s}
        if is_ahead:
            times["booked_s"] = 0
        requests.append(Request(id=f"G{number}", **between(*(ends[::-1] if is_homeward else ends)), **times))
    return tuple(requests)


def _nearest_stations(scenario: Scenario, stops: list[Stop]) -> list[Station | None]:
    if not scenario.other_stations:
        return [scenario.station] * len(stops)
    gaps = scenario.in_metres(stops)[:, None] - scenario.in_metres(scenario.stations)
    return [scenario.stations[nearest] for nearest in np.linalg.norm(gaps, axis=2).argmin(axis=1)]


def _next_train(station: Station, time_s: int, *, is_homeward: bool) -> Train | None:
    """The first that someone who books at `time_s` can come from, or has the time to catch."""
    from_s = time_s if is_homeward else time_s + _TO_THE_STATION_S + station.platform_walk_s
    calls = ((train.arrival_s if is_homeward else train.departure_s, train) for train in station.trains)
    soon = [
        (call_s, train) for call_s, train in calls if call_s is not None and 0 <= call_s - from_s <= _TRAIN_WITHIN_S
    ]
    return min(soon, key=lambda call: call[0])[1] if soon else None


def _resampled(scenario: Scenario, random: np.random.Generator) -> tuple[Request, ...]:
    """Each request comes once on average, within ten minutes of its time, or else for the same train."""
    start_s, requests = scenario.rules.start_s, []
    for request, count in zip(scenario.due, random.poisson(1, len(scenario.due)), strict=True):
        time_s = scenario.times_of(request).wanted_s
        times_s = {name: own_s for name in _MOVING_TIMES if (own_s := getattr(request, name)) is not None}
        times_s["time_s" if request.arrive_by_s is None else "arrive_by_s"] = time_s
        for step_s in random.integers(-_JITTER_S, _JITTER_S + 1, count).tolist():
            moved_s = max(time_s + step_s, min(start_s, time_s)) - time_s
            changes = {name: own_s and min(max(own_s + moved_s, 0), LATEST_CLOCK_S) for name, own_s in times_s.items()}
            requests.append(
                request if request.from_train or request.to_train else request.model_copy(update=changes | NO_PROMISE)
            )
    return tuple(requests)
