"""The `new` command."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from fmt_desktop._errors import UserError
from fmt_desktop._files import keep_previous, write_atomically
from fmt_desktop._planning.create import Recipe, Unanswered, create_scenario
from fmt_desktop._scenario import file
from fmt_desktop._scenario.stations import MAX_STATIONS, Train
from fmt_desktop._scenario.trains import parse_trains
from fmt_desktop._scenario.values import Point
from fmt_desktop._tables.reading import Choices, Content, Doubt, Note
from fmt_desktop._tables.vocabulary.fields import ALL_KINDS, FIELDS, KINDS
from fmt_desktop._units import counted

_HINTS = {
    "code_page": "If that is wrong, name the code page with --encoding.",
    "sheet": "Name another with --sheet.",
    "columns": "Say what a column holds with --column FIELD=TITLE.",
    "day": "Choose one with --day YYYY-MM-DD.",
    "day_first": "Say so with --date-order dmy or --date-order mdy.",
    "time_zone": "Name another zone with --time-zone.",
    "swap": "Add --swap to turn them round.",
    "feed_day": "Choose another day with --date.",
    "trains": "Type them with --trains.",
    "keep_cancelled": "Add --keep-cancelled to take them.",
}


def new_scenario(arguments: Namespace, tell: Callable[[str], None]) -> None:
    out, recipe = arguments.out, _recipe(arguments)
    inputs = recipe.extract, recipe.feed, *recipe.tables.values()
    if out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs):
        raise UserError(f"{out}: is one of the input files. Name another file for the scenario.")
    hints = dict(_HINTS)

    def warn(note: Note) -> None:
        tell(f"Warning: {note.text} {hints.pop(note.choice, '')}".strip())

    try:
        scenario = create_scenario(recipe, warn)
    except Unanswered as error:
        hint = _HINTS.get(error.choice, "") if error.doubt is None else _answers_to(error.doubt)
        raise UserError(f"{error} {hint}".strip()) from error
    data = file.to_bytes(scenario)
    for sentence in keep_previous(out, data):
        tell(f"Warning: {sentence}")
    write_atomically(out, data)
    counts = ", ".join(counted(len(scenario.items(kind)), kind) for kind in KINDS)
    trains = sum(len(station.trains) for station in scenario.stations)
    counts += f", {counted(trains, 'train')}" * bool(trains)
    tell(f"Wrote {out}: {counts}.")


def _answers_to(doubt: Doubt) -> str:
    yes, no = (f'"{column}={doubt.title}"' for column in (doubt.column, ""))
    return f"If so, add --column {yes}. To ignore it, add --column {no}."


def _trains(text: str) -> tuple[Train, ...]:
    try:
        return parse_trains(text)
    except ValueError as error:
        raise UserError(f"--trains: {error}.") from error


def _recipe(arguments: Namespace) -> Recipe:
    if arguments.gtfs is None and (arguments.date or arguments.gtfs_stops):
        hint = " For the day of the requests, use --day." * bool(arguments.date)
        raise UserError(f"{'--date' if arguments.date else '--gtfs-stops'} needs --gtfs.{hint}")
    if arguments.gtfs_stops and arguments.stops:
        raise UserError("Take the stops from one place: --stops or --gtfs-stops.")
    if len(arguments.other_station) > MAX_STATIONS:
        raise UserError(f"--other-station: the limit is {MAX_STATIONS} stations.")
    known = dict.fromkeys(field.column for kind in ALL_KINDS for field in FIELDS[kind])
    for column, _ in arguments.column:
        if column and column not in known:
            raise UserError(f"--column: “{column}” is not one of the fields {', '.join(known)}.")
    choices = Choices(
        sheet=arguments.sheet,
        code_page=arguments.encoding,
        columns={title: column for column, title in arguments.column},
        day=arguments.day,
        day_first=arguments.date_order and arguments.date_order == "dmy",
        time_zone=arguments.time_zone,
        swap=arguments.swap,
        keep_cancelled=arguments.keep_cancelled,
    )
    paths: dict[Content, Path | None] = {kind: getattr(arguments, f"{kind}s") for kind in KINDS}
    paths |= {"station": arguments.stations, "train": arguments.timetable, "charger": arguments.chargers}
    paths["zone"] = arguments.zone
    lat, lon = arguments.station
    return Recipe(
        name=arguments.out.stem,
        extract=arguments.map,
        station=Point(lat=lat, lon=lon),
        other_stations=[(name, Point(lat=lat, lon=lon)) for name, (lat, lon) in arguments.other_station],
        trains=[(name, _trains(text)) for name, text in arguments.trains],
        platform_walks_min=arguments.platform_walk,
        radius_km=arguments.radius,
        tables={kind: path for kind, path in paths.items() if path},
        choices=choices,
        merge_kerbs=arguments.merge_kerbs,
        feed=arguments.gtfs,
        feed_day=arguments.date,
        stops_from_feed=arguments.gtfs_stops,
    )
