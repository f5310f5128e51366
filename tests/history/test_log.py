import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import fields, replace
from datetime import UTC, datetime

import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._history import database, schema
from fmt_desktop._history.log import Log
from fmt_desktop._planning.shift.run import plan_shift, simulate_shift
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario import matrix
from fmt_desktop._scenario.requests import Request
from tests.instances import with_every_field
from tests.make_fixtures import everything, everything_of_version_2
from tests.towns import solved


@pytest.fixture
def scenario(tmp_path):
    return everything(tmp_path)


@pytest.fixture
def run(scenario):
    return solved(scenario)[1].run


@pytest.fixture
def path(tmp_path):
    (tmp_path / "logs").mkdir()
    return tmp_path / "logs" / "log.sqlite"


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_a_plan_and_a_shift_come_back_as_they_were(path, scenario, run):
    log, shift = Log(path), simulate_shift(set_up(scenario)).run
    assert [log.reopen(log.record(one, scenario)) for one in (run, shift)] == [(run, scenario), (shift, scenario)]
    assert sql(path, "SELECT request, vehicle FROM passengers WHERE run_id = 1") == [
        ("R1", "V1"),
        ("R2", "V2"),
        ("R3", None),
    ]


def test_shifts_come_back_with_their_destinations_trains_promises_and_cost(path, tmp_path):
    log, setup = Log(path), set_up(everything_of_version_2(tmp_path))
    runs = plan_shift(setup, iterations=5).run, simulate_shift(setup).run
    assert [log.reopen(log.record(run, setup.scenario)) for run in runs] == [(run, setup.scenario) for run in runs]
    rows = runs[1].report.passengers
    assert [field.name for field in fields(PassengerRow) if all(getattr(r, field.name) is None for r in rows)] == []
    assert all(run.report.cost for run in runs)


def test_the_shift_of_an_instance_comes_back_with_its_instance(path):
    instance = matrix.from_bytes(json.dumps(with_every_field()).encode("utf-16"), "mine.json", shift=True)
    log, run = Log(path), simulate_shift(instance, name="mine.json").run
    assert log.reopen(log.record(run, instance)) == (run, None)
    again = log.shift_instance(1)
    assert (again.problem.requests, again.policy) == (instance.problem.requests, instance.policy)


def test_a_live_shift_keeps_every_field_of_its_bookings(path, tmp_path):
    scenario = everything_of_version_2(tmp_path)
    of_a_plan = {"day": None, "weekdays": (), "pinned_s": None}
    bookings = tuple(request.changed(booked_s=7, **of_a_plan) for request in scenario.requests)
    assert set(schema.live_bookings.c.keys()) == {"live_id", "number", *Request.model_fields} - of_a_plan.keys()
    log, free = Log(path).live, [vehicle.changed(held_route=None, held_trips=()) for vehicle in scenario.vehicles]
    log.book(log.begin(scenario.changed(requests=(), vehicles=free), datetime.now(UTC)).id, 0, bookings)
    assert Log(path).live.unfinished().scenario.requests == bookings


def test_a_map_and_a_timetable_are_kept_once_and_go_with_their_last_run(path, scenario, run):
    log = Log(path)
    ids = [log.record(run, scenario.changed(name=name)) for name in "AAB"]
    assert [sql(path, f"SELECT count(*) FROM {table}") for table in ("inputs", "attachments")] == [[(2,)], [(2,)]]
    log.delete(ids[1:])
    assert log.reopen(ids[0]).scenario.road_map == scenario.road_map
    log.delete(ids[:1])
    assert not any(sql(path, f"SELECT * FROM {table}") for table in schema.metadata.tables)


def test_a_run_is_stored_whole_or_not_at_all(path, scenario, run):
    spoilt = replace(run, samples=(run.samples[0]._replace(unserved=None),))
    with pytest.raises(UserError):
        Log(path).record(spoilt, scenario)
    assert Log(path).summaries() == [] and not sql(path, "SELECT * FROM passengers")


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("UPDATE alembic_version SET version_num = '9999'", "a newer FMT Desktop"),
        ("DROP TABLE alembic_version", "other program"),
    ],
)
def test_a_newer_or_foreign_log_is_refused_untouched(path, scenario, run, statement, message):
    Log(path).record(run, scenario)
    sql(path, statement)
    before = path.read_bytes()
    with pytest.raises(UserError, match=message):
        Log(path).record(run, scenario)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("spoil", [lambda data: b"rubbish" * 999, lambda data: data[:5000]], ids=["overwritten", "cut"])
def test_a_damaged_log_is_set_aside_and_the_run_goes_into_a_new_one(path, scenario, run, spoil):
    Log(path).record(run, scenario)
    path.write_bytes(damaged := spoil(path.read_bytes()))
    warnings = []
    assert Log(path, warnings.append).record(run, scenario) == 1
    (aside,) = path.parent.glob("log-damaged-*.sqlite")
    assert aside.read_bytes() == damaged and aside.name in warnings[0]


def test_some_other_file_named_as_the_log_stays_where_it_is(tmp_path, scenario, run):
    (notes := tmp_path / "notes.txt").write_text("Dear diary, " * 99)
    with pytest.raises(UserError, match="is not a log"):
        Log(notes).record(run, scenario)
    assert notes.read_text() == "Dear diary, " * 99


@pytest.mark.parametrize(
    ("pragma", "message"), [("max_page_count = 1", "the disk is full"), ("query_only = ON", "read-only")]
)
def test_a_full_or_read_only_log_says_so_and_keeps_its_runs(path, monkeypatch, scenario, run, pragma, message):
    Log(path).record(run, scenario)
    connect = database.Database._connect
    monkeypatch.setattr(
        database.Database, "_connect", lambda self: connect(self).execute(f"PRAGMA {pragma}").connection
    )
    with pytest.raises(UserError, match=message):
        Log(path).record(run, scenario.changed(note="x" * 10_000))
    assert len(Log(path).summaries()) == 1


def test_a_locked_log_says_so(path, monkeypatch, scenario, run):
    Log(path).record(run, scenario)
    monkeypatch.setattr(database, "_WAIT_FOR_LOCK_S", 0.01)
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(UserError, match="another program keeps it locked"):
            Log(path).record(run, scenario)


def test_several_writers_share_a_new_log(path, scenario, run):
    with ThreadPoolExecutor(4) as pool:
        ids = list(pool.map(lambda _: Log(path).record(run, scenario), range(12)))
    assert sorted(ids) == list(range(1, 13))
