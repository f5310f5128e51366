import random
from datetime import date

import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.timetable import Timetable
from fmt_desktop._transit import archive
from fmt_desktop._transit.gtfs import open_feed
from fmt_desktop._transit.journeys import Transit, Walking
from tests.transit.feeds import EVERYWHERE, MONDAY, TABLES, east, write_feed

EXCEPTIONS = "service_id,date,exception_type\n"
HEADWAYS = "trip_id,start_time,end_time,headway_secs\n"


def timetable_of(path):
    return open_feed(path).timetable(MONDAY, EVERYWHERE)


def test_trips_alike_share_a_pattern_and_the_days_around_are_taken_in(tmp_path):
    timetable = open_feed(write_feed(tmp_path)).timetable(date(2024, 3, 8), EVERYWHERE)  # a Friday
    feeder, link, night = timetable.patterns
    assert (timetable.source, timetable.day, timetable.lines) == ("bus.zip", "2024-03-08", ("1", "Station Link"))
    assert [timetable.stops[stop].name for stop in feeder.stops] == ["Farm", "Mühle", "Green"]
    assert (feeder.arrivals_s, feeder.departures_s) == ((0, 300, 600), (0, 360, 600))
    assert link.starts_s == (7 * 3600 + 720, 7 * 3600 + 900)
    assert night.starts_s == (120, 24 * 3600 + 120)
    assert timetable.trip_count == 4
    assert {Timetable.model_validate_json(timetable.model_dump_json())} == {timetable}


def test_stops_are_the_boarding_places_within_bounds(tmp_path):
    stops = open_feed(write_feed(tmp_path)).stops((-1, -1, east(5000)[0], 1))
    assert [(stop.id, stop.name) for stop in stops] == [
        ("green", "Green"),
        ("east", "Green, East"),
        ("rail", "Station"),
    ]


def test_an_expired_feed_offers_the_same_weekday_with_normal_service(tmp_path):
    # The last Monday is a holiday, and after March one trip alone goes on.
    edits = [("r2,week,night", "r2,always,night"), ("20240331\n", "20240331\nalways,1,1,1,1,1,0,0,20240101,20240531\n")]
    feed = open_feed(write_feed(tmp_path, edits, calendar_dates=EXCEPTIONS + "week,20240325,2\n"))
    assert feed.dates == (date(2024, 1, 1), date(2024, 5, 31))
    assert not feed.runs_on(date(2026, 12, 21))
    assert feed.suggest_date(date(2026, 12, 21)) == date(2024, 3, 18)
    assert feed.suggest_date(date(2020, 1, 7)) == date(2024, 1, 2)
    assert feed.suggest_date(date(2024, 3, 25)) == date(2024, 3, 25)
    assert feed.suggest_date(date(2024, 3, 10)) == date(2024, 3, 11)  # nothing runs on any Sunday


def test_a_feed_may_list_its_days_one_by_one(tmp_path):
    feed = open_feed(write_feed(tmp_path, calendar=None, calendar_dates=EXCEPTIONS + "week,20240310,1\n"))
    assert feed.dates == (date(2024, 3, 10),) * 2
    assert not feed.runs_on(MONDAY)
    assert feed.timetable(MONDAY, EVERYWHERE).patterns == feed.timetable(date.max, EVERYWHERE).patterns == ()


def upside_down(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda name, text: (f"export/GTFS 2024/{name}", text),
        lambda name, text: (f"feed\\{name.upper()}", text),
        lambda name, text: (name, text.replace("\n", "\r\n").encode("utf-8-sig")),
        lambda name, text: (name, text.encode("utf-16")),
        lambda name, text: (name, text.replace("_id,", "_ID , ").replace(",week", ", week ")),
        lambda name, text: (name, "\n" + text.replace("\n", "\n\n,,\n")),
        lambda name, text: (name, text.replace(",", ";").replace("; East", ", East").replace(";0.", ";0,")),
        lambda name, text: (name, text.replace(",,\n", "\n").replace(",07:", ",7:")),
        lambda name, text: (name, upside_down(text) if name == "stops.txt" else text),
        lambda name, text: (name, text + text.partition("\n")[2]),
    ],
    ids="folder upper-case mark utf-16 spaces empty-rows semicolons short-rows order doubled-rows".split(),  # noqa: SIM905
)
def test_feeds_as_they_are_really_saved_give_the_same_timetable(tmp_path, rewrite):
    clean = timetable_of(write_feed(tmp_path))
    assert timetable_of(write_feed(tmp_path, rewrite=rewrite)) == clean


