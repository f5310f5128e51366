"""The shift instance, whole and mangled."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmt_desktop._errors import UserError
from fmt_desktop._planning.shift.run import plan_shift
from fmt_desktop._scenario import matrix, matrix_fields
from tests.instances import with_every_field
from tests.scenario.test_files import mutate


def read(document):
    return matrix.from_bytes(json.dumps(document).encode(), "mine.json", shift=True)


def test_an_instance_with_every_field_is_written_as_it_was_read():
    document = with_every_field()
    for model, records in (
        (matrix_fields.ShiftInstance, [document, {"coordinates": None}]),
        (matrix_fields.ShiftVehicle, document["vehicles"]),
        (matrix_fields.ShiftRequest, document["requests"]),
    ):
        assert model.model_fields.keys() == set().union(*records)
    instance = read(document)
    written = matrix.to_document(instance.problem, instance.vehicle_ids, instance.request_ids, None, instance.policy)
    document["requests"] = [{"booked_s": 0} | request for request in document["requests"]]
    assert json.loads(json.dumps(written)) == document and instance.warnings == ()


@pytest.mark.parametrize(
    ("where", "change", "message"),
    [
        (None, {"period_s": 0}, "period_s: should be a number from 1"),
        (None, {"period_s": None}, "period_s: is missing, and promise_s needs it"),
        (None, {"weights": {"km": -1}}, "weights, km: should be a number from 0"),
        (None, {"earlier_days": [[{"location": 9}]]}, "earlier_days, entry 1, entry 1, location: 9 is outside"),
        (None, {"chargers": [{"location": 0, "plugs": 1, "m_per_s": 9}] * 2}, "chargers must each have a location"),
        ("chargers", {"plugs": 1.5}, "chargers, entry 1, plugs: should be a whole number"),
        ("vehicles", {"battery_m": 9}, "vehicles, entry 1 (bus): battery_m, 9, cannot be less than range_m"),
        ("vehicles", {"breaks_s": [[9, 3]]}, "vehicles, entry 1 (bus), breaks_s, entry 1: cannot end at 3"),
        ("vehicles", {"breaks_s": [3, 9]}, "vehicles, entry 1 (bus), breaks_s, entry 1: should be two times"),
        ("vehicles", {"end_location": 4}, "vehicles, entry 1 (bus), end_location: 4 is outside the tables"),
        ("vehicles", {"held_route": ["gone"]}, "vehicles, entry 1 (bus), held_route: no request has the id “gone”"),
        ("vehicles", {"held_route": ["held"]}, "vehicles, entry 2 (2), held_route: “held” is named a second time"),
        ("vehicles", {"held_route": [7, "7"]}, "vehicles, entry 1 (bus), held_route: “7” is named a second time"),
        ("requests", {"pinned_to": "gone"}, "requests, entry 1 (train), pinned_to: no vehicle has the id “gone”"),
        ("requests", {"destination": 4}, "requests, entry 1 (train), destination: 4 is outside the tables"),
        ("requests", {"wheelchairs": 3}, "requests, entry 1 (train): wheelchairs, 3, cannot be more than the party"),
        ("requests", {"requested_s": 9}, "requests, entry 1 (train): has both requested_s and arrive_by_s"),
        ("requests", {"pickup_window_s": [1]}, "requests, entry 1 (train), pickup_window_s: should be two times"),
    ],
)
def test_a_fault_is_named_by_its_field(where, change, message):
    document = with_every_field()
    (document if where is None else document[where][0]).update(change)
    with pytest.raises(UserError, match=f"^mine.json: {re.escape(message)}"):
        read(document)


def test_a_pin_against_a_held_route_is_named_by_its_field():
    document = with_every_field()
    document["requests"][3]["pinned_to"] = "bus"
    with pytest.raises(UserError, match=re.escape("entry 4 (held), pinned_to: it is in the held_route of “2”")):
        read(document)


@settings(max_examples=150)
@given(st.data())
def test_any_instance_is_either_refused_or_planned(data):
    document = with_every_field()
    mutate(document, data)
    try:
        instance = read(document)
    except UserError as error:
        assert str(error).startswith("mine.json: ")
        return
    rows = plan_shift(instance, iterations=1).report.passengers
    assert len(rows) == len(document["requests"]) and all(bool(row.vehicle) != bool(row.reason) for row in rows)
