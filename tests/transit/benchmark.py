"""python -m tests.transit.benchmark: reading feeds, and 10,000 journeys over four hours."""

import tempfile
from datetime import date
from importlib import import_module
from pathlib import Path
from time import process_time

import numpy as np

from fmt_desktop._transit.gtfs import open_feed
from fmt_desktop._transit.journeys import Transit, Walking
from fmt_desktop._units import clock
from tests.benchmarks.tables import header, row
from tests.transit.feeds import write_feed

SHARED = Path(__file__).parents[3] / "shared" / "gtfs"
STATIONS = {
    "newport_gtfs": (-3.00043, 51.58877),
    "sao_paulo": (-46.6165, -23.5453),
    "caltrain_2017": (-122.165, 37.443),
}
PASSENGERS = 10_000


def invented_city(folder, side=50):
    """A grid of stops 330 m apart, with a bus every ten minutes each way along every row and column."""
    grid = np.arange(side * side).reshape(side, side)
    lines = [line for street in (*grid, *grid.T) for line in (street, street[::-1])]
    trips = [(n, start_s + 7 * n % 600) for n in range(len(lines)) for start_s in range(5 * 3600, 23 * 3600, 600)]
    times = [clock(time_s, exact=True) for time_s in range(25 * 3600)]
    return write_feed(
        folder,
        stops="stop_id,stop_lat,stop_lon\n"
        + "".join(f"{n},{(n // side - side / 2) * 0.003},{(n % side - side / 2) * 0.003}\n" for n in grid.flat),
        trips="route_id,service_id,trip_id\n" + "".join(f"r1,week,{trip}\n" for trip in range(len(trips))),
        stop_times="trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"
        + "".join(
            f"{trip},{stop},{n},{times[start_s + 60 * n]},\n"
            for trip, (line, start_s) in enumerate(trips)
            for n, stop in enumerate(lines[line])
        ),
    )


def measure(name, path, lon, lat):
    began_s = process_time()
    feed = open_feed(path)
    timetable = feed.timetable(feed.suggest_date(date(2026, 12, 21)), (lon - 0.15, lat - 0.1, lon + 0.15, lat + 0.1))
    read_s = process_time() - began_s
    chance = np.random.default_rng(1)
    places = chance.choice([(stop.lon, stop.lat) for stop in timetable.stops], PASSENGERS)
    places = (places + chance.normal(0, 0.002, places.shape)).tolist()
    times_s = chance.integers(7 * 3600, 11 * 3600, PASSENGERS).tolist()
    began_s = process_time()
    Transit([timetable], (lon, lat), Walking()).journeys(places, times_s)
    search_s = process_time() - began_s
    row(name, f"{len(timetable.stops):,}", f"{timetable.trip_count:,}", f"{read_s:.2f} s", f"{search_s:.2f} s")


if __name__ == "__main__":
    import_module("scipy.spatial")  # not part of the search
    header("Feed", "Stops", "Trips", "Reading", "Journeys")
    for name, station in STATIONS.items():
        if (SHARED / f"{name}.zip").exists():
            measure(name, SHARED / f"{name}.zip", *station)
    with tempfile.TemporaryDirectory() as folder:
        measure("invented city", invented_city(Path(folder)), 0, 0)
