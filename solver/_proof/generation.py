"""Column generation: solve the master, price routes at its duals, add them, and again.

Left to themselves the duals swing wildly and prove nothing until the very end. So they are held in a box around
the best duals so far, the centre, and routes are priced part of the way back towards it.
"""

import math
from collections.abc import Callable, Generator

import numpy as np

from solver._proof.master import TRAVEL, Master, Solution, Tally
from solver._proof.model import Model
from solver._proof.pricer import Pricer

USED = 1e-7
"""Any less of a column counts as none."""

_FIRST_BUDGET = 200
_FIRST_BOX, _LATER_BOX, _NARROWEST_BOX = 0.1, 0.05, 0.003  # as shares of a typical direct trip
_FIRST_PULL, _HARDEST_PULL = 0.6, 0.9


class RouteGenerator:
    def __init__(self, model: Model, master: Master, pricer: Pricer) -> None:
        self._master, self._pricer = master, pricer
        self._centre = np.zeros(master.first_tally)
        self._centre[master.kind_rows] = master.goal.weight(TRAVEL) * pricer.solo_prizes
        self._tally_centre: dict[Tally, float] = {}
        trips_s = model.reach.home["seconds"][model.kinds["stop"][model.kinds["count"] > 0]]
        self._scale = float(np.median(trips_s)) + 1 if master.goal.field == TRAVEL and len(trips_s) else 10.0
        self._budget = _FIRST_BUDGET
        self._is_first = True

    def bounds(self, tolerance: Callable[[float], float]) -> Generator[float, None, Solution]:
        """Yields bounds on the master over all routes, until one is within `tolerance` of the master's value."""
        master = self._master
        duals = centre = np.concatenate([self._centre, [self._tally_centre.get(t, 0.0) for t in master.tallies]])
        best, pull, unpulled, boxed = -math.inf, _FIRST_PULL, False, True
        widest = 10 * master.escape_cost
        width = self._scale * (_FIRST_BOX if self._is_first else _LATER_BOX)
        if not self._is_first:
            duals = pull * centre + (1 - pull) * master.solve(centre, width).duals
        self._is_first = False
        while True:
            priced = self._pricer.price(master, duals, self._budget)
            added, improved = master.add_routes(priced.routes), priced.bound > best
            if improved:
                centre, best = priced.duals, priced.bound
                self._centre = centre[: master.first_tally]
                self._tally_centre = dict(zip(master.tallies, centre[master.first_tally :].tolist(), strict=True))
            yield best

            exhausted = not priced.unseen and not added
            if improved or exhausted:
                pull, width = max(0.0, pull - 0.2), width * 1.3
            elif added:
                pull = min(_HARDEST_PULL, pull + 0.2 * (1 - pull))
                width = max(self._scale * _NARROWEST_BOX, width * 0.8)
            if not added and priced.unseen:
                self._budget *= 4
            elif not improved and priced.bound + priced.unseen > best:  # a full search might have raised the bound
                self._budget *= 2
            solution = master.solve(centre, width)
            was_boxed, boxed = boxed, solution.slack >= USED
            stuck, close = exhausted and unpulled and not improved, solution.value - best <= tolerance(solution.value)
            # Duals that the box held back say nothing about this solution, even if they gave no new route.
            if not boxed and (close or (stuck and not was_boxed)):
                return solution
            if boxed and (close or stuck):
                width *= 2
                widest = max(widest, width)  # only the box stands in the way, so it must be able to reach any duals
            width = min(width, widest)
            duals, unpulled = pull * centre + (1 - pull) * solution.duals, not pull
