"""Failures that are the user's to mend, and how they are put."""

import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from fmt_desktop._paths import data_folder

_MOST_LISTED = 12


class UserError(Exception):
    """Its text is shown as it is, so it names the file, the place in it, and the cause."""


def listed(lines: Sequence[str]) -> str:
    more = [f"… and {len(lines) - _MOST_LISTED} more"] if len(lines) > _MOST_LISTED else []
    return "\n".join([*lines[:_MOST_LISTED], *more])


@contextmanager
def file_errors(path: Path, doing: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UserError(f"{path}: cannot be {doing}: {error.strerror or error}.") from error


def note_crash(error: BaseException) -> str:
    """Write a fault of the program's own to a file, and return what to tell the user."""
    message = f"Something went wrong inside FMT Desktop ({type(error).__name__}: {error})."
    path = data_folder() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8", errors="replace") as file:
            print(datetime.now().astimezone().isoformat(timespec="seconds"), file=file)
            traceback.print_exception(error, file=file)
    except OSError:
        return message
    return f"{message} The details are in {path}."
