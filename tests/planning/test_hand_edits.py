"""What follows a shift's edits by hand: pins, held trips, times and charge."""

import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._planning import holds
from fmt_desktop._planning.ground import prepare
from fmt_desktop._planning.hand_moves import HandMove, kept
from fmt_desktop._planning.hand_pauses import HandPause
from fmt_desktop._scenario import edits, file
from fmt_desktop._scenario.model import Ref
from fmt_desktop._units import parse_clock as at
from tests.towns import small_shift


def opened(change=lambda scenario, outcome: scenario):
    scenario, plan = small_shift()
    ground = prepare(change(scenario, prepare(scenario).outcome_of_saved(plan)))
    return ground, ground.outcome_of_saved(plan)


def moved(footing, requests, vehicle, at_s=None):
    move = HandMove(*footing, requests)
    return move.put_down(move.offer(vehicle, at_s))


def held(scenario, outcome):
    return holds.holding(scenario, outcome, {"R1"})


def test_a_held_trip_takes_its_hold_along_is_joined_by_nobody_and_is_saved(tmp_path):
    footing = moved(opened(held), ["R1", "R2"], "V2")
    assert [vehicle.held_trips for vehicle in footing[0].scenario.vehicles] == [(), (("R1", "R2", "R1", "R2"),)]
    sooner = prepare(edits.update(footing[0].scenario, {Ref("request", "R4"): {"time_s": at("7:30")}}))
    ground, outcome = moved((sooner, kept(sooner, footing[1].report)), ["R4"], "V2")
    assert [trip.requests for trip in outcome.report.trips["V2"]] == [("R1", "R2"), ("R4",)] and not outcome.in_breach
    file.save(tmp_path / "held.fmt", ground.scenario)
    assert file.load(tmp_path / "held.fmt").scenario == ground.scenario


def test_one_who_leaves_a_held_trip_leaves_the_hold():
    ground, outcome = moved(opened(held), ["R2"], "V2")
    assert ground.scenario.pins() == {"R1": "V1"} and not outcome.in_breach
    renamed = edits.update(ground.scenario, {Ref("request", "R1"): {"id": "A"}})
    assert renamed.vehicles[0].held_trips == (("A", "A"),)
    assert edits.remove(renamed, [Ref("request", "A")]).vehicles[0].held_trips == ()


def test_a_pinned_time_follows_a_move_and_lapses_with_the_ride():
    footing = opened(lambda scenario, outcome: holds.pinning(scenario, outcome, {"R1": True}))
    ground, outcome = moved(footing, ["R1"], "V2", at("7:45"))
    request = ground.scenario.requests[0]
    assert (request.vehicle, request.pinned_s) == ("V2", at("7:45")) and not outcome.in_breach
    assert edits.update(ground.scenario, {Ref("request", "R1"): {"time_s": at("9:00")}}).requests[0].pinned_s is None


def test_a_vehicle_that_a_move_leaves_short_charges_where_it_stands_idle():
    footing = opened(lambda scenario, _: edits.update(scenario, {Ref("vehicle", "V1"): {"range_km": 15.5}}))
    outcome = moved(footing, ["R4"], "V1")[1]
    charges = [(event.start_s, event.end_s) for event in outcome.events["V1"] if event.kind == "charging"]
    assert not outcome.in_breach and charges == [(at("8:05"), at("8:10")), (at("9:10"), at("9:40"))]


def test_keeping_the_routes_in_slower_traffic_fetches_earlier_for_the_train():
    scenario, outcome = opened()[0].scenario, opened()[1]
    slower = kept(prepare(scenario.changed(rules=scenario.rules.changed(speed_percent=50))), outcome.report)
    assert [(row.pickup_s, row.dropoff_s) for row in slower.report.passengers[1:3]] == [
        (at("7:30"), at("7:40")),
        (at("8:48"), at("8:58")),
    ]
    assert not slower.in_breach


def test_a_charge_needs_a_charger():
    with pytest.raises(UserError, match="no charger"):
        HandPause(*opened(lambda scenario, _: scenario.changed(chargers=())), "V1", "charge")
