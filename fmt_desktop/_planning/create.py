"""A new scenario from a map extract and tables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from fmt_desktop._errors import UserError
from fmt_desktop._planning.area import circle, clip_around, stops_in_feed, stops_on_map, with_timetable
from fmt_desktop._planning.kerbs import with_kerbs_merged
from fmt_desktop._planning.survey import survey
from fmt_desktop._scenario.edits import station_at
from fmt_desktop._scenario.model import STATION, Scenario
from fmt_desktop._scenario.values import Point
from fmt_desktop._tables.area import Area
from fmt_desktop._tables.fields import KINDS, folded
from fmt_desktop._tables.grid import Source
from fmt_desktop._tables.reader import open_table, read_table
from fmt_desktop._tables.reading import Choices, Content, Note, Reading
from fmt_desktop._transit.gtfs import open_feed

Warn = Callable[[Note], None]


@dataclass(frozen=True)
class Recipe:
    name: str
    extract: Path
    station: Point
    radius_km: float | None = None
    tables: Mapping[Content, Path] = field(default_factory=dict)
    choices: Choices = field(default_factory=Choices)
    merge_kerbs: bool = False
    feed: Path | None = None
    feed_day: date | None = None
    stops_from_feed: bool = False


class Unanswered(UserError):
    def __init__(self, text: str, choice: str) -> None:
        super().__init__(text)
        self.choice = choice


def create_scenario(recipe: Recipe, warn: Warn) -> Scenario:
    sources = {kind: Source.of(path) for kind, path in recipe.tables.items()}  # before the long wait for the map
    feed = open_feed(recipe.feed) if recipe.feed else None
    scenario = _on_the_map(recipe, sources.get("zone"), warn)
    if feed is not None:
        scenario, sentence = with_timetable(scenario, feed, recipe.feed_day or recipe.choices.day or date.today())
        warn(Note(f"{recipe.feed}: {sentence}", "feed_day" * (scenario.timetable is not None)))
    if "stop" not in sources:
        stops = stops_in_feed(scenario, feed) if feed and recipe.stops_from_feed else stops_on_map(scenario)
        scenario = scenario.changed(stops=stops)
        if not stops:
            warn(Note(f"{recipe.feed if recipe.stops_from_feed else recipe.extract}: has no bus stop in the area."))
    scenario = _with_tables(scenario, {kind: sources[kind] for kind in KINDS if kind in sources}, recipe.choices, warn)
    if recipe.merge_kerbs:
        scenario = with_kerbs_merged(scenario)
    for sentence in survey(scenario, offline=True).off_road.values():
        warn(Note(sentence))
    return scenario


def _on_the_map(recipe: Recipe, outline: Source | None, warn: Warn) -> Scenario:
    from fmt_desktop._roads.osm_import import import_map  # osmium is needed for nothing else

    point = recipe.station
    zone = circle(point, recipe.radius_km) if recipe.radius_km else ()
    if outline is not None:
        alone = Scenario(station=station_at(None, point))
        zone = _outcome(_read(outline, "zone", alone, recipe.choices), alone, warn).zone
    road_map = import_map(recipe.extract, clip_around([point, *zone]) if zone else None)
    scenario = Scenario(name=recipe.name[:300], road_map=road_map, station=station_at(road_map, point), zone=zone)
    if refusal := survey(scenario, offline=True).off_road.get(STATION):
        west, south, east, north = road_map.about.bounds
        is_swapped = Area(Scenario(road_map=road_map)).has(point.lon, point.lat)
        raise UserError(
            f"{recipe.extract}: {refusal} {'Its latitude and longitude seem to be swapped. ' * is_swapped}Give it as"
            f" LAT,LON; this map covers latitudes {south:.4f} to {north:.4f} and longitudes {west:.4f} to {east:.4f}."
        )
    return scenario


def _with_tables(scenario: Scenario, sources: Mapping[Content, Source], choices: Choices, warn: Warn) -> Scenario:
    titles: set[str] = set()
    held = None
    for kind, source in sources.items():
        reading = _read(source, kind, scenario, choices)
        titles.update(map(folded, reading.columns))
        if kind == "vehicle" and "request" in sources and "held_route" in reading.columns.values() and reading.scenario:
            held, scenario = source, reading.scenario  # held routes name requests, so it is read again after them
        else:
            scenario = _outcome(reading, scenario, warn)
    if held is not None:
        scenario = _outcome(_read(held, "vehicle", scenario, choices), scenario, warn)
    if unknown := [title for title in choices.columns if folded(title) not in titles]:
        raise UserError(f"No table has a column “{unknown[0]}”.")
    return scenario


def _read(source: Source, kind: Content, scenario: Scenario, choices: Choices) -> Reading:
    return read_table(open_table(source, scenario, choices.code_page), scenario, replace(choices, kind=kind))


def _outcome(reading: Reading, before: Scenario, warn: Warn) -> Scenario:
    name = reading.book.name
    for text, choice in reading.notes:
        warn(Note(f"{name}: {text}", choice))
    if reading.question is not None:
        text, choice = reading.question
        columns = f" It has: {', '.join(reading.columns)}." if choice == "columns" else ""
        raise Unanswered(f"{name}: {text}{columns}", choice)
    for note in reading.by_row():
        warn(note)
    if reading.scenario is not None:
        return reading.scenario
    if reading.faults:
        choice = max(fault.choice for fault in reading.faults.values())
        raise Unanswered(f"{name}: none of its {reading.row_word}s can be used.", choice)
    warn(Note(f"{name}: gives no {reading.kind}s."))
    return before
