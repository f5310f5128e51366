"""The log's tables as they are today. A change here needs a migration; a test compares the two."""

from sqlalchemy import JSON, Boolean, Column, DateTime, Float, ForeignKey, Integer, LargeBinary, MetaData, Table, Text

REVISION = "0002"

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
    Column("cost", Integer),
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
    *(Column(name, Text) for name in ("from_station", "destination", "train")),
    *(Column(name, Integer) for name in ("arrive_by_s", "booked_s", "answered_s")),
    *(Column(name, Integer) for name in ("promised_from_s", "promised_until_s")),
    Column("wheelchairs", Integer, nullable=False, server_default="0"),
)

# Of a shift. A place is written as its kind and id, such as "stop:S1". In schema 0001 the station had no id.
events = _part_of_run(
    "events",
    *(Column(name, Text, nullable=False) for name in ("vehicle", "kind", "origin", "destination")),
    *(Column(name, Integer, nullable=False) for name in ("start_s", "end_s", "load", "distance_m", "range_m")),
    Column("requests", JSON, nullable=False, server_default="[]"),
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
    *(Column(name, Text) for name in ("stop", "from_station", "to_stop", "to_station")),
    *(Column(name, Text) for name in ("from_train", "to_train", "vehicle")),
    *(Column(name, Float) for name in ("lat", "lon", "to_lat", "to_lon", "max_travel_min", "max_ride_min")),
    *(Column(name, Integer) for name in ("time_s", "arrive_by_s", "earliest_pickup_s", "latest_pickup_s")),
    *(Column(name, Integer) for name in ("promised_from_s", "promised_until_s")),
    *(Column(name, Text, nullable=False, server_default="") for name in ("name", "phone")),
    *(Column(name, Integer, nullable=False) for name in ("party", "booked_s")),
    Column("wheelchairs", Integer, nullable=False, server_default="0"),
)
