"""Each shift is replayed, event by event, by a checker that shares no code with the dispatcher."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from random import Random

import numpy as np
import pytest

from solver import NO_ROAD
from solver._explain import Cause
from solver._shift.dispatcher import Dispatcher, simulate
from solver._shift.model import Booking, Duty, Network, Policy, Shift

START = 23 * 3600 + 1800  # so that every shift crosses midnight
CLOSE = 1e-4


def random_shift(seed):
    """On a grid, where many stops lie on the way to others; or with tables that obey no geometry."""
    random = Random(seed)
    size = random.randint(5, 12)
    points = np.array([(random.randint(0, 5), random.randint(0, 3)) for _ in range(size)]) * 500
    metres = np.abs(points[:, None] - points).sum(axis=2)
    seconds = metres // 10
    if seed % 3 == 0:
        noise = np.random.default_rng(seed)
        seconds, metres = (
            (table * noise.uniform(0.5, 1.8, table.shape)).astype(int) for table in (seconds + 10, metres + 100)
        )
        no_road = noise.random(seconds.shape) < 0.08
        for table in (seconds, metres):
            table[no_road] = NO_ROAD
            np.fill_diagonal(table, 0)

    def duty():
        battery_m, pause_s = random.choice([9_000, 15_000, 60_000]), START + random.randint(0, 3000)
        return Duty(
            location=random.randrange(size),
            seats=random.randint(1, 5),
            range_m=random.randint(battery_m // 3, battery_m),
            battery_m=battery_m,
            start_s=START + random.choice([0, 0, 700]),
            end_s=random.choice([None, None, START + random.randint(1500, 4000)]),
            breaks=((pause_s, pause_s + random.randint(60, 900)),) * random.randint(0, 1),
        )

    def booking():
        requested_s = START + random.randint(-100, 3600)
        return Booking(
            location=random.randrange(1, size),
            party=random.choice([1, 1, 1, 2, 4]),
            booked_s=requested_s - random.choice([0, 0, 0, 200, 5000]),
            requested_s=requested_s,
            max_travel_s=random.choice([500, 1200, 2400]),
        )

    policy = Policy(
        start_s=START,
        period_s=random.choice([45, 60, 200]),
        dwell_s=random.choice([0, 25]),
        board_s=random.choice([0, 4]),
        unload_s=random.choice([0, 60]),
        to_standby=random.random() < 0.5,
        traffic=tuple((START + 900 * n, random.choice([0.45, 0.7, 1.3])) for n in range(random.choice([0, 4]))),
        reserve_m=random.choice([0, 1500]),
        chargers=random.randint(0, 2),
        charge_m_per_s=random.choice([7.3, 40]),
        charge_below=random.choice([0.1, 0.5]),
    )
    return Shift(
        network=Network(duration_s=seconds, distance_m=metres, station=0, waypoints=tuple(range(1, size))),
        policy=policy,
        duties=tuple(duty() for _ in range(random.randint(1, 5))),
        bookings=tuple(booking() for _ in range(random.randint(5, 45))),
    )


def covered(traffic, start_s, end_s):
    """Seconds of the table that can be driven between two times."""
    steps = [(-math.inf, 1), *traffic, (math.inf, 0)]
    return sum(speed * max(0, min(end_s, to) - max(start_s, since)) for (since, speed), (to, _) in pairwise(steps))


def replay_vehicle(shift, duty, events):
    """Yields each booking that it sets down."""
    network, policy = shift.network, shift.policy
    place, now_s, range_m, aboard = duty.location, policy.start_s, duty.range_m, set()
    for event in events:
        assert event.origin == place and now_s - CLOSE <= event.start_s <= event.end_s
        assert event.kind == "drive" or event.destination == place
        if event.kind in ("charge", "queue"):
            assert place == network.station and not aboard
            range_m += (event.end_s - event.start_s) * policy.charge_m_per_s * (event.kind == "charge")
            assert range_m <= duty.battery_m + 0.01
        else:
            assert duty.start_s <= event.start_s and event.end_s <= (duty.end_s or math.inf) + CLOSE
            assert all(event.end_s <= pause + CLOSE or event.start_s >= resume for pause, resume in duty.breaks)
        if event.kind == "drive":
            usual_s = network.duration_s[place, event.destination]
            assert covered(policy.traffic, event.start_s, event.end_s) == pytest.approx(usual_s, abs=CLOSE)
            range_m -= network.distance_m[place, event.destination]
            assert range_m >= policy.reserve_m - 0.01
        for index, boarded_s in event.riders:
            booking = shift.bookings[index]
            if event.kind == "board":
                assert booking.location == place and event.start_s <= boarded_s <= event.end_s - policy.dwell_s + CLOSE
                assert boarded_s >= max(booking.requested_s, booking.booked_s)
                aboard.add(index)
            else:
                assert place == network.station and event.start_s <= booking.requested_s + booking.max_travel_s + CLOSE
                aboard.remove(index)
                yield index
        assert not (event.kind == "unload" and aboard)
        assert sum(shift.bookings[index].party for index in aboard) <= duty.seats
        assert event.range_m == pytest.approx(range_m, abs=0.01)
        place, now_s = event.destination, event.end_s
    assert not aboard
    if any(event.kind == "drive" for event in events):
        assert 0 <= network.distance_m[place, network.station] <= range_m - policy.reserve_m + 0.01


def check(shift, record):
    carried = [i for pair in zip(shift.duties, record.events, strict=True) for i in replay_vehicle(shift, *pair)]
    assert Counter([*carried, *record.refusals]) == Counter(range(len(shift.bookings)))
    assert record.accepted_s.keys() == set(carried)
    assert all(time_s >= shift.bookings[index].booked_s for index, time_s in record.accepted_s.items())
    charging = [event for events in record.events for event in events if event.kind == "charge"]
    for event in charging:
        at_once = sum(other.start_s <= event.start_s < other.end_s - CLOSE for other in charging)
        assert at_once <= shift.policy.chargers


@pytest.mark.parametrize("seeds", [range(first, first + 50) for first in (0, 50)], ids=str)
def test_every_rule_holds_through_random_shifts(seeds):
    kinds = set()
    for shift in map(random_shift, seeds):
        check(shift, record := simulate(shift))
        kinds |= {event.kind for events in record.events for event in events}
    assert kinds == {"drive", "board", "unload", "charge", "queue"}


@pytest.mark.parametrize("seed", range(10))
def test_a_later_booking_changes_nothing_before_it_and_a_seed_repeats(seed):
    shift = random_shift(seed)
    index, last = max(enumerate(shift.bookings), key=lambda entry: entry[1].booked_s)
    other = replace(last, location=last.location % 4 + 1, party=2, requested_s=last.requested_s + 90)
    changed = replace(shift, bookings=(*shift.bookings[:index], other, *shift.bookings[index + 1 :]))

    def before(record):
        events = [[event for event in events if event.end_s < last.booked_s] for events in record.events]
        answers = record.accepted_s | {index: refusal.time_s for index, refusal in record.refusals.items()}
        return events, {index: time_s for index, time_s in answers.items() if time_s < last.booked_s}

    assert simulate(shift, seed) == simulate(shift, seed)
    assert before(simulate(shift, seed)) == before(simulate(changed, seed))


@pytest.mark.parametrize("seed", range(5))
def test_bookings_that_arrive_live_give_the_simulated_shift(seed):
    shift = random_shift(seed)
    bookings = sorted(shift.bookings, key=lambda booking: booking.booked_s)
    live, unseen = Dispatcher(replace(shift, bookings=())), list(bookings)
    while unseen or live.has_work:
        while unseen and unseen[0].booked_s <= live.next_s:
            live.book(unseen.pop(0))
        live.step()
    assert live.record() == simulate(replace(shift, bookings=tuple(bookings)))


def on_a_line(duties, bookings, **policy):
    """Locations 0 to 9 lie a kilometre and 100 s apart, with the station at 0."""
    steps = np.abs(np.arange(10)[:, None] - np.arange(10))
    network = Network(duration_s=steps * 100, distance_m=steps * 1000, station=0, waypoints=tuple(range(1, 10)))
    shift = Shift(network=network, policy=Policy(**policy), duties=tuple(duties), bookings=tuple(bookings))
    check(shift, record := simulate(shift))
    return record


def van(location, **fields):
    return Duty(**{"location": location, "seats": 4, "range_m": 100_000, "battery_m": 100_000} | fields)


def call(location, time_s, **fields):
    return Booking(**{"location": location, "booked_s": time_s, "requested_s": time_s, "max_travel_s": 3000} | fields)


def times(record):
    """Each booking's pickup and arrival."""
    unloads = (event for events in record.events for event in events if event.kind == "unload")
    return {index: (boarded_s, event.start_s) for event in unloads for index, boarded_s in event.riders}


