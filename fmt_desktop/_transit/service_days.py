"""On which days each of a feed's services runs. Days are numbered as by `date.toordinal`."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from fmt_desktop._errors import UserError
from fmt_desktop._transit import fields
from fmt_desktop._transit.archive import Archive

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_NORMAL_SHARE = 0.9


class _Weekly(NamedTuple):
    first: int
    last: int
    weekdays: tuple[int, ...]

    def includes(self, day: int) -> bool:
        return self.first <= day <= self.last and bool(self.weekdays[(day - 1) % 7])


_NEVER = _Weekly(1, 0, (0,) * 7)


class ServiceDays:
    def __init__(self, archive: Archive, trips_of: Mapping[str, int]) -> None:
        """`trips_of` is how many trips each service makes on a day that it runs."""
        if not archive.has("calendar.txt") and not archive.has("calendar_dates.txt"):
            raise UserError(f"{archive.path}: is not a whole GTFS feed: it has no calendar.txt or calendar_dates.txt.")
        self._weekly = _read_weekly(archive) if archive.has("calendar.txt") else {}
        self._exceptions = _read_exceptions(archive, trips_of) if archive.has("calendar_dates.txt") else {}
        self._services = tuple(trips_of)
        trips = self._trips_by_day(trips_of)
        self._days = np.flatnonzero(trips)
        self._trips = trips[self._days]
        if not len(self._days):
            raise UserError(f"{archive.path}: none of its trips runs on any day of its calendar.")

    @property
    def dates(self) -> tuple[date, date]:
        return date.fromordinal(self._days[0]), date.fromordinal(self._days[-1])

    def running(self, day: int) -> set[str]:
        return {s for s in self._services if self._exceptions.get((s, day), self._weekly.get(s, _NEVER).includes(day))}

    def nearest_normal(self, wanted: date) -> date:
        """Holidays, and the thin ends where only a few services go on, would flatter the minibuses."""
        alike = (self._days - wanted.toordinal()) % 7 == 0
        days, trips = (self._days[alike], self._trips[alike]) if alike.any() else (self._days, self._trips)
        # The day of the median trip: neither one festival nor one service that runs until 2099 sets the standard.
        ranked = np.sort(trips)
        usual = ranked[np.searchsorted(np.cumsum(ranked), ranked.sum() / 2)]
        normal = days[trips >= _NORMAL_SHARE * usual]
        return date.fromordinal(normal[np.abs(normal - wanted.toordinal()).argmin()])

    def _trips_by_day(self, trips_of: Mapping[str, int]) -> np.ndarray:
        ends = [1, *(weekly.last for weekly in self._weekly.values()), *(day for _, day in self._exceptions)]
        steps = np.zeros((max(ends) // 7 + 3) * 7, np.int64)  # the change from the same day a week before
        for service, weekly in self._weekly.items():
            for day in filter(weekly.includes, range(weekly.first, weekly.first + 7)):
                steps[day] += trips_of.get(service, 0)
                steps[day + ((weekly.last - day) // 7 + 1) * 7] -= trips_of.get(service, 0)
        trips = steps.reshape(-1, 7).cumsum(axis=0).ravel()
        for (service, day), runs in self._exceptions.items():
            trips[day] += (runs - self._weekly.get(service, _NEVER).includes(day)) * trips_of.get(service, 0)
        return trips


def _read_weekly(archive: Archive) -> dict[str, _Weekly]:
    services: dict[str, _Weekly] = {}
    with archive.rows("calendar.txt", f"service_id start_date end_date {' '.join(_WEEKDAYS)}") as rows:
        for service, first, last, *cells in rows:
            weekdays = tuple(fields.choice(day, cell, 0, 1) for day, cell in zip(_WEEKDAYS, cells, strict=True))
            weekly = _Weekly(fields.day_number("start_date", first), fields.day_number("end_date", last), weekdays)
            if services.setdefault(fields.key("service_id", service), weekly) != weekly:
                raise ValueError(f"service “{service}” is listed again, with other days")
    return services


def _read_exceptions(archive: Archive, used: Collection[str]) -> dict[tuple[str, int], bool]:
    """Many feeds list services that no trip uses, so only a near miss is taken for a slip."""
    spelling = {service.casefold(): service for service in used}
    exceptions: dict[tuple[str, int], bool] = {}
    with archive.rows("calendar_dates.txt", "service_id date exception_type") as rows:
        for service, day, kind in rows:
            if service not in used and service.casefold() in spelling:
                raise ValueError(f"service “{service}” is written “{spelling[service.casefold()]}” in trips.txt")
            runs = fields.choice("exception_type", kind, 1, 2) == 1
            if exceptions.setdefault((fields.key("service_id", service), fields.day_number("date", day)), runs) != runs:
                raise ValueError(f"service “{service}” is both added and removed on {day}")
    return exceptions
