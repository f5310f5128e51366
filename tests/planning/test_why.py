"""The causes of refusals, and the remedies that were tried for them."""

import pytest

from fmt_desktop._planning.ground import prepare
from fmt_desktop._planning.run import simulate_named
from fmt_desktop._planning.why.answers import Question, next_best, why
from fmt_desktop._planning.why.remedies import remedies
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Charger, Ref, Request
from fmt_desktop._scenario.shift import Break
from fmt_desktop._scenario.trains import parse_trains
from tests.towns import START_S, busy_hour, riders, sketch, solved, stop, two_routes, vehicle

S1, S2 = stop("S1", 1000), stop("S2", 2000)
EAST, WEST = stop("East", 3000), stop("West", -3000)


def shift(vehicles, requests, **rules):
    return sketch([EAST, WEST], vehicles, requests, **{"one_trip": False, "max_travel_min": 10} | rules)


def simulated(scenario):
    ground = prepare(scenario, mode="simulate")
    return ground, ground.outcome_of_run(simulate_named(ground.named, ground.setup.policy))


def refusal(footing):
    return Question(*footing, next(row.request for row in footing[1].report.passengers if row.reason))


def doings(question):
    return {answer.vehicle: answer.text for answer in why(question).vehicles}


def offered(question):
    """Each must carry them and all who were, within every limit of the scenario that comes with it."""
    found = {remedy.text: remedy for remedy in remedies(question)}
    wanted = {question.request_id, *(row.request for row in question.outcome.report.passengers if row.vehicle)}
    for remedy in found.values():
        assert all(remedy.outcome.passengers[request].vehicle for request in wanted) and not remedy.outcome.in_breach
        assert remedy.outcome.scenario is remedy.ground.scenario
    return found


def test_a_party_of_nine_fits_no_eight_seater_and_is_offered_a_split():
    fleet = [vehicle("V1", 1100), vehicle("V2", 1200)]
    question = refusal(solved(sketch([S1], fleet, [Request(id="R1", stop="S1", party=9)])))
    assert "party of 9 is not split" in question.row.reason and why(question).verdict == "Impossible"
    split = next(iter(offered(question).values()))
    assert split.text == "Split the party of 9 into 2 parties of at most 5"
    assert split.outcome.report.totals.carried == 9


def test_the_near_vehicle_is_full_and_the_far_one_short_of_range():
    fleet = [vehicle("Near", 1100, seats=1, range_km=4), vehicle("Far", 6000, range_km=3.9)]
    question = refusal(solved(sketch([S1, S2], fleet, riders(R1="S1", R2="S2"))))
    assert question.row.reason == "Near is full, Far has too little range."
    assert doings(question) == {
        "Near": "Full: carries R1 from 07:00 to 07:01",
        "Far": "Even empty: 2.1 km short of range",
    }
    assert next(iter(offered(question))) == "Charge Far from 3.9 to 6 km of range"


def test_the_rule_of_one_trip_is_named_where_a_vehicle_would_be_free_again():
    requests = [Request(id="R1", stop="S1"), Request(id="R2", stop="S2", time_s=START_S + 52 * 60)]
    question = refusal(solved(sketch([S1, S2], [vehicle("V1", 1100)], requests, max_travel_min=20)))
    assert question.row.reason == (
        "V1 would be free again by 07:02, but for the rule “One trip for each vehicle”. Allow many trips to carry it."
    )
    first = next(iter(offered(question).values()))
    assert first.text == "Allow many trips" and not first.outcome.scenario.rules.one_trip
    assert first.effect.startswith("V1 picks them up at 07:52 and arrives at 07:55. Nobody else loses time.")


def test_a_closed_stop_is_named_and_can_be_taken_back():
    question = refusal(solved(edits.update(two_routes()[0], {Ref("stop", "S3"): {"closed": True}})))
    assert question.row.reason == "Stop S3 is closed." and next(iter(offered(question))) == "Reopen S3"


@pytest.mark.parametrize("one_trip", [True, False])
def test_why_a_carried_rider_is_on_their_vehicle(one_trip):
    scenario = sketch([S1], [vehicle("Near", 1100), vehicle("Far", 2300)], riders(R1="S1"), one_trip=one_trip)
    answer = why(question := Question(*solved(scenario), "R1"))
    assert answer.verdict == "On Near" and "Far, the best with room: +2.0 min" in answer.summary
    assert not one_trip or next_best(question, answer, lambda: None).endswith("Far, +2.0 min in total.")


