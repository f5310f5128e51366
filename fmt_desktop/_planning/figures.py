"""The figures of any plan, as the field defines them, and what it costs. See docs/case.md."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from fmt_desktop._planning.money import Money, money_of
from fmt_desktop._planning.yardstick import Saving, saving_of
from fmt_desktop._results import EventRow, Report, VehicleRow
from fmt_desktop._scenario.model import Prices

Span = tuple[int, int]


class Hours(NamedTuple):
    """A vehicle's roster. None leaves an end open."""

    available_s: int | None
    done_by_s: int | None
    breaks_s: Iterable[Span]

    def stints(self, span_s: Span) -> tuple[Span, ...]:
        """Within the span, and without the breaks."""
        from_s = max(span_s[0], self.available_s or 0)
        to_s, stints = span_s[1] if self.done_by_s is None else min(span_s[1], self.done_by_s), []
        for pause_s, resume_s in [*sorted(self.breaks_s), (to_s, to_s)]:
            if from_s < min(pause_s, to_s):
                stints.append((from_s, min(pause_s, to_s)))
            from_s = max(from_s, resume_s)
        return tuple(stints)


@dataclass(frozen=True, kw_only=True)
class VehicleFigures:
    vehicle: str
    duty: tuple[Span, ...]
    """From when to when, without the breaks."""
    paid_s: int
    """In a shift its duty, whether it drives or not. For one trip, only that trip."""
    trips: int
    carried: int
    distance_m: int
    empty_m: int
    service_s: int
    """With someone aboard."""
    empty_s: int
    """Driving with nobody aboard."""
    energy_kwh: float | None
    """None for a matrix instance, which knows only ranges."""
    lowest_range_m: int
    charging_s: int
    queueing_s: int
    """Only in older logs: a charge is planned with its plug."""

    @property
    def duty_s(self) -> int:
        return length_s(self.duty)

    @property
    def service_m(self) -> int:
        return self.distance_m - self.empty_m


@dataclass(frozen=True, kw_only=True)
class Figures:
    """Counts and means are by passenger, so a party of three counts three times. None where a figure does not apply."""

    is_shift: bool
    carried: int
    refused: int
    asked: int
    """Live, some may be neither carried nor refused yet."""
    wheelchairs: int
    connections_made: int
    connections_asked: int
    """Those with a train to catch or to come from, once they have an answer."""

    total_travel_s: int
    mean_travel_s: float | None
    p95_travel_s: int | None
    longest_travel_s: int | None
    mean_wait_s: float | None
    median_wait_s: int | None
    p95_wait_s: int | None
    mean_ride_s: float | None
    mean_direct_s: float | None
    detour: float | None
    saving: Saving | None

    vehicles_used: int
    fleet: int
    seat_use: float | None
    """Of one trip: the share of seats taken in the vehicles used, on arrival."""
    distance_m: int
    paid_s: int
    service_m: int | None
    empty_m: int | None
    service_s: int | None
    empty_s: int | None
    occupancy: float | None
    """These five need events, which older logs lack for one trip."""
    energy_kwh: float | None
    lowest_range_m: int | None

    score: int | None
    """What a shift's search minimises: the passengers' seconds, plus the driving at its price in seconds."""
    prices: Prices | None

    @property
    def mean_saving_s(self) -> float | None:
        return self.saving and self.saving.transit_s - self.saving.travel_s

    @property
    def empty_share(self) -> float | None:
        return None if self.empty_m is None else _ratio(self.empty_m, self.distance_m)

    @property
    def passengers_per_vehicle_hour(self) -> float | None:
        return _ratio(3600 * self.carried, self.paid_s)

    @cached_property
    def money(self) -> Money | None:
        return money_of(self.prices, self.paid_s, self.distance_m, self.energy_kwh, self.carried)

    def at(self, prices: Prices) -> "Figures":
        """Prices can be edited without putting a plan out of date."""
        return self if prices == self.prices else replace(self, prices=prices)


def length_s(spans: Iterable[Span]) -> int:
    return sum(end_s - start_s for start_s, end_s in spans)


