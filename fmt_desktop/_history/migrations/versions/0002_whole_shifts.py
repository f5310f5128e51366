"""Destinations, trains, promises, who gets on and off, and a shift's cost."""

from alembic import op
from sqlalchemy import JSON, Column, Float, Integer, Text

revision = "0002"
down_revision = "0001"


def _optional(kind: type, *names: str) -> list[Column]:
    return [Column(name, kind) for name in names]


def upgrade() -> None:
    op.add_column("runs", Column("cost", Integer))
    op.add_column("events", Column("requests", JSON, nullable=False, server_default="[]"))
    for column in (
        *_optional(Text, "from_station", "destination", "train"),
        *_optional(Integer, "arrive_by_s", "booked_s", "answered_s", "promised_from_s", "promised_until_s"),
        Column("wheelchairs", Integer, nullable=False, server_default="0"),
    ):
        op.add_column("passengers", column)
    with op.batch_alter_table("live_bookings") as bookings:
        bookings.alter_column("time_s", nullable=True)  # a booking may name a train, or a time to arrive by
        for column in (
            *_optional(Text, "from_station", "to_stop", "to_station", "from_train", "to_train", "vehicle"),
            *_optional(Float, "to_lat", "to_lon", "max_ride_min"),
            *_optional(Integer, "arrive_by_s", "earliest_pickup_s", "latest_pickup_s"),
            *_optional(Integer, "promised_from_s", "promised_until_s"),
            *(Column(name, Text, nullable=False, server_default="") for name in ("name", "phone")),
            Column("wheelchairs", Integer, nullable=False, server_default="0"),
        ):
            bookings.add_column(column)
