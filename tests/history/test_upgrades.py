"""Logs of earlier releases, and migrations yet to be written."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from fmt_desktop._errors import UserError
from fmt_desktop._history import database, schema
from fmt_desktop._history.log import Log
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._scenario import file

FIXTURES = Path(__file__).parents[1] / "fixtures"
EVERY_LOG = pytest.mark.parametrize("fixture", sorted(FIXTURES.glob("log-*.sqlite")), ids=lambda fixture: fixture.stem)
OF_RUNS = {"runs", *(name for name, table in schema.metadata.tables.items() if "run_id" in table.c)}
REBUILD_EVERY_TABLE = """
    for name, table in metadata.tables.items():
        counted = {"sqlite_autoincrement": table.dialect_options["sqlite"]["autoincrement"]}
        with op.batch_alter_table(name, recreate="always", table_kwargs=counted) as batch:
            batch.add_column(Column("later", Text))
"""


@pytest.fixture
def path(tmp_path):
    return shutil.copy(FIXTURES / "log-0001.sqlite", tmp_path / "log.sqlite")


@pytest.fixture
def add_migration(tmp_path, monkeypatch):
    def add_migration(body):
        later = shutil.copytree(database._MIGRATIONS, tmp_path / "migrations")
        (later / "versions" / "next.py").write_text(
            "from alembic import op\nfrom sqlalchemy import Column, Text\n"
            "from fmt_desktop._history.schema import metadata\n"
            f"revision, down_revision = 'next', '{schema.REVISION}'\ndef upgrade():{body}"
        )
        monkeypatch.setattr(database, "_MIGRATIONS", later)
        monkeypatch.setattr(database, "REVISION", "next")

    return add_migration


def every_row(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.row_factory = sqlite3.Row
        tables = [row["name"] for row in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {t: [dict(row) for row in connection.execute(f"SELECT * FROM {t} ORDER BY 1, rowid")] for t in tables}


def assert_nothing_lost(before, after):
    for table in before.keys() - {"alembic_version"}:
        assert len(after[table]) == len(before[table]), table
        assert all(old.items() <= new.items() for old, new in zip(before[table], after[table], strict=True)), table


def test_the_migrations_build_todays_schema(tmp_path):
    with database.Database(tmp_path / "new.sqlite").transaction(writing=False) as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        # Alembic does not compare this, and drops it from a table that it copies unless it is told again.
        counted = connection.exec_driver_sql("SELECT name FROM sqlite_master WHERE sql LIKE '%AUTOINCREMENT%'")
        assert set(counted.scalars()) == {"runs", "live_shifts"}


def test_todays_schema_has_a_fixture():
    assert (FIXTURES / f"log-{schema.REVISION}.sqlite").exists(), "make it with: python -m tests.make_fixtures"


@EVERY_LOG
def test_an_upgrade_keeps_every_row(fixture, tmp_path):
    log = Log(path := shutil.copy(fixture, tmp_path / "log.sqlite"))
    assert all(log.reopen(run.id).run.report.passengers for run in log.summaries()) and log.live.unfinished()
    assert every_row(path)["alembic_version"] == [{"version_num": schema.REVISION}]
    assert_nothing_lost(every_row(fixture), every_row(path))


def test_log_0001_opens_whole(path):
    log, saved = Log(path), file.load(FIXTURES / "format-1.fmt").scenario
    assert [(run.id, run.name, run.method, run.carried) for run in log.summaries()] == [
        (2, "", "shift", 3),
        (1, "A plan", "hga", 3),
    ]
    plan, shift = log.reopen(1), log.reopen(2)
    assert plan.scenario == shift.scenario == saved and plan.run.report.routes == {"V1": ("R1",), "V2": ("R2",)}
    assert Outcome.of_run(shift.scenario, shift.run).figures.distance_m == shift.run.report.totals.distance_m > 0
    assert [request.id for request in log.live.unfinished().scenario.requests] == ["M1"]


@EVERY_LOG
def test_every_value_of_an_older_run_comes_back_from_the_log(fixture, tmp_path):
    log, again = Log(shutil.copy(fixture, tmp_path / "log.sqlite")), Log(tmp_path / "again.sqlite")
    for summary in reversed(log.summaries()):
        run, scenario = log.reopen(summary.id)
        again.rename(again.record(run, scenario or log.shift_instance(summary.id)), summary.name)
    before = {table: rows for table, rows in every_row(fixture).items() if table in OF_RUNS}
    for row in before["runs"]:
        del row["input_digest"]  # a scenario is kept in today's version of its file
    for row in before["events"]:
        row |= {end: "station:main" for end in ("origin", "destination") if row[end] == "station:"}
    assert all(before.values())
    assert_nothing_lost(before, every_row(tmp_path / "again.sqlite"))


@EVERY_LOG
def test_a_batch_migration_keeps_every_row_and_the_log_is_backed_up_first(fixture, tmp_path, add_migration):
    before = every_row(path := shutil.copy(fixture, tmp_path / "log.sqlite"))
    assert all(before[table] for table in schema.metadata.tables)
    add_migration(REBUILD_EVERY_TABLE)
    Log(path).summaries()
    assert all("later" in row for row in every_row(path)["runs"])
    assert_nothing_lost(before, every_row(path))
    (backup,) = path.parent.glob("log-before-upgrade-*.sqlite")
    assert every_row(backup) == before


def test_after_a_batch_migration_a_deleted_run_goes_whole_and_its_number_is_not_given_again(path, add_migration):
    log = Log(path)
    run, scenario = log.reopen(1)
    log.delete([2])
    before = every_row(path)
    add_migration(REBUILD_EVERY_TABLE)
    log.summaries()
    assert_nothing_lost(before, every_row(path))
    log.delete([1])
    assert not any(every_row(path)[table] for table in OF_RUNS)
    assert log.record(run, scenario) == 3


def test_a_migration_that_would_orphan_rows_is_undone(path, add_migration):
    before = every_row(path)
    add_migration(" op.execute('DELETE FROM runs')")
    with pytest.raises(UserError, match="is not upgraded"):
        Log(path).summaries()
    assert every_row(path) == before
