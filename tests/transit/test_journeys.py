from datetime import date
from math import dist

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from fmt_desktop._errors import UserError
from fmt_desktop._roads.projection import projection_around
from fmt_desktop._scenario.timetable import Pattern, Timetable, TransitStop
from fmt_desktop._transit.journeys import Journey, Transit, Walking, line_timetable
from fmt_desktop._units import parse_clock
from tests.transit.feeds import A_METRE_A_SECOND, east, journey, write_feed

LINK = "Station Link"


def test_walk_wait_ride_and_change(tmp_path):
    # At the Farm at 06:55, on the Green at 07:10, at Green East at 07:11:40: too late to have a minute to spare
    # for the 07:12. The 07:15 is in at 07:23.
    found = journey(write_feed(tmp_path), 10_300, "06:50")
    assert found == Journey(walk_s=300 + 100 + 100, wait_s=300 + 200, ride_s=600 + 480, changes=1, lines=("1", LINK))
    assert found.total_s == parse_clock("07:24:40") - parse_clock("06:50")


def test_a_bus_is_caught_up_to_the_second_that_it_leaves(tmp_path):
    path = write_feed(tmp_path)
    assert journey(path, 7_000, "07:06:00") == Journey(200, 200, 240 + 480, 1, ("1", LINK))
    assert journey(path, 7_000, "07:06:01") is None  # the next is tomorrow
    assert journey(path, 10_501, "06:30") is None  # too far from the stop


def test_walking_counts_when_it_is_quicker_or_nothing_runs_up_to_an_hour(tmp_path):
    path = write_feed(tmp_path)
    assert journey(path, 3_550, "07:00").lines == (LINK,)
    assert journey(path, 3_550, "06:00") == journey(path, 3_550, "12:00") == Journey(3_550, 0, 0, 0, ())
    assert journey(path, 3_650, "12:00") is None
    assert Transit([], (0, 0), A_METRE_A_SECOND).journeys([east(60), east(9000)], [0, 0]) == [(60, 0, 0, 0, ()), None]


def test_calendar_exceptions(tmp_path):
    path = write_feed(tmp_path, calendar_dates="service_id,date,exception_type\nweek,20240304,2\nweek,20240309,1\n")
    runs = {day: journey(path, 4_000, "07:00", date(2024, 3, day)) is not None for day in (4, 5, 9, 10)}
    assert runs == {4: False, 5: True, 9: True, 10: False}


@pytest.mark.parametrize("exact", ["1", "0", ""])
def test_frequencies_replace_the_times_of_a_trip_and_end_before_their_end(tmp_path, exact):
    rows = f"link,09:00:00,10:00:00,1200,{exact}\nlink,10:10:00,10:30:00,600,{exact}\n"
    path = write_feed(tmp_path, frequencies="trip_id,start_time,end_time,headway_secs,exact_times\n" + rows)
    assert journey(path, 4_000, "09:05") == Journey(100, 900, 480, 0, (LINK,))
    assert journey(path, 4_000, "09:41").wait_s == 29 * 60
    assert journey(path, 4_000, "07:13").wait_s == 107 * 60
    assert journey(path, 4_000, "10:21") is None


def test_frequencies_count_from_a_first_stop_outside_the_bounds(tmp_path):
    path = write_feed(tmp_path, frequencies="trip_id,start_time,end_time,headway_secs\nfeeder,06:00:00,07:00:00,1800\n")
    bounds = (-1, -1, east(8_000)[0], 1)
    assert journey(path, 7_000, "06:36:00", bounds=bounds).lines == ("1", LINK)
    assert journey(path, 7_000, "06:36:01", bounds=bounds) is None


@pytest.mark.parametrize("edits", [[], [("24:02:00", "23:59:00"), ("24:08:20", "00:08:20")]])
def test_from_five_to_midnight_until_ten_past_is_a_quarter_of_an_hour(tmp_path, edits):
    assert journey(write_feed(tmp_path, edits), 4_000, "23:55").total_s == 15 * 60


def test_the_night_bus_belongs_to_the_day_before_and_a_shift_may_run_into_the_next(tmp_path):
    path = write_feed(tmp_path)
    saturday, sunday, monday = (date(2024, 3, day) for day in (9, 10, 11))
    assert journey(path, 4_000, "00:00", saturday).total_s == 600
    assert journey(path, 4_000, "00:00", monday) is None
    assert journey(path, 4_000, "31:10", sunday) == journey(path, 4_000, "07:10", monday) == (100, 120, 480, 0, (LINK,))


@pytest.mark.parametrize(
    ("along", "at_mill"),
    [(("", "", ""), "07:05:05"), (("0", "1.5", "6"), "07:02:30")],  # 3,000 of 5,900 m; a quarter of the road
)
def test_blank_times_follow_distance_even_from_a_stop_outside_the_bounds(tmp_path, along, at_mill):
    ends = zip(("farm,1,", "mill,2,", "green,10,"), along, strict=True)
    edits = [("07:05:00,07:06:00", ","), ("pickup_type", "shape_dist_traveled"), *((e, e + a) for e, a in ends)]
    found = journey(write_feed(tmp_path, edits), 7_000, "07:00", bounds=(-1, -1, east(8_000)[0], 1))
    assert found.ride_s == parse_clock("07:10") - parse_clock(at_mill) + 480


@pytest.mark.parametrize(
    ("old", "new", "rides"),
    [("mill,2,,", "mill,2,1,0", False), ("mill,2,,", "mill,2,3,1", True), ("green,10,,", "green,10,0,1", False)],
)
def test_pickup_and_drop_off_types(tmp_path, old, new, rides):
    assert (journey(write_feed(tmp_path, [(old, new)]), 7_000, "07:00") is not None) == rides


