"""Which field each column holds: as chosen, as remembered, or by its title together with its cells."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import islice, permutations

from fmt_desktop._scenario.days import parse_weekdays
from fmt_desktop._tables.columns.header import Table
from fmt_desktop._tables.columns.memory import Memory, corrections_for
from fmt_desktop._tables.lookup.area import Area
from fmt_desktop._tables.lookup.place_index import PlaceIndex
from fmt_desktop._tables.reading import Note
from fmt_desktop._tables.vocabulary import contents, values
from fmt_desktop._tables.vocabulary.contents import mostly, parses, passes
from fmt_desktop._tables.vocabulary.fields import FIELDS, OWN_HEADERS, field_named, folded, has_essentials
from fmt_desktop._tables.vocabulary.titles import (
    ACTUAL,
    LAST_RESORT,
    PLAIN,
    Meaning,
    end_of,
    meanings_of,
    says_arrival,
    senses_of,
    standing_of,
)
from fmt_desktop._tables.vocabulary.values import parse_degrees, parse_position, quoted, tidy
from fmt_desktop._units import parse_clock

_SAMPLE_CELLS = 40
_ROWS_SAMPLED = 5_000
_MOST_NUMBER_COLUMNS = 30


class Matcher:
    def __init__(self, table: Table, area: Area, places: PlaceIndex) -> None:
        self.table, self._area, self._places = table, area, places
        self.columns = dict.fromkeys(table.titles, "")
        """Each title's field, or an empty text."""
        self.notes: list[Note] = []
        self._settled: set[str] = set()

    @cached_property
    def cells(self) -> dict[str, list[str]]:
        """Some of each column that are not empty."""
        rows = self.table.rows[:_ROWS_SAMPLED]

        def filled(index: int) -> Iterator[str]:
            texts = (tidy(row.cells[index]) for row in rows if index < len(row.cells) and row.cells[index])
            return (text for text in texts if not values.is_nothing(text))

        return {title: list(islice(filled(index), _SAMPLE_CELLS)) for index, title in enumerate(self.table.titles)}

    @property
    def unused(self) -> list[str]:
        """The titles that have no field, and that nobody has asked to ignore."""
        return [title for title, column in self.columns.items() if not column and title not in self._settled]

    def match(self, chosen: Mapping[str, str], memory: Memory) -> None:
        self._settle({folded(title): column for title, column in chosen.items()})
        if self._settle(corrections_for(self.table.kind, self.table.titles, memory)):
            self.notes.append(Note("The columns are as they were last corrected."))
        if OWN_HEADERS.get(tuple(self.table.titles)) == self.table.kind:
            self._settle({folded(title): title for title in self.unused})
        for *_, title, column in sorted(self._candidates()):
            if not self.columns[title] and column not in self.columns.values() and self._adds_something(title, column):
                self.columns[title] = column
        for title, column in self._by_cells_alone().items():
            self.columns[title] = column
            self.notes.append(Note(f"{quoted(title)} is taken for {column}, going by its cells.", "columns"))

    def _settle(self, given: Mapping[str, str]) -> bool:
        """Whether that settled any."""
        known, before = {"", *(field.column for field in FIELDS[self.table.kind])}, len(self._settled)
        for title in self.unused:
            if (column := given.get(folded(title))) in known and not (column and column in self.columns.values()):
                self.columns[title] = column or ""
                self._settled.add(title)
        return len(self._settled) > before

    def _candidates(self) -> Iterator[tuple[bool, int, int, int, str, str]]:
        """In an order to sort by, each title with each field that it may hold. A field's own names need no cells."""
        kind = self.table.kind
        for position, title in enumerate(self.table.titles):
            if title in self._settled:
                continue
            field, standing = field_named(kind, title), self.standing(title)
            if field is not None:
                rank = next((n for n, name in enumerate(field.names) if name == folded(title)), len(field.names))
                yield False, standing, rank, position, title, field.column
            for rank, meaning in enumerate(meanings_of(kind, title), 1000):
                if (field is None or meaning.is_last_resort) and self._agree(title, meaning):
                    own = LAST_RESORT if meaning.is_last_resort else standing
                    is_checked_last = meaning.is_vague and meaning.column == "arrive_by"
                    yield is_checked_last, own, rank, position, title, meaning.column

    def standing(self, title: str) -> int:
        standing = standing_of(title) if self.table.kind == "request" else PLAIN
        return ACTUAL if standing == PLAIN and contents.are_measured(self.cells[title]) else standing

    def _agree(self, title: str, meaning: Meaning) -> bool:
        texts, column = self.cells[title], meaning.column
        if not texts:
            return not meaning.is_vague
        if column.endswith(("stop", "station", "depot")):
            return any(passes(self._places.find, text) for text in texts) or column == "depot"
        if column.endswith(("lat", "lon")):
            return mostly(parse_degrees, texts)
        if column in ("time", "arrive_by") and not end_of(senses_of(title)) and self.standing(title) == PLAIN:
            return contents.are_times(texts) and not contents.may_be_durations(texts)
        if column in ("time", "arrive_by", "earliest_pickup", "latest_pickup", "available", "done_by"):
            return contents.are_times(texts)

        def says_an_end(text: str) -> bool:
            return text.upper() in ("A", "P", "ASAP") or bool(end_of(senses_of(text)))

        tests: dict[str, Callable[[], bool]] = {
            "position": lambda: mostly(parse_position, texts),
            "booked": lambda: contents.are_times(texts) or contents.are_dates(texts),
            "booked_date": lambda: contents.are_dates(texts) and not contents.are_times(texts),
            "time_type": lambda: any(map(says_arrival, texts)) and mostly(says_an_end, texts),
            "date": lambda: contents.are_dates(texts),
            "pickup_window": lambda: mostly(lambda text: bool(values.split_window(text)), texts),
            "party": lambda: contents.are_counts(texts),
            "seats": lambda: contents.are_counts(texts),
            "wheelchairs": lambda: mostly(values.parse_wheelchairs, texts),
            "direction": lambda: mostly(parses(values.says_from_station), texts),
            "train": lambda: (
                not mostly(lambda text: not text.isdecimal() and values.parse_switch(text) is not None, texts)
            ),
            "name": lambda: (
                mostly(str.isalpha, [folded(text) for text in texts]) and not mostly(self._places.find, texts)
            ),
            "weekdays": lambda: mostly(parse_weekdays, texts),
            "id": lambda: len(set(texts)) == len(texts),
        }
        return tests.get(column.removeprefix("to_").removeprefix("from_"), lambda: True)()

    def _adds_something(self, title: str, column: str) -> bool:
        """A drop-off time beside a pickup time is only what came of it, unless its title says that it was wanted."""
        if Meaning("arrive_by", is_vague=True) not in meanings_of("request", title) or column != "arrive_by":
            return True
        if field_named("request", title) or senses_of(title) & {"requested", "latest"}:
            return True
        pickups = [n for n, own in enumerate(self.columns.values()) if own in ("time", "earliest_pickup")]
        index, rows = self.table.titles.index(title), self.table.rows[:_ROWS_SAMPLED]
        filled = ({n for n, text in enumerate(row.cells) if not values.is_nothing(text.strip())} for row in rows)
        return self.standing(title) != ACTUAL and not any(index in row and row.intersection(pickups) for row in filled)

    def _by_cells_alone(self) -> dict[str, str]:
        """The place under titles that say nothing, and more where there are none. Only if exactly one column fits."""
        table, area, present = self.table, self._area, set(self.columns.values())
        cells = {
            title: self.cells[title]
            for title in self.unused
            if end_of(senses_of(title)) != "dropoff" and "actual" not in senses_of(title)
        }
        found: dict[str, str] = {}

        def take(column: str, test: Callable[[str], object]) -> None:
            fitting = [title for title, texts in cells.items() if title not in found and mostly(test, texts)]
            if len(fitting) == 1 and column not in present:
                found[fitting[0]] = column

        if table.kind != "train" and not present & {"lat", "lon", "position", "stop", "from_station", "station"}:
            numbers = {
                title: sorted(parse_degrees(text) for text in texts if passes(parse_degrees, text))
                for title, texts in cells.items()
                if mostly(lambda text: parse_degrees(text) % 1 > 0, texts)
            }
            middles = [(title, own[len(own) // 2]) for title, own in numbers.items()][:_MOST_NUMBER_COLUMNS]
            pairs = [(one[0], other[0]) for one, other in permutations(middles, 2) if area.has(one[1], other[1])]
            if len(pairs) == 1 or (len(middles) == 2 and pairs):
                found = {pairs[0][0]: "lat", pairs[0][1]: "lon"}
            elif area.is_known:
                take("position", lambda text: area.has(*parse_position(text)))
            if table.kind == "request" and not found:
                take("stop", self._places.stop_words.__contains__)
        if not table.header_row and found:
            if table.kind == "request":
                take("time", parse_clock)
            first = table.titles[0]
            is_distinct = len(set(cells.get(first, ()))) == min(len(table.rows), _SAMPLE_CELLS)
            if is_distinct and first not in found and "id" not in present:
                found[first] = "id"
            if table.kind == "stop":
                take("name", lambda text: any(map(str.isalpha, text)))
        return found

    def missing(self) -> str:
        """Empty if the table has all that it needs."""
        present = set(self.columns.values())
        for prefix, whose in (("to_", "destination's "), ("depot_", "depot's "), ("", "")):
            absent = [name for name in ("latitude", "longitude") if prefix + name[:3] not in present]
            if len(absent) == 1 and prefix:
                return whose + absent[0]
        if has_essentials(kind := self.table.kind, present):
            return ""
        named = {"request": "stop, or for the ", "charger": "station, or for the "}.get(kind, "")
        return "departure or the arrival" if kind == "train" else named + " and ".join(absent)
