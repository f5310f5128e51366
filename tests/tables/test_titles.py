"""A column is known by the words of its title together with its cells, and a doubt is asked about."""

import json
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmt_desktop._paths import data_folder
from fmt_desktop._tables.columns.memory import key_of, remember
from fmt_desktop._tables.vocabulary import titles
from fmt_desktop._tables.vocabulary.fields import ALL_KINDS, FIELDS
from tests.tables.desk import read, said, values

HOME, WORK = "47.23,9.52", "47.25,9.55"
LAYOUTS = [
    ("Trip ID", "Pick Up,Drop Off", " Latitude, Longitude", "Trip Date and Time,Total Passengers", "9/18/25 11:20"),
    ("bookingid", "Pickup,Dropoff", " LAT, LON", "Sch Time in HH:MM:SS,PsgrCount", "11:20:00"),
    ("request_id", "o_,d_", "lat,lon", "departure_time,passengers", "40800"),
    ("id", "o,d", "lat,lon", "t_s,n_pax", "40800.0"),
    ("id", "pickup_,dropoff_", "latitude,longitude", "tpep_pickup_datetime,passenger_count", "2016-01-01 11:20:00"),
    ("ride_id", "start_,end_", "lat,lng", "started_at,riders", "2025-09-18T11:20:00"),
    ("Id", "startLocation,endLocation", "Lat,Long", "requestedPickupTs,numRiders", "1758187200"),
    ("Job No", "PU,DO", "Lat,Lon", "ReqTime,Seats Booked", "11:20 AM"),
    ("ID", "Pickup Centroid ,Dropoff Centroid ", "Y,X", "Trip Start Timestamp,# of Passengers", "9/18/2025 11:20 AM"),
    ("Ride #", "Client Pickup ,Client Dropoff ", "Lat,Lng", "Customer Requested Time,Rider Count", "11:20"),
    ("Buchung", "Von ,Nach ", "Breite,Länge", "Gewünschte Abholzeit,Anzahl Personen", "18.09.2025 11:20"),
    ("id", "origin_,dest_", "y,x", "Requested Pickup,Number of Travellers", "11:20"),
]


def one(header, *rows, **choices):
    reading = read("\n".join([header, *rows]), "request", **choices)
    assert reading.question is None and not reading.faults, said(reading)
    return reading.scenario.requests[0]


@pytest.mark.parametrize(("first", "ends", "axes", "last", "time"), LAYOUTS)
def test_exports_are_read_whatever_their_titles(first, ends, axes, last, time):
    places = ",".join(end + axis for end in ends.split(",") for axis in axes.split(","))
    (request,) = read(f"Trips\n{first},{places},{last}\n17,{HOME},{WORK},{time},9").scenario.requests
    given = request.model_dump(exclude_defaults=True)
    assert given.pop("day", None) in ((date(2025, 9, 18), date(2016, 1, 1)) if len(time) > 8 else (None,))
    assert given == {
        "id": "17",
        "lat": 47.23,
        "lon": 9.52,
        "to_lat": 47.25,
        "to_lon": 9.55,
        "time_s": 40_800,
        "party": 9,
    }


@pytest.mark.parametrize("step", [1, -1])
def test_requested_goes_before_scheduled_before_actual(step):
    columns = [("Desired Pickup Time", "7:00"), ("Scheduled Pickup Time", "7:05"), ("Actual Pickup Time", "7:10")]
    for first in range(3):
        header, row = (",".join(part) for part in zip(*columns[first:][::step], strict=True))
        assert one(f"stop,{header}", f"S2,{row}").time_s == 25_200 + 300 * first


def test_the_moment_of_a_request_is_its_time_only_beside_a_measured_pickup():
    header = "stop,request_datetime,pickup_datetime,dropoff_datetime"
    hailed = one(header, "S2,2026-05-11 07:00:12,2026-05-11 07:06:41,2026-05-11 07:15:03")
    assert (hailed.time_s, hailed.booked_s, hailed.max_travel_min) == (25_212, None, None)
    booked = one(header, "S2,2026-05-11 06:00:12,2026-05-11 07:05:00,2026-05-11 07:15:00")
    assert (booked.time_s, booked.booked_s, booked.max_travel_min) == (25_500, 21_612, None)


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *(("Wait Time", "7:05"), ("Trip Time", "0:12:00"), ("trip_time", "5200"), ("Cancellation Time", "7:05")),
        *(("Driver", "Ann"), ("Passenger ID", "12"), ("Rider ID", "12"), ("Zone", "3"), ("Vehicle Capacity", "8")),
        *(("Driver Rating", "5"), ("Pickup Address", "Main Street 5"), ("Dropoff", "yes"), ("Direction", "north")),
    ],
)
def test_a_column_of_another_matter_is_only_named(title, cell):
    reading = read(f"id,lat,lon,{title}\nR1,{HOME},{cell}", "request")
    assert reading.scenario.requests[0].model_dump(exclude_defaults=True) == {"id": "R1", "lat": 47.23, "lon": 9.52}
    assert f"Ignored columns: “{title}”" in said(reading)


