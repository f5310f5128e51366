"""The visible sheets of an XLSX, XLS or ODS workbook, as rows of text."""

import io
import json
import subprocess
import sys
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from fmt_desktop._files import MEGABYTE, is_archive

MAX_UNPACKED_BYTES = 500 * MEGABYTE
_PATIENCE_S = 60
_DAMAGED = "it is not a whole XLSX, XLS or ODS workbook, or it has a password"


def is_workbook(data: bytes) -> bool:
    return is_archive(data) or data.startswith(b"\xd0\xcf\x11\xe0")


def read_workbook(data: bytes, most_cells: int, checkpoint: Callable[[], None]) -> dict[str, list[list[str]]]:
    """Raises ValueError with the cause."""
    if is_archive(data):
        _check_archive(data)
    too_large = ValueError(f"its sheets span more than the limit of {most_cells:,} cells")
    status, output, errors = _run_child(data, most_cells, checkpoint)
    if status:
        raise too_large if b"memory" in errors.lower() else ValueError(_DAMAGED)
    sheets: dict[str, list[list[str]]] = {}
    for line in map(json.loads, io.BytesIO(output)):
        if line is None:
            raise too_large
        if isinstance(line, str):
            rows = sheets[line] = []
        else:
            rows.append(line)
    return sheets


def _run_child(data: bytes, most_cells: int, checkpoint: Callable[[], None]) -> tuple[int, bytes, bytes]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_child.py")), str(most_cells)]
    pipe, no_console = subprocess.PIPE, getattr(subprocess, "CREATE_NO_WINDOW", 0)
    deadline = time.monotonic() + _PATIENCE_S
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, creationflags=no_console) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        exchange = pool.submit(child.communicate, data)
        try:
            while not wait([exchange], 0.05).done:
                checkpoint()
                if time.monotonic() > deadline:
                    raise ValueError(f"it was not read within {_PATIENCE_S} seconds; save the sheet as CSV")
        finally:
            child.kill()
    return child.returncode, *exchange.result()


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
