"""Callers' names and phones, dates and repeats, in and out of tables."""

from datetime import date

import pytest

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Vehicle
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.values import Ref
from fmt_desktop._tables.files.writing import to_csv, to_xlsx
from fmt_desktop._tables.items import read_appended_requests, sheet_of
from tests.tables.desk import TOWN, read, said, values

MONDAY, TUESDAY = date(2026, 12, 21), date(2026, 12, 22)
PROMISE = {"promised_from_s": 28_800, "promised_until_s": 29_400}
BOOKED = TOWN.changed(
    service_date=MONDAY,
    requests=[
        Request(id="R1", name="=Zoë, “Z”", phone="+423 000 00 00", stop="S2", time_s=28_800, **PROMISE),
        Request(id="R2", phone="0790000000", stop="007", weekdays=range(5), day=date(2026, 11, 2)),
        Request(id="R3", name="None", stop="S2", day=TUESDAY),
        Request(id="R4", stop="S2", day=MONDAY),
    ],
)


@pytest.mark.parametrize("write", [to_csv, lambda sheet: to_xlsx([sheet])])
def test_every_day_reads_back_and_names_go_out_only_if_asked_for(write):
    assert read(write(sheet_of(BOOKED, "request", with_names=True)), scenario=BOOKED).scenario == BOOKED
    nameless = read(write(sheet_of(BOOKED, "request")), scenario=BOOKED)
    assert list(nameless.items.values()) == [request.changed(name="", phone="") for request in BOOKED.requests]


def test_held_trips_and_pinned_times_read_back():
    van = Vehicle(id="V1", lat=47.2, lon=9.5, held_trips=[["R1", "R4", "R4", "R1"], ["R2"]])
    scenario = edits.update(
        BOOKED.changed(vehicles=[van]), {Ref("request", "R3"): {"vehicle": "V1", "pinned_s": 29_001}}
    )
    for kind in ("vehicle", "request"):
        assert read(to_csv(sheet_of(scenario, kind, with_names=True)), scenario=scenario).scenario == scenario


@pytest.mark.parametrize(
    "header",
    [
        "Name,Phone,Repeats",
        "Passenger,Mobile,Days",
        "Customer name,Telephone number,Days of week",
        "Fahrgast,Telefon,Wochentage",
    ],
)
def test_usual_titles(header):
    (request,) = read(f"{header},From stop,Time\nAda Byron,079 000 00 00,Mo-Fr,Post,7:30").items.values()
    assert (request.name, request.phone, request.weekdays) == ("Ada Byron", "079 000 00 00", (0, 1, 2, 3, 4))


def test_first_and_last_names_are_joined_and_a_name_that_is_a_stop_s_stays_one():
    assert values(read("First name,Last name,Stop\nAda,Byron,Post\n,Menabrea,Post", "request"), "name") == [
        "Ada Byron",
        "Menabrea",
    ]
    reading = read("Name,Time\nPost,7:30\nMühle,7:40", "request")
    assert (values(reading, "stop"), values(reading, "name")) == (["007", "S2"], ["", ""])
    assert read("id,name,lat,lon\nA,Kirche,47.2,9.5", likely="request").kind == "stop"


def test_tomorrow_s_table_moves_the_date_and_replaces_only_tomorrow_s_one_offs():
    reading = read("id,stop,date,time\nB1,Post,2026-12-22,8:00", scenario=BOOKED)
    assert reading.scenario.service_date == TUESDAY and "becomes Tue 22 Dec 2026" in said(reading)
    assert [r.id for r in reading.scenario.requests] == ["R1", "R2", "R4", "B1"]
    assert [r.id for r in reading.scenario.due] == ["R2", "B1"]


def test_rows_without_ids_do_not_take_those_of_other_days():
    reading = read("stop,date,time\nPost,2026-12-23,8:00", scenario=BOOKED)
    assert [r.id for r in reading.scenario.requests] == ["R1", "R2", "R3", "R4", "R5"]


def test_ids_that_begin_anew_each_day_lose_no_earlier_booking():
    reading = read("id,stop,date,time\nR4,Post,2026-12-23,8:00", scenario=BOOKED)
    assert {r.id: r.day.day for r in reading.scenario.requests[-2:]} == {"R4 (2026-12-21)": 21, "R4": 23}


def test_all_days_of_a_table_can_be_taken_and_a_watched_file_gives_those_that_are_due(tmp_path):
    text = "id,stop,date,repeats\nA,Post,2026-12-21,\nB,Post,2026-12-22,\n"
    text += "C,Post,2026-01-05,Tue\nD,Post,,Wed\nE,Post,,1;2\n"
    assert read(text).question.choice == "day"
    reading = read(text, every_day=True)
    assert [r.id for r in reading.scenario.due] == ["A"] and len(reading.scenario.requests) == 4
    assert "repeats: “1;2” is not weekdays" in said(reading)
    (path := tmp_path / "bookings.csv").write_text(text)
    assert [request.id for request in read_appended_requests(path, TOWN, TUESDAY)[0]] == ["B", "C"]
