from datetime import date

import pytest

from tests.tables.desk import read, said, values


def bookings(*times, **choices):
    return read("stop;time\n" + "".join(f"S2;{time}\n" for time in times), "request", **choices)


@pytest.mark.parametrize(
    "text",
    [
        *("7:05", "07:05:00", "7:05 AM", "7:05a.m.", "7h05", "7.05 Uhr", "\uff17:\uff10\uff15", "0.2951388889"),
        *("2026-12-21 07:05", "2026-12-21T07:05:00.000", "2026/12/21 7:05", "21.12.2026 07:05:00", "21.12.26, 7:05"),
        *("21/12/2026 07:05", "12/21/2026 7:05:00 AM", "21 Dec 2026 07:05", "Monday, December 21, 2026 at 7:05 AM"),
        *("2026-12-21T07:05:00+01:00", "2026-12-21T06:05:00Z", "2026-12-21 01:05:00 -0500", "2026-12-21 06:05 UTC"),
        *("1797833100", "1797833100000", "46377.2951388889", "46377,2951388889", "21-Dec-26 07:05"),
    ],
)
def test_five_past_seven(text):
    reading = bookings(text)
    assert values(reading, "time_s") == [25_500]
    assert set(reading.days) <= {date(2026, 12, 21)}


def test_noon_midnight_and_beyond():
    assert values(bookings("12:00 AM", "12:30 pm", "7 AM", "24:10"), "time_s") == [0, 45_000, 25_200, 87_000]


@pytest.mark.parametrize(
    "text", ["7.05", "705", "7", "13:05 PM", "48:00", "7:61", "31.02.2026 7:05", "soon", "7:05 EST"]
)
def test_an_unclear_time_is_listed_by_row(text):
    reading = bookings("7:00", text)
    assert values(reading, "time_s") == [25_200]
    assert f"table.csv, row 3: time: “{text}” is not a time" in said(reading)


def test_a_date_alone_is_no_time():
    assert "is a date without a time of day" in said(bookings("2026-12-21"))


def test_utc_becomes_the_station_s_time_in_summer_too():
    reading = bookings("2026-07-01T05:05:00Z")
    assert values(reading, "time_s") == [25_500]
    assert "local time of Europe/Vaduz" in said(reading)
    assert values(bookings("2026-07-01T05:05:00Z", time_zone="UTC"), "time_s") == [18_300]


def test_of_many_days_one_is_asked_for():
    times = "2026-12-21 7:00", "2026-12-22 8:00", "2026-12-22 9:00"
    asked = bookings(*times)
    assert asked.scenario is None
    assert "2026-12-21 (1), 2026-12-22 (2)" in asked.question.text
    chosen = bookings(*times, day=date(2026, 12, 22))
    assert values(chosen, "time_s") == [28_800, 32_400]
    assert "leaves out 1 row" in said(chosen)
    assert "No row is on 2026-12-23" in bookings(*times, day=date(2026, 12, 23)).question.text


def test_an_evening_that_runs_past_midnight_is_one_day():
    assert values(bookings("2026-12-21 23:50", "2026-12-22 00:10"), "time_s") == [85_800, 87_000]
    assert values(bookings("23:55", "00:10"), "time_s") == [86_100, 87_000]
    assert values(bookings("7:00", "23:55", "00:10"), "time_s") == [25_200, 86_100, 600]


def test_day_or_month_first_is_asked_only_if_it_matters():
    times, april = ("3/4/2026 7:00", "4/3/2026 8:00"), date(2026, 4, 3)
    assert "“3/4/2026 7:00” (row 2), does the day or the month come first" in bookings(*times, day=april).question.text
    assert values(bookings(*times, day=april, day_first=True), "time_s") == [25_200]
    assert values(bookings(*times, day=april, day_first=False), "time_s") == [28_800]
    assert values(bookings(*times, "4/13/2026 9:00", day=april), "time_s") == [28_800]
    assert bookings(*times, "4/13/2026 9:00", "13/4/2026 9:00").question.choice == "day_first"
    assert values(bookings("3/4/2026 7:00", "3/4/2026 8:00"), "time_s") == [25_200, 28_800]


def test_a_date_in_a_column_of_its_own():
    reading = read("stop,Date,Time\nS2,21.12.2026,7:00\nS2,22.12.2026,8:00", day=date(2026, 12, 22))
    assert values(reading, "time_s") == [28_800]


def test_an_operator_s_export():
    text = """Request ID,Request Creation Time,Requested Pickup Time,Origin Lat,Origin Lng,Destination Lat,\
Destination Lng,Number of Passengers,Request Status,Vehicle
01,2026-12-21 06:30:00,2026-12-21 07:05:00,47.21,9.52,47.2,9.54,2,Completed,Bus 4
02,2026-12-21 07:10:00,,47.22,9.53,47.2,9.54,1,Completed,Bus 4
03,2026-12-19 18:00:00,2026-12-21 07:15:00,47.23,9.53,47.2,9.54,1,Completed,
04,2026-12-21 07:11:00,,47.22,9.53,47.2,9.54,1,Cancel,
"""
    reading = read(text)
    rows = [(r.id, r.lat, r.party, r.time_s, r.booked_s, r.vehicle) for r in reading.scenario.requests]
    assert rows == [
        ("01", 47.21, 2, 25_500, 23_400, None),
        ("02", 47.22, 1, 25_800, 25_800, None),
        ("03", 47.23, 1, 26_100, 0, None),
    ]
    assert reading.scenario.rules.start_s == 25_500 - 1800
    assert "Leaves out 1 cancelled row: 5." in said(reading) and "misspelt" not in said(reading)
    assert len(read(text, keep_cancelled=True).items) == 4


def test_an_unreadable_booking_time_loses_no_request_that_has_a_pickup_time():
    reading = read("stop,time,created\nS2,7:00,by phone\nS2,,by phone", "request")
    assert (list(reading.items), list(reading.remarks), list(reading.faults)) == ([2], [2], [3])
