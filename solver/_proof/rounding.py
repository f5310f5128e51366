"""From the linear programme's shares of routes to most of a plan, for the search to finish."""

from collections import Counter

import numpy as np

from solver._hga.trip.layout import Genes
from solver._proof.layout import NO_KIND, Floats
from solver._proof.model import Model, Routes


def rounded(model: Model, routes: Routes, usage: Floats) -> Genes:
    """Take the most used routes first, for as long as their vehicles and requests are still to be had."""
    waiting, taken = model.supply.tolist(), {}
    vehicles, picks = model.offers["vehicle"][routes.offers].tolist(), routes.picks.tolist()
    for index in np.argsort(-usage, kind="stable").tolist():
        needs = Counter(kind for kind in picks[index] if kind != NO_KIND)
        if vehicles[index] not in taken and all(count <= waiting[kind] for kind, count in needs.items()):
            taken[vehicles[index]] = index
            for kind, count in needs.items():
                waiting[kind] -= count
    return model.genes_of(routes.take(np.array(list(taken.values()), np.int64)))
