"""What is due on the service date."""

from datetime import date

import pytest

from fmt_desktop._planning.ground import prepare
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.days import day_text, parse_day, parse_weekdays, weekdays_text
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.values import Ref
from tests.towns import at, solved, two_routes

MONDAY, TUESDAY, WEDNESDAY = (date(2026, 12, day) for day in (21, 22, 23))
WEEK = two_routes()[0].changed(
    service_date=MONDAY,
    requests=[
        Request(id="caller", stop="S1"),
        Request(id="regular", stop="S2", weekdays=[2, 0]),
        Request(id="ahead", **at(500, 500), day=TUESDAY),
        Request(id="newcomer", stop="S3", weekdays=range(7), day=WEDNESDAY),
    ],
)


def due(scenario):
    return [request.id for request in scenario.due]


def test_one_offs_stay_on_their_date_unless_they_are_taken_along():
    tuesday = edits.on_date(WEEK, TUESDAY)
    assert due(WEEK) == due(edits.on_date(tuesday, MONDAY)) == ["caller", "regular"]
    assert due(tuesday) == ["ahead"] and due(edits.on_date(tuesday, WEDNESDAY)) == ["regular", "newcomer"]
    assert due(edits.on_date(WEEK, TUESDAY, with_bookings=True)) == ["caller", "ahead"]
    assert len(due(edits.on_date(WEEK, None))) == 4


@pytest.mark.parametrize("one_trip", [True, False])
def test_those_of_other_days_are_neither_planned_nor_refused(one_trip):
    scenario = edits.pin(WEEK.changed(rules=WEEK.rules.changed(one_trip=one_trip)), {"ahead": "V1"})
    plan = solved(scenario)[1]
    assert list(plan.passengers) == ["caller", "regular"] and not plan.figures.refused and not plan.report.violations
    assert prepare(scenario, mode="simulate").named.request_ids == ("caller", "regular")


def test_a_plan_outlasts_new_names_and_bookings_for_other_days():
    assert WEEK.plans_like(edits.update(WEEK, {Ref("request", "caller"): {"name": "Ada", "phone": "1"}}))
    assert WEEK.simulates_like(edits.add(WEEK, "request", Request(id="next", **at(9, 9), day=WEDNESDAY)))
    assert not WEEK.plans_like(edits.on_date(WEEK, TUESDAY))
    assert not WEEK.plans_like(edits.update(WEEK, {Ref("request", "regular"): {"weekdays": [1]}}))


@pytest.mark.parametrize(
    ("texts", "shown"),
    [
        (["weekdays", "Mo – Fr", "monday to friday", "1111100", "MTWRF", "Mo.-Fr."], "Mon-Fri"),
        (["MWF", "Mon, Wed & Fri", "mo/mi/fr", "Mondays, Wednesdays and Fridays"], "Mon Wed Fri"),
        (["TTh", "Di, Do", "tues thurs"], "Tue Thu"),
        (["Sat-Mon"], "Mon Sat Sun"),
        (["daily", "Every day"], "Mon-Sun"),
        (["", "no", "one-off"], ""),
    ],
)
def test_weekdays_as_people_write_them(texts, shown):
    assert {weekdays_text(parse_weekdays(text)) for text in [*texts, shown]} == {shown}


def test_days_as_people_write_them():
    texts = ["tom", "Fri", "mon", "24.12.", "2 jan", "2026-12-22", day_text(WEDNESDAY)]
    assert [f"{parse_day(text, MONDAY):%y%m%d}" for text in texts] == [
        *("261222", "261225", "261221", "261224", "270102", "261222", "261223")
    ]
    for parse, text in ((parse_weekdays, "1,2"), (parse_weekdays, "S"), (lambda t: parse_day(t, MONDAY), "30 Feb")):
        with pytest.raises(ValueError, match="such as"):
            parse(text)
