"""How soon a caller gets an answer, with 300 requests, and whether Solve would give the same kind."""

from argparse import ArgumentParser
from datetime import UTC, datetime
from statistics import median
from time import perf_counter

import numpy as np

from fmt_desktop._paths import RUSH_HOUR, WHOLE_DAY, resource
from fmt_desktop._planning.booking import reply_to
from fmt_desktop._planning.going_live import starting_now
from fmt_desktop._planning.ground import prepare
from fmt_desktop._planning.live import LiveShift
from fmt_desktop._planning.run import solve_named
from fmt_desktop._results import Settings
from fmt_desktop._scenario import edits, file
from fmt_desktop._scenario.requests import Request
from solver._compiling import load_kernels
from tests.benchmarks.tables import header, row
from tests.make_demos import day_request

_DAWN = datetime(2026, 12, 21, 5, 30, tzinfo=UTC)


def callers(day, count, seed, prefix):
    """Like the demo's, in the same hours."""
    random = np.random.default_rng(seed)
    times_s = random.choice([day.times_of(request).wanted_s for request in day.requests], count).tolist()
    return [day_request(day, random, f"{prefix}{n}", time_s) for n, time_s in enumerate(times_s)]


def planned(scenario, seconds):
    ground = prepare(scenario)
    return ground, ground.outcome_of_run(solve_named(ground.named, Settings(seconds=seconds), prove=False))


def timed(action, *arguments):
    began = perf_counter()
    return action(*arguments), 1000 * (perf_counter() - began)


def report(name, answers):
    if times_ms := [took_ms for _, took_ms in answers]:
        row(name, len(times_ms), f"{median(times_ms):,.0f}", f"{max(times_ms):,.0f}")


def report_replies(name, answers):
    report(f"{name}: a window", [one for one in answers if one[0].offer])
    report(f"{name}: a refusal, with other times", [one for one in answers if not one[0].offer])


def in_a_plan(name, scenario, requests, seconds):
    """Returns those that were refused at first, each with the offer of its second try; and the plan."""
    ground, plan = planned(scenario, seconds)
    answers = [timed(reply_to, request, ground, plan) for request in requests]
    report_replies(name, answers)
    report(f"{name}: the mended plan", [timed(reply.offer.booked) for reply, _ in answers if reply.offer])
    tries = {r: timed(reply.second_try) for r, (reply, _) in zip(requests, answers, strict=True) if reply.second_try}
    report(f"{name}: the second try after a refusal", tries.values())
    refused = (request for request, (reply, _) in zip(requests, answers, strict=True) if not reply.offer)
    return {request: tries.get(request, [None])[0] for request in refused}, plan


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--callers", type=int, default=40)
    parser.add_argument("--seconds", type=float, default=2, help="for each solve")
    options = parser.parse_args()
    for shift in (False, True):
        load_kernels(shift=shift)
    demo, rush_hour = (file.load(resource(name)).scenario for name in (WHOLE_DAY, RUSH_HOUR))
    day = edits.add(demo, "request", *callers(demo, 300 - len(demo.requests), 1, "A"))
    day = edits.add(day, "vehicle", day.vehicles[0].changed(id="V4"))
    # Larger parties, so that some are refused.
    requests = [r.changed(party=(1, 2, 4, 6, 8)[n % 5]) for n, r in enumerate(callers(demo, options.callers, 2, "N"))]
    header("300 requests", "Callers", "Median (ms)", "Worst (ms)")
    refused, plan = in_a_plan("A day", day, requests, options.seconds)
    at_stops = [Request(id=r.id, stop=s.id, party=r.party) for r, s in zip(requests, rush_hour.stops, strict=False)]
    in_a_plan("One trip", rush_hour, at_stops, options.seconds)

    live = LiveShift(starting_now(day, _DAWN), _DAWN)
    live.book(live.stamped(day.requests, _DAWN))
    live.catch_up(_DAWN)
    refusals = []

    def live_reply(request):
        began = perf_counter()
        return live.replies_to([request], _DAWN, lambda _: refusals.append((None, 1000 * (perf_counter() - began))))[0]

    report_replies("Live", [timed(live_reply, request) for request in requests])
    report("Live: a refusal, as first shown", refusals)

    still = [request for request, offer in refused.items() if offer is None]
    again = (planned(edits.add(day, "request", request), options.seconds)[1] for request in still)
    missed = sum(solved.figures.refused <= plan.figures.refused for solved in again)
    print(f"\nIn the day's plan, {len(refused)} were refused at first, and {len(still)} after the second try.")
    print(f"A new solve has room for {missed} of those.")
