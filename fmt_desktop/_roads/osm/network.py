"""From OpenStreetMap ways to roads between junctions, with their forbidden turns."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fmt_desktop._roads.osm.tags import Driving
from fmt_desktop._roads.roadmap import ROAD, Shapes

_LONGEST_CHAIN = 64


@dataclass(frozen=True)
class Way:
    """An unbroken stretch of a way. One with missing or clipped nodes gives several."""

    id: int
    name: str
    driving: Driving
    nodes: list[int]
    coordinates: np.ndarray


@dataclass(frozen=True)
class Restriction:
    only: bool
    from_ways: list[int]
    via_node: int | None
    via_ways: list[int]
    to_ways: list[int]


@dataclass
class Streets:
    ways: list[Way] = field(default_factory=list)
    barriers: set[int] = field(default_factory=set)
    signals: set[int] = field(default_factory=set)
    restrictions: list[Restriction] = field(default_factory=list)


class Network:
    def __init__(self, streets: Streets) -> None:
        self._junctions: dict[object, int] = {}
        self._of_way: dict[int, list[int]] = defaultdict(list)
        self._leaving: dict[int, list[int]] = defaultdict(list)
        self._head: dict[int, int] = {}
        uses = Counter(node for way in streets.ways for node in way.nodes)
        names: dict[str, int] = {}
        roads: list[tuple[int, ...]] = []
        lines, kinds = [], []
        for way in streets.ways:
            first = 0
            for last, node in enumerate(way.nodes):
                if last == 0 or not (last == len(way.nodes) - 1 or uses[node] > 1 or node in streets.barriers):
                    continue
                # Each road that meets a barrier gets a dead end of its own there.
                start, end = (
                    self._junction((len(roads), at) if way.nodes[at] in streets.barriers else way.nodes[at])
                    for at in (first, last)
                )
                speeds = way.driving.forward_kmh, way.driving.backward_kmh
                for backwards, (tail, head) in enumerate(((start, end), (end, start))):
                    if speeds[backwards]:
                        directed = 2 * len(roads) + backwards
                        self._of_way[way.id].append(directed)
                        self._leaving[tail].append(directed)
                        self._head[directed] = head
                # Counted in halves, since signals at a junction are shared with the next road.
                stretch = way.nodes[first : last + 1]
                halves = sum(node in streets.signals for node in stretch + stretch[1:-1])
                roads.append((start, end, names.setdefault(way.name, len(names)), *speeds, min(halves, 255)))
                lines.append(way.coordinates[first : last + 1])
                kinds.append(way.driving.kind)
                first = last
        self.roads = np.array(roads, ROAD)
        self.shapes = Shapes.of(lines, kinds)
        self.names = tuple(names)
        self.forbidden_turns = tuple(sorted({c for rule in streets.restrictions for c in self._forbidden_by(rule)}))

    def _junction(self, key: object) -> int:
        return self._junctions.setdefault(key, len(self._junctions))

    def _forbidden_by(self, rule: Restriction) -> Iterator[tuple[int, ...]]:
        chains = list(self._chains(rule))
        if not rule.only:
            yield from chains
            return
        allowed = {chain[:length] for chain in chains for length in range(2, len(chain) + 1)}
        for chain in chains:
            for length in range(1, len(chain)):
                turns = ((*chain[:length], road) for road in self._leaving[self._head[chain[length - 1]]])
                yield from (turn for turn in turns if turn not in allowed)

    def _chains(self, rule: Restriction) -> Iterator[tuple[int, ...]]:
        """The ways of driving a restriction's members in order."""
        chains: list[tuple[int, ...]] = [(road,) for way in rule.from_ways for road in self._of_way[way]]
        if rule.via_node is not None:
            chains = [chain for chain in chains if self._head[chain[0]] == self._junctions.get(rule.via_node)]
        else:
            chains = [longer for chain in chains for longer in self._through(chain, rule.via_ways)]
        exits = {road for way in rule.to_ways for road in self._of_way[way]}
        for chain in chains:
            for road in self._leaving[self._head[chain[-1]]]:
                # From a way onto itself means turning round, even where the way also goes on.
                if road in exits and (rule.via_ways or rule.from_ways != rule.to_ways or road == chain[-1] ^ 1):
                    yield (*chain, road)

    def _through(self, chain: tuple[int, ...], ways: list[int]) -> Iterator[tuple[int, ...]]:
        """Continuations of `chain` that use all of `ways` and nothing else. Mappers list them in any order."""
        way_of = {road: way for way in ways for road in self._of_way[way]}
        unfinished = [chain]
        for _ in range(1000):
            if not unfinished:
                return
            chain = unfinished.pop()
            if {way_of[road] for road in chain[1:]} == set(ways):
                yield chain
            for road in self._leaving[self._head[chain[-1]]]:
                if road in way_of and {road, road ^ 1}.isdisjoint(chain) and len(chain) < _LONGEST_CHAIN - 1:
                    unfinished.append((*chain, road))
