"""How many vehicles? On threads, on processes, and on a Dask cluster on the loopback address."""

import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from threading import Event

import numpy as np
import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._planning.shift import executors
from fmt_desktop._planning.shift.executors import ShiftExecutor, all_cores, cluster
from fmt_desktop._planning.shift.fleet_sizes import (
    Fleet,
    Service,
    Sizes,
    Target,
    smallest_fleet,
    steps_in_words,
    verdict,
)
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._planning.shift.sweep import Days, sweep
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Prices, Ref
from tests.reports.outcomes import outcome_of
from tests.towns import busy_hour, two_routes


@pytest.fixture
def threads():
    with ThreadPoolExecutor(1) as pool:
        yield ShiftExecutor(pool.submit)


@pytest.fixture
def local_cluster():
    distributed = pytest.importorskip("distributed", reason="needs the extra “cluster”")
    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with ExitStack() as started:
        yield lambda workers: started.enter_context(
            distributed.LocalCluster(n_workers=workers, threads_per_worker=1, **settings)
        )


def times_of(services):
    return [(service.fleet, [draw.tolist() for draw in service.draws]) for service in services]


def test_a_sweep_names_the_same_smallest_fleet_on_any_executor(threads, local_cluster):
    days, fleets = Days.drawn(set_up(busy_hour(20)), 2), [Fleet(1), Fleet(5, seats=4, plugs=0)]
    services, target = sweep(days, fleets, threads, quick=True), Target(90, 15)
    for executor in (all_cores(), cluster(local_cluster(2).scheduler_address)):
        with executor as elsewhere:
            assert times_of(sweep(days, fleets, elsewhere, quick=True)) == times_of(services)
    assert len(set(services[0].percents(target))) == 2 and smallest_fleet(services, Target(100, 1)) is None
    assert verdict(services, target) == (
        "5 vehicles, 4 seats, 0 plugs: the smallest fleet tried that gets 90% within 15 min. This is only a quick look."
    )


def test_a_sweep_prices_today_s_fleet_as_the_simulation_does(threads):
    scenario = busy_hour(10).changed(prices=Prices(currency="CHF", per_vehicle_hour=60, per_km=1, per_kwh=2, fare=3))
    now, larger = sweep(Days.drawn(set_up(scenario), 1), [Fleet(4), Fleet(3)], threads)
    assert now.money == pytest.approx(outcome_of(scenario, "simulated").figures.money)
    words = steps_in_words([now, larger])[Fleet(4)]
    assert words.startswith("A fourth vehicle")
    assert f"costs {round(larger.money.cost) - round(now.money.cost)} CHF more" in words


def test_today_s_fleet_and_one_more_come_first_whatever_the_step():
    assert [fleet.vehicles for fleet in Sizes(2, 12, 5).fleets("", "", now=5)] == [5, 6, 2, 7, 12]


def test_a_stopped_sweep_keeps_the_fleets_that_are_finished(threads):
    seen, fleets, days = [], [Fleet(size) for size in range(1, 60)], Days.drawn(set_up(busy_hour()), 1)
    services = sweep(days, fleets, threads, lambda done, _: seen.append(done), lambda: bool(seen), quick=True)
    assert 0 < len(services) == seen[-1] < len(fleets)


def test_a_vehicle_that_can_never_drive_is_no_pattern(threads):
    scenario = edits.update(busy_hour(), {Ref("vehicle", "V1"): {"range_km": 1}})
    assert sweep(Days.drawn(set_up(scenario), 1), [Fleet(1)], threads, quick=True)[0].refused_share < 0.5


def test_pins_and_held_routes_are_lifted_in_every_draw(threads):
    changes = {Ref("vehicle", "V2"): {"held_route": ("R1", "R2")}, Ref("request", "R3"): {"vehicle": "V3"}}
    free, held = (
        sweep(Days.drawn(set_up(scenario), 4), [Fleet(1), Fleet(4)], threads, quick=True)
        for scenario in (two_routes()[0], edits.update(two_routes()[0], changes))
    )
    assert times_of(held) == times_of(free)


def test_plugs_give_a_station_its_charger(threads):
    flat = {"range_km": 9, "battery_km": 100}
    scenario = edits.update(busy_hour(10), {Ref("vehicle", "V1"): flat}).changed(chargers=())
    without, plugged = sweep(Days.drawn(set_up(scenario), 1), [Fleet(1), Fleet(1, plugs=1)], threads, quick=True)
    assert plugged.refused_share < without.refused_share


@pytest.mark.parametrize(
    ("given", "sizes"),
    [
        ((None, None, None), (22, 67, 6)),
        ((40, 43, None), (40, 43, 1)),
        ((80, None, 5), (80, 120, 5)),
        ((None, 6, None), (3, 6, 1)),
    ],
)
def test_sizes_that_are_not_given_fit_those_that_are(given, sizes):
    assert Sizes.around(45).with_given(*given) == sizes


def test_of_workers_on_one_computer_only_one_compiles_at_a_time():
    has_its_turn = Event()

    def second():
        with executors._turn_to_compile():
            has_its_turn.set()

    with ThreadPoolExecutor(1) as pool:
        with executors._turn_to_compile():
            pool.submit(second)
            assert not has_its_turn.wait(0.2)
        assert has_its_turn.wait(60)


def test_a_cluster_without_the_extra_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UserError, match="uv sync --extra cluster"), cluster(""):
        pass


@pytest.mark.parametrize("listens", [False, True], ids=["closed", "silent"])
def test_a_cluster_that_cannot_be_reached_says_so(monkeypatch, listens):
    pytest.importorskip("distributed", reason="needs the extra “cluster”")
    monkeypatch.setattr(executors, "_CLUSTER_WAIT_S", 0.3)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        if listens:
            own.listen()
        with pytest.raises(UserError, match="no Dask scheduler answers"), cluster(f"127.0.0.1:{own.getsockname()[1]}"):
            pass


@pytest.mark.parametrize("address", ["", "cluster", ":8786", "http://127.0.0.1:8787/status", "127.0.0.1:87860"])
def test_what_is_no_address_is_refused_unasked(monkeypatch, address):
    pytest.importorskip("distributed", reason="needs the extra “cluster”")
    monkeypatch.delattr(executors, "_greet")
    with pytest.raises(UserError, match="is not the address of a Dask scheduler"), cluster(address):
        pass


def test_a_cluster_without_workers_says_so(monkeypatch, local_cluster):
    address = local_cluster(0).scheduler_address
    monkeypatch.setattr(executors, "_WORKERS_WAIT_S", 0.1)
    with pytest.raises(UserError, match="has no workers"), cluster(address):
        pass


def test_a_larger_fleet_that_costs_less_says_why():
    times_s, prices = (np.array([600.0]),), Prices(per_vehicle_hour=60)
    services = [Service(Fleet(size), times_s, paid_s=h * 3600, prices=prices) for size, h in ((1, 3), (2, 2), (3, 3))]
    assert ["fewer hours are paid" in words for words in steps_in_words(services).values()] == [True, False]
