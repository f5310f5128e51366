"""The visible sheets of an XLSX, XLS or ODS workbook, as rows of text."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from fmt_desktop._files import MEGABYTE, is_archive

MAX_UNPACKED_BYTES = 500 * MEGABYTE
_PATIENCE_S = 60
_DAMAGED = "it is not a whole XLSX, XLS or ODS workbook, or it has a password"


def is_workbook(data: bytes) -> bool:
    return is_archive(data) or data.startswith(b"\xd0\xcf\x11\xe0")


def read_workbook(data: bytes, most_cells: int) -> dict[str, list[list[str]]]:
    """Raises ValueError with the cause."""
    if is_archive(data):
        _check_archive(data)
    too_large = ValueError(f"its sheets span more than the limit of {most_cells:,} cells")
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_child.py")), str(most_cells)]
    no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    try:
        child = subprocess.run(command, input=data, capture_output=True, timeout=_PATIENCE_S, creationflags=no_console)
    except subprocess.TimeoutExpired as error:
        raise ValueError(f"it was not read within {_PATIENCE_S} seconds; save the sheet as CSV") from error
    if child.returncode:
        raise too_large if b"memory" in child.stderr.lower() else ValueError(_DAMAGED)
    sheets: dict[str, list[list[str]]] = {}
    for line in map(json.loads, child.stdout.splitlines()):
        if line is None:
            raise too_large
        if isinstance(line, str):
            rows = sheets[line] = []
        else:
            rows.append(line)
    return sheets


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {member.filename: member.file_size for member in archive.infolist()}
    except (zipfile.BadZipFile, OSError, ValueError, RuntimeError, OverflowError) as error:
        raise ValueError(_DAMAGED) from error
    if sum(members.values()) > MAX_UNPACKED_BYTES:
        raise ValueError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB")
    if any(name.endswith("stop_times.txt") for name in members):
        raise ValueError("it is a GTFS feed, not a table; a new service area can take its stops")
