"""A reading, in the words of the preview."""

from fmt_desktop._scenario.model import Request, Vehicle
from fmt_desktop._tables.reading import Reading
from fmt_desktop._units import clock, counted


def contents(reading: Reading) -> str:
    return "the zone" if reading.kind == "zone" else counted(len(reading.items), reading.kind)


def left_out(reading: Reading) -> str:
    count = len(reading.faults)
    return f"{counted(count, reading.row_word)} with a problem {'is' if count == 1 else 'are'} left out." * bool(count)


def done_text(reading: Reading) -> str:
    return f"Imported {contents(reading)}. {left_out(reading)}".strip()


def verdict(reading: Reading, number: int) -> str:
    """What becomes of a row. For one that comes in, how it was understood."""
    if number in reading.faults:
        return f"Left out – {reading.faults[number].text}"
    if number in reading.passed_over:
        return f"Left out – {reading.passed_over[number].lower()}"
    if number in reading.remarks:
        return f"✓ {reading.remarks[number]}"
    item = reading.items.get(number)
    if item is None:
        return ""
    if isinstance(item, Request):
        time = "at the start" if item.time_s is None else clock(item.time_s)
        return f"✓ {time}, {counted(item.party, 'passenger')}" + (f", stop {item.stop}" if item.stop else "")
    if isinstance(item, Vehicle):
        return f"✓ {counted(item.seats, 'seat')}, {item.range_km:g} km"
    return f"✓ {item.label}"
