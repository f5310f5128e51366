"""The search's instance as the route model sees it: kinds of request, and vehicles on offer."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from solver._hga.trip.layout import BLANK, NEVER, NOBODY, Genes, Instance
from solver._proof.driving import board_s, drive, drive_plan
from solver._proof.layout import KIND, NO_KIND, OFFER, Ints
from solver._proof.reach import Reach

_NO_RANGE = 2**40
_NEAR_RANGE = 0.8


class Routes(NamedTuple):
    offers: Ints
    picks: Ints  # [route, position]: kinds in pickup order, then NO_KIND

    def take(self, which: np.ndarray) -> "Routes":
        return Routes(self.offers[which], self.picks[which])


class Model:
    """Unless `strict`, limits that the plan `genes` is far from are eased, which makes more requests alike.

    Times count from `origin`. A route costs its load times its arrival, and a request left behind gives back its
    part of `constant`, so that a plan's total is their sum.
    """

    def __init__(self, instance: Instance, reach: Reach, genes: Genes, broken: bool, strict: bool) -> None:
        self.instance, self.reach, self.width = instance, reach, genes.shape[1]
        requests, vehicles = instance.requests, instance.vehicles
        self.stops = instance.legs.shape[1] - 1
        self.origin = int(vehicles["ready"].min())
        self.board_s = board_s(instance)
        self.leave_cost = requests["party"] * (requests["ready"] - self.origin)
        self.constant = -int(
            self.leave_cost.sum() + (vehicles["aboard_requested"] - vehicles["aboard"] * self.origin).sum()
        )

        arrival, metres, _ = drive_plan(instance, genes)
        horizon = NEVER if strict else int(arrival.max())
        self.minds_range = strict or bool(metres.max() > _NEAR_RANGE * vehicles["range"].min())
        self._sort_into_kinds(horizon)
        self._make_offers(broken)
        self.demand = np.bincount(requests["node"], requests["party"] * ~reach.hopeless, self.stops).astype(np.int64)
        # NO_KIND indexes the extra last entry.
        self.stop_of = np.append(self.kinds["stop"], self.stops)
        self.party_of = np.append(self.kinds["party"], 0)
        takes = (self.most.astype(np.int64) * self.kinds["party"]).sum(1) + self.offers["aboard"]
        self.offers["seats"] = np.minimum(self.offers["seats"], takes)
        self.most_load = int(self.offers["seats"].max())

    def _sort_into_kinds(self, horizon: int) -> None:
        requests = self.instance.requests
        ready = np.where(requests["ready"] > self.reach.earliest[requests["node"]], requests["ready"], self.origin)
        traits = [requests["node"], ready, requests["party"], np.minimum(requests["deadline"], horizon)]
        traits += [requests["pin"], self.reach.hopeless]
        alike, self.kind_of, count = np.unique(np.column_stack(traits), axis=0, return_inverse=True, return_counts=True)
        self.kinds = kinds = np.zeros(len(alike), KIND)
        kinds["stop"], kinds["ready"], kinds["party"] = alike[:, 0], alike[:, 1] - self.origin, alike[:, 2]
        self.pin, self.supply = alike[:, 4], count
        kinds["count"] = np.where(alike[:, 5], 0, count)
        kinds["deadline"] = -NEVER
        np.maximum.at(kinds["deadline"], self.kind_of, np.minimum(requests["deadline"] - self.origin, NEVER))
        kinds["key"] = np.random.default_rng(0).integers(-(2**63), 2**63, len(kinds))

    def _make_offers(self, broken: bool) -> None:
        """With `broken`, a vehicle that has pins or riders aboard is offered again: for those alone, without limits."""
        vehicles, kinds = self.instance.vehicles, self.kinds
        every = np.arange(len(vehicles))
        bound = np.flatnonzero((vehicles["aboard"] > 0) | np.isin(every, self.pin)) if broken else every[:0]
        index = np.concatenate([every, bound])
        self.offers = offers = np.zeros(len(index), OFFER)
        for name in ("node", "seats", "range", "aboard"):
            offers[name] = vehicles[name][index]
        offers["vehicle"], offers["ready"] = index, vehicles["ready"][index] - self.origin
        offers["deadline"] = np.minimum(vehicles["deadline"][index] - self.origin, NEVER)
        own, count = self.pin == index[:, None], np.minimum(kinds["count"], self.width)
        self.least = (own * count).astype(np.int16)
        self.most = ((own | (self.pin == NOBODY)) * count).astype(np.int16)
        pinned = np.flatnonzero(self.pin != NOBODY)
        np.minimum.at(offers["deadline"], self.pin[pinned], kinds["deadline"][pinned])
        kinds["deadline"][pinned] = NEVER
        if not self.minds_range:
            offers["range"] = _NO_RANGE
        again = offers[len(every) :]
        again["broken"], again["seats"], again["range"], again["deadline"] = 1, NEVER, _NO_RANGE, NEVER
        self.most[len(every) :] = self.least[len(every) :]

    def costs(self, routes: Routes) -> Ints:
        offers, party = self.offers[routes.offers], self.party_of[routes.picks]
        arrival, _ = drive(self.instance, offers, self.stop_of[routes.picks], self.kinds["ready"][routes.picks], party)
        return (offers["aboard"] + party.sum(1)) * arrival

    def routes_of(self, genes: Genes) -> Routes:
        offers = np.arange(len(genes))
        again = np.arange(len(genes), len(self.offers))
        again = again[drive_plan(self.instance, genes)[2][self.offers["vehicle"][again]]]
        offers[self.offers["vehicle"][again]] = again
        return Routes(offers, np.where(genes == BLANK, NO_KIND, self.kind_of[genes]))

    def genes_of(self, routes: Routes) -> Genes:
        """One route for each vehicle. Of a kind, those who asked last are carried first, and by the latest routes."""
        waiting = defaultdict(list)
        for request in np.argsort(self.instance.requests["ready"], kind="stable").tolist():
            waiting[self.kind_of[request]].append(request)
        genes = np.full((len(self.instance.vehicles), self.width), BLANK, np.int64)
        load = self.offers["aboard"][routes.offers] + self.party_of[routes.picks].sum(1)
        for index in np.argsort(-self.costs(routes) / np.maximum(load, 1)):
            riders = [waiting[kind].pop() for kind in routes.picks[index].tolist() if kind != NO_KIND]
            genes[self.offers["vehicle"][routes.offers[index]], : len(riders)] = riders
        return genes
