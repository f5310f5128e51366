"""A shift's requests: drawn from the rates, drawn again from the table, and expected from earlier days."""

from collections import Counter

import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._planning.shift.demand import demand_of, earlier_days
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Ref, Request, Station
from fmt_desktop._scenario.trains import parse_trains
from tests.towns import START_S, at, busy_hour, two_routes, with_trains


def with_shares(scenario, **percents):
    return scenario.changed(shift=scenario.shift.changed(**percents))


def test_generated_demand_follows_rates_weights_and_seed():
    scenario = edits.update(busy_hour(3000), {Ref("stop", "S1"): {"weight": 3}, Ref("stop", "S2"): {"weight": 0}})
    requests = demand_of(scenario)
    assert requests == demand_of(scenario) != demand_of(scenario, 1)
    assert Counter(request.stop for request in requests) == pytest.approx({"S1": 2250, "S3": 750}, rel=0.1)
    assert all(START_S <= request.time_s < START_S + 3600 for request in requests)
    with pytest.raises(UserError, match="no requests per hour"):
        demand_of(scenario.changed(rules=scenario.rules.changed(start_s=START_S + 3600)))


def test_a_released_scenario_draws_the_requests_that_it_always_did():
    requests = demand_of(with_shares(busy_hour(6), ahead_percent=50))
    assert [(r.stop, r.time_s, r.booked_s) for r in requests] == [
        ("S3", 25299, 0),
        ("S1", 25508, 0),
        ("S2", 26387, None),
        ("S1", 27137, None),
        ("S2", 27912, None),
        ("S1", 28143, None),
        ("S1", 28216, 0),
        ("S3", 28316, 0),
    ]


def test_generated_rides_go_both_ways_and_for_the_trains_of_the_nearest_station():
    west = Station(id="W", trains=parse_trains("7:30"), **at(-2500))
    scenario = busy_hour(2000).changed(station=with_trains("7:00-9:00 every 15").station, other_stations=[west])
    scenario = with_shares(scenario, ahead_percent=20, from_station_percent=40, train_percent=70)
    requests = demand_of(scenario)
    at_main = [r for r in requests if "W" not in (r.from_station, r.to_station)]
    assert {r.stop or r.to_stop for r in at_main} == {"S1", "S2"}
    kinds = Counter(k for r in at_main for k in ("from_station", "from_train", "to_train") if getattr(r, k))
    shares = {"from_station": 0.4, "from_train": 0.28, "to_train": 0.42}
    assert {kind: count / len(at_main) for kind, count in kinds.items()} == pytest.approx(shares, abs=0.04)
    assert sum(r.booked_s == 0 for r in requests) / len(requests) == pytest.approx(0.2, abs=0.03)
    times = [scenario.times_of(r) for r in scenario.changed(requests=requests).requests]
    assert all(one.booked_s <= one.wanted_s - 1200 * (one.ready_s is None) for one in times)


def test_another_draw_of_the_table_moves_each_request_as_a_whole_and_keeps_its_train():
    window = {"earliest_pickup_s": 28_000, "latest_pickup_s": 28_500, "booked_s": 26_000}
    requests = [Request(id=f"A{n}", stop="S1", arrive_by_s=30_000, **window) for n in range(9)]
    requests += [Request(id=f"B{n}", stop="S1", to_train="T1") for n in range(9)]
    drawn = demand_of(with_trains().changed(requests=requests), 1)
    moved = [r for r in drawn if r.id.startswith("A")]
    assert len({r.arrive_by_s for r in moved}) > 1
    assert {(r.time_s, r.arrive_by_s - r.latest_pickup_s, r.arrive_by_s - r.booked_s) for r in moved} == {
        (None, 1500, 4000)
    }
    assert set(drawn) - set(moved) <= set(requests)


def test_what_is_expected_comes_from_the_rates_and_never_from_the_day_itself():
    scenario = busy_hour()
    days = earlier_days(scenario)
    assert len({*days, *(demand_of(scenario, draw) for draw in range(10))}) == len(days) + 10
    table = with_shares(scenario, demand="table")
    assert set_up(table).policy == set_up(table.changed(requests=demand_of(scenario))).policy == set_up(scenario).policy
    assert set_up(two_routes()[0]).policy.earlier_days == ()
