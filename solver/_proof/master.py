"""The linear programme that gives each vehicle one of the routes found so far."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from solver._hga.trip.layout import NOBODY
from solver._proof.layout import NO_KIND, Checkpoint, Floats, Ints
from solver._proof.model import Model, Routes

_PIVOTS_BETWEEN_CHECKS = 200
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


class SolverFailedError(Exception):
    """HiGHS could not solve the linear programme. What was proved before still holds."""


@dataclass(frozen=True, eq=False)
class Tally:
    """A row: over the chosen routes, `table[passengers taken from stops]` sums to at most `limit`."""

    stops: NDArray[np.bool_]  # with one more entry, False, for blanks
    table: Floats
    limit: float
    is_cut: bool = True
    """A cut holds for every plan; any other tally belongs to a branch."""

    @cached_property
    def least_steps(self) -> Floats:
        """[passengers]: the least by which that many more raise a route's entry."""
        table = self.table
        if self.is_cut:  # its table is superadditive
            return table
        return np.array([(table[more:] - table[: len(table) - more]).min() for more in range(len(table))])


class Goal(NamedTuple):
    """Minimise one field of the score, with the two counts kept within limits."""

    field: int
    most_broken: int
    most_unserved: int

    def weight(self, field: int) -> float:
        return float(field == self.field)


BROKEN, UNSERVED, TRAVEL = range(3)


class Solution(NamedTuple):
    value: float
    duals: Floats
    usage: Floats  # [route]
    escape: float
    slack: float  # above zero where the box around the duals binds


