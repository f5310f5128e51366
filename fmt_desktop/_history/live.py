"""A live shift in the log: its scenario, and each booking as it comes."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import func, insert, select, update

from fmt_desktop._errors import UserError
from fmt_desktop._history.database import Database
from fmt_desktop._history.inputs import load_scenario, store_input
from fmt_desktop._history.schema import live_bookings, live_shifts
from fmt_desktop._scenario.model import Request, Scenario

_FIELDS = list(live_bookings.c)[2:]


class OpenShift(NamedTuple):
    id: int
    started: datetime
    scenario: Scenario
    """Its requests are those that it began with, and then the bookings so far."""
    taken_along: int
    """How many it began with."""
    watched_file: Path | None = None


class LiveLog:
    def __init__(self, database: Database) -> None:
        self._database = database

    def begin(self, scenario: Scenario, started: datetime) -> OpenShift:
        with self._database.transaction(writing=True) as connection:
            values = {"started": started.astimezone(UTC), "input_digest": store_input(connection, scenario)}
            live_id = connection.execute(insert(live_shifts), values).lastrowid
        return OpenShift(live_id, started, scenario, len(scenario.requests))

    def book(self, live_id: int, known: int, requests: Sequence[Request]) -> None:
        """`known` is how many bookings the caller has seen."""
        with self._database.transaction(writing=True) as connection:
            logged = connection.scalar(select(func.count()).where(live_bookings.c.live_id == live_id))
            is_open = connection.scalar(select(func.count()).where(live_shifts.c.id == live_id))
            if logged != known or not is_open:
                raise UserError("Another copy of FMT Desktop has gone on with this live shift. Book there.")
            rows = [dict(request, live_id=live_id, number=n) for n, request in enumerate(requests, known + 1)]
            connection.execute(insert(live_bookings), rows)

    def watch(self, live_id: int, path: Path | None) -> None:
        with self._database.transaction(writing=True) as connection:
            change = update(live_shifts).values(watched_file=path and str(path.absolute()))
            connection.execute(change.where(live_shifts.c.id == live_id))

    def unfinished(self) -> OpenShift | None:
        if not self._database.path.exists():
            return None
        with self._database.transaction(writing=False) as connection:
            row = connection.execute(select(live_shifts).order_by(live_shifts.c.id.desc())).first()
            if row is None:
                return None
            scenario = load_scenario(connection, row.input_digest, f"{self._database.path}, live shift")
            booked = select(*_FIELDS).where(live_bookings.c.live_id == row.id).order_by(live_bookings.c.number)
            requests = [Request(**booking) for booking in connection.execute(booked).mappings()]
        assert scenario is not None
        watched = Path(row.watched_file) if row.watched_file else None
        so_far = scenario.changed(requests=(*scenario.requests, *requests))
        return OpenShift(row.id, row.started.replace(tzinfo=UTC), so_far, len(scenario.requests), watched)
