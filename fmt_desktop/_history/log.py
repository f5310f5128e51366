"""Keep, list, name, delete and reopen runs."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import asdict, fields
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Table, bindparam, delete, select, update
from sqlalchemy.dialects.sqlite import insert

from fmt_desktop._errors import UserError
from fmt_desktop._history import schema
from fmt_desktop._history.database import Database, LogSetAside
from fmt_desktop._history.inputs import forget_unused, load_instance, load_scenario, store_input
from fmt_desktop._history.live import LiveLog
from fmt_desktop._history.schema import live_shifts, runs
from fmt_desktop._results import (
    EventRow,
    PassengerRow,
    Report,
    Run,
    RunSummary,
    Sample,
    Settings,
    VehicleRow,
    ViolationRow,
)
from fmt_desktop._scenario.matrix import MatrixInstance
from fmt_desktop._scenario.model import STATION, Ref, Scenario

_PLAIN_FIELDS = ("scenario_name", "iterations_done", "elapsed_s", "stopped", "lower_bound_s", "optimal")
_ENDS = "origin", "destination"


class Reopened(NamedTuple):
    run: Run
    scenario: Scenario | None
    """None if the run was on a matrix instance."""


class Log:
    def __init__(self, path: Path, warn: Callable[[str], None] = lambda _: None) -> None:
        self._database, self._warn = Database(path), warn
        self.live = LiveLog(self._database)

    def record(self, run: Run, source: Scenario | MatrixInstance, *, ends_live: int | None = None) -> int:
        """Store all of a run or nothing of it, and return its number. It takes the place of the live shift it ends."""
        try:
            return self._record(run, source, ends_live)
        except LogSetAside as damage:
            self._warn(str(damage))
            return self._record(run, source, None)

    def _record(self, run: Run, source: Scenario | MatrixInstance, ends_live: int | None) -> int:
        report = run.report
        with self._database.transaction(writing=True) as connection:
            run_id = connection.execute(
                insert(runs).values(
                    name="",
                    started=run.started.astimezone(UTC),
                    input_digest=store_input(connection, source),
                    broken_limits=sum(violation.is_broken_limit for violation in report.violations),
                    cost=report.cost,
                    **asdict(run.settings),
                    **{name: getattr(run, name) for name in _PLAIN_FIELDS},
                    **report.totals._asdict(),
                )
            ).lastrowid

            def store(table: Table, rows: Iterable[dict[str, Any]]) -> None:
                if numbered := [row | {"run_id": run_id, "number": number} for number, row in enumerate(rows, 1)]:
                    connection.execute(insert(table), numbered)

            store(schema.routes, map(vars, report.vehicles))
            store(schema.pickups, ({"vehicle": v, "request": r} for v, route in report.routes.items() for r in route))
            store(schema.passengers, map(vars, report.passengers))
            store(schema.violations, map(vars, report.violations))
            store(schema.samples, (sample._asdict() for sample in run.samples))
            store(schema.events, map(_event_values, report.events))
            if ends_live is not None:
                connection.execute(delete(live_shifts).where(live_shifts.c.id == ends_live))
                forget_unused(connection)
        return run_id

    def summaries(self, after: int = 0) -> list[RunSummary]:
        """Of the runs numbered above `after`, newest first."""
        if not self._database.path.exists():
            return []
        query = (
            select(*(runs.c[name] for name in RunSummary._fields)).where(runs.c.id > after).order_by(runs.c.id.desc())
        )
        with self._database.transaction(writing=False) as connection:
            return [RunSummary(row[0], row[1], _utc(row[2]), *row[3:]) for row in connection.execute(query)]

    def reopen(self, run_id: int) -> Reopened:
        with self._database.transaction(writing=False) as connection:
            head = connection.execute(select(runs).where(runs.c.id == run_id)).mappings().first()
            if head is None:
                raise UserError(f"{self._database.path}: run {run_id} is not in the log.")

            def rows(table: Table) -> list[dict[str, Any]]:
                parts = select(*list(table.c)[2:]).where(table.c.run_id == run_id).order_by(table.c.number)
                return [dict(row) for row in connection.execute(parts).mappings()]

            routes: dict[str, list[str]] = {}
            for pickup in rows(schema.pickups):
                routes.setdefault(pickup["vehicle"], []).append(pickup["request"])
            run = Run(
                started=_utc(head["started"]),
                settings=Settings(**{field.name: head[field.name] for field in fields(Settings)}),
                report=Report(
                    tuple(PassengerRow(**row) for row in rows(schema.passengers)),
                    tuple(VehicleRow(**r, requests=tuple(routes.get(r["vehicle"], ()))) for r in rows(schema.routes)),
                    tuple(ViolationRow(**row) for row in rows(schema.violations)),
                    tuple(map(_event_of, rows(schema.events))),
                    head["cost"],
                ),
                samples=tuple(Sample(**row) for row in rows(schema.samples)),
                **{name: head[name] for name in _PLAIN_FIELDS},
            )
            source = f"{self._database.path}, run {run_id}"
            return Reopened(run, load_scenario(connection, head["input_digest"], source))

    def shift_instance(self, run_id: int) -> MatrixInstance:
        """Of a shift that `reopen` gives no scenario for."""
        with self._database.transaction(writing=False) as connection:
            digest = connection.execute(select(runs.c.input_digest).where(runs.c.id == run_id)).scalar_one()
            return load_instance(connection, digest, f"{self._database.path}, run {run_id}")

    def rename(self, run_id: int, name: str) -> None:
        with self._database.transaction(writing=True) as connection:
            connection.execute(update(runs).where(runs.c.id == run_id).values(name=name))

    def delete(self, run_ids: Collection[int]) -> None:
        """Scenarios and maps that no other run uses go too."""
        with self._database.transaction(writing=True) as connection:
            connection.execute(delete(runs).where(runs.c.id == bindparam("doomed")), [{"doomed": i} for i in run_ids])
            forget_unused(connection)


def _event_values(event: EventRow) -> dict[str, Any]:
    return vars(event) | {end: ":".join(getattr(event, end)) for end in _ENDS}


def _event_of(values: dict[str, Any]) -> EventRow:
    values |= {end: STATION if values[end] == "station:" else Ref(*values[end].split(":", 1)) for end in _ENDS}
    values["requests"] = tuple(values["requests"])
    return EventRow(**values)


def _utc(stored: datetime) -> datetime:
    return stored.replace(tzinfo=UTC)
