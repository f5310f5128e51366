"""A new scenario from a map extract and tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import shapely

from fmt_desktop._errors import UserError
from fmt_desktop._planning.area import circle, clip_around, stops_in_feed, stops_on_map, with_timetable
from fmt_desktop._planning.kerbs import with_kerbs_merged
from fmt_desktop._planning.road_access import access_of
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import STATION, Scenario
from fmt_desktop._scenario.stations import Station, Train
from fmt_desktop._scenario.trains import joined
from fmt_desktop._scenario.values import Point, Ref
from fmt_desktop._tables.files.grid import Source
from fmt_desktop._tables.lookup.area import Area
from fmt_desktop._tables.lookup.place_index import PlaceIndex
from fmt_desktop._tables.reader import open_table, read_table
from fmt_desktop._tables.reading import Choices, Content, Doubt, Note, Reading
from fmt_desktop._tables.vocabulary.fields import ALL_KINDS, folded
from fmt_desktop._transit.gtfs import Feed, open_feed
from fmt_desktop._units import counted

Warn = Callable[[Note], None]
_OF_THE_RAILWAY: tuple[Content, ...] = ("station", "train")


@dataclass(frozen=True)
class Recipe:
    name: str
    extract: Path
    station: Point
    other_stations: Sequence[tuple[str, Point]] = ()
    """Each with its name. Without one, it takes the map's."""
    trains: Sequence[tuple[str, Sequence[Train]]] = ()
    """By a station's name or id, or without one at the main station. They go before the feed's."""
    platform_walks_min: Sequence[tuple[str, float]] = ()
    """By a station's name or id, or without one at all of them."""
    radius_km: float | None = None
    tables: Mapping[Content, Path] = field(default_factory=dict)
    choices: Choices = field(default_factory=Choices)
    merge_kerbs: bool = False
    feed: Path | None = None
    feed_day: date | None = None
    stops_from_feed: bool = False


class Unanswered(UserError):
    def __init__(self, text: str, choice: str, doubt: Doubt | None = None) -> None:
        super().__init__(text)
        self.choice, self.doubt = choice, doubt


def create_scenario(recipe: Recipe, warn: Warn) -> Scenario:
    sources = {kind: Source.of(path) for kind, path in recipe.tables.items()}  # before the long wait for the map
    feed = open_feed(recipe.feed) if recipe.feed else None
    scenario = _on_the_map(recipe, sources, warn)
    titles: set[str] = set()

    def with_tables(scenario: Scenario, kinds: Sequence[Content]) -> Scenario:
        tables = {kind: sources[kind] for kind in kinds if kind in sources}
        return _with_tables(scenario, tables, recipe.choices, titles, warn)

    scenario = _with_typed_trains(with_tables(scenario, _OF_THE_RAILWAY), recipe)
    if feed is not None:
        wanted = recipe.feed_day or recipe.choices.day or date.today()
        scenario, sentence = with_timetable(scenario, feed, wanted)
        warn(Note(f"{recipe.feed}: {sentence}", "feed_day" * (scenario.timetable is not None)))
        scenario, sentences = with_trains(scenario, feed, wanted)
        for sentence in sentences:
            warn(Note(sentence, "trains" * (not all(station.trains for station in scenario.stations))))
    if "stop" not in sources:
        stops = stops_in_feed(scenario, feed) if feed and recipe.stops_from_feed else stops_on_map(scenario)
        scenario = scenario.changed(stops=stops)
        if not stops:
            warn(Note(f"{recipe.feed if recipe.stops_from_feed else recipe.extract}: has no bus stop in the area."))
    scenario = with_tables(scenario, [kind for kind in ALL_KINDS if kind not in _OF_THE_RAILWAY])
    if unknown := [title for title in recipe.choices.columns if folded(title) not in titles]:
        raise UserError(f"No table has a column “{unknown[0]}”.")
    if recipe.merge_kerbs:
        scenario = with_kerbs_merged(scenario)
    for sentence in access_of(scenario, offline=True).off_road.values():
        warn(Note(sentence))
    return scenario


def _on_the_map(recipe: Recipe, sources: Mapping[Content, Source], warn: Warn) -> Scenario:
    from fmt_desktop._roads.osm.map_import import import_map  # osmium is needed for nothing else

    points = [recipe.station, *(point for _, point in recipe.other_stations)]
    alone = Scenario(station=edits.station_at(None, recipe.station))
    if "station" in sources and (listed := _read(sources["station"], "station", alone, recipe.choices).scenario):
        points += listed.other_stations
    zone = _around(points, recipe.radius_km) if recipe.radius_km else ()
    if (outline := sources.get("zone")) is not None:
        zone = _outcome(_read(outline, "zone", alone, recipe.choices), alone, warn).zone
    road_map = import_map(recipe.extract, clip_around([*points, *zone]) if zone else None)
    main = edits.station_at(road_map, recipe.station)
    scenario = Scenario(name=recipe.name[:300], road_map=road_map, station=main, zone=zone)
    for (name, point), station_id in zip(recipe.other_stations, edits.fresh_ids(scenario, "station"), strict=False):
        station = edits.station_at(road_map, point)
        name = name[:300] or (station_id if station.name == Station.model_fields["name"].default else station.name)
        scenario = edits.add(scenario, "station", station.changed(id=station_id, name=name))
    off_road = access_of(scenario, offline=True).off_road
    for station in scenario.stations:
        if refusal := off_road.get(Ref("station", station.id)):
            west, south, east, north = road_map.about.bounds
            is_swapped = Area(Scenario(road_map=road_map)).has(station.lon, station.lat)
            covered = f"latitudes {south:.4f} to {north:.4f} and longitudes {west:.4f} to {east:.4f}"
            swapped = "Its latitude and longitude seem to be swapped. " * is_swapped
            raise UserError(f"{recipe.extract}: {refusal} {swapped}Give it as LAT,LON; this map covers {covered}.")
    return scenario


