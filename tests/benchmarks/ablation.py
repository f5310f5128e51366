"""What each part of a method gives: the search without it, for the same processor time on one thread."""

from contextlib import closing
from dataclasses import replace
from itertools import product
from statistics import mean, stdev
from time import thread_time

import highspy
import numpy as np

from solver._hga.thread_pool import ThreadPool
from solver._hga.trip.encoding import Encoding
from solver._hga.trip.recipe import HGA, PAPER
from solver._hga.trip.search import TripSearch
from solver._hga.trip.start import complete
from solver._proof.model import Model, Routes
from solver._proof.prover import Prover
from solver._proof.reach import reach_of
from tests.benchmarks import instances
from tests.benchmarks.tables import header, over, row


class Partitioning(TripSearch):
    """Each generation gains the best plan that can be put together from all routes seen so far."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        instance = self._encoding.instance
        self._model = Model(instance, reach_of(instance, lambda: None), self.best.genes, broken=False, strict=True)
        self._seen = {}

    def _note(self, chromosome):
        self._seen[chromosome.score] = chromosome.genes
        return super()._note(chromosome)

    def _breed(self):
        model = self._model
        unique = np.unique(np.vstack([np.column_stack(model.routes_of(g)) for g in self._seen.values()]), axis=0)
        routes, vehicles = Routes(unique[:, 0], unique[:, 1:]), len(model.offers)
        highs = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("time_limit", 0.2)):
            highs.setOptionValue(option, value)
        for demand in [1] * vehicles + model.supply.tolist():
            highs.addRow(demand, demand, 0, [], [])
        for offer, picks, cost in zip(*routes, model.costs(routes), strict=True):
            kinds, counts = np.unique(picks[picks >= 0], return_counts=True)
            highs.addCol(cost, 0, 1, 1 + len(kinds), np.append(offer, vehicles + kinds), np.append(1, counts))
        highs.changeColsIntegrality(len(unique), np.arange(len(unique)), np.ones(len(unique), np.uint8))
        highs.run()
        children = super()._breed()
        if highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            chosen = routes.take(np.array(highs.getSolution().col_value) > 0.5)
            children.append(self._note(self._apply(complete, model.genes_of(chosen))))
        return children


class Hinted(TripSearch):
    """As in a timed solve, but to the end of the time. The proof has a second thread, which is not charged for."""

    def pauses(self):
        with closing(Prover(self._encoding, lambda: self.best)) as prover:
            prover.start()
            yield from super().pauses(prover.take_hint)


def changed(recipe=HGA, **changes):
    return TripSearch, replace(recipe, **changes)


def without_each_operator(recipe):
    return {
        "without exchange mutation": changed(recipe, exchanges=0),
        "without insertion mutation": changed(recipe, insertions=0),
        "without heuristic crossover": changed(recipe, heuristic_crossovers=0),
        "without re-insertion crossover": changed(recipe, reinsertion_crossovers=0),
    }


VARIANTS = {
    "hga": {
        "`hga`": changed(),
        **without_each_operator(HGA),
        "without a population": changed(searched=1, random=0, heuristic_crossovers=0, reinsertion_crossovers=0),
        "without trading routes": changed(trade=0),
        "without forced insertion": changed(force=0),
        "without recalling the unserved": changed(recall=0),
        "with set partitioning over its own routes": (Partitioning, HGA),
        "with hints from the proof": (Hinted, HGA),
        "`paper`, which does not anneal": (TripSearch, PAPER),
    },
    "paper": {"`paper`": changed(PAPER), **without_each_operator(PAPER)},
}


def scores(problem, kind, recipe, seed, moments):
    """The best score at each of some times in one run."""
    found, began = [], thread_time()
    with closing(ThreadPool(1)) as thread_pool:
        search = kind(Encoding(problem), recipe, seed, None, thread_pool)
        before = search.best.score
        for _ in (pauses := search.pauses()):
            found += [before for moment in moments[len(found) :] if thread_time() - began > moment]
            if len(found) == len(moments):
                break
            before = search.best.score
        pauses.close()
    return found


def compare(variants, problems, seeds, moments):
    runs = {name: [[] for _ in problems] for name in variants}
    # The variants take turns, so that a change in the machine's speed falls on all alike.
    for (index, problem), seed, name in product(enumerate(problems), range(1, seeds + 1), variants):
        runs[name][index].append(scores(problem, *variants[name], seed, moments))
    best = [min(run[-1] for each in runs.values() for run in each[index]) for index in range(len(problems))]
    header("Over the best of any run", *(f"{moment:.2g} s" for moment in moments), "Runs that carry fewer")
    for name, each in runs.items():
        pairs = [(run, least) for seeded, least in zip(each, best, strict=True) for run in seeded]
        cells = [
            with_error([over(run[at].cost, least.cost) for run, least in pairs if run[at][:2] == least[:2]])
            for at in range(len(moments))
        ]
        row(name, *cells, sum(run[-1][:2] != least[:2] for run, least in pairs))


def with_error(values):
    """The mean and its standard error."""
    return f"{mean(values):.2f} ± {stdev(values) / len(values) ** 0.5:.2f}%" if len(values) > 1 else ""


def main():
    parser = instances.options(__doc__, seconds=1)
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--method", choices=VARIANTS, default="hga")
    arguments = parser.parse_args()
    problems = [instance.problem for instance in instances.chosen(arguments, instances.LARGE_SIZES[11::3])]
    compare(VARIANTS[arguments.method], problems, arguments.seeds, [arguments.seconds / share for share in (10, 3, 1)])
