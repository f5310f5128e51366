"""The scenario file: a zip archive with the scenario, its last plan, its map and its timetable. See docs/formats.md."""

import json
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from fmt_desktop._errors import UserError, listed
from fmt_desktop._files import is_archive, pack, parse_json, read_bytes, unpack, write_atomically
from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.saved_plan import SavedPlan
from fmt_desktop._scenario.stations import MAIN
from fmt_desktop._scenario.values import Value
from fmt_desktop._validation import findings

SUFFIX = ".fmt"
MAP, TIMETABLE = "map.zip", "timetable.json"
_FORMAT = "fmt-desktop scenario"
VERSION = 2

PlansByDay = dict[date, SavedPlan]


class Saved(NamedTuple):
    scenario: Scenario
    plan: SavedPlan | None
    plans_by_day: PlansByDay
    """Of other service dates. They may name what the scenario no longer has."""


class _PlanPart(Value):
    plan: SavedPlan | None
    plans_by_day: PlansByDay


def save(path: Path, scenario: Scenario, plan: SavedPlan | None = None, plans_by_day: PlansByDay | None = None) -> None:
    write_atomically(path, to_bytes(scenario, plan, plans_by_day))


def to_bytes(scenario: Scenario, plan: SavedPlan | None = None, plans_by_day: PlansByDay | None = None) -> bytes:
    return pack({"scenario.json": to_json(scenario, plan, plans_by_day), **attachments(scenario)})


def attachments(scenario: Scenario) -> dict[str, bytes]:
    """The large parts that seldom change, which the log keeps once each."""
    members = {} if scenario.road_map is None else {MAP: scenario.road_map.data}
    return members | ({} if scenario.timetable is None else {TIMETABLE: scenario.timetable.model_dump_json().encode()})


def load(path: Path) -> Saved:
    return from_bytes(read_bytes(path), str(path))


def from_bytes(data: bytes, source: str) -> Saved:
    if not is_archive(data):
        hint = " If it is a matrix instance, plan it with: fmt-desktop solve FILE" if b"duration_s" in data else ""
        raise UserError(f"{source}: is not an FMT Desktop scenario.{hint}")
    try:
        members = unpack(data)
    except ValueError as error:
        raise UserError(f"{source}: cannot be opened: {error}.") from error
    return from_json(members.get("scenario.json", b"{}"), members, source)


def to_json(scenario: Scenario, plan: SavedPlan | None = None, plans_by_day: PlansByDay | None = None) -> bytes:
    document = {
        "format": _FORMAT,
        "version": VERSION,
        "has_map": scenario.road_map is not None,
        "has_timetable": scenario.timetable is not None,
        **scenario.model_dump(mode="json", exclude_none=True),
        **_PlanPart(plan=plan, plans_by_day=plans_by_day or {}).model_dump(mode="json", exclude_defaults=True),
    }
    return json.dumps(document, ensure_ascii=False, indent=1).encode()


def from_json(text: bytes, attached: Mapping[str, bytes], source: str) -> Saved:
    document = _parsed(text, f"{source}: scenario.json")
    if _version(document, source) == 1:
        _from_version_1(document)
    try:
        road_map = RoadMap.from_data(attached.get(MAP, b"")) if document.pop("has_map", False) else None
    except ValueError as error:
        raise UserError(f"{source}: its map cannot be read: {error}.") from error
    if document.pop("has_timetable", False):
        document["timetable"] = _parsed(attached.get(TIMETABLE, b""), f"{source}: {TIMETABLE}")
    try:
        plans = _PlanPart(plan=document.pop("plan", None), plans_by_day=document.pop("plans_by_day", {}))
        scenario = Scenario.model_validate(document | {"road_map": road_map})
    except ValidationError as error:
        raise UserError(listed([f"{source}: {line}." for line in findings(error, document)])) from error
    if plans.plan is not None and not plans.plan.names_only_what_is_in(scenario):
        raise UserError(f"{source}: plan: names a vehicle or request that is unknown.")
    return Saved(scenario, plans.plan, plans.plans_by_day)


def _parsed(text: bytes, source: str) -> Any:
    try:
        return parse_json(text)
    except ValueError as error:
        raise UserError(f"{source}: {error}.") from error


def _version(document: Any, source: str) -> int:
    if not isinstance(document, dict) or document.pop("format", None) != _FORMAT:
        raise UserError(f"{source}: is not an FMT Desktop scenario.")
    version = document.pop("version", None)
    if isinstance(version, int) and version > VERSION:
        raise UserError(f"{source}: was saved by a newer FMT Desktop (format {version}). Update to open it.")
    if version not in range(1, VERSION + 1):
        raise UserError(f"{source}: version: should be from 1 to {VERSION}.")
    return version


def _from_version_1(document: dict[str, Any]) -> None:
    """Its plans had one trip, its chargers were a count among the shift's rules, and its idle vehicles stayed."""
    if isinstance(rules := document.setdefault("rules", {}), dict):
        rules.setdefault("one_trip", True)
    shift = document.setdefault("shift", {})
    if isinstance(shift, dict):
        shift.setdefault("idle", "stay")
        plugs, kw = shift.pop("chargers", 2), shift.pop("charger_kw", 50)
        document.setdefault("chargers", [{"id": "C1", "station": MAIN, "plugs": plugs, "kw": kw}])
