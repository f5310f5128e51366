"""What a plan of one trip to the main station does with requests that ask for more."""

import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._planning.hand_moves import HandMove
from fmt_desktop._planning.road_access import access_of
from fmt_desktop._planning.why.answers import Question, why
from fmt_desktop._planning.why.remedies import remedies
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Charger
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.stations import Station
from fmt_desktop._scenario.trains import parse_trains
from fmt_desktop._scenario.values import Ref
from fmt_desktop._scenario.wording import shift_advice
from tests.towns import START_S, at, ring_with_spur, sketch, solved, stop, vehicle, with_trains


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"to_stop": "S3"}, "goes elsewhere"),
        ({"stop": None, "from_station": "main", "to_stop": "S3"}, "goes elsewhere"),
        ({"to_train": "T1"}, "has a train to catch"),
        ({"arrive_by_s": START_S + 900}, "must arrive by 07:15"),
        ({"latest_pickup_s": START_S + 900}, "has a pickup window"),
        ({"max_ride_min": 6}, "has a longest ride"),
        ({"wheelchairs": 1, "vehicle": "V1"}, "needs a wheelchair place"),
    ],
)
def test_it_is_left_out_by_name_and_the_rest_is_planned(fields, words):
    scenario = edits.update(with_trains(), {Ref("request", "R2"): fields})
    ground, outcome = solved(scenario)
    assert [row.request for row in outcome.report.passengers if row.vehicle is None] == ["R2"]
    (violation,) = outcome.report.violations
    assert violation.kind == "unserved" and words in violation.message and "Allow many trips" in violation.message
    assert "leaves out R2." in shift_advice(scenario)
    question = Question(ground, outcome, "R2")
    assert question.needs_many_trips and why(question).summary == outcome.passengers["R2"].reason
    offered = [(remedy.text, remedy.outcome.report.totals.carried) for remedy in remedies(question)]
    assert offered == [("Allow many trips", 4)] * ("wheelchairs" not in fields)  # no vehicle has a place
    with pytest.raises(UserError, match=words):
        HandMove(ground, outcome, ["R2"])
    assert ground.with_pins_of(edits.pin(scenario, {"R1": "V1"})).named.need_a_shift == {"R2"}


def test_it_carries_from_another_station_and_within_a_ride_limit_that_cannot_bind():
    scenario = edits.add(with_trains(), "station", Station(id="ST1", trains=parse_trains("7:10"), **at(2000, 400)))
    scenario = edits.add(scenario, "request", Request(id="R5", from_station="ST1", from_train="T1", max_ride_min=60))
    row = solved(scenario)[1].passengers["R5"]
    assert (row.requested_s, row.pickup_s) == (START_S + 720, START_S + 720)


def test_stations_chargers_and_destinations_can_be_off_the_roads(tmp_path):
    far = at(500, 500)
    request = Request(id="R1", stop="S1", to_lat=far["lat"], to_lon=far["lon"])
    scenario = sketch([stop("S1", 1400)], [vehicle("V1", 700)], [request], ring_with_spur(tmp_path))
    scenario = edits.add(scenario, "station", Station(id="ST1", name="Halt", **far))
    access = access_of(edits.add(scenario, "charger", Charger(id="C2", **far)))
    assert [sentence.partition(" is 500 m from")[0] for sentence in access.off_road.values()] == [
        *("Station ST1 “Halt”", "Charger C2", "The destination of R1")
    ]
    assert access.obstacle(request).startswith("The destination of R1")