def _around(stations: Sequence[Point], radius_km: float) -> tuple[Point, ...]:
    """One outline, which also takes in what lies between the stations."""
    corners = [corner for station in stations for corner in circle(station, radius_km)]
    if len(stations) == 1:
        return tuple(corners)
    hull = shapely.convex_hull(shapely.multipoints([(corner.lon, corner.lat) for corner in corners]))
    return tuple(Point(lat=lat, lon=lon) for lon, lat in shapely.get_coordinates(hull)[:-1].tolist())


def _with_typed_trains(scenario: Scenario, recipe: Recipe) -> Scenario:
    for name, minutes in sorted(recipe.platform_walks_min, key=lambda walk: bool(walk[0])):
        refs = [_station_named(scenario, name)] if name else [Ref("station", s.id) for s in scenario.stations]
        scenario = edits.update(scenario, {ref: {"platform_walk_min": minutes} for ref in refs})
    for name, trains in recipe.trains:
        station = scenario.find(ref := _station_named(scenario, name) if name else STATION)
        try:
            scenario = edits.update(scenario, {ref: {"trains": joined(station.trains, trains)}})
        except ValueError as error:
            raise UserError(f"The trains of {station.label}: {error}.") from error
    return scenario


def _station_named(scenario: Scenario, name: str) -> Ref:
    try:
        return PlaceIndex(scenario).find(name, "station")  # it has no stops yet
    except ValueError as error:
        stations = ", ".join(f"{station.label} ({station.id})" for station in scenario.stations)
        raise UserError(f"“{name}” does not name one of the stations: {stations}.") from error


def with_trains(
    scenario: Scenario, feed: Feed, wanted: date, checkpoint: Callable[[], None] = lambda: None
) -> tuple[Scenario, list[str]]:
    """For each station that has none yet, with a sentence for each. The day is that of `with_timetable`."""
    day, sentences = feed.suggest_date(wanted), []
    for station in (station for station in scenario.stations if not station.trains):
        try:
            trains = feed.trains(station, day, checkpoint)
        except UserError as error:  # its buses are still of use
            sentences.append(f"{error} So {station.label} gets no trains.")
        else:
            sentences.append(f"{station.label} has {counted(len(trains), 'train')} on {day:%A} {day}.")
            scenario = edits.update(scenario, {Ref("station", station.id): {"trains": trains}})
    return scenario, sentences


def _with_tables(
    scenario: Scenario, sources: Mapping[Content, Source], choices: Choices, titles: set[str], warn: Warn
) -> Scenario:
    """Adds those of their columns to `titles`."""
    held = None
    for kind, source in sources.items():
        reading = _read(source, kind, scenario, replace(choices, replace=kind != "station"))  # beside those named
        titles.update(map(folded, reading.columns))
        if kind == "vehicle" and "request" in sources and "held_route" in reading.columns.values() and reading.scenario:
            held, scenario = source, reading.scenario  # held routes name requests, so it is read again after them
        else:
            scenario = _outcome(reading, scenario, warn)
    if held is not None:
        scenario = _outcome(_read(held, "vehicle", scenario, choices), scenario, warn)
    return scenario


def _read(source: Source, kind: Content, scenario: Scenario, choices: Choices) -> Reading:
    return read_table(open_table(source, scenario, choices.code_page), scenario, replace(choices, kind=kind))


def _outcome(reading: Reading, before: Scenario, warn: Warn) -> Scenario:
    name = reading.book.name
    for text, choice in reading.notes:
        warn(Note(f"{name}: {text}", choice))
    if reading.question is not None:
        text, choice = reading.question
        columns = f" It has: {', '.join(reading.columns)}." if choice == "columns" and reading.doubt is None else ""
        raise Unanswered(f"{name}: {text}{columns}", choice, reading.doubt)
    for note in reading.by_row():
        warn(note)
    if reading.scenario is not None:
        return reading.scenario
    if reading.faults:
        choice = max(fault.choice for fault in reading.faults.values())
        raise Unanswered(f"{name}: none of its {reading.row_word}s can be used.", choice)
    warn(Note(f"{name}: gives no {reading.kind}s."))
    return before
