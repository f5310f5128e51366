"""The ids and coordinates in a PBF extract, a block at a time, as arrays.

osmium has no filter by place, and takes minutes to hand each node of a region to Python. So this finds what lies
in an area, and osmium then reads only that. The format: https://wiki.openstreetmap.org/wiki/PBF_Format
"""

import zlib
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.int64]
_LARGEST_HEAD, _LARGEST_BLOCK = 64 * 1024, 32 * 1024 * 1024  # the format's own limits
_KINDS = {2: "node", 3: "way", 4: "relation"}
_WAY_NODES, _MEMBERS, _MEMBER_TYPES = 8, 9, 10


class Unusual(Exception):
    """Damaged, or written in a rare form. osmium tells which."""


class Frame(NamedTuple):
    offset: int
    data: bytes
    """As in the file."""
    blob: memoryview
    is_header: bool


def frames(file: BinaryIO) -> Iterator[Frame]:
    while prefix := file.read(4):
        offset, head_size = file.tell() - len(prefix), int.from_bytes(prefix)
        head = file.read(min(head_size, _LARGEST_HEAD))
        fields = dict(_fields(memoryview(head)))
        size = fields.get(3)
        if len(head) != head_size or not isinstance(size, int) or size > _LARGEST_BLOCK:
            raise Unusual
        if len(blob := file.read(size)) != size:
            raise Unusual
        yield Frame(offset, prefix + head + blob, memoryview(blob), fields.get(1) == b"OSMHeader")


class Block:
    def __init__(self, frame: Frame) -> None:
        blob = dict(_fields(frame.blob))
        packed, data = blob.get(3), blob.get(1)
        if isinstance(packed, memoryview):
            try:
                data = memoryview(zlib.decompressobj().decompress(packed, _LARGEST_BLOCK))
            except zlib.error as error:
                raise Unusual from error
        if not isinstance(data, memoryview):
            raise Unusual
        self._groups: dict[str, list[memoryview]] = {}
        for number, value in _fields(data):
            if number == 2 and isinstance(value, memoryview) and len(value):
                if value[0] >> 3 not in _KINDS:
                    raise Unusual
                self._groups.setdefault(_KINDS[value[0] >> 3], []).append(value)
            elif (number == 17 and value != 100) or (number in (19, 20) and value):  # another unit or origin
                raise Unusual
        self.kinds = set(self._groups)

    def nodes(self) -> tuple[Ids, Ids, Ids]:
        """Ids, longitudes and latitudes, in ten-millionths of a degree."""
        parts = []
        for _, dense in (field for group in self._groups["node"] for field in _fields(group)):
            fields = dict(_fields(dense)) if isinstance(dense, memoryview) else {}
            ids, lats, lons = (_signed(_numbers(fields.get(number, b""))[0]).cumsum() for number in (1, 8, 9))
            if not len(ids) == len(lats) == len(lons):
                raise Unusual
            parts.append((ids, lons, lats))
        ids, lons, lats = map(np.concatenate, zip(*parts, strict=True))
        return ids, lons, lats

    def members(self, kind: str) -> tuple[Ids, Ids, Ids]:
        """The ids of the ways or relations; then for each node of a way, or way of a relation, its owner and its id."""
        try:
            records = _Records(b"".join(self._groups[kind]))
            owners, steps = records.lists(_WAY_NODES if kind == "way" else _MEMBERS)
            steps = _signed(steps)
            sums = steps.cumsum()
            firsts = np.flatnonzero(np.diff(owners, prepend=-1))  # each record's steps start from zero
            members = sums - np.repeat((sums - steps)[firsts], np.diff(firsts, append=len(owners)))
            wanted = slice(None) if kind == "way" else records.lists(_MEMBER_TYPES)[1] == 1
            return records.ids, records.ids[owners[wanted]], members[wanted]
        except (IndexError, ValueError, OverflowError) as error:
            raise Unusual from error


class _Records:
    """Ways and relations are made of nothing but numbers, so all can be decoded at once and then walked in step."""

    def __init__(self, data: bytes) -> None:
        numbers, starts = _numbers(data)
        self._numbers = numbers
        number_at = np.full(len(data) + 1, len(data) + 2)
        number_at[starts] = np.arange(len(starts))
        firsts, at = [], 0
        values, bytes_before, numbers_before = numbers.data, starts.data, number_at.data  # quicker one by one
        while at < len(values):
            firsts.append(at + 2)
            at = max(at + 2, numbers_before[bytes_before[at + 2] + values[at + 1]])
        cursor = np.array(firsts)
        ends = np.append(cursor[1:] - 2, len(numbers))
        self.ids = np.zeros(len(firsts), np.int64)
        self._spans = np.zeros((_MEMBER_TYPES + 1, 2, len(firsts)), np.int64)
        for _ in range(_MEMBER_TYPES + 2):
            rest = np.flatnonzero(cursor < ends)
            key, value, after = numbers[cursor[rest]], numbers[cursor[rest] + 1], cursor[rest] + 2
            self.ids[rest[key == 8]] = value[key == 8]
            cursor[rest] = np.where(key & 7 == 2, number_at[starts[after] + value * (key & 7 == 2)], after)
            self._spans[key >> 3, 0, rest], self._spans[key >> 3, 1, rest] = after, cursor[rest]
        if at != len(numbers) or (cursor != ends).any():
            raise Unusual

    def lists(self, field: int) -> tuple[Ids, Ids]:
        """For each entry of that field in any record: the record's position, and the entry."""
        first, last = self._spans[field]
        owners = np.repeat(np.arange(len(first)), last - first)
        return owners, self._numbers[np.arange(len(owners)) + (last - (last - first).cumsum())[owners]]


def _numbers(data: bytes | memoryview | int) -> tuple[Ids, Ids]:
    """A run of variable-length numbers; and the byte at which each starts, then the end."""
    if isinstance(data, int):
        raise Unusual
    octets = np.frombuffer(data, np.uint8)
    starts = np.concatenate([[0], np.flatnonzero(octets < 128) + 1])
    numbers = (octets[starts[:-1]] & 127).astype(np.int64)
    longer = np.flatnonzero(octets[starts[:-1]] > 127)
    for place in range(1, 10):
        more = octets[starts[longer] + place]
        numbers[longer] |= (more & 127).astype(np.int64) << (7 * place)
        longer = longer[more > 127]
    return numbers, starts


def _signed(numbers: Ids) -> Ids:
    return (numbers >> 1) ^ -(numbers & 1)


def _fields(data: memoryview) -> Iterator[tuple[int, int | memoryview]]:
    at = 0
    while at < len(data):
        key, at = _number(data, at)
        value, at = _number(data, at)
        if key & 7 == 0:
            yield key >> 3, value
        elif key & 7 == 2 and at + value <= len(data):
            yield key >> 3, data[at : at + value]
            at += value
        else:
            raise Unusual


def _number(data: memoryview, at: int) -> tuple[int, int]:
    value = 0
    for place, octet in enumerate(data[at : at + 10]):
        value |= (octet & 127) << (7 * place)
        if octet < 128:
            return value, at + place + 1
    raise Unusual
