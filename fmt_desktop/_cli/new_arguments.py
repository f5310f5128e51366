"""The grammar of `new`. Light to import, so that --help answers at once."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path


def new_grammar(parser: ArgumentParser) -> None:
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--map", type=Path, required=True, metavar="EXTRACT", help=".osm.pbf, .osm or .osm.gz")
    parser.add_argument(
        "--station", type=_lat_lon, required=True, metavar="LAT,LON", help="write --station=-23.5,-46.6 with a minus"
    )
    parser.add_argument("--stops", type=Path, metavar="FILE", help="id,name,lat,lon (default: the map's bus stops)")
    parser.add_argument("--vehicles", type=Path, metavar="FILE", help="id,lat,lon,seats,range_km")
    parser.add_argument("--requests", type=Path, metavar="FILE", help="id,stop or id,lat,lon; optional time,party")


def _lat_lon(text: str) -> tuple[float, float]:
    try:
        lat, lon = map(float, text.split(","))
        if abs(lat) <= 90 and abs(lon) <= 180:
            return lat, lon
    except ValueError:
        pass
    raise ArgumentTypeError(f"should be a latitude and a longitude such as 47.2004,9.5418, not “{text}”")