def stops_at(*metres):
    return [TransitStop(lon=east(m)[0], lat=0) for m in metres]


def test_a_drawn_line_keeps_its_headway_past_midnight_every_day():
    line = line_timetable("7", stops_at(9000, 6000, 0), [200, 400], 30, 1800, parse_clock("22:00"), parse_clock("1:00"))
    transit = Transit([line], (0, 0), A_METRE_A_SECOND)
    times_s = [parse_clock(time) for time in ("23:55", "00:55", "24:55", "47:55", "01:01")]
    assert transit.journeys([east(9000)] * 5, times_s) == [Journey(0, 300, 630, 0, ("7",))] * 4 + [None]
    assert transit.journeys([east(6000)], [parse_clock("22:00")]) == [Journey(0, 230, 400, 0, ("7",))]


@pytest.mark.parametrize(("legs_s", "headway_s"), [([], 600), ([60], 0), ([-1], 600), ([10**9], 600)])
def test_a_drawn_line_that_cannot_run_is_refused(legs_s, headway_s):
    with pytest.raises(UserError, match="Line “7”"):
        line_timetable("7", stops_at(900, 0), legs_s, 0, headway_s, 0, 3600)


@pytest.mark.parametrize(
    "change",
    [
        {"stops": [0, 2]},
        {"stops": [0, -1]},
        {"arrivals_s": [0]},
        {"departures_s": [70, 60]},
        {"no_boarding": [2]},
        {"starts_s": [10**12]},
    ],
)
def test_a_stored_timetable_is_checked(change):
    pattern = {"line": "7", "stops": [0, 1], "arrivals_s": [0, 60], "departures_s": [0, 60], "starts_s": [0]}
    assert Timetable(stops=stops_at(900, 0), patterns=[pattern]).trip_count == 1
    with pytest.raises(ValidationError):
        Timetable(stops=stops_at(900, 0), patterns=[pattern | change])


def by_brute_force(timetables, walking, place, time_s):
    """Arrival, rides and seconds on foot, by trying every ride from everywhere that one can be, until none is new."""

    def walk_s(start, end, longest_m=walking.longest_m):
        metres = dist(*projection_around(0, 0).to_metres([start, end])) * walking.detour_factor
        return round(metres * 3.6 / walking.speed_kmh) if metres <= longest_m else None

    rides = [
        (stops[p.stops[on]], start_s + p.departures_s[on], stops[p.stops[off]], start_s + p.arrivals_s[off])
        for stops, patterns in (([(s.lon, s.lat) for s in table.stops], table.patterns) for table in timetables)
        for p in patterns
        for start_s in p.starts_s
        for off in range(len(p.stops))
        for on in range(off)
        if on not in p.no_boarding and off not in p.no_alighting
    ]
    ends, best, waiting = [], {}, [(place, time_s, 0, 0)]
    while waiting:
        here, now_s, taken, walked_s = waiting.pop(0)
        if (last_s := walk_s(here, (0, 0), walking.longest_m if taken else walking.speed_kmh * 1000)) is not None:
            ends.append((now_s + last_s, taken, walked_s + last_s))
        walks_s = {stop: walk_s(here, stop) for stop in {ride[0] for ride in rides}}
        for stop, leaves_s, there, arrives_s in rides:
            if walks_s[stop] is not None and now_s + walks_s[stop] + walking.change_s * bool(taken) <= leaves_s:
                effort = (taken + 1, walked_s + walks_s[stop])
                if effort < best.get((there, arrives_s), (99, 0)):
                    best[there, arrives_s] = effort
                    waiting.append((there, arrives_s, *effort))
    return min((end for end in ends if end[0] - time_s <= 4 * 3600), default=None)


def random_place(chance):
    """Near one of a few villages, so that walks and changes are common."""
    return chance.randrange(4) * 0.02 + chance.uniform(-0.003, 0.003), chance.uniform(-0.003, 0.003)


def random_pattern(chance, stop_count):
    stops = chance.choices(range(stop_count), k=chance.randint(2, 4))
    times_s = sorted(60 * chance.randrange(12) for _ in range(2 * len(stops)))
    return Pattern(
        line=chance.choice("ABC"),
        stops=stops,
        arrivals_s=times_s[::2],
        departures_s=times_s[1::2],
        no_boarding=[n for n in range(len(stops)) if chance.random() < 0.15],
        no_alighting=[n for n in range(len(stops)) if chance.random() < 0.15],
        starts_s=[60 * chance.randrange(-20, chance.choice([90, 400])) for _ in range(chance.randint(1, 5))],
    )


@settings(max_examples=150)
@given(st.randoms(use_true_random=True))
def test_journeys_match_a_plain_search(chance):
    timetables = [
        Timetable(
            stops=[TransitStop(lon=lon, lat=lat) for lon, lat in (random_place(chance) for _ in range(6))],
            patterns=[random_pattern(chance, 6) for _ in range(chance.randint(0, 7))],
        )
        for _ in range(chance.randint(1, 3))
    ]
    walking = Walking(chance.choice([2, 4.8]), 1.3, chance.choice([300, 600, 1000]), chance.choice([0, 60, 300]))
    transit = Transit(timetables, (0, 0), walking)
    for _ in range(2):  # the second batch may use the first one's search
        places, times_s = [random_place(chance) for _ in range(4)], [chance.randrange(5000) for _ in range(4)]
        for place, time_s, found in zip(places, times_s, transit.journeys(places, times_s), strict=True):
            summary = found and (time_s + found.total_s, len(found.lines), found.walk_s)
            assert summary == by_brute_force(timetables, walking, place, time_s)
            assert found is None or found.wait_s >= found.changes * walking.change_s
