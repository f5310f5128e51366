"""What differs between two runs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fmt_desktop._results import PassengerRow, Report, Run, kind_name
from fmt_desktop._scenario.model import LISTED_KINDS, STATION, Scenario
from fmt_desktop._scenario.values import Value
from fmt_desktop._scenario.wording import field_name, field_text
from fmt_desktop._units import difference_s


class PassengerChange(NamedTuple):
    request: str
    place: str
    before: PassengerRow | None
    after: PassengerRow | None

    @property
    def change_s(self) -> int | None:
        old, new = (row.travel_s if row else None for row in (self.before, self.after))
        return None if old is None or new is None else new - old

    @property
    def written_change_s(self) -> float:
        old, new = ((row and row.travel_s) or 0 for row in (self.before, self.after))
        return difference_s(new, old)

    @property
    def verdict(self) -> str:
        if self.before is None or self.after is None:
            return "Only in B" if self.before is None else "Only in A"
        if self.change_s is not None:
            return "Gains" if self.change_s < 0 else "Loses" if self.change_s > 0 else "Same"
        return "Now carried" if self.after.vehicle else "Now refused" if self.before.vehicle else "Same"


class Difference(NamedTuple):
    thing: str
    field: str
    before: str
    after: str


def passenger_changes(before: Report, after: Report) -> list[PassengerChange]:
    """From who loses most to who gains most; the unchanged come last."""
    old, new = ({row.request: row for row in report.passengers} for report in (before, after))
    changes = [PassengerChange(name, row.place, old.get(name), new.get(name)) for name, row in (old | new).items()]
    order = ("Now refused", "Loses", "Now carried", "Gains", "Only in A", "Only in B", "Same")
    return sorted(changes, key=lambda change: (order.index(change.verdict), -abs(change.change_s or 0)))


def setting_differences(before: Run, after: Run) -> Iterator[Difference]:
    if (before.mode, before.is_shift) != (after.mode, after.is_shift):
        yield Difference("Kind of run", "", *(kind_name(run.mode, is_shift=run.is_shift) for run in (before, after)))
        return
    for name, old in vars(before.settings).items():
        if old != (new := getattr(after.settings, name)):
            yield Difference("Search", name.capitalize(), field_text(name, old), field_text(name, new))


def input_differences(before: Scenario, after: Scenario) -> Iterator[Difference]:
    if before.road_map != after.road_map:
        yield Difference("Map", "", *("none" if s.road_map is None else s.road_map.digest[:8] for s in (before, after)))
    yield from _differences("Rules", before.rules, after.rules)
    yield from _differences("Shift", before.shift, after.shift)
    yield from _differences("Prices", before.prices, after.prices)
    if before.service_date != after.service_date:
        yield Difference("Service date", "", *(str(one.service_date or "none") for one in (before, after)))
    yield from _differences("Walking", before.walk, after.walk)
    if before.timetable != after.timetable:
        tables = (before.timetable, after.timetable)
        yield Difference("Timetable", "", *(f"{one.source}, {one.day}" if one else "none" for one in tables))
    for kind in (*LISTED_KINDS, "line"):
        old, new = ({item.id: item for item in scenario.items(kind)} for scenario in (before, after))
        for name in old | new:
            thing = "Station" if (kind, name) == STATION else f"{kind.capitalize()} {name}"
            yield from _differences(thing, old.get(name), new.get(name))
            if kind == "station" and name in old and name in new:
                yield from _train_differences(thing, old[name], new[name])


def _train_differences(thing: str, before: Any, after: Any) -> Iterator[Difference]:
    for name, train in (after.train | before.train).items():
        yield from _differences(f"{thing}, train {train.label()}", before.train.get(name), after.train.get(name))


def _differences(thing: str, before: Value | None, after: Value | None) -> Iterator[Difference]:
    if before is None or after is None:
        if before is not after:
            yield Difference(thing, "", *("absent" if item is None else "present" for item in (before, after)))
        return
    old, new = _fields(before), _fields(after)
    for name in old:
        if old[name] != new[name]:
            yield Difference(thing, field_name(name), field_text(name, old[name]), field_text(name, new[name]))


def _fields(item: Value) -> dict[str, Any]:
    fields = {name: getattr(item, name) for name in type(item).model_fields if name != "trains"}
    for prefix in ("", "to_"):
        if f"{prefix}lat" in fields:
            lat, lon = fields.pop(f"{prefix}lat"), fields.pop(f"{prefix}lon")
            fields[f"{prefix}place"] = None if lat is None else f"{lat:.6f}, {lon:.6f}"
    return fields
