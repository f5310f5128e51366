"""A small invented feed on the equator, where distances are easy to work out.

    Farm ──1── Mill ──1── Green        Green East ──2── Station
    10 km      7 km       4.1 km       4 km             0.1 km

Line 1 ends 100 m from where line 2 starts, and that ends 100 m from the station.
"""

import zipfile
from datetime import date

from fmt_desktop._transit.gtfs import open_feed
from fmt_desktop._transit.journeys import Transit, Walking
from fmt_desktop._units import parse_clock

MONDAY = date(2024, 3, 4)
EVERYWHERE = (-1, -1, 1, 1)
A_METRE_A_SECOND = Walking(speed_kmh=3.6, detour_factor=1, longest_m=500, change_s=60)


def east(metres):
    return metres / 111_319.49, 0.0


TABLES = {
    "stops.txt": f"""stop_id,stop_name,stop_lat,stop_lon,location_type
farm,Farm,0,{east(10_000)[0]},
mill,Mühle,0,{east(7_000)[0]},0
green,Green,0,{east(4_100)[0]},0
east,"Green, East",0,{east(4_000)[0]},0
rail,Station,0,{east(100)[0]},0
hall,Station hall,0,0,1
stairs,,,,3
""",
    "routes.txt": "route_id,route_short_name,route_long_name\nr1,1,Farm to Green\nr2,,Station Link\n",
    "trips.txt": "route_id,service_id,trip_id\nr1,week,feeder\nr2,week,tight\nr2,week,link\nr2,week,night\n",
    "stop_times.txt": """trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type
feeder,07:00:00,07:00:00,farm,1,,
feeder,07:05:00,07:06:00,mill,2,,
feeder,07:10:00,07:10:00,green,10,,
tight,07:12:00,07:12:00,east,1,,
tight,07:20:00,07:20:00,rail,2,,
link,07:15:00,07:15:00,east,1,,
link,07:23:00,07:23:00,rail,2,,
night,24:02:00,24:02:00,east,1,,
night,24:08:20,24:08:20,rail,2,,
""",
    "calendar.txt": """service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
week,1,1,1,1,1,0,0,20240101,20240331
""",
}


def write_feed(folder, edits=(), rewrite=lambda name, text: (name, text), **tables):
    """`edits` are pairs of old and new text. `tables` replace whole ones, or with None remove them."""
    path = folder / "bus.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in (TABLES | {f"{name}.txt": text for name, text in tables.items()}).items():
            if text is not None:
                for old, new in edits:
                    text = text.replace(old, new)
                archive.writestr(*rewrite(name, text))
    return path


def journey(path, metres, time, day=MONDAY, bounds=EVERYWHERE):
    transit = Transit([open_feed(path).timetable(day, bounds)], (0, 0), A_METRE_A_SECOND)
    return transit.journeys([east(metres)], [parse_clock(time)])[0]
