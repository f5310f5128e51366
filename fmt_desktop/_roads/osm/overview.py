"""What a regional extract covers: its stations and towns, and a scatter of its points to recognise it by."""

from pathlib import Path

import numpy as np
import osmium

from fmt_desktop._errors import UserError
from fmt_desktop._roads.osm.blocks import Block, Unusual, frames
from fmt_desktop._roads.osm.extract import Progress, by_blocks, extract_errors
from fmt_desktop._roads.osm.places import Places
from fmt_desktop._roads.roadmap import UNITS_PER_DEGREE, Place

_MOST_DOTS = 80_000
_BYTES_AT_ONCE = 1_000_000
_NAMED = {"railway": ("station", "halt", "stop"), "place": ("city", "town", "village", "suburb")}


def read_overview(path: Path, folder: Path, progress: Progress) -> tuple[list[Place], np.ndarray]:
    """Places, and dots as longitude and latitude."""
    with extract_errors(path):
        places, dots = by_blocks(path, folder, lambda pbf: _scan(pbf, progress))
    if not len(dots):
        raise UserError(f"{path}: has no map in it.")
    return places, dots


def _scan(path: Path, progress: Progress) -> tuple[list[Place], np.ndarray]:
    places = Places()
    dots, step, header, waiting = np.empty((0, 2)), 1, b"", b""
    size = path.stat().st_size
    with path.open("rb") as file:
        for frame in frames(file):
            progress(frame.offset / size)
            if frame.is_header:
                header = frame.data
            elif "node" in (block := Block(frame)).kinds:
                dots = np.concatenate([dots, np.column_stack([axis[::step] for axis in block.nodes()[1:]])])
                if len(dots) > _MOST_DOTS:
                    dots, step = dots[::2], 2 * step
                if len(waiting := waiting + frame.data) > _BYTES_AT_ONCE:
                    _collect(header + waiting, places)
                    waiting = b""
    if not header:
        raise Unusual
    dots = dots / UNITS_PER_DEGREE
    _collect(header + waiting, places)
    return [place for place in places.all() if place.kind != "stop"], dots[(np.abs(dots) <= (180, 90)).all(axis=1)]


def _collect(data: bytes, places: Places) -> None:
    nodes = osmium.FileProcessor(osmium.io.FileBuffer(data, "pbf"), osmium.osm.NODE)
    for node in nodes.with_filter(osmium.filter.TagFilter(*((k, v) for k, values in _NAMED.items() for v in values))):
        assert isinstance(node, osmium.osm.Node)
        places.add(node, dict(node.tags))
