"""The first schema."""

from alembic import op
from sqlalchemy import Boolean, Column, DateTime, Float, ForeignKey, Integer, LargeBinary, Text

revision = "0001"
down_revision = None


def _required(kind: type, *names: str) -> list[Column]:
    return [Column(name, kind, nullable=False) for name in names]


def _optional(kind: type, *names: str) -> list[Column]:
    return [Column(name, kind) for name in names]


def upgrade() -> None:
    op.create_table("attachments", Column("digest", Text, primary_key=True), *_required(LargeBinary, "data"))
    op.create_table(
        "inputs",
        Column("digest", Text, primary_key=True),
        *_required(Text, "kind"),
        Column("map_digest", Text, ForeignKey("attachments.digest"), index=True),
        Column("timetable_digest", Text, ForeignKey("attachments.digest"), index=True),
        *_required(Text, "document"),
    )
    op.create_table(
        "runs",
        Column("id", Integer, primary_key=True),
        *_required(Text, "name", "scenario_name", "method", "start"),
        *_required(DateTime, "started"),
        Column("input_digest", Text, ForeignKey("inputs.digest"), nullable=False, index=True),
        *_optional(Float, "seconds"),
        *_optional(Integer, "iterations", "lower_bound_s"),
        *_required(Integer, "seed", "iterations_done"),
        *_required(Float, "elapsed_s"),
        *_required(Boolean, "stopped", "optimal"),
        *_required(Integer, "carried", "unserved", "total_travel_s", "vehicles_used", "distance_m", "broken_limits"),
        sqlite_autoincrement=True,
    )
    parts_of_run = {
        "routes": [
            *_required(Text, "vehicle"),
            *_required(Integer, "seats", "range_m", "stops", "load", "distance_m"),
            *_optional(Integer, "arrival_s"),
        ],
        "pickups": _required(Text, "vehicle", "request"),
        "passengers": [
            *_required(Text, "request", "place"),
            *_required(Integer, "party", "requested_s"),
            *_optional(Text, "vehicle"),
            *_optional(Integer, "pickup_s", "wait_s", "ride_s", "travel_s", "limit_s", "direct_s"),
            *_optional(Text, "reason", "stop", "transit_way"),
            *_optional(Integer, "refused_s", "transit_s"),
        ],
        "events": [
            *_required(Text, "vehicle", "kind", "origin", "destination"),
            *_required(Integer, "start_s", "end_s", "load", "distance_m", "range_m"),
        ],
        "violations": [
            *_required(Text, "kind", "message"),
            *_optional(Text, "vehicle", "request", "stop"),
            *_optional(Integer, "excess"),
        ],
        "samples": [
            *_required(Float, "elapsed_s"),
            *_required(Integer, "total_travel_s", "unserved"),
            *_optional(Integer, "lower_bound_s"),
        ],
    }
    for name, columns in parts_of_run.items():
        op.create_table(
            name,
            Column("run_id", Integer, ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True),
            Column("number", Integer, primary_key=True),
            *columns,
        )
    op.create_table(
        "live_shifts",
        Column("id", Integer, primary_key=True),
        *_required(DateTime, "started"),
        Column("input_digest", Text, ForeignKey("inputs.digest"), nullable=False),
        *_optional(Text, "watched_file"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "live_bookings",
        Column("live_id", Integer, ForeignKey("live_shifts.id", ondelete="CASCADE"), primary_key=True),
        Column("number", Integer, primary_key=True),
        *_required(Text, "id"),
        *_optional(Text, "stop"),
        *_optional(Float, "lat", "lon", "max_travel_min"),
        *_required(Integer, "party", "time_s", "booked_s"),
    )
