"""The log's tables as they are today. A change here needs a migration; a test compares the two."""

from sqlalchemy import Boolean, Column, DateTime, Float, ForeignKey, Integer, LargeBinary, MetaData, Table, Text

REVISION = "0001"

metadata = MetaData()

# Maps and timetables, each kept once.
attachments = Table(
    "attachments",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("data", LargeBinary, nullable=False),
)

# The scenario or matrix instance as it was, in its file's JSON. Runs on the same one share a row.
inputs = Table(
    "inputs",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("map_digest", Text, ForeignKey("attachments.digest"), index=True),
    Column("timetable_digest", Text, ForeignKey("attachments.digest"), index=True),
    Column("document", Text, nullable=False),
)

runs = Table(
    "runs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("started", DateTime, nullable=False),  # UTC
    Column("scenario_name", Text, nullable=False),
    Column("input_digest", Text, ForeignKey("inputs.digest"), nullable=False, index=True),
    Column("method", Text, nullable=False),
    Column("start", Text, nullable=False),
    Column("seed", Integer, nullable=False),
    Column("seconds", Float),
    Column("iterations", Integer),
    Column("iterations_done", Integer, nullable=False),
    Column("elapsed_s", Float, nullable=False),
    Column("stopped", Boolean, nullable=False),
    Column("carried", Integer, nullable=False),
    Column("unserved", Integer, nullable=False),
    Column("total_travel_s", Integer, nullable=False),
    Column("lower_bound_s", Integer),
    Column("optimal", Boolean, nullable=False),
    Column("vehicles_used", Integer, nullable=False),
    Column("distance_m", Integer, nullable=False),
    Column("broken_limits", Integer, nullable=False),
    sqlite_autoincrement=True,  # a deleted run's number is never given to another
)


def _part_of_run(name: str, *columns: Column) -> Table:
    return Table(
        name,
        metadata,
        Column("run_id", Integer, ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True),
        Column("number", Integer, primary_key=True),
        *columns,
    )


routes = _part_of_run(
    "routes",
    Column("vehicle", Text, nullable=False),
    Column("seats", Integer, nullable=False),
    Column("range_m", Integer, nullable=False),
    Column("stops", Integer, nullable=False),
    Column("load", Integer, nullable=False),
    Column("distance_m", Integer, nullable=False),
    Column("arrival_s", Integer),
)

pickups = _part_of_run(
    "pickups",
    Column("vehicle", Text, nullable=False),
    Column("request", Text, nullable=False),
)

passengers = _part_of_run(
    "passengers",
    Column("request", Text, nullable=False),
    Column("place", Text, nullable=False),
    Column("stop", Text),
    Column("party", Integer, nullable=False),
    Column("requested_s", Integer, nullable=False),
    Column("limit_s", Integer),
    Column("direct_s", Integer),
    Column("vehicle", Text),
    Column("pickup_s", Integer),
    Column("wait_s", Integer),
    Column("ride_s", Integer),
    Column("travel_s", Integer),
    Column("reason", Text),
    Column("refused_s", Integer),
    Column("transit_s", Integer),
    Column("transit_way", Text),
)

# Of a shift. A place is written as "station:", "stop:S1", "request:R1" or "vehicle:V1".
events = _part_of_run(
    "events",
    *(Column(name, Text, nullable=False) for name in ("vehicle", "kind", "origin", "destination")),
    *(Column(name, Integer, nullable=False) for name in ("start_s", "end_s", "load", "distance_m", "range_m")),
)

violations = _part_of_run(
    "violations",
    Column("kind", Text, nullable=False),
    Column("message", Text, nullable=False),
    Column("vehicle", Text),
    Column("request", Text),
    Column("stop", Text),
    Column("excess", Integer),
)

samples = _part_of_run(
    "samples",
    Column("elapsed_s", Float, nullable=False),
    Column("total_travel_s", Integer, nullable=False),
    Column("unserved", Integer, nullable=False),
    Column("lower_bound_s", Integer),
)

# A live shift that has not been ended. When it is, it becomes a run.
live_shifts = Table(
    "live_shifts",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("started", DateTime, nullable=False),  # UTC
    Column("input_digest", Text, ForeignKey("inputs.digest"), nullable=False),
    Column("watched_file", Text),
    sqlite_autoincrement=True,
)

live_bookings = Table(
    "live_bookings",
    metadata,
    Column("live_id", Integer, ForeignKey("live_shifts.id", ondelete="CASCADE"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("stop", Text),
    *(Column(name, Float) for name in ("lat", "lon", "max_travel_min")),
    *(Column(name, Integer, nullable=False) for name in ("party", "time_s", "booked_s")),
)
