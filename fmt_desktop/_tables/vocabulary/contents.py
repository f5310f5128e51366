"""What the cells of a column look like."""

from collections.abc import Callable, Sequence
from datetime import UTC
from statistics import median_low

from fmt_desktop._tables.vocabulary import values
from fmt_desktop._tables.vocabulary.times import Moment, TimeReader, is_seconds_after_midnight, whole_seconds

_LONGEST_DURATION_S = 3 * 3600
_LARGEST_PARTY = 20
_READERS = TimeReader(True, lambda: UTC), TimeReader(False, lambda: UTC)


def passes(test: Callable[[str], object], text: str) -> bool:
    """The test fails by raising ValueError, or by giving False."""
    try:
        return test(text) is not False
    except ValueError:
        return False


def parses(parse: Callable[[str], object]) -> Callable[[str], bool]:
    """A test from a parser whose answer may be False."""
    return lambda text: parse(text) is not None


def mostly(test: Callable[[str], object], texts: Sequence[str]) -> bool:
    return sum(passes(test, text) for text in texts) > 0.6 * len(texts)


def _moment(text: str) -> Moment:
    """Whether the day or the month comes first is settled later."""
    text = (values.split_window(text) or [text])[0]
    return next((reader for reader in _READERS if passes(reader.moment, text)), _READERS[0]).moment(text)


def are_dates(texts: Sequence[str]) -> bool:
    return mostly(lambda text: _moment(text).day is not None, texts)


def are_times(texts: Sequence[str]) -> bool:
    return is_seconds_after_midnight(texts) or mostly(lambda text: _moment(text).seconds is not None, texts)


def are_clock_times(texts: Sequence[str]) -> bool:
    """Not mere numbers, which may be anything, nor all so small that they may be durations."""
    is_written_out = mostly(lambda text: not passes(values.parse_number, text), texts)
    return is_written_out and are_times(texts) and not may_be_durations(texts)


def may_be_durations(texts: Sequence[str]) -> bool:
    if is_seconds_after_midnight(texts):
        return median_low(whole_seconds(text) or 0 for text in texts) < _LONGEST_DURATION_S
    moments = [_moment(text) for text in texts if passes(_moment, text)]
    return all(day is None and (seconds or 0) < _LONGEST_DURATION_S for day, seconds in moments)


def are_measured(texts: Sequence[str]) -> bool:
    """Nobody asks to be fetched at 7:05:23."""
    return mostly(lambda text: ":" in text and bool((_moment(text).seconds or 0) % 60), texts)


def are_counts(texts: Sequence[str]) -> bool:
    return mostly(lambda text: 0 <= values.parse_count(text) <= 200, texts)


def are_like_parties(texts: Sequence[str]) -> bool:
    """Small, not all 1, and not a numbering of the rows. Among many, most people travel alone."""
    if not all(passes(lambda text: 1 <= values.parse_count(text) <= _LARGEST_PARTY, text) for text in texts):
        return False
    counts = [values.parse_count(text) for text in texts]
    is_numbering = counts == list(range(1, len(counts) + 1))
    return not is_numbering and max(counts) > 1 and (len(counts) <= 5 or counts.count(1) >= 0.4 * len(counts))
