"""Columns that the dispatcher has corrected, remembered for tables with the same header."""

import contextlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from fmt_desktop._errors import file_errors
from fmt_desktop._files import write_atomically
from fmt_desktop._paths import data_folder
from fmt_desktop._tables.vocabulary.fields import FIRST_COLUMNS, Kind, field_named, folded

_MOST_KEPT = 200
_IGNORED = "-"
Memory = dict[str, dict[str, str]]


def _path() -> Path:
    return data_folder() / "columns.json"


def key_of(kind: str, titles: Iterable[str]) -> str:
    """Columns without a title of their own come and go with what is typed in them."""
    return " ".join([kind, *sorted(name for name in map(folded, titles) if not re.fullmatch(r"column\d+|", name))])


def recall() -> Memory:
    """For each key, the field of each folded title. A damaged file is as good as none."""
    with contextlib.suppress(OSError, ValidationError):
        return TypeAdapter(Memory).validate_json(_path().read_bytes())
    return {}


def corrections_for(kind: Kind, titles: Sequence[str], memory: Memory) -> dict[str, str]:
    """The field of each folded title that was corrected, or an empty text to ignore it.

    Earlier versions also kept, with an empty text, the columns that they did not know. Those are now looked at anew.
    """
    kept, corrections = memory.get(key_of(kind, titles), {}), {}
    for title in titles:
        column, field = kept.get(folded(title)), field_named(kind, title)
        was_known = field is not None and field.column in (
            *FIRST_COLUMNS.get(kind, ()),
            "position",
            "date",
            "status",
            "cancelled",
        )
        if column or (column == "" and was_known):
            corrections[folded(title)] = "" if column == _IGNORED else column or ""
    return corrections


def remember(kind: str, titles: Iterable[str], corrections: Mapping[str, str]) -> None:
    key, before = key_of(kind, titles), recall()
    earlier = {title: field for title, field in before.pop(key, {}).items() if field not in corrections.values()}
    own = earlier | {folded(title): field or _IGNORED for title, field in corrections.items()}
    memory = {**dict(list(before.items())[-_MOST_KEPT:]), key: own}
    with file_errors(_path(), "written"):
        _path().parent.mkdir(parents=True, exist_ok=True)
    write_atomically(_path(), json.dumps(memory, indent=1).encode())
