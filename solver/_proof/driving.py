"""Arrival times and distances of many routes at once."""

import numpy as np
from numpy.typing import NDArray

from solver._hga.trip.layout import BLANK, NEVER, Genes, Instance, Records
from solver._proof.layout import Ints


def drive(instance: Instance, vehicles: Records, stops: Ints, ready: Ints, party: Ints) -> tuple[Ints, Ints]:
    """The last three are [route, position], and a party of zero is a blank."""
    here, now, metres = vehicles["node"], vehicles["ready"], np.zeros(len(vehicles), np.int64)
    for position in range((party > 0).sum(1).max(initial=0)):
        boards = party[:, position] > 0
        there = np.where(boards, stops[:, position], 0)
        leg = instance.legs[here, there]
        boarded = np.maximum(now + leg["seconds"], ready[:, position]) + board_s(instance) * party[:, position]
        here, now, metres = (
            np.where(boards, there, here),
            np.where(boards, boarded, now),
            metres + boards * leg["metres"],
        )
    leg = instance.legs[here, -1]
    return now + leg["seconds"], metres + leg["metres"]


def board_s(instance: Instance) -> int:
    return int(instance.requests[0]["boarding"] // instance.requests[0]["party"])


def drive_plan(instance: Instance, genes: Genes) -> tuple[Ints, Ints, NDArray[np.bool_]]:
    """Each vehicle's arrival and metres, and whether it is over a limit. One without riders stays where it is."""
    riders, vehicles, aboard = instance.requests[genes], instance.vehicles, genes != BLANK
    party = riders["party"] * aboard
    arrival, metres = drive(instance, vehicles, riders["node"], riders["ready"], party)
    load = vehicles["aboard"] + party.sum(1)
    deadline = np.minimum(vehicles["deadline"], np.where(aboard, riders["deadline"], NEVER).min(1))
    over = (load > vehicles["seats"]) | (metres > vehicles["range"]) | (arrival > deadline)
    return np.where(load > 0, arrival, -NEVER), metres * (load > 0), over & (load > 0)


def has_roads(instance: Instance, genes: Genes) -> bool:
    """Without them, a plan has no total to compare with."""
    return bool((drive_plan(instance, genes)[0] < NEVER).all())
