"""The whole-day demo shows what it is there for."""

import pytest

from fmt_desktop._paths import WHOLE_DAY, resource
from fmt_desktop._planning.shift.run import plan_shift
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._scenario import file


@pytest.fixture(scope="module")
def day():
    return file.load(resource(WHOLE_DAY)).scenario


def planned(scenario):
    return plan_shift(set_up(scenario), iterations=40)


def test_it_has_rides_of_every_kind_and_says_that_its_trains_are_invented(day):
    for field in ("to_train", "from_train", "arrive_by_s", "time_s", "to_station", "wheelchairs"):
        assert any(getattr(request, field) for request in day.requests), field
    assert any(request.booked_s == day.rules.start_s for request in day.requests)
    assert any(request.booked_s == request.time_s for request in day.requests)
    assert "trains" in day.note and "invented" in day.note


def test_its_vans_carry_nearly_everyone_by_charging_and_one_fewer_do_not(day):
    outcome, fewer = planned(day), planned(day.changed(vehicles=day.vehicles[:-1]))
    assert outcome.figures.refused <= 3 and not outcome.report.violations
    assert all(row.distance_m > row.range_m for row in outcome.report.vehicles)
    assert fewer.figures.refused >= 10
