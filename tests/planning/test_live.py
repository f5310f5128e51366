"""The dispatcher on the wall clock."""

import shutil
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._history.log import Log
from fmt_desktop._planning.booking import Reply
from fmt_desktop._planning.going_live import due_today, starting_now
from fmt_desktop._planning.live import LiveShift
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Depot, Ref, Request
from fmt_desktop._units import clock, parse_clock
from tests.towns import START_S, at, busy_hour, with_trains

MORNING = datetime(2026, 12, 21, 7, tzinfo=UTC)


def book(live, now, *requests):
    live.catch_up(now)
    live.book(live.stamped(requests, now))
    live.catch_up(now)
    return live.shown()[1].report.passengers[-1]


def test_each_booking_is_answered_at_once_and_a_restart_keeps_every_promise():
    scenario = busy_hour().changed(station=with_trains().station)
    live = LiveShift(starting_now(scenario, MORNING), MORNING)
    away = {f"to_{name}": degrees for name, degrees in at(-900, 700).items()}
    bookings = [
        (0, Request(id="A", stop="S1")),
        (0, Request(id="B", **at(500, 900), **away)),
        (70, Request(id="C", stop="S3", to_train="T1")),
        (71, Request(id="D", from_station="main", to_stop="S2", party=2)),
        (30, Request(id="E", stop="S2", arrive_by_s=START_S + 1800)),  # the clock was set back
    ]
    answers = [book(live, MORNING + timedelta(seconds=after_s), request) for after_s, request in bookings]
    assert all(0 <= row.promised_until_s - row.promised_from_s <= 600 for row in answers)
    assert book(live, MORNING + timedelta(seconds=90), Request(id="F", stop="S1", wheelchairs=1)).reason
    restarted = LiveShift(live.scenario, MORNING)
    for shift in (live, restarted):
        shift.catch_up(MORNING + timedelta(minutes=20))
    report = restarted.shown()[1].report
    assert report == live.shown()[1].report and not report.violations
    for promised, row in zip(answers, report.passengers, strict=False):
        assert promised.promised_from_s <= row.pickup_s <= promised.promised_until_s
    assert report.passengers[2].makes_connection