def vehicle_figures(
    report: Report, duties: Mapping[str, tuple[Span, ...]], kwh_per_km: float | None, *, is_shift: bool
) -> list[VehicleFigures]:
    events: dict[str, list[EventRow]] = {row.vehicle: [] for row in report.vehicles}
    for event in report.events:
        events[event.vehicle].append(event)

    def figures(row: VehicleRow, own: Sequence[EventRow], duty: tuple[Span, ...]) -> VehicleFigures:
        def spent_s(*kinds: str) -> int:
            return sum(event.end_s - event.start_s for event in own if event.kind in kinds)

        service_s, empty_s = _service_s(report, own), spent_s("empty")
        return VehicleFigures(
            vehicle=row.vehicle,
            duty=duty,
            paid_s=length_s(duty) if is_shift else service_s + empty_s,
            trips=sum(event.kind == "unloading" and not report.load_after(event) for event in own),
            carried=row.load,
            distance_m=row.distance_m,
            empty_m=sum(event.distance_m for event in own if not event.load),
            service_s=service_s,
            empty_s=empty_s,
            energy_kwh=None if kwh_per_km is None else row.distance_m / 1000 * kwh_per_km,
            lowest_range_m=min([row.range_m, *(event.range_m for event in own)]),
            charging_s=spent_s("charging"),
            queueing_s=spent_s("queueing"),
        )

    return [figures(row, events[row.vehicle], duties.get(row.vehicle, ())) for row in report.vehicles]


def _service_s(report: Report, events: Sequence[EventRow]) -> int:
    """From each trip's first boarding until the last has got off, with any standing between."""
    total_s, since_s = 0, None
    for event in events:
        if event.kind == "boarding" and since_s is None:
            since_s = event.start_s
        elif event.kind == "unloading" and since_s is not None and not report.load_after(event):
            total_s, since_s = total_s + event.end_s - since_s, None
    return total_s


def figures_of(
    report: Report, vehicles: Sequence[VehicleFigures] = (), prices: Prices | None = None, *, is_shift: bool
) -> Figures:
    """Without `vehicles`, their duties and energy are unknown."""
    vehicles, totals = vehicles or vehicle_figures(report, {}, None, is_shift=is_shift), report.totals
    rows = [row for row in report.passengers if row.vehicle]
    people = [row for row in rows for _ in range(row.party)]
    waits_s, times_s = sorted(row.wait_s or 0 for row in people), sorted(row.travel_s or 0 for row in people)
    ride_s, direct_s = sum(row.ride_s or 0 for row in people), sum(row.direct_s or 0 for row in people)
    has_events = bool(report.events) or not totals.distance_m
    connections = [(row.party, made) for row in report.passengers if (made := row.makes_connection) is not None]
    energies_kwh = [vehicle.energy_kwh for vehicle in vehicles if vehicle.energy_kwh is not None]

    def summed(name: str) -> int | None:
        return sum(getattr(vehicle, name) for vehicle in vehicles) if has_events else None

    return Figures(
        is_shift=is_shift,
        carried=len(people),
        refused=sum(row.party for row in report.passengers if row.reason),
        asked=totals.carried + totals.unserved,
        wheelchairs=sum(row.wheelchairs for row in rows),
        connections_made=sum(party for party, made in connections if made),
        connections_asked=sum(party for party, _ in connections),
        total_travel_s=totals.total_travel_s,
        mean_travel_s=_ratio(totals.total_travel_s, len(people)),
        p95_travel_s=_percentile(times_s, 95),
        longest_travel_s=max(times_s, default=None),
        mean_wait_s=_ratio(sum(waits_s), len(people)),
        median_wait_s=_percentile(waits_s, 50),
        p95_wait_s=_percentile(waits_s, 95),
        mean_ride_s=_ratio(ride_s, len(people)),
        mean_direct_s=_ratio(direct_s, len(people)),
        detour=_ratio(ride_s, direct_s),
        saving=saving_of(rows),
        vehicles_used=totals.vehicles_used,
        fleet=len(vehicles),
        seat_use=None if is_shift else _ratio(len(people), sum(row.seats for row in report.vehicles if row.load)),
        distance_m=sum(vehicle.distance_m for vehicle in vehicles),
        paid_s=sum(vehicle.paid_s for vehicle in vehicles),
        service_m=summed("service_m"),
        empty_m=summed("empty_m"),
        service_s=summed("service_s"),
        empty_s=summed("empty_s"),
        occupancy=_ratio(sum(e.load * e.distance_m for e in report.events), summed("distance_m") or 0),
        energy_kwh=sum(energies_kwh) if energies_kwh else None,
        lowest_range_m=min((vehicle.lowest_range_m for vehicle in vehicles), default=None) if has_events else None,
        score=report.cost,
        prices=prices,
    )


def _percentile(ordered: list[int], percent: int) -> int | None:
    """By nearest rank, so it is a time that somebody really had."""
    return ordered[-(-percent * len(ordered) // 100) - 1] if ordered else None


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