@pytest.mark.parametrize(
    ("title", "cells", "column", "attribute", "value"),
    [
        ("Wanneer", ["7:05", "8:00"], "time", "time_s", 25_500),
        ("Run Time", ["7:05", "8:00"], "time", "time_s", 25_500),
        ("Slot time", ["7:05", "8:00"], "time", "time_s", 25_500),
        ("tq", ["25500", "28800"], "time", "time_s", 25_500),
        ("Actual Dropoff Time", ["7:05", "8:00"], "arrive_by", "arrive_by_s", 25_500),
        ("Adults", ["2", "1"], "party", "party", 2),
        ("Köpfe", ["3", "1"], "party", "party", 3),
        ("Pasengers", ["30", "2"], "party", "party", 30),
    ],
)
def test_an_unused_column_that_looks_like_the_time_or_the_party_is_asked_about(title, cells, column, attribute, value):
    table = f"stop,{title}", *(f"S2,{cell}" for cell in cells)
    asked = read("\n".join(table), "request")
    assert asked.scenario is None and asked.doubt[:2] == (title, column) and f"“{title}”" in asked.question.text
    assert getattr(one(*table, columns={title: column}), attribute) == value
    assert getattr(one(*table, columns={title: ""}), attribute) in (None, 1)
    remember("request", ["stop", title], {title: ""})
    assert getattr(one(*table), attribute) in (None, 1)


def test_a_form_s_timestamp_does_not_pass_for_the_time_that_was_asked_for():
    table = "Timestamp,Stop,What time do you need us?,How many people?", "2026-05-10 6:03:11,Post,7:30,2"
    title = read("\n".join(table), "request").doubt.title
    request = one(*table, columns={title: "time"})
    assert (request.time_s, request.booked_s, request.party) == (27_000, 21_791, 2)


def test_destinations_that_cannot_be_placed_are_not_passed_over():
    assert read("stop,Dropoff Address\nS2,Main Street 5\nS2,Hospital", "request").doubt.column == "to_stop"
    assert "Everyone goes to the main station" in said(read("stop,Destination\nS2,Platform 1\n007,Platform 1"))
    assert "destination's longitude" in read("stop,dest_lat\nS2,47.25", "request").question.text
    assert "no stop or station has the id or name “Hospital”" in said(read("stop,To\nS2,Post\nS2,Hospital"))


def test_what_the_first_version_remembered_as_unknown_is_looked_at_anew():
    kept = {"wo": "stop", "totalpassengers": "", "time": ""}
    data_folder().mkdir(parents=True)
    (data_folder() / "columns.json").write_text(json.dumps({key_of("request", kept): kept}))
    request = one("Wo,Total Passengers,Time", "S2,9,7:05")
    assert (request.stop, request.party, request.time_s) == ("S2", 9, None)


def test_whole_numbers_are_seconds_only_where_the_column_shows_it():
    reading = read("stop,time,created\nS2,61200,60000\nS2,900,800", "request")
    assert (values(reading, "time_s"), values(reading, "booked_s")) == ([61_200, 900], [60_000, 800])
    assert "taken for seconds after midnight" in said(reading)
    assert not read("stop,time\nS2,705\nS2,1730", "request").items


WORDS = st.sampled_from(sorted(titles._SENSES)) | st.text(max_size=3)
CELLS = [
    "",
    "S2",
    "47.21",
    "9.52",
    "7:05",
    "61200",
    "2",
    "0",
    "yes",
    "Station",
    "80%",
    "1/2/2026 7:05",
    "7:00-7:15",
    "²",
]


@settings(max_examples=300)
@given(
    st.sampled_from(ALL_KINDS),
    st.lists(st.builds(str.join, st.sampled_from([" ", "_", ""]), st.lists(WORDS, max_size=3)), max_size=5),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=3),
)
def test_any_titles_are_read_or_asked_about(kind, header, rows):
    lines = [["lat", "lon", *header], *(["47.21", "9.52", *row] for row in rows)]
    reading = read("\n".join(map(";".join, lines)).encode(errors="replace"), kind)
    taken = list(filter(None, reading.columns.values()))
    assert len(set(taken)) == len(taken) and set(taken) <= {field.column for field in FIELDS[kind]}
    assert reading.question or len({*reading.items, *reading.faults, *reading.passed_over}) == len(reading.rows)
