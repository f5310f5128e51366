"""Pins, hand edits, reasons and remedies."""

import pytest

from fmt_desktop._planning import compare
from fmt_desktop._planning.hand_moves import HandMove, by_hand
from fmt_desktop._planning.playback import Playback
from fmt_desktop._planning.remedies import remedies
from fmt_desktop._planning.run import solve_named
from fmt_desktop._planning.why import next_best, why
from fmt_desktop._results import Settings
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Request
from fmt_desktop._scenario.saved_plan import SavedPlan
from tests.towns import START_S, riders, sketch, solved, stop, two_routes, vehicle

S1 = stop("S1", 1000)


def remedy_texts(ground, outcome, request):
    found = remedies(ground, outcome, request, lambda: None)
    assert all(remedy.outcome.passengers[request].vehicle and not remedy.outcome.in_breach for remedy in found)
    return [remedy.text for remedy in found]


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


def test_a_party_of_three_is_not_split_over_two_vehicles_of_two_seats():
    fleet = [vehicle("V1", 1100, seats=2), vehicle("V2", 1200, seats=2)]
    ground, outcome = solved(sketch([S1], fleet, [Request(id="R1", stop="S1", party=3)]))
    assert outcome.report.routes == {}
    assert "party of 3 is not split" in outcome.passengers["R1"].reason
    assert why(ground, outcome, "R1").verdict == "Impossible"


def test_nine_single_riders_fit_two_eight_seaters_but_a_party_of_nine_is_offered_a_split():
    fleet = [vehicle("V1", 1100), vehicle("V2", 1200)]
    assert solved(sketch([S1], fleet, riders(**{f"R{n}": "S1" for n in range(9)})))[1].report.figures.carried == 9
    ground, outcome = solved(sketch([S1], fleet, [Request(id="R1", stop="S1", party=9)]))
    assert "fits no vehicle" in outcome.passengers["R1"].reason
    split = remedies(ground, outcome, "R1", lambda: None)[0]
    assert split.text == "Split the party of 9 into 2 parties of at most 5"
    assert split.outcome.report.figures.carried == 9


def test_one_seat_and_two_riders_leaves_one_crowded_out():
    ground, outcome = solved(sketch([S1, stop("S2", 2000)], [vehicle("V1", 1100, seats=1)], riders(R1="S1", R2="S2")))
    assert outcome.passengers["R2"].reason.startswith("Crowded out")
    assert why(ground, outcome, "R2").verdict == "Crowded out"
    assert remedy_texts(ground, outcome, "R2")[0] == "Give V1 1 more seat"


def test_the_near_vehicle_is_full_and_the_far_one_short_of_range():
    fleet = [vehicle("Near", 1100, seats=1), vehicle("Far", 6000, range_km=3.9)]
    ground, outcome = solved(sketch([S1, stop("S2", 2000)], fleet, riders(R1="S1", R2="S2")))
    assert {answer.vehicle: answer.text for answer in why(ground, outcome, "R2").vehicles} == {
        "Near": "Full (1 of 1 seat taken)",
        "Far": "Even empty: 2.1 km short of range",
    }
    assert remedy_texts(ground, outcome, "R2")[0] == "Charge Far from 3.9 to 6 km of range"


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
        assert after.report.figures.total_travel_s - outcome.report.figures.total_travel_s == offer.option.change_s
        assert bool(after.in_breach) == bool(offer.breaks)


def test_fitting_in_the_unserved_keeps_a_poor_assignment_that_improving_mends():
    scenario, best = two_routes()
    named, poor = solved(scenario)[0].named, {"V2": ("R1",)}
    kept, improved = (
        solve_named(named, Settings(start=start, iterations=20), earlier=SavedPlan(routes=poor)).report
        for start in ("kept", "plan")
    )
    assert "R1" in kept.routes["V2"] and kept.figures.unserved == 0
    assert {vehicle: set(route) for vehicle, route in improved.routes.items()} == {v: set(r) for v, r in best.items()}


def test_a_closed_stop_and_a_parked_vehicle_are_named_and_can_be_taken_back():
    scenario = edits.update(two_routes()[0], {Ref("stop", "S3"): {"closed": True}})
    ground, outcome = solved(edits.update(scenario, {Ref("vehicle", "V1"): {"in_service": False}}))
    assert "V1" not in outcome.report.routes and outcome.passengers["R4"].reason == "Stop S3 is closed."
    assert remedy_texts(ground, outcome, "R4")[0] == "Reopen S3"


def test_why_a_carried_rider_is_on_their_vehicle():
    ground, outcome = solved(sketch([S1], [vehicle("Near", 1100), vehicle("Far", 2300)], riders(R1="S1")))
    answer = why(ground, outcome, "R1")
    assert answer.verdict == "On Near" and "Far, the best with room: +2.0 min" in answer.summary
    assert next_best(ground, outcome, "R1", answer, lambda: None).endswith("Far, +2.0 min in total.")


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