def test_a_vehicle_bound_for_the_station_takes_one_more_on_its_way():
    assert times(on_a_line([van(9)], [call(9, 0), call(3, 200)])) == {0: (0, 900), 1: (600, 900)}


def test_a_full_vehicle_is_reused_after_the_station_and_promised_at_once():
    record = on_a_line([van(2, seats=1)], [call(2, 0), call(3, 0), call(4, 0)], unload_s=50)
    assert times(record) == {0: (0, 200), 1: (550, 850), 2: (1300, 1700)}
    assert record.accepted_s == {0: 0, 1: 0, 2: 0}


def test_an_accepted_rider_is_not_dropped_for_a_nearer_and_larger_party():
    record = on_a_line([van(0)], [call(8, 0, max_travel_s=1600), call(1, 30, party=4, max_travel_s=300)])
    assert times(record) == {0: (800, 1600)}
    assert record.refusals[1].reason.cause == Cause.CROWDED_OUT


def test_one_booked_ahead_finds_the_vehicle_waiting():
    assert times(on_a_line([van(0)], [call(6, 7200, booked_s=0)])) == {0: (7200, 7800)}


def test_traffic_slows_just_the_part_of_a_drive_that_falls_in_it():
    assert times(on_a_line([van(6)], [call(6, 0)], traffic=((200, 0.5), (600, 1)))) == {0: (0, 800)}


def test_a_trip_that_would_run_into_a_break_comes_after_it():
    assert times(on_a_line([van(0, breaks=((300, 900),))], [call(2, 0)])) == {0: (1100, 1300)}


def test_low_vehicles_queue_for_the_charger_in_the_order_of_their_arrival():
    fleet = [van(place, range_m=3000, battery_m=10_000) for place in (2, 1)]
    record = on_a_line(fleet, [call(1, 2000)], chargers=1, charge_m_per_s=10)
    assert [[event.kind for event in events][:3] for events in record.events] == [
        ["drive", "queue", "charge"],
        ["drive", "charge", "charge"],
    ]


def test_an_idle_vehicle_stays_or_goes_back_to_its_standby_point():
    calls = [call(5, 0), call(5, 1200)]
    assert [times(on_a_line([van(5)], calls, to_standby=back))[1][0] for back in (False, True)] == [1700, 1200]
