"""Opens an OpenStreetMap extract, whatever its form."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import osmium

from fmt_desktop._errors import UserError, file_errors
from fmt_desktop._roads.osm.blocks import Unusual

Progress = Callable[[float], object]
"""Takes the share that is done."""
Result = TypeVar("Result")


def open_extract(path: Path) -> osmium.io.File:
    """Goes by content, since downloads get renamed."""
    with file_errors(path, "read"), path.open("rb") as file:
        head = file.read(32)
    formats = {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2"}
    # osmium would fetch a name that looks like an address; an absolute path never does.
    return osmium.io.File(str(path.resolve()), "pbf" if b"OSMHeader" in head else formats.get(head[:2], "osm"))


@contextmanager
def extract_errors(path: Path) -> Iterator[None]:
    try:
        with file_errors(path, "read"):
            yield
    except (RuntimeError, ValueError, IndexError, Unusual, osmium.InvalidLocationError) as error:
        if "No space left" in str(error):
            raise UserError(f"{path}: cannot be read: the disk for temporary files is full.") from error
        text = f"{path}: is not a whole OpenStreetMap extract in .osm.pbf, .osm or .osm.gz form"
        raise UserError(f"{text} ({error})." if str(error) else f"{text}.") from error


def by_blocks(path: Path, folder: Path, read: Callable[[Path], Result]) -> Result:
    """Have `read` work on the extract in the usual PBF form. A copy in that form is kept in `folder` if need be."""
    copy, draft = folder / "whole.pbf", folder / "draft.pbf"
    if not copy.exists():
        try:
            return read(path)
        except Unusual:
            with osmium.io.Reader(open_extract(path)) as reader, writer_of(draft) as writer:
                osmium.apply(reader, writer)
            draft.replace(copy)
    return read(copy)


def writer_of(path: Path) -> osmium.SimpleWriter:
    return osmium.SimpleWriter(osmium.io.File(str(path.resolve()), "pbf,add_metadata=false"), overwrite=True)
