"""The grammar of `new`. Light to import, so that --help answers at once."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from datetime import date
from pathlib import Path

_RADII_KM = (0.1, 100)
_WALKS_MIN = (0, 60)


def new_grammar(parser: ArgumentParser) -> None:
    parser.add_argument("out", type=Path, metavar="OUT")
    parser.add_argument("--map", type=Path, required=True, metavar="EXTRACT", help=".osm.pbf, .osm or .osm.gz")
    parser.add_argument(
        "--station", type=_lat_lon, required=True, metavar="LAT,LON", help="write --station=-23.5,-46.6 with a minus"
    )
    zone = parser.add_mutually_exclusive_group()
    zone.add_argument("--radius", type=_radius, metavar="KM", help="around each station (default: the whole extract)")
    zone.add_argument("--zone", type=Path, metavar="GEOJSON", help="the zone's outline")
    parser.add_argument("--merge-kerbs", action="store_true", help="make one stop of those on opposite kerbs")

    add = parser.add_argument_group("stations and their trains (each option can be repeated)").add_argument
    for option, parse, form, text in (
        ("--other-station", _lat_lon, "[NAME=]LAT,LON", "a further station (default name: the map's)"),
        (
            "--trains",
            str,
            "[STATION=]TIMES",
            "such as '8:12 S2, 8:40/8:42' or '6:12-22:12 every 30' (default: the feed's)",
        ),
        ("--platform-walk", _walk, "[STATION=]MIN", "between vehicle and train (default: 2; without a name, at all)"),
    ):
        add(option, type=_named(parse), action="append", default=[], metavar=form, help=text)

    add = parser.add_argument_group("tables (CSV, TSV, XLSX, ODS or GeoJSON)").add_argument
    add("--stops", type=Path, metavar="FILE", help="id,name,lat,lon (default: the map's bus stops)")
    add("--vehicles", type=Path, metavar="FILE", help="id,lat,lon,seats,range_km")
    add(
        "--requests",
        type=Path,
        metavar="FILE",
        help="id,stop or id,lat,lon; optional time, arrive_by, train, party, destination",
    )
    add("--stations", type=Path, metavar="FILE", help="id,name,lat,lon,platform_walk_min")
    add("--timetable", type=Path, metavar="FILE", help="of trains: station,id,name,arrival,departure")
    add(
        "--chargers", type=Path, metavar="FILE", help="id,station or id,lat,lon; plugs,kw (default: one at the station)"
    )

    add = parser.add_argument_group("today's buses and trains").add_argument
    add("--gtfs", type=Path, metavar="ZIP", help="take a day of its trains, and its buses to compare with")
    add("--date", type=_date, metavar="YYYY-MM-DD", help="that day (default: --day or today, or the nearest like it)")
    add("--gtfs-stops", action="store_true", help="take the feed's stops instead of the map's")

    add = parser.add_argument_group("answers to what a table leaves open").add_argument
    add("--day", type=_date, metavar="YYYY-MM-DD", help="the day to take, of requests that span several")
    add("--date-order", choices=("dmy", "mdy"), help="whether 3/4/2026 begins with the day or the month")
    add("--time-zone", type=_time_zone, default="", metavar="ZONE", help="for times in UTC (default: the station's)")
    add("--encoding", type=_encoding, default="", metavar="NAME", help="of text that is not Unicode, such as cp1250")
    add("--sheet", default="", metavar="NAME", help="of a workbook (default: the one whose columns fit)")
    add(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar="FIELD=TITLE",
        help="party=Heads; =Heads ignores it",
    )
    add("--swap", action="store_true", help="turn round latitudes and longitudes that are swapped")
    add("--keep-cancelled", action="store_true", help="take cancelled requests too")


def _lat_lon(text: str) -> tuple[float, float]:
    try:
        lat, lon = map(float, text.split(","))
        if abs(lat) <= 90 and abs(lon) <= 180:
            return lat, lon
    except ValueError:
        pass
    raise ArgumentTypeError(f"should be a latitude and a longitude such as 47.2004,9.5418, not “{text}”")


def _named(parse: Callable[[str], object]) -> Callable[[str], tuple[str, object]]:
    def name_and_value(text: str) -> tuple[str, object]:
        name, _, value = text.partition("=") if "=" in text else ("", "", text)
        return name.strip(), parse(value)

    return name_and_value


def _radius(text: str) -> float:
    return _amount(text, "kilometres", *_RADII_KM)


def _walk(text: str) -> float:
    return _amount(text, "minutes", *_WALKS_MIN)


def _amount(text: str, unit: str, least: float, most: float) -> float:
    try:
        if least <= float(text) <= most:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"should be {unit} from {least} to {most}, not “{text}”")


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"should be a date such as 2026-12-21, not “{text}”") from None


def _time_zone(text: str) -> str:
    from zoneinfo import ZoneInfo

    try:
        return text and ZoneInfo(text).key
    except (KeyError, ValueError, OSError):
        raise ArgumentTypeError(f"should be a time zone such as Europe/London, not “{text}”") from None


def _encoding(text: str) -> str:
    try:
        b"id".decode(text or "ascii", "replace")
    except (LookupError, ValueError):
        raise ArgumentTypeError(f"should be a code page such as cp1250, not “{text}”") from None
    return text


def _column(text: str) -> tuple[str, str]:
    field, _, title = text.partition("=")
    if not title:
        raise ArgumentTypeError(f"should be a field and a column's title, such as party=Heads, not “{text}”")
    return field.strip().lower(), title
