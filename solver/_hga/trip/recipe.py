"""The settings of each method. The ablation benchmark varies them."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Recipe:
    searched: int  # first chromosomes from local search
    random: int  # and from chance
    # How often each operator is used in a generation.
    exchanges: int
    insertions: int
    heuristic_crossovers: int  # each gives two children
    reinsertion_crossovers: int
    # Annealing of each chromosome. Temperatures are shares of a typical direct trip.
    moves_per_request: int = 0
    hot: float = 0.5
    warm: float = 0.04  # for a chromosome made from a hint
    cold: float = 0.01
    trade: float = 0.25  # the share of moves in which two vehicles trade routes
    force: float = 0.1  # and in which a vehicle is made to take some riders
    recall: float = 0.4  # and in which unserved requests from anywhere are tried again


PAPER = Recipe(searched=20, random=10, exchanges=4, insertions=4, heuristic_crossovers=4, reinsertion_crossovers=4)
HGA = Recipe(
    searched=3,
    random=1,
    exchanges=1,
    insertions=1,
    heuristic_crossovers=1,
    reinsertion_crossovers=1,
    moves_per_request=200,
)
