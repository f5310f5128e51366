"""Columns that the dispatcher has corrected, remembered for tables with the same header."""

import contextlib
import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from fmt_desktop._errors import file_errors
from fmt_desktop._files import write_atomically
from fmt_desktop._paths import data_folder
from fmt_desktop._tables.fields import folded

_MOST_KEPT = 200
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


def remember(kind: str, columns: Mapping[str, str]) -> None:
    key = key_of(kind, columns)
    others = [entry for entry in recall().items() if entry[0] != key][-_MOST_KEPT:]
    memory = {**dict(others), key: {folded(title): field for title, field in columns.items()}}
    with file_errors(_path(), "written"):
        _path().parent.mkdir(parents=True, exist_ok=True)
    write_atomically(_path(), json.dumps(memory, indent=1).encode())
