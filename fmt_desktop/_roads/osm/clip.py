"""Cuts an area out of a regional extract, in memory that follows the area and not the region."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import osmium

from fmt_desktop._roads.bounds import Bounds
from fmt_desktop._roads.osm import tags as osm_tags
from fmt_desktop._roads.osm.blocks import Block, Ids, Unusual, frames
from fmt_desktop._roads.osm.extract import Progress, writer_of
from fmt_desktop._roads.roadmap import UNITS_PER_DEGREE

_ENTITIES = {"node": osmium.osm.NODE, "way": osmium.osm.WAY, "relation": osmium.osm.RELATION}
# osmium's id filter takes a bit for each id in the range that it covers, and real ids run to many billions.
_WIDEST_FILTER = 2**27
_SIEVE = 2**22 - 1


class _Part(NamedTuple):
    """A block of the file, and the range of its ids of one kind."""

    offset: int
    lowest: int
    highest: int

    def share_of(self, ids: Ids) -> Ids:
        return ids[np.searchsorted(ids, self.lowest) : np.searchsorted(ids, self.highest, "right")]


def cut(path: Path, clip: Bounds, out: Path, progress: Progress) -> None:
    """Write the nodes in `clip`, the whole of each way that has one, and those ways' areas and turn restrictions."""
    with path.open("rb") as file:
        cutter = _Cutter(file, path.stat().st_size, progress)
        nodes = cutter.nodes_in(clip)
        ways = cutter.owners_of("way", nodes, (0.4, 0.65))
        relations, outlines = cutter.relations_to_keep(cutter.owners_of("relation", ways, (0.65, 0.7)))
        ways = np.union1d(ways, outlines)
        nodes = np.union1d(nodes, cutter.nodes_of(ways))
        with writer_of(out) as writer:
            cutter.copy("node", nodes, writer, (0.8, 0.95))
            cutter.copy("way", ways, writer, (0.95, 1))
            cutter.copy("relation", relations, writer, (1, 1))


class _Cutter:
    def __init__(self, file: BinaryIO, size: int, progress: Progress) -> None:
        self._file, self._size, self._progress = file, size, progress
        self._header = self._lent = b""
        self._offsets: dict[str, list[int]] = {"way": [], "relation": []}
        self._parts: dict[str, list[_Part]] = {kind: [] for kind in _ENTITIES}

    def nodes_in(self, clip: Bounds) -> Ids:
        """Also learns where the blocks are."""
        west, south, east, north = (round(edge * UNITS_PER_DEGREE) for edge in clip)
        found = []
        for frame in frames(self._file):
            self._progress(0.4 * frame.offset / self._size)
            if frame.is_header:
                self._header = frame.data
                continue
            block = Block(frame)
            for kind in block.kinds - {"node"}:
                self._offsets[kind].append(frame.offset)
            if "node" in block.kinds:
                ids, x, y = block.nodes()
                self._note("node", frame.offset, ids)
                found.append(ids[(west <= x) & (x <= east) & (south <= y) & (y <= north)])
        if not self._header:
            raise Unusual
        return _joined(found)

    def _note(self, kind: str, offset: int, ids: Ids) -> None:
        if len(ids):
            self._parts[kind].append(_Part(offset, int(ids.min()), int(ids.max())))

    def owners_of(self, kind: str, wanted: Ids, stage: tuple[float, float]) -> Ids:
        found, is_wanted = [], _test_for(wanted)
        for offset in self._counting(self._offsets[kind], stage):
            ids, owners, members = self._block(offset).members(kind)
            self._note(kind, offset, ids)
            found.append(np.unique(owners[is_wanted(members)]))
        return _joined(found)

    def nodes_of(self, ways: Ids) -> Ids:
        found, is_wanted = [], _test_for(ways)
        for offset in self._counting(
            [part.offset for part in self._parts["way"] if len(part.share_of(ways))], (0.7, 0.8)
        ):
            _, owners, members = self._block(offset).members("way")
            found.append(members[is_wanted(owners)])
        return _joined(found)

    def relations_to_keep(self, touching: Ids) -> tuple[Ids, Ids]:
        """Turn restrictions and areas, but no bus route or border; and the ways of those areas."""
        kept, outlines = [], []
        for part in self._parts["relation"]:
            for relation in self._objects("relation", part.offset, part.share_of(touching)):
                assert isinstance(relation, osmium.osm.Relation)
                tags = dict(relation.tags)
                is_area = tags.get("type") in ("multipolygon", "boundary") and osm_tags.area_kind(tags) is not None
                if is_area or tags.get("type", "").startswith("restriction"):
                    kept.append(relation.id)
                outlines += [member.ref for member in relation.members if member.type == "w"] if is_area else []
        return np.unique(np.array(kept, np.int64)), np.array(outlines, np.int64)

    def copy(self, kind: str, ids: Ids, writer: osmium.SimpleWriter, stage: tuple[float, float]) -> None:
        parts = {part.offset: part for part in self._parts[kind]}
        for offset in self._counting(list(parts), stage):
            if not len(wanted := parts[offset].share_of(ids)):
                continue
            if wanted[0] >= 0 and wanted[-1] < 2**40 and wanted[-1] - wanted[0] < _WIDEST_FILTER:
                with osmium.io.Reader(self._alone(offset), _ENTITIES[kind]) as reader:
                    osmium.apply(reader, osmium.filter.IdFilter(wanted.tolist()), writer)
            else:
                for item in self._objects(kind, offset, wanted):
                    writer.add(item)

    def _objects(self, kind: str, offset: int, ids: Ids) -> Iterator[object]:
        if wanted := set(ids.tolist()):
            yield from (
                item for item in osmium.FileProcessor(self._alone(offset), _ENTITIES[kind]) if item.id in wanted
            )

    def _alone(self, offset: int) -> osmium.io.FileBuffer:
        """A block as a file of its own."""
        self._file.seek(offset)
        self._lent = self._header + next(frames(self._file)).data  # osmium reads it in place
        return osmium.io.FileBuffer(self._lent, "pbf")

    def _block(self, offset: int) -> Block:
        self._file.seek(offset)
        return Block(next(frames(self._file)))

    def _counting(self, offsets: Sequence[int], stage: tuple[float, float]) -> Iterator[int]:
        for done, offset in enumerate(offsets):
            self._progress(stage[0] + (stage[1] - stage[0]) * done / len(offsets))
            yield offset


def _joined(parts: list[Ids]) -> Ids:
    return np.unique(np.concatenate([np.empty(0, np.int64), *parts]))


def _test_for(sorted_ids: Ids) -> Callable[[Ids], np.ndarray]:
    """Tells which ids are among these. Their last bits rule out nearly all, much sooner than a search does."""
    sieve = np.zeros(_SIEVE + 1, bool)
    sieve[sorted_ids & _SIEVE] = True

    def test(ids: Ids) -> np.ndarray:
        passed = sieve[ids & _SIEVE]
        passed[passed] = sorted_ids[np.searchsorted(sorted_ids[:-1], ids[passed])] == ids[passed]
        return np.asarray(passed)

    return test