def test_the_requests_taken_along_keep_promises_and_pins_and_are_replayed_from_the_log(tmp_path):
    def promised(name, time, **fields):
        from_s = parse_clock(time)
        return Request(
            id=name, stop="S1", time_s=from_s, promised_from_s=from_s, promised_until_s=from_s + 600, **fields
        )

    requests = [
        promised("Past", "6:45"),
        promised("Begun", "6:59"),
        promised("Dora", "7:30", vehicle="V3", pinned_s=parse_clock("7:33"), phone="079").changed(name="Dora"),
        promised("Chair", "7:40", wheelchairs=1),
        Request(id="Walk-in", stop="S2", time_s=parse_clock("7:20"), weekdays=[0]),
        Request(id="Tomorrow", stop="S2", time_s=parse_clock("7:20"), day=MORNING.date() + timedelta(1)),
    ]
    scenario, log = busy_hour().changed(requests=requests), Log(tmp_path / "log.sqlite")
    begun = log.live.begin(starting_now(scenario, MORNING, due_today(scenario, MORNING)), MORNING)
    live = LiveShift(begun.scenario, MORNING)
    rows = live.shown()[1].passengers
    assert list(rows) == ["Begun", "Dora", "Chair", "Walk-in"] and {r.answered_s for r in rows.values()} == {START_S}
    dora = rows["Dora"]
    assert (dora.vehicle, dora.pickup_s // 60, clock(dora.promised_until_s)) == ("V3", 7 * 60 + 33, "07:40")
    assert rows["Chair"].reason.startswith("Its promise is broken.")
    live.catch_up(later := MORNING + timedelta(minutes=3))
    live.book(live.stamped([Request(id="New", **at(500, 900))], later), partial(log.live.book, begun.id, 0))
    restarted = LiveShift(log.live.unfinished().scenario, MORNING)
    for shift in (live, restarted):
        shift.catch_up(MORNING + timedelta(minutes=10))
    outcome = restarted.shown()[1]
    assert outcome.report == live.shown()[1].report and outcome.contacts["Dora"].name == "Dora"
    assert [(row.kind, row.request) for row in outcome.report.violations] == [("promise", "Chair")]


def test_a_watched_row_is_never_mistaken_for_another_booking(tmp_path):
    scenario = busy_hour().changed(requests=[Request(id="R1", stop="S1", time_s=parse_clock("8:00"))])
    live, path = LiveShift(starting_now(scenario, MORNING, scenario.requests), MORNING), tmp_path / "bookings.csv"
    book(live, MORNING, Request(id="L1-1", stop="S1"))
    path.write_text("id,stop,time\nL1-1,S1,\nR1,S1,9:00\n")
    requests, (fault,) = live.read_bookings(path, MORNING, "L1-")
    assert [request.id for request in requests] == ["File L1-1"] and "“R1” is booked already" in fault


def test_a_live_shift_crosses_midnight_but_not_twice():
    started = datetime(2026, 12, 21, 23, 58, tzinfo=UTC)
    live = LiveShift(starting_now(busy_hour(), started), started)
    assert clock(book(live, started, Request(id="A", stop="S3", time_s=1200)).pickup_s) == "24:20"
    row = book(live, started, Request(id="B", stop="S1", arrive_by_s=3600, earliest_pickup_s=1800))
    assert parse_clock("24:30") <= row.pickup_s < row.dropoff_s <= row.arrive_by_s == parse_clock("25:00")
    with pytest.raises(UserError, match="until the end of its second day"):
        live.stamped([Request(id="C", stop="S1")], started + timedelta(days=2))


def test_vehicles_drive_to_their_depot_when_the_shift_is_ended_and_not_before():
    scenario = edits.update(busy_hour(), {Ref("vehicle", f"V{n}"): {"depot": Depot(kind="start")} for n in (1, 2, 3)})
    live = LiveShift(starting_now(scenario.changed(chargers=()), MORNING), MORNING)
    row = book(live, MORNING, Request(id="A", stop="S1"))
    assert live.shown()[1].events[row.vehicle][-1].kind == "unloading" and not live.shown()[1].report.violations
    live.finish(MORNING + timedelta(minutes=1))
    ended = live.shown()[1]
    assert ended.events[row.vehicle][-1].destination == Ref("vehicle", row.vehicle)
    assert ended.span_s[1] < START_S + 1200 and not ended.report.violations


def test_paid_hours_follow_the_clock_and_the_bookings_but_not_a_planned_charge():
    town = busy_hour()
    low = town.vehicles[0].changed(range_km=10, battery_km=200)
    live = LiveShift(starting_now(town.changed(vehicles=[low]), MORNING), MORNING)
    shown = live.shown()[1]
    assert shown.span_s[1] > START_S + 600 and shown.figures.paid_s == 1
    row = book(live, MORNING, Request(id="A", stop="S1", time_s=START_S + 7200))
    live.finish(MORNING + timedelta(seconds=90))
    ended = live.shown()[1]
    assert ended.title_span_s == (START_S, START_S + 90) and 0 <= ended.paid_span_s[1] - row.dropoff_s <= 120


def test_a_live_shift_left_open_by_the_first_release_goes_on(tmp_path):
    logged = Log(Path(shutil.copy(Path(__file__).parents[1] / "fixtures/log-0001.sqlite", tmp_path))).live.unfinished()
    live = LiveShift(logged.scenario, logged.started)
    book(live, logged.started + timedelta(minutes=5), logged.scenario.requests[0].changed(id="M2", time_s=None))
    assert [(row.request, row.vehicle is not None) for row in live.shown()[1].report.passengers] == [
        ("M1", True),
        ("M2", True),
    ]


def test_a_watched_file_gives_the_rows_of_today_and_of_the_coming_night(tmp_path):
    started = datetime(2026, 12, 21, 23, 50).astimezone()
    live, path = LiveShift(starting_now(busy_hour(), started), started), tmp_path / "bookings.csv"
    times = ["2026-12-20 23:55", "2026-12-21 23:55", "2026-12-22 00:10", "2026-12-22 18:00", "0:20"]
    path.write_text("id,stop,time\n" + "".join(f"B{n},S1,{time}\n" for n, time in enumerate(times)))
    requests, faults = live.read_bookings(path, started)
    assert not faults and {request.id: clock(request.time_s) for request in live.stamped(requests, started)} == {
        "B1": "23:55",
        "B2": "24:10",
        "B4": "24:20",
    }
    live.book(live.stamped(requests, started))
    path.write_text("id,stop\nB1,S2\nB2,S1\n")
    assert live.read_bookings(path, started) == (
        [],
        [f"{path}: “B1” is booked already, with another place, time or party. A booking cannot be changed."],
    )


def test_asking_changes_nothing_and_the_booking_gets_the_window_that_was_offered():
    town = busy_hour()
    town = town.changed(vehicles=town.vehicles[:1], rules=town.rules.changed(max_travel_min=15))
    live, unasked = (LiveShift(starting_now(town, MORNING), MORNING) for _ in range(2))
    first, second = (
        Request(id="A", stop="S1", time_s=START_S + 1800),
        Request(id="B", **at(-5000), time_s=START_S + 1800),
    )
    told = []
    accepted, refused = live.replies_to([first, second], MORNING, told.append)
    assert told == [[accepted, Reply(None, refused.reason)]]
    assert clock(accepted.offer.pickup_s) == "07:30" and refused.offer is None and refused.reason
    assert refused.earlier.pickup_s < second.time_s < refused.later.pickup_s
    later = MORNING + timedelta(seconds=40)
    for offer in (accepted.offer, refused.later):
        assert live.would_accept(live.stamped([offer.request], later))
        row = book(live, later, offer.request)
        assert (
            offer.request.promised_from_s
            <= row.promised_from_s
            <= row.promised_until_s
            <= offer.request.promised_until_s
        )
        book(unasked, later, offer.request)
    assert not live.would_accept(live.stamped([second.changed(id="C")], later))
    for shift in (live, unasked):
        shift.catch_up(MORNING + timedelta(hours=1))
    assert live.shown()[1].report == unasked.shown()[1].report
