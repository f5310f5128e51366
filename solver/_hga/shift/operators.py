"""Where one thread makes and improves a shift's chromosomes."""

from collections.abc import Generator

import numpy as np

from solver._hga.chromosome import Chromosome, Score, Steps
from solver._hga.shift.kernels.improvement import anneal
from solver._hga.shift.kernels.layout import END, ENDLESS, MOVES, NODE, STRICT, Genes, Instance, new_draft
from solver._hga.shift.kernels.repair import load, schedule, store
from solver._hga.shift.recipe import Recipe

MOVES_AT_ONCE = 200
"""The work of one iteration."""
_LONGEST_FAIR_SHARE = 6  # a route has room for so many times its share of the requests
_SPARE_NODES = 400


class Operators:
    def __init__(self, instance: Instance, recipe: Recipe, seed: int) -> None:
        self.instance, self._recipe = instance, recipe
        self._settings = np.array([tuple(getattr(recipe, name) for name in MOVES.names or ())], MOVES)
        self._draft = new_draft(0, 0, 0, seed)

    def complete(self, genes: Genes) -> Chromosome:
        """Mended, and with all who fit in."""
        self._load(genes, completely=True)
        return self._stored()

    def mend(self, genes: Genes) -> Chromosome:
        self._load(genes)
        return self._stored()

    def times(self, genes: Genes) -> tuple[np.ndarray, np.ndarray]:
        """For each node of genes that need no mending, its tick and the range on leaving it."""
        self._load(genes)
        ticks, ranges = np.empty((2, len(genes)))
        schedule(self.instance, self._draft, ticks, ranges)
        return ticks, ranges

    def anneal(
        self,
        chromosome: Chromosome,
        moves: int,
        hot: float,
        span: tuple[float, float] = (-ENDLESS, ENDLESS),
        urge: float = 0,
    ) -> Steps:
        self._load(chromosome.genes)
        instance, draft, recipe = self.instance, self._draft, self._recipe
        typical, rounds = float(instance.rules["typical_cost"][0]), -(-moves // MOVES_AT_ONCE)
        at_once = -(-moves // rounds)
        best_score = np.array([*chromosome.score[:2], draft.tally["cost"][0]])
        temperature, cooling = hot * typical, min(1, recipe.cold / hot) ** (1 / (rounds * at_once))
        draft.refusal_prices[:] = (
            (recipe.first_refusal if urge else recipe.refusal) * typical * instance.requests["party"]
        )
        lack_price = typical / 2000 if len(instance.chargers) else STRICT
        for done in range(1, rounds + 1):
            draft.state["lack_price"] = lack_price
            length, in_range = anneal(
                instance,
                draft,
                self._settings,
                self._genes,
                best_score,
                at_once,
                temperature,
                cooling,
                urge * typical,
                *span,
            )
            temperature *= cooling**at_once
            if len(instance.chargers):
                lack_price *= (1 + 2 / rounds**0.75) ** (1 if in_range < recipe.in_range * at_once else -1)
            if length:
                chromosome = Chromosome(self._genes[:length].copy(), Score(*map(round, best_score.tolist())))
            if done == rounds:
                ends = [chromosome, self._stored()] if draft.tally["lack"][0] else [chromosome]
                chromosome = min((self.complete(one.genes) for one in ends), key=lambda one: one.score)
            yield chromosome

    def squeeze(
        self, chromosome: Chromosome, moves: int, span: tuple[float, float]
    ) -> Generator[Chromosome, None, Chromosome]:
        """Make room for the unserved: search as if the vehicles' time were dear, and passengers' cheap."""
        instance, recipe = self.instance, self._recipe
        rules = instance.rules.copy()
        extra = recipe.thrift * rules["typical_cost"]
        rules["tick_price"] += extra / rules["typical_trip"]
        rules["typical_cost"] += extra
        self.instance = instance._replace(rules=rules)
        squeezed = self.mend(chromosome.genes)
        steps = self.anneal(squeezed, moves, recipe.hot, span, recipe.urge)
        try:
            for step in steps:
                squeezed = step
                yield chromosome  # the scores of its steps are at other prices
        finally:
            self.instance = instance
        yield (squeezed := self.mend(squeezed.genes))
        return squeezed

    def _load(self, genes: Genes, *, completely: bool = False) -> None:
        instance, draft = self.instance, self._draft
        vehicles, nodes = len(instance.vehicles), 2 * len(instance.open_requests)
        longest = int(np.diff(np.flatnonzero(genes["item"] == END), prepend=-1).max(initial=0))
        length = max(longest, min(nodes + longest, _SPARE_NODES + _LONGEST_FAIR_SHARE * nodes // max(1, vehicles)))
        if draft.nodes.shape[1] < length + 4 or len(draft.owner) < len(instance.requests):
            self._draft = new_draft(
                vehicles, len(instance.requests), length + length // 2 + 16, int(draft.state["random"][0])
            )
            self._genes = np.zeros(vehicles * self._draft.nodes.shape[1], NODE)
        load(instance, self._draft, genes, completely)

    def _stored(self) -> Chromosome:
        broken, unserved, cost, *_ = self._draft.tally.item(0)
        return Chromosome(self._genes[: store(self._draft, self._genes)].copy(), Score(broken, unserved, round(cost)))
