"""The graph that routes are found in: a state for each directed road, and an arc for each permitted turn.

A restriction that runs through several roads needs to know how a road was entered, so each beginning of such a
chain gets a further state.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fmt_desktop._roads.roadmap import RoadMap

_RIGHT_ANGLE_S = 5.0
_TURN_ROUND_S = 30.0


@dataclass(frozen=True, eq=False)
class Turns:
    road_of_state: NDArray[np.int64]  # the first states are the directed roads themselves
    origins: NDArray[np.int64]
    targets: NDArray[np.int64]
    seconds: NDArray[np.float64]


def build_turns(road_map: RoadMap) -> Turns:
    roads = road_map.roads
    tails = np.column_stack([roads["start"], roads["end"]]).ravel()
    heads = np.column_stack([roads["end"], roads["start"]]).ravel()
    is_open = np.flatnonzero(np.column_stack([roads["forward"], roads["backward"]]).ravel())

    by_tail = is_open[np.argsort(tails[is_open], kind="stable")]
    first, last = (np.searchsorted(tails[by_tail], heads[is_open], side) for side in ("left", "right"))
    exits = last - first
    origins = np.repeat(is_open, exits)
    targets = by_tail[np.arange(len(origins)) + np.repeat(first - (np.cumsum(exits) - exits), exits)]

    at_junction = np.bincount(tails)[heads[origins]] > 2
    turns_round = targets == origins ^ 1
    leaving = _bearings(road_map)
    angle = np.abs((leaving[targets] - leaving[origins ^ 1]) % (2 * np.pi) - np.pi)
    seconds = np.where(turns_round, _TURN_ROUND_S, at_junction * _RIGHT_ANGLE_S * np.minimum(angle * 2 / np.pi, 1.5))
    keep = ~turns_round | at_junction | (np.repeat(exits, exits) == 1)
    plain = Turns(np.arange(len(tails)), origins[keep], targets[keep], seconds[keep])
    return _without(plain, set(road_map.about.forbidden_turns))


def _bearings(road_map: RoadMap) -> NDArray[np.float64]:
    """The direction in which each directed road sets out."""
    points, offsets = road_map.road_points, road_map.road_shapes.offsets
    first, last = offsets[:-1], offsets[1:] - 1
    steps = np.stack([points[first + 1] - points[first], points[last - 1] - points[last]], axis=1).reshape(-1, 2)
    return np.arctan2(steps[:, 1], steps[:, 0])


def _without(plain: Turns, forbidden: set[tuple[int, ...]]) -> Turns:
    beginnings = sorted({chain[:length] for chain in forbidden for length in range(2, len(chain))})
    state_of = {chain: state for state, chain in enumerate(beginnings, len(plain.road_of_state))}
    entries = sorted({chain[0] for chain in forbidden})
    arcs = []
    for state, history in [*((road, (road,)) for road in entries), *((s, chain) for chain, s in state_of.items())]:
        for arc in range(*np.searchsorted(plain.origins, [history[-1], history[-1] + 1])):
            driven = (*history, int(plain.targets[arc]))
            endings = [driven[start:] for start in range(len(driven) - 1)]
            if forbidden.isdisjoint(endings):
                target = next((state_of[ending] for ending in endings if ending in state_of), driven[-1])
                arcs.append((state, target, plain.seconds[arc]))
    keep = ~np.isin(plain.origins, entries)
    origins, targets, seconds = np.array(arcs, np.float64).reshape(-1, 3).T
    return Turns(
        np.concatenate([plain.road_of_state, np.array([chain[-1] for chain in beginnings], np.int64)]),
        np.concatenate([plain.origins[keep], origins.astype(np.int64)]),
        np.concatenate([plain.targets[keep], targets.astype(np.int64)]),
        np.concatenate([plain.seconds[keep], seconds]),
    )
