"""Reading within limits, and writing all or nothing."""

import io
import json
import os
import secrets
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from fmt_desktop._errors import UserError, file_errors

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 500 * MEGABYTE


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    with file_errors(path, "read"), path.open("rb") as file:
        too_large = os.fstat(file.fileno()).st_size > limit
        data = b"" if too_large else file.read(limit + 1)
    if too_large or len(data) > limit:
        raise UserError(f"{path}: is larger than the limit of {limit // MEGABYTE} MB.")
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """Whatever happens, `path` holds its old content or the new, whole."""
    with file_errors(path, "written"):
        target = path.resolve()
        if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
            target.write_bytes(data)
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise UserError(f"{path}: cannot be written: the file is read-only.")
        draft = target.with_name(f".fmt-{secrets.token_hex(6)}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    with suppress(OSError):  # so that the new name outlasts a power cut; Windows cannot open a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def keep_previous(path: Path, data: bytes) -> list[str]:
    """Before `data` replaces a file without anyone being asked. Returns a sentence on the copy, if one was needed."""
    if not path.is_file() or (old := read_bytes(path)) in (data, b""):
        return []
    copies = (path.with_name(f"{path.stem}-previous{f'-{n}' * (n > 1)}{path.suffix}") for n in count(1))
    copy = next(copy for copy in copies if not copy.exists() or read_bytes(copy) == old)
    write_atomically(copy, old)
    return [f"{path} existed, and is kept as {copy.name}."]


def pack(members: Mapping[str, bytes]) -> bytes:
    """A zip archive whose bytes depend on its members alone."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            method = zipfile.ZIP_STORED if is_archive(data) else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return buffer.getvalue()


def is_archive(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def unpack(data: bytes, limit: int = MAX_FILE_BYTES) -> dict[str, bytes]:
    """Raises ValueError if the archive is damaged or too large."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if members and members[0].header_offset:  # what was found is an archive inside the broken one
                raise zipfile.BadZipFile
            if sum(member.file_size for member in members) > limit:
                raise ValueError(f"it unpacks to more than the limit of {limit // MEGABYTE} MB")
            return {member.filename: archive.open(member).read(member.file_size) for member in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, OverflowError) as error:
        raise ValueError("it is damaged or cut short") from error


def parse_json(data: bytes) -> Any:
    """Raises ValueError with the place of the fault."""
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from error
    except UnicodeDecodeError as error:
        raise ValueError("it is not text in UTF-8 or UTF-16") from error
    except RecursionError as error:
        raise ValueError("its JSON is nested too deeply") from error
