"""Pins, hand edits, comparisons and playback."""

import pytest

from fmt_desktop._planning import compare
from fmt_desktop._planning.hand_moves import HandMove, by_hand
from fmt_desktop._planning.playback import Playback
from fmt_desktop._planning.run import solve_named
from fmt_desktop._results import Settings
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Request
from fmt_desktop._scenario.saved_plan import SavedPlan
from tests.towns import START_S, riders, sketch, solved, stop, two_routes, vehicle

S1 = stop("S1", 1000)


def test_a_rider_pinned_to_the_farther_vehicle_stays_there():
    scenario = sketch([S1], [vehicle("Near", 1100), vehicle("Far", 5000)], riders(R1="S1"))
    assert solved(scenario)[1].report.routes == {"Near": ("R1",)}
    assert solved(edits.pin(scenario, {"R1": "Far"}))[1].report.routes == {"Far": ("R1",)}


def test_pins_that_contradict_a_limit_hold_and_are_explained():
    scenario = sketch([S1], [vehicle("V1", 1100, seats=1), vehicle("V2", 1200)], riders(R1="S1", R2="S1"))
    report = solved(edits.pin(scenario, {"R1": "V1", "R2": "V1"}))[1].report
    assert set(report.routes["V1"]) == {"R1", "R2"}
    assert [(row.kind, row.excess) for row in report.violations] == [("seats", 1)]
    assert "release a pin" in report.violations[0].message


def test_a_second_pickups_dwell_would_push_the_first_rider_over_the_limit():
    requests = [Request(id="R1", stop="S2", max_travel_min=4.5), Request(id="R2", stop="S1")]
    ground, outcome = solved(
        sketch([S1, stop("S2", 2000)], [vehicle("V1", 2000), vehicle("V2", 9000)], requests, dwell_s=60)
    )
    assert outcome.report.routes == {"V1": ("R1",), "V2": ("R2",)} and not outcome.report.violations
    move = HandMove(ground, outcome, ["R2"])
    assert move.offers["V1"].breaks == "50 s over the limit"
    _, edited = move.put_down(move.offers["V1"])
    assert [(row.kind, row.request, row.excess) for row in edited.report.violations] == [("travel_time", "R1", 50)]


@pytest.mark.parametrize("requests", [["R1"], ["R1", "R2"], ["R3", "R4"]])
def test_every_offer_costs_what_it_says(requests):
    ground, outcome = solved(two_routes(dwell_s=30)[0])
    move = HandMove(ground, outcome, requests)
    for offer in move.offers.values():
        after = (move.put_down(offer) or (ground, outcome))[1]
        assert after.report.totals.total_travel_s - outcome.report.totals.total_travel_s == offer.option.change_s
        assert bool(after.in_breach) == bool(offer.breaks)


def test_fitting_in_the_unserved_keeps_a_poor_assignment_that_improving_mends():
    scenario, best = two_routes()
    named, poor = solved(scenario)[0].named, {"V2": ("R1",)}
    kept, improved = (
        solve_named(named, Settings(start=start, iterations=20), earlier=SavedPlan(routes=poor)).report
        for start in ("kept", "plan")
    )
    assert "R1" in kept.routes["V2"] and kept.totals.unserved == 0
    assert {vehicle: set(route) for vehicle, route in improved.routes.items()} == {v: set(r) for v, r in best.items()}


def test_comparing_says_who_loses_and_what_differed():
    before = two_routes()[0]
    after = edits.update(before, {Ref("vehicle", "V2"): {"in_service": False}})
    changes = compare.passenger_changes(solved(before)[1].report, solved(after)[1].report)
    assert [(change.request, change.verdict) for change in changes[:2]] == [("R4", "Loses"), ("R1", "Same")]
    assert list(compare.input_differences(before, after)) == [("Vehicle V2", "In service", "yes", "no")]


def test_playback_follows_the_evaluators_times():
    ground, _ = solved(sketch([S1], [vehicle("V1", 2000)], riders(R1="S1")))
    playback = Playback(by_hand(ground, {"V1": ("R1",)}))
    coming, riding, done = (playback.at(START_S + seconds) for seconds in (50, 150, 200))
    assert coming.positions["V1"] == pytest.approx([1500, 0], abs=1) and coming.waiting == {Ref("stop", "S1"): 1}
    assert riding.aboard == {"V1": 1} and not riding.waiting
    assert done.arrived.total() == 1
