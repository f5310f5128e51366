"""Which field each column holds: as chosen, as remembered, by its title, or by its cells."""

from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from itertools import permutations

from fmt_desktop._tables.area import Area
from fmt_desktop._tables.fields import FIELDS, Kind, field_named, folded, has_place, names_of
from fmt_desktop._tables.header import Table
from fmt_desktop._tables.memory import Memory, key_of
from fmt_desktop._tables.reading import Note
from fmt_desktop._tables.values import parse_degrees, parse_position, quoted, tidy
from fmt_desktop._units import parse_clock

_SAMPLE_ROWS = 40
_MOST_NUMBER_COLUMNS = 30
# These resemble known titles, but are no slips of the pen.
_OTHER_MATTERS = ("dest", "dropoff", "actual", "to", "rider", "planned")


def match_columns(
    table: Table, chosen: Mapping[str, str], memory: Memory, area: Area, stops: set[str]
) -> tuple[dict[str, str], list[Note]]:
    """`stops` are the ids and names that a request may give."""
    known = {field.column for field in FIELDS[table.kind]}
    remembered = memory.get(key_of(table.kind, table.titles), {})
    by_title = _by_title(table.kind, table.titles)
    columns = {title: remembered.get(folded(title), by_title[title]) for title in table.titles}
    notes = [Note("The columns are as they were last corrected.")] if columns != by_title else []
    settled = {folded(title): column for title, column in chosen.items() if not column or column in known}
    for title in table.titles:
        if folded(title) in settled:
            column = settled[folded(title)]
            columns = {other: "" if own == column else own for other, own in columns.items()} | {title: column}
    first = {column: title for title, column in reversed(columns.items())}
    columns = {title: column if column in known and first[column] == title else "" for title, column in columns.items()}
    free = [title for title, column in columns.items() if not column and folded(title) not in {*settled, *remembered}]
    for title, column in _by_cells(table, free, set(columns.values()), area, stops).items():
        columns[title] = column
        notes.append(Note(f"{quoted(title)} is taken for {column}, going by its cells.", "columns"))
    return columns, notes + _on_ignored(table.kind, columns, [title for title in free if not columns[title]])


def missing_from(kind: Kind, columns: Mapping[str, str]) -> str:
    """Empty if the table has all that it needs."""
    present = set(columns.values())
    if has_place(present):
        return ""
    absent = " and ".join(name for column, name in (("lat", "latitude"), ("lon", "longitude")) if column not in present)
    return f"stop, or for the {absent}" if kind == "request" else absent


def _by_title(kind: Kind, titles: Sequence[str]) -> dict[str, str]:
    """Of two titles for one field, the better name wins, and else the first."""
    columns = dict.fromkeys(titles, "")
    named = {title: field_named(kind, title) for title in titles}
    for field in FIELDS[kind]:
        ranks = {name: rank for rank, name in enumerate(field.names)}
        if rivals := [title for title in titles if named[title] is field]:
            columns[min(rivals, key=lambda title: ranks.get(folded(title), len(ranks)))] = field.column
    return columns


def _by_cells(table: Table, free: list[str], present: set[str], area: Area, stops: set[str]) -> dict[str, str]:
    """Only where exactly one column fits."""
    sample = table.rows[:_SAMPLE_ROWS]
    cells = {
        title: [tidy(row.cells[index]) for row in sample if index < len(row.cells) and row.cells[index].strip()]
        for index, title in enumerate(table.titles)
        if title in free and not folded(title).startswith(_OTHER_MATTERS)
    }
    found: dict[str, str] = {}

    def take(column: str, test: Callable[[str], object]) -> None:
        fitting = [title for title, texts in cells.items() if title not in found and _mostly(test, texts)]
        if len(fitting) == 1 and column not in present:
            found[fitting[0]] = column

    if not present & {"lat", "lon", "position", "stop"}:
        numbers = {
            title: sorted(parse_degrees(text) for text in texts if _passes(parse_degrees, text))
            for title, texts in cells.items()
            if _mostly(lambda text: parse_degrees(text) % 1, texts)
        }
        middles = [(title, values[len(values) // 2]) for title, values in numbers.items()][:_MOST_NUMBER_COLUMNS]
        pairs = [(one[0], other[0]) for one, other in permutations(middles, 2) if area.has(one[1], other[1])]
        if len(pairs) == 1 or (len(middles) == 2 and pairs):
            found = {pairs[0][0]: "lat", pairs[0][1]: "lon"}
        elif area.is_known:
            take("position", lambda text: area.has(*parse_position(text)))
        if table.kind == "request" and not found:
            take("stop", stops.__contains__)
    if not table.header_row and found:
        if table.kind == "request":
            take("time", lambda text: parse_clock(text) >= 0)
        first = table.titles[0]
        if first in cells and first not in found and "id" not in present and len(set(cells[first])) == len(sample):
            found[first] = "id"
        if table.kind == "stop":
            take("name", lambda text: any(map(str.isalpha, text)))
    return found


def _passes(test: Callable[[str], object], text: str) -> bool:
    try:
        test(text)
    except ValueError:
        return False
    return True


def _mostly(test: Callable[[str], object], texts: Sequence[str]) -> bool:
    return sum(_passes(test, text) and bool(test(text)) for text in texts) > 0.6 * len(texts)


def _on_ignored(kind: Kind, columns: Mapping[str, str], ignored: Sequence[str]) -> list[Note]:
    holder = {column: title for title, column in columns.items()}
    absent = {name: field for name, field in names_of(kind).items() if field.column not in holder and len(name) > 2}
    notes, others = [], []
    for title in ignored:
        name, field = folded(title), field_named(kind, title)
        alike = [] if name.startswith(_OTHER_MATTERS) else get_close_matches(name, absent, 1, 0.8)
        alike = alike or [known for known in absent if sorted(known) == sorted(name)]
        if field is not None and field.column in holder:
            text = f"The column {quoted(title)} is ignored, since {quoted(holder[field.column])} gives {field.column}."
            notes.append(Note(text, "columns"))
        elif alike:
            text = f"The column {quoted(title)} is ignored, but looks like {absent[alike[0]].column} misspelt."
            notes.append(Note(text, "columns"))
        else:
            others.append(quoted(title))
    return [*notes, Note(f"Ignored columns: {', '.join(others)}.")] if others else notes