class Master:
    """Rows: vehicles, kinds, routes over a limit, unserved, tallies. Columns: escape, requests left, box, routes.

    The escape meets every row by itself at a high cost, so that the programme always has a solution.
    """

    def __init__(self, model: Model, goal: Goal, escape_cost: float, checkpoint: Checkpoint) -> None:
        self.model, self.goal, self._checkpoint = model, goal, checkpoint
        requests = model.instance.requests
        vehicles, kinds = len(model.instance.vehicles), len(model.kinds)
        self.kind_rows = slice(vehicles, vehicles + kinds)
        self.broken_row, self.unserved_row = vehicles + kinds, vehicles + kinds + 1
        self.first_tally = vehicles + kinds + 2
        self.tallies: list[Tally] = []
        self.routes = Routes(np.zeros(0, np.int64), np.zeros((0, model.width), np.int64))
        self._known: set[bytes] = set()
        self._members, self._tables = np.zeros((model.stops + 1, 0), np.int16), np.zeros((0, model.most_load + 1))
        self._allowed = np.zeros(0, bool)

        self._highs = highs = highspy.Highs()
        for option, value in (
            ("output_flag", False),
            ("threads", 1),
            ("presolve", "off"),
            ("solver", "simplex"),
            ("simplex_iteration_limit", _PIVOTS_BETWEEN_CHECKS),
            ("simplex_scale_strategy", 0),
        ):
            highs.setOptionValue(option, value)
        self._fixed_limits = np.concatenate([np.ones(vehicles), model.supply, goal[1:]])
        lower = np.concatenate([self._fixed_limits[:-2], [-np.inf, -np.inf]])
        none = np.zeros(0, np.int32)
        highs.addRows(len(lower), lower, self._fixed_limits, 0, none, none, np.zeros(0))
        self.escape_cost = escape_cost
        highs.addCol(escape_cost, 0, np.inf, len(lower), np.arange(len(lower), dtype=np.int32), self._fixed_limits)

        self.leavable = np.flatnonzero((requests["pin"] == NOBODY) & (requests["party"] <= goal.most_unserved))
        party, count = requests["party"][self.leavable], len(self.leavable)
        self.leave_costs = goal.weight(UNSERVED) * party + goal.weight(TRAVEL) * model.leave_cost[self.leavable]
        rows = np.column_stack([vehicles + model.kind_of[self.leavable], np.full(count, self.unserved_row)])
        self._add_columns(self.leave_costs, 1, rows, np.column_stack([np.ones(count), party]))
        self._box = np.arange(1 + count, 1 + count + 2 * kinds, dtype=np.int32)
        rows, signs = np.tile(vehicles + np.arange(kinds), 2), np.repeat([1.0, -1.0], kinds)
        self._add_columns(np.zeros(2 * kinds), np.inf, rows[:, None], signs[:, None])
        self._first_route = 1 + count + 2 * kinds
        self._strategy = _DUAL_SIMPLEX

    @property
    def limits(self) -> Floats:
        return np.concatenate([self._fixed_limits, [tally.limit for tally in self.tallies]])

    def add_routes(self, routes: Routes) -> int:
        """Returns how many were new."""
        new = []
        for index, row in enumerate(np.column_stack(routes)):
            if (key := row.tobytes()) not in self._known:
                self._known.add(key)
                new.append(index)
        if not new:
            return 0
        model, routes = self.model, routes.take(np.array(new))
        offers, picks = model.offers[routes.offers], np.sort(routes.picks, 1)
        repeats = (picks[:, :, None] == picks[:, None, :]).sum(2)
        repeats[:, 1:][picks[:, 1:] == picks[:, :-1]] = 0
        others = np.append(self.broken_row, self.first_tally + np.arange(len(self.tallies)))
        rows = [offers["vehicle"], self.kind_rows.start + picks, np.broadcast_to(others, (len(new), len(others)))]
        values = [np.ones(len(new)), repeats * (picks != NO_KIND), offers["broken"]]
        values.append(self._coefficients(routes, self._members, self._tables))
        costs = self.goal.weight(BROKEN) * offers["broken"] + self.goal.weight(TRAVEL) * model.costs(routes)
        self._add_columns(costs, np.inf, np.column_stack(rows), np.column_stack(values))
        self.routes = Routes(*map(np.concatenate, zip(self.routes, routes, strict=True)))
        self._allowed = np.append(self._allowed, np.ones(len(new), bool))
        return len(new)

    def _add_columns(self, costs: Floats, upper: float, rows: Ints, values: Floats) -> None:
        count = len(costs)
        self._highs.addCols(count, costs, np.zeros(count), np.full(count, upper), *_packed(rows, values))

    def _coefficients(self, routes: Routes, members: np.ndarray, tables: Floats) -> Floats:
        counted = np.zeros((len(routes.offers), len(tables)), np.int16)
        for picks in routes.picks.T:
            counted += members[self.model.stop_of[picks]] * self.model.party_of[picks, None].astype(np.int16)
        return tables[np.arange(len(tables)), counted]

    def add_tallies(self, tallies: list[Tally]) -> None:
        if not tallies:
            return
        members = np.column_stack([tally.stops for tally in tallies]).astype(np.int16)
        tables, limits = np.array([tally.table for tally in tallies]), np.array([tally.limit for tally in tallies])
        values = np.column_stack([limits, self._coefficients(self.routes, members, tables).T])
        columns = np.broadcast_to(np.append(0, self._first_route + np.arange(len(self._allowed))), values.shape)
        self._highs.addRows(len(tallies), np.full(len(tallies), -np.inf), limits, *_packed(columns, values))
        self.tallies += tallies
        self._members, self._tables = np.hstack([self._members, members]), np.vstack([self._tables, tables])
        self._strategy = _DUAL_SIMPLEX

    def keep_tallies(self, keep: NDArray[np.bool_]) -> None:
        if not keep.all():
            rows = (self.first_tally + np.flatnonzero(~keep)).astype(np.int32)
            self._highs.deleteRows(len(rows), rows)
            self.tallies = [tally for tally, kept in zip(self.tallies, keep, strict=True) if kept]
            self._members, self._tables = self._members[:, keep], self._tables[keep]

    def tally_arrays(self, which: Ints) -> tuple[np.ndarray, Floats]:
        """For some tallies: [stop, tally] whether it counts, and their tables."""
        return self._members[:-1, which], self._tables[which]

    def allow(self, allowed: NDArray[np.bool_]) -> None:
        changed = np.flatnonzero(allowed != self._allowed)
        if len(changed):
            columns, upper = (self._first_route + changed).astype(np.int32), np.where(allowed[changed], np.inf, 0)
            self._highs.changeColsBounds(len(columns), columns, np.zeros(len(columns)), upper)
            self._allowed, self._strategy = allowed, _DUAL_SIMPLEX

    def forget_routes(self, most: int) -> None:
        """Call after `solve`. Keeps the programme quick by dropping the routes that are furthest from being used."""
        if len(self._allowed) > most:
            reduced = np.array(self._highs.getSolution().col_dual[self._first_route :])
            drop = reduced > max(1e-3, np.partition(reduced, most // 2)[most // 2])
            columns = (self._first_route + np.flatnonzero(drop)).astype(np.int32)
            self._highs.deleteCols(len(columns), columns)
            self._known -= {row.tobytes() for row in np.column_stack(self.routes.take(drop))}
            self.routes, self._allowed = self.routes.take(~drop), self._allowed[~drop]

    def raise_escape_cost(self) -> None:
        self.escape_cost *= 4
        self._highs.changeColCost(0, self.escape_cost)

    def solve(self, centre: Floats, width: float) -> Solution:
        """With each kind's dual within `width` a passenger of that in `centre`."""
        highs, prizes, widths = self._highs, centre[self.kind_rows], width * self.model.kinds["party"]
        highs.changeColsCost(len(self._box), self._box, np.concatenate([prizes + widths, widths - prizes]))
        highs.setOptionValue("simplex_strategy", self._strategy)
        self._strategy, retried = _PRIMAL_SIMPLEX, False
        while True:
            self._checkpoint()
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                break
            if status != highspy.HighsModelStatus.kIterationLimit:
                if retried:
                    raise SolverFailedError(status)
                highs.clearSolver()
                retried = True
        solution = highs.getSolution()
        usage, duals = np.array(solution.col_value), np.array(solution.row_dual)
        duals[self.broken_row :] = np.minimum(duals[self.broken_row :], 0)
        return Solution(highs.getObjectiveValue(), duals, usage[self._first_route :], usage[0], usage[self._box].sum())


def _packed(indices: Ints, values: Floats) -> tuple[int, NDArray[np.int32], NDArray[np.int32], Floats]:
    """Dense rows of entries in HiGHS's sparse form, without their zeros."""
    present = values != 0
    sizes = present.sum(1)
    starts = (np.cumsum(sizes) - sizes).astype(np.int32)
    return int(sizes.sum()), starts, indices[present].astype(np.int32), values[present].astype(np.float64)
