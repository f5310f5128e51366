"""Columns that were not taken. Each is named, and one that looks like a field that matters is asked about."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from fmt_desktop._tables.columns.matching import Matcher
from fmt_desktop._tables.reading import Doubt, Note
from fmt_desktop._tables.vocabulary import contents, values
from fmt_desktop._tables.vocabulary.fields import DESTINATION, TRAINS, field_named, folded, names_of
from fmt_desktop._tables.vocabulary.times import is_seconds_after_midnight
from fmt_desktop._tables.vocabulary.titles import ASKED, UNKNOWN, end_of, meanings_of, senses_of, standing_of
from fmt_desktop._tables.vocabulary.values import quoted

_WANTED_TIMES = {"time", "arrive_by", "earliest_pickup", "pickup_window", *TRAINS}
_NO_PARTY = {"vehicle", "wheelchair", "time", "minutes", "place", "id", "duty"}


def first_doubt(matcher: Matcher) -> Doubt | None:
    """Without that column, every request would silently be at the start, alone, or bound for the station."""
    if matcher.table.kind != "request":
        return None
    doubts = [*_about_the_time(matcher), *_about_the_party(matcher), *_about_the_destination(matcher)]
    return next(
        (doubt for doubt in doubts if doubt.column != "to_stop" or len({*matcher.cells[doubt.title]}) > 1), None
    )


def _candidates(matcher: Matcher) -> list[tuple[str, frozenset[str], Sequence[str]]]:
    """Those whose titles say the most come first."""
    titles = [title for title in matcher.unused if matcher.cells[title] and "aside" not in senses_of(title)]
    titles.sort(key=lambda title: (not senses_of(title) - {UNKNOWN}, end_of(senses_of(title)) == "dropoff"))
    return [(title, senses_of(title), matcher.cells[title]) for title in titles]


def _about_the_time(matcher: Matcher) -> Iterator[Doubt]:
    cells_of = {column: matcher.cells[title] for title, column in matcher.columns.items() if column}
    is_only_asked = any(c == "time" and standing_of(title) == ASKED for title, c in matcher.columns.items())
    has_booked = is_only_asked or contents.are_times(cells_of.get("booked", ()))
    if not is_only_asked and (any(map(cells_of.get, _WANTED_TIMES)) or (has_booked and "time" in cells_of)):
        return
    if (dates := cells_of.get("date", ())) and contents.are_clock_times(dates) and "time" not in cells_of:
        return
    for title, senses, texts in _candidates(matcher):
        is_dropoff = end_of(senses) == "dropoff"
        says_time = "time" in senses or _misspelt(matcher, title) == "time"
        is_in_figures = says_time and not contents.mostly(lambda text: not any(map(str.isdigit, text)), texts)
        is_in_seconds = senses <= {UNKNOWN, "seconds"} and len(title) < 4 and is_seconds_after_midnight(texts)
        is_duration = senses & {"minutes", "most", "other"} or (senses & {"ride", "trip"} and not end_of(senses))
        looks_like_it = contents.are_clock_times(texts) or (not is_duration and (is_in_figures or is_in_seconds))
        is_second_best = (is_dropoff and has_booked) or (
            is_only_asked and (not says_time or matcher.standing(title) > ASKED)
        )
        if looks_like_it and not is_second_best:
            yield Doubt(title, "arrive_by" if is_dropoff else "time", "the time")


def _about_the_party(matcher: Matcher) -> Iterator[Doubt]:
    if "party" in matcher.columns.values():
        return
    for title, senses, texts in _candidates(matcher):
        says_party = senses & {"party", "count", "group", "seats"} or _misspelt(matcher, title) == "party"
        are_several = any(re.match(r"(?![01]$)\d{1,3}\b", text) for text in texts)
        is_of_a_thing = senses & _NO_PARTY or ("other" in senses and "party" not in senses)
        may_be_anything = senses <= {UNKNOWN, "someone", "number", "filler"}
        looks_like_it = are_several if says_party else may_be_anything and contents.are_like_parties(texts)
        if looks_like_it and not is_of_a_thing:
            yield Doubt(title, "party", "the party")


def _about_the_destination(matcher: Matcher) -> Iterator[Doubt]:
    if not DESTINATION.isdisjoint(matcher.columns.values()):
        return
    for title, senses, texts in _candidates(matcher):
        is_a_place = any(meaning.column in DESTINATION for meaning in meanings_of("request", title))
        is_switch = all(
            not text.isdecimal() and contents.passes(contents.parses(values.parse_switch), text) for text in texts
        )
        if is_a_place and end_of(senses) == "dropoff" and not (is_switch or contents.are_clock_times(texts)):
            yield Doubt(title, "to_stop", "the destination")


def _misspelt(matcher: Matcher, title: str) -> str:
    """The field that no column has, and whose name this title nearly is."""
    present, name = set(matcher.columns.values()), folded(title)
    if UNKNOWN not in senses_of(title):
        return ""
    names = names_of(matcher.table.kind)
    absent = [known for known, field in names.items() if field.column not in present and len(known) > 2]
    alike = get_close_matches(name, absent, 1, 0.8) or [known for known in absent if sorted(known) == sorted(name)]
    return names[alike[0]].column if alike else ""


def notes_on_unused(matcher: Matcher) -> Iterator[Note]:
    kind, others = matcher.table.kind, []
    holder = {column: title for title, column in matcher.columns.items()}
    unknown_places = {doubt.title for doubt in _about_the_destination(matcher)} if kind == "request" else set()
    for title in matcher.unused:
        field, lead = field_named(kind, title), f"The column {quoted(title)} is ignored"
        if field is not None and field.column in holder:
            yield Note(f"{lead}, since {quoted(holder[field.column])} gives {field.column}.", "columns")
        elif title in unknown_places:
            yield Note(f"{lead}, since it names no stop or station. Everyone goes to the main station.", "columns")
        elif column := _misspelt(matcher, title):
            yield Note(f"{lead}, but looks like {column} misspelt.", "columns")
        else:
            others.append(quoted(title))
    if others:
        yield Note(f"Ignored columns: {', '.join(others)}.")
