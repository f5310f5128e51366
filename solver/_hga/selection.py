"""Who breeds, and who lives on."""

from random import Random

from solver._hga.chromosome import Chromosome

ELITES = 2


def select_parents(population: list[Chromosome], count: int, random: Random) -> list[Chromosome]:
    """Spin the paper's roulette wheel, on which a costlier chromosome has a wider slot."""
    return random.choices(population, [max(1, member.score.cost) for member in population], k=count)


def next_generation(population: list[Chromosome], children: list[Chromosome], size: int) -> list[Chromosome]:
    """The two elites pass on unchanged, and the best of the rest fill the other places.

    Equal scores count as one chromosome, since riders at one stop can be permuted without changing anything.
    """
    ranked = sorted(population, key=lambda member: member.score)
    survivors = {member.score: member for member in ranked[:ELITES]}
    for member in sorted([*children, *ranked[ELITES:]], key=lambda member: member.score):
        if len(survivors) < size:
            survivors.setdefault(member.score, member)
    return list(survivors.values())
