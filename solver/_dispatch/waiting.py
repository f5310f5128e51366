"""Where an idle vehicle should wait: where it shortens the expected wait most, given where the others will be."""

import numpy as np

from solver._dispatch.fleet import Fleet
from solver._dispatch.forecast import Forecast
from solver._dispatch.settings import Settings
from solver._dispatch.vehicle import Outset
from solver._hga.shift.tables import Tables

_SAMPLE_S = 3600  # either way; where bookings come from changes slowly
_MOST_PLACES = 48
_NEAREST = 4
_FAR_S = 1800


class Coverage:
    def __init__(self, tables: Tables, forecast: Forecast, settings: Settings, now_s: int, fleet: Fleet) -> None:
        self._tables, self._settings, self._now = tables, settings, tables.ticks.first_from(now_s)
        sample, soon = forecast.made(now_s - _SAMPLE_S, now_s + _SAMPLE_S), forecast.made(now_s, now_s + 1800)
        notice_s = np.minimum(sample["wanted_s"] - sample["booked_s"], _FAR_S) // 300 * 300
        kinds, kind = np.unique(sample["location"] * (_FAR_S + 1) + notice_s, return_inverse=True)
        parties = np.bincount(kind, sample["party"], len(kinds))
        most = np.argsort(-parties, kind="stable")[: 3 * _MOST_PLACES]
        self._origins, self._notice_s = np.divmod(kinds[most], _FAR_S + 1)
        passengers = forecast.weight * soon["party"].sum() * settings.look_ahead_s / 1800
        self._weights = parties[most] / max(1, parties[most].sum()) * passengers * tables.problem.travel_price
        self.places = fleet.waypoints
        if len(self.places) > _MOST_PLACES:  # those nearest to where most bookings come from
            nearest = tables.legs["ticks"][self.places[:, None], self._origins].argmin(axis=0)
            self.places = self.places[list(dict.fromkeys(nearest.tolist()))[:_MOST_PLACES]]
        self._shares = (1 - settings.busy) * settings.busy ** np.arange(_NEAREST)
        gap = settings.gap_s * tables.ticks.per_road_second
        places, ticks = np.array([v.next_free(at, gap) for v, at in zip(fleet.vehicles, fleet.outsets, strict=True)]).T
        self._waits_s = self._waits(places.astype(int), ticks)

    def _waits(self, places: np.ndarray, ticks: np.ndarray) -> np.ndarray:
        """[vehicle, kind of booking]"""
        per_second = self._tables.ticks.per_road_second
        late_s = np.maximum(0, (ticks - self._now) / per_second - self._settings.lag_s)
        drive_s = self._tables.legs["ticks"][places[:, None], self._origins] / per_second
        return np.clip(late_s[:, None] + drive_s - self._notice_s, 0, _FAR_S)

    def best(self, vehicle: int, outset: Outset, places: np.ndarray, prices: np.ndarray) -> int:
        """Of the places, for which it would pay these prices. The vehicle is then taken to be there."""
        others = np.sort(np.delete(self._waits_s, vehicle, axis=0), axis=0)[:_NEAREST]
        others = np.vstack([np.zeros(len(self._origins)), others, np.full((_NEAREST, len(self._origins)), _FAR_S)])
        own = self._waits(
            places, max(self._now, outset.leave) + self._tables.legs["ticks"][outset.place, places].astype(float)
        )
        expected = sum(share * np.clip(own, others[n], others[n + 1]) for n, share in enumerate(self._shares))
        choice = int(np.argmin(np.round((expected * self._weights).sum(axis=1) + prices, 3)))
        self._waits_s[vehicle] = own[choice]
        return int(places[choice])