def test_an_unpacked_feed_with_its_calls_in_any_order(tmp_path):
    for name, text in TABLES.items():
        (tmp_path / name).write_text(upside_down(text), encoding="utf-8")
    feeder = timetable_of(tmp_path).patterns[-1]
    assert (feeder.line, feeder.arrivals_s) == ("1", (0, 300, 600))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("07:06:00", "7.06", "stop_times.txt, row 3: departure_time should be a time such as .*, not “7.06”"),
        ("07:06:00", "07:01:00", "stop_times.txt, row 3: trip “feeder” goes back in time, from 07:05 to 07:01"),
        ("07:10:00,07:10:00", ",", "stop_times.txt, row 4: trip “feeder” has no time at its last stop"),
        (",mill,2", ",mil,2", "stop_times.txt, row 3: stop “mil” is not in stops.txt"),
        (",mill,2", ",mill,1", "stop_times.txt, row 3: trip “feeder” has stop_sequence 1 already, in row 2"),
        (",mill,2,", ",mill,2,yes", "stop_times.txt, row 3: pickup_type should be 0, 1, 2 or 3, not “yes”"),
        ("week,link", "week,lynx", "stop_times.txt, row 7: trip “link” is not in trips.txt"),
        ("07:10:00", "99:10:00", "stop_times.txt: a trip of line “1” takes more than two days"),
        ("stop_sequence", "order", "stop_times.txt, row 1: has no column stop_sequence"),
        ("Farm,0", "Farm,91", "stops.txt, row 2: stop_lat should be a number from -90 to 90, not “91”"),
        ("Farm,0", "Farm,nan", "stops.txt, row 2: stop_lat should be a number"),
        ('"Green, East"', "Green, East", "stops.txt, row 5: has 6 cells under 5 headings"),
        ("hall,Station hall", "rail,Station hall", "stops.txt, row 7: stop “rail” is listed again, at another place"),
        ("Mühle", "x" * 200_000, "stops.txt, row 3: is longer than the limit"),
        ("r1,week", "r9,week", "trips.txt, row 2: route “r9” is not in routes.txt"),
        ("20240331", "20240231", "calendar.txt, row 2: end_date should be a date such as 20261221, not “20240231”"),
        ("week,1,1,1,1,1", "week,0,0,0,0,0", "none of its trips runs on any day"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named_by_file_table_row_and_cause(tmp_path, old, new, message):
    with pytest.raises(UserError, match=f"bus.zip: {message}"):
        timetable_of(write_feed(tmp_path, [(old, new)]))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stop_times": None}, "is not a GTFS feed: it has no stop_times.txt"),
        ({"stop_times": ""}, "stop_times.txt: no trip calls at any stop"),
        ({"stops": "stop_id,stop_lat,stop_lon"}, "stops.txt: lists no stop"),
        ({"calendar_dates": EXCEPTIONS + "WEEK,20240304,2"}, "row 2: service “WEEK” is written “week” in trips.txt"),
        ({"frequencies": HEADWAYS + "lynx,07:00:00,08:00:00,600"}, "row 2: trip “lynx” is not in trips.txt"),
        ({"trips": None}, "it has no trips.txt"),
        ({"calendar": None}, "it has no calendar.txt or calendar_dates.txt"),
        ({"frequencies": HEADWAYS + "link,07:00:00,08:00:00,0"}, "row 2: headway_secs should be a whole number from 1"),
        ({"frequencies": HEADWAYS + "link,23:00:00,01:00:00,600"}, "row 2: end_time 01:00:00 is before start_time"),
        ({"frequencies": HEADWAYS + "link,00:00:00,99:00:00,1\n" * 9}, "more service in this area than a scenario"),
        ({"rewrite": lambda name, text: (name, text.encode("cp1252"))}, "stops.txt, row 3: is not UTF-8 text"),
        ({"rewrite": lambda name, text: (f"{name}.zip", text)}, "It holds stops.txt.zip: unpack that"),
    ],
)
def test_other_refusals(tmp_path, change, message):
    with pytest.raises(UserError, match=message):
        timetable_of(write_feed(tmp_path, **change))


def test_files_that_are_missing_foreign_cut_short_or_too_large(tmp_path, monkeypatch):
    path = write_feed(tmp_path)
    other = tmp_path / "other.zip"
    with pytest.raises(UserError, match="cannot be read: No such file"):
        open_feed(other)
    for data, message in [(b"id,lat\n", "is not a GTFS feed"), (path.read_bytes()[:-40], "damaged or cut short")]:
        other.write_bytes(data)
        with pytest.raises(UserError, match=message):
            open_feed(other)
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 500)
    with pytest.raises(UserError, match="unpacks to more than the limit"):
        open_feed(path)


def test_damage_anywhere_is_refused_or_harmless(tmp_path):
    path = write_feed(tmp_path)
    clean, data, chance = timetable_of(path), path.read_bytes(), random.Random(1)
    for _ in range(300):
        place = chance.randrange(len(data))
        path.write_bytes(data[:place] + chance.randbytes(1) + data[place + 1 :])
        try:
            assert timetable_of(path) == clean
        except UserError as error:
            assert str(error).startswith(str(path))


def test_reading_can_be_cancelled(tmp_path):
    def cancel():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        open_feed(write_feed(tmp_path)).timetable(MONDAY, EVERYWHERE, cancel)


@pytest.mark.parametrize(
    ("name", "lon", "lat"),
    [("newport_gtfs", -3.00043, 51.58877), ("sao_paulo", -46.6165, -23.5453), ("caltrain_2017", -122.165, 37.443)],
)
def test_real_feeds_bring_passengers_to_their_stations(shared, name, lon, lat):
    feed = open_feed(shared / "gtfs" / f"{name}.zip")
    day = feed.suggest_date(date(2026, 12, 21))
    assert day.weekday() == 0 and feed.runs_on(day)
    bounds = (lon - 0.1, lat - 0.06, lon + 0.1, lat + 0.06)
    places = [(stop.lon, stop.lat) for stop in feed.stops(bounds)]
    journeys = Transit([feed.timetable(day, bounds)], (lon, lat), Walking()).journeys(places, [8 * 3600] * len(places))
    rides = [journey for journey in journeys if journey and journey.lines]
    assert len(rides) > len(places) / 2
    assert all(journey.wait_s >= 60 * journey.changes for journey in rides)