def test_a_break_and_a_missing_wheelchair_place_each_have_their_remedy():
    lunch = Break(start_s=START_S + 3300, end_s=START_S + 5100)
    fleet = [vehicle("V1", 3000, wheelchair_places=1, breaks=[lunch]), vehicle("V2", 3000)]
    question = refusal(solved(shift(fleet, [Request(id="R1", stop="East", wheelchairs=1, time_s=START_S + 3600)])))
    assert question.row.reason == "V1 is on a break, V2 has no wheelchair place."
    assert doings(question) == {"V1": "On a break from 07:55 to 08:25", "V2": "Even empty: 1 wheelchair place short"}
    assert list(offered(question)) == [
        "Offer 07:50 instead",
        "Offer 08:25 instead",
        "Move the break of V1 from 07:55 to 08:15",
        "Give V2 1 wheelchair place",
        "Allow R1 up to 55 min of travel",
        "Add a vehicle with 8 seats and 1 wheelchair place beside V1",
    ]


def test_two_vehicles_that_share_a_plug_are_offered_another():
    fleet = [vehicle(name, 0, range_km=3, battery_km=100) for name in ("V1", "V2")]
    requests = [Request(id=place, stop=place, time_s=START_S + 1500) for place in ("East", "West")]
    scenario = shift(fleet, requests, max_travel_min=6).changed(
        chargers=[Charger(id="C1", station="main", plugs=1, kw=7)]
    )
    question = refusal(solved(scenario))
    assert "too little charge" in question.row.reason and "carrying others" in question.row.reason
    assert offered(question)["Add a plug at Station"].outcome.scenario.chargers[0].plugs == 2


def test_the_nearest_trains_that_can_be_caught_are_offered():
    requests = [Request(id=place, stop=place, to_train="T2", party=n) for n, place in enumerate(("East", "West"), 1)]
    scenario = shift([vehicle("V1", 0)], [])
    station = scenario.station.changed(trains=parse_trains("7:32 S2, 8:12 S2, 8:42 S2"))
    question = refusal(solved(scenario.changed(station=station, requests=requests)))
    assert (question.request_id, question.row.reason) == ("East", "V1 is carrying others.")
    assert list(offered(question))[:2] == ["Offer the 08:42 train S2 instead", "Offer the 07:32 train S2 instead"]


def test_a_remedy_for_a_simulation_is_what_simulating_again_gives():
    requests = [
        Request(id="first", stop="West", time_s=START_S + 900, booked_s=START_S + 60),
        Request(id="second", stop="East", time_s=START_S + 900, booked_s=START_S + 120),
    ]
    question = refusal(simulated(shift([vehicle("V1", 0)], requests)))
    assert question.row.reason == "V1 is carrying others. Those riders were promised before it was booked."
    found = offered(question)
    assert {"Offer 07:25 instead", "Allow second up to 25 min of travel"} <= found.keys()
    for remedy in found.values():
        assert remedy.outcome.report == simulated(remedy.outcome.scenario)[1].report


def test_a_generated_request_is_explained_but_only_the_scenario_can_be_changed():
    scenario = busy_hour(8)
    scenario = scenario.changed(vehicles=scenario.vehicles[:1], rules=scenario.rules.changed(max_travel_min=12))
    question = refusal(simulated(scenario))
    assert question.is_drawn and question.request.stop == question.row.stop and doings(question).keys() == {"V1"}
    can_be_applied = {remedy.text.split()[0]: remedy.outcome is not None for remedy in remedies(question)}
    assert can_be_applied == {"Offer": False, "Allow": True, "Add": True}


def test_one_who_was_only_left_out_is_fitted_in_and_nothing_is_changed():
    ground, _ = solved(shift([vehicle("V1", 0)], riders(R1="East")))
    question = refusal((ground, ground.outcome_of(ground.named.plan_of({}))))
    assert question.row.reason == "It is not in this plan, though V1 could take it."
    assert list(offered(question)) == ["Change nothing, and fit them in"]


def test_what_was_tried_in_vain_is_told():
    far = vehicle("V1", 0, range_km=2)
    in_vain = []
    question = refusal(solved(shift([far], riders(R1="East")).changed(chargers=[])))
    found = [remedy.text for remedy in remedies(question, on_failure=in_vain.append)]
    assert found[0] == "Give V1 a battery for 9 km"
    assert {"Offer another time", "Allow R1 up to 55 min of travel", "Add a charger at Station"} <= {*in_vain}
