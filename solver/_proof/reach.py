"""How soon each request could be at the station with a vehicle to itself, and the simple bounds that follow."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._hga.trip.layout import LEG, NEVER, NOBODY, Instance
from solver._proof.layout import Checkpoint, Ints


class Reach(NamedTuple):
    """What no route can beat, even where the tables break the triangle inequality."""

    earliest: Ints  # [stop]: when a vehicle can be there
    home: np.ndarray  # [stop]: the leg to the station
    solo_arrival: Ints  # [request]: when it can be at the station
    hopeless: NDArray[np.bool_]  # [request]: no route within limits carries it


def reach_of(instance: Instance, checkpoint: Checkpoint) -> Reach:
    legs, requests, vehicles = instance.legs, instance.requests, instance.vehicles
    stops = legs.shape[1] - 1
    seconds = legs["seconds"]
    metres = np.where(seconds < NEVER, legs["metres"], NEVER)
    earliest = _shortest((seconds[stops + 1 :, :stops] + vehicles["ready"][:, None]).min(0), seconds.T, checkpoint)
    home = np.empty(stops, LEG)
    home["seconds"] = _shortest(seconds[:stops, stops], seconds, checkpoint)
    home["metres"] = _shortest(metres[:stops, stops], metres, checkpoint)
    node = requests["node"]
    arrival = np.maximum(earliest[node], requests["ready"]) + requests["boarding"] + home["seconds"][node]
    hopeless = (
        (arrival > np.minimum(requests["deadline"], vehicles["deadline"].max()))
        | (requests["party"] > (vehicles["seats"] - vehicles["aboard"]).max())
        | (home["metres"][node] > vehicles["range"].max())
    )
    return Reach(earliest, home, arrival, hopeless & (requests["pin"] == NOBODY))


def _shortest(direct: np.ndarray, legs: np.ndarray, checkpoint: Checkpoint) -> Ints:
    """Bellman and Ford: lower each stop's `direct` value to a leg to another stop plus that one's value."""
    best = direct.astype(np.int64)
    changed = np.arange(len(best))
    while len(changed):
        before = best.copy()
        for block in np.array_split(changed, 1 + len(changed) * len(best) // 500_000):
            checkpoint()
            best = np.minimum(best, (legs[: len(best), block] + best[block]).min(1))
        changed = np.flatnonzero(best < before)
    return best


def least_unserved(instance: Instance, reach: Reach, within_seats: bool) -> int:
    party, vehicles = instance.requests["party"], instance.vehicles
    without_seat = party.sum() - (vehicles["seats"] - vehicles["aboard"]).sum() if within_seats else 0
    return int(max(party[reach.hopeless].sum(), without_seat))


def least_travel(instance: Instance, reach: Reach, unserved: int) -> int:
    """As if everyone rode alone, and those left behind were the slowest."""
    requests, vehicles = instance.requests, instance.vehicles
    solo_s, free = reach.solo_arrival - requests["ready"], (requests["pin"] == NOBODY) & ~reach.hopeless
    slowest = np.sort(np.repeat(solo_s[free], requests["party"][free]))[::-1]
    left = slowest[: unserved - requests["party"][reach.hopeless].sum()]
    loaded = vehicles[vehicles["aboard"] > 0]
    drive_s = (instance.legs["seconds"][loaded["node"]] + np.append(reach.home["seconds"], 0).astype(np.int64)).min(1)
    aboard_s = loaded["aboard"] * (loaded["ready"] + drive_s) - loaded["aboard_requested"]
    return int((solo_s * requests["party"])[~reach.hopeless].sum() - left.sum() + aboard_s.sum())
