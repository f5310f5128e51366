"""The tables of a GTFS feed, read row by row, so that a whole country's feed needs little memory."""

import codecs
import csv
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO

from fmt_desktop._errors import UserError, file_errors
from fmt_desktop._files import MEGABYTE

MAX_UNPACKED_BYTES = 8_000 * MEGABYTE
MAX_ROWS = 5_000_000
"""Of each table but stop_times.txt, since those are kept whole."""
_LONGEST_LINE = 100_000
_ROWS_PER_CHECKPOINT = 10_000
_TABLES = ("stops", "routes", "trips", "stop_times", "calendar", "calendar_dates", "frequencies")
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OverflowError)


class Rows:
    """Yields the wanted cells of each row without surrounding spaces, and "" for an optional column that is absent."""

    def __init__(self, file: IO[bytes], most: int | None, checkpoint: Callable[[], None]) -> None:
        is_utf16 = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        file.seek(0)
        self._text = io.TextIOWrapper(file, "utf-16" if is_utf16 else "utf-8-sig", "surrogateescape")
        self._most, self._checkpoint = most, checkpoint
        self.number = 0

    def read_header(self, required: Sequence[str], optional: Sequence[str]) -> None:
        lines = self._lines()
        first = next((line for line in lines if line.strip(",; \t\n")), "")
        delimiter = max(",;\t", key=first.count)
        self._reader = csv.reader(chain([first], lines), delimiter=delimiter, skipinitialspace=delimiter != "\t")
        header = [cell.strip().lower() for cell in next(self._reader)] if first else [*required]
        if missing := [name for name in required if name not in header]:
            raise ValueError(f"has no column {missing[0]}")
        if twice := [name for name in (*required, *optional) if header.count(name) > 1]:
            raise ValueError(f"has two columns named {twice[0]}")
        self._width = len(header)
        self._wanted = itemgetter(*(header.index(name) if name in header else -1 for name in (*required, *optional)))

    def __iter__(self) -> Iterator[list[str]]:
        width, wanted = self._width, self._wanted
        for cells in self._reader:
            if len(cells) != width:
                if "".join(cells[width:]).strip():
                    raise ValueError(f"has {len(cells)} cells under {width} headings; a comma in a name needs quotes")
                cells = (cells + [""] * width)[:width]
            cells.append("")
            if any(values := list(map(str.strip, wanted(cells)))):
                yield values

    def _lines(self) -> Iterator[str]:
        while line := self._text.readline(_LONGEST_LINE):
            self.number += 1
            if len(line) == _LONGEST_LINE:
                raise ValueError(f"is longer than the limit of {_LONGEST_LINE:,} characters")
            if self.number % _ROWS_PER_CHECKPOINT == 0:
                self._checkpoint()
                if self._most is not None and self.number > self._most:
                    raise ValueError(f"the table has more than the limit of {self._most:,} rows")
            yield line


class Archive:
    """A zip file, or the folder that it was unpacked to."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._faults():
            sizes = self._sizes()
        found: dict[PurePosixPath, dict[str, str]] = {}
        for member in sizes:
            name = PurePosixPath(member.replace("\\", "/"))
            if (table := name.name.strip().lower()).removesuffix(".txt") in _TABLES:
                found.setdefault(name.parent, {})[table] = member
        folders = sorted((f for f in found if "stop_times.txt" in found[f]), key=lambda folder: len(folder.parts))
        if not folders:
            inner = [member for member in sizes if member.lower().endswith(".zip")]
            hint = f" It holds {inner[0]}: unpack that and choose it." if inner else ""
            raise UserError(f"{path}: is not a GTFS feed: it has no stop_times.txt.{hint}")
        if len(folders) > 1 and len(folders[0].parts) == len(folders[1].parts):
            raise UserError(f"{path}: holds several feeds, in {folders[0]} and {folders[1]}. Unpack it and choose one.")
        self._members = found[folders[0]]
        if sum(sizes[member] for member in self._members.values()) > MAX_UNPACKED_BYTES:
            raise UserError(f"{path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE:,} MB.")

    def has(self, table: str) -> bool:
        return table in self._members

    @contextmanager
    def rows(
        self, table: str, required: str, optional: str = "", checkpoint: Callable[[], None] = lambda: None
    ) -> Iterator[Rows]:
        """Column names are separated by spaces. A ValueError inside the block is blamed on the row last read."""
        if not self.has(table):
            raise UserError(f"{self.path}: is not a whole GTFS feed: it has no {table}.")
        with self._faults(), ExitStack() as stack:
            file = stack.enter_context(self._open(self._members[table], stack))
            rows = Rows(file, None if table == "stop_times.txt" else MAX_ROWS, checkpoint)
            try:
                rows.read_header(required.split(), optional.split())
                yield rows
            except csv.Error as error:
                raise self.fault(table, rows.number, f"is not valid CSV ({error})") from error
            except UnicodeError as error:
                raise self.fault(table, rows.number, "is not UTF-8 text, which GTFS requires") from error
            except ValueError as error:
                raise self.fault(table, rows.number, str(error)) from error

    def fault(self, table: str, row: int, cause: str) -> UserError:
        printable = cause.encode(errors="replace").decode()
        return UserError(f"{self.path}: {table}, row {row}: {printable}.")

    def _sizes(self) -> dict[str, int]:
        if self.path.is_dir():
            return {file.name: file.stat().st_size for file in self.path.iterdir() if file.is_file()}
        with self.path.open("rb") as file:
            if file.read(2) != b"PK":
                raise UserError(f"{self.path}: is not a GTFS feed, which is a zip file of tables such as stops.txt.")
            with zipfile.ZipFile(file) as archive:
                return {member.filename: member.file_size for member in archive.infolist()}

    def _open(self, member: str, stack: ExitStack) -> IO[bytes]:
        if self.path.is_dir():
            return (self.path / member).open("rb")
        try:
            return stack.enter_context(zipfile.ZipFile(self.path)).open(member)
        except KeyError as error:
            raise UserError(f"{self.path}: has changed since it was opened. Open it again.") from error
        except RuntimeError as error:
            cause = "is locked with a password, or packed by an unusual method"
            raise UserError(f"{self.path}: {member}: {cause}. Unpack the feed and zip it again.") from error

    @contextmanager
    def _faults(self) -> Iterator[None]:
        try:
            with file_errors(self.path, "read"):
                yield
        except (*_DAMAGE, NotImplementedError, ValueError) as error:
            raise UserError(f"{self.path}: is damaged or cut short. Download it again.") from error
