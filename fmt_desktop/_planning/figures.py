"""A shift's figures, as the field defines them. See docs/shifts.md."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fmt_desktop._planning.yardstick import saving_of
from fmt_desktop._results import EventRow, Report, VehicleRow, percentile


@dataclass(frozen=True, kw_only=True)
class VehicleFigures:
    vehicle: str
    duty: tuple[tuple[int, int], ...]
    """From when to when, without the breaks."""
    trips: int
    carried: int
    distance_m: int
    empty_m: int
    energy_kwh: float | None
    """None for a shift instance, which knows only ranges."""
    lowest_range_m: int
    charging_s: int
    queueing_s: int
    """Only in older logs: a charge is planned with its plug."""

    @property
    def duty_s(self) -> int:
        return sum(end_s - start_s for start_s, end_s in self.duty)


@dataclass(frozen=True, kw_only=True)
class ShiftFigures:
    """Counts and means are by passenger."""

    carried: int
    refused: int
    mean_wait_s: float | None
    median_wait_s: int | None
    p95_wait_s: int | None
    mean_ride_s: float | None
    mean_travel_s: float | None
    detour: float | None
    distance_m: int
    empty_share: float | None
    occupancy: float | None
    passengers_per_vehicle_hour: float | None
    energy_kwh: float | None
    lowest_range_m: int | None
    mean_saving_s: float | None
    cost: int | None
    connections_made: int
    connections_asked: int
    """Those with a train to catch or to come from, once they have an answer."""


def stints(from_s: int, to_s: int, breaks_s: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    spans = []
    for pause_s, resume_s in [*sorted(breaks_s), (to_s, to_s)]:
        if from_s < min(pause_s, to_s):
            spans.append((from_s, min(pause_s, to_s)))
        from_s = max(from_s, resume_s)
    return tuple(spans)


def vehicle_figures(
    report: Report,
    row: VehicleRow,
    events: Sequence[EventRow],
    duty: tuple[tuple[int, int], ...],
    kwh_per_km: float | None,
) -> VehicleFigures:
    return VehicleFigures(
        vehicle=row.vehicle,
        duty=duty,
        trips=sum(event.kind == "unloading" and not report.load_after(event) for event in events),
        carried=row.load,
        distance_m=row.distance_m,
        empty_m=sum(event.distance_m for event in events if not event.load),
        energy_kwh=None if kwh_per_km is None else row.distance_m / 1000 * kwh_per_km,
        lowest_range_m=min([row.range_m, *(event.range_m for event in events)]),
        charging_s=sum(event.end_s - event.start_s for event in events if event.kind == "charging"),
        queueing_s=sum(event.end_s - event.start_s for event in events if event.kind == "queueing"),
    )


def shift_figures(report: Report, vehicles: Sequence[VehicleFigures], kwh_per_km: float | None) -> ShiftFigures:
    people = [row for row in report.passengers if row.vehicle for _ in range(row.party)]
    waits_s, ride_s = sorted(row.wait_s or 0 for row in people), sum(row.ride_s or 0 for row in people)
    distance_m, saving = sum(vehicle.distance_m for vehicle in vehicles), saving_of(report.passengers)
    return ShiftFigures(
        carried=len(people),
        refused=sum(row.party for row in report.passengers if row.reason),
        mean_wait_s=_ratio(sum(waits_s), len(people)),
        median_wait_s=percentile(waits_s, 50),
        p95_wait_s=percentile(waits_s, 95),
        mean_ride_s=_ratio(ride_s, len(people)),
        mean_travel_s=_ratio(sum(waits_s) + ride_s, len(people)),
        detour=_ratio(ride_s, sum(row.direct_s or 0 for row in people)),
        distance_m=distance_m,
        empty_share=_ratio(sum(vehicle.empty_m for vehicle in vehicles), distance_m),
        occupancy=_ratio(sum(event.load * event.distance_m for event in report.events), distance_m),
        passengers_per_vehicle_hour=_ratio(3600 * len(people), sum(vehicle.duty_s for vehicle in vehicles)),
        energy_kwh=None if kwh_per_km is None else distance_m / 1000 * kwh_per_km,
        lowest_range_m=min((vehicle.lowest_range_m for vehicle in vehicles), default=None),
        mean_saving_s=saving and saving.transit_s - saving.travel_s,
        cost=report.cost,
        connections_made=sum(row.party for row in report.passengers if row.makes_connection),
        connections_asked=sum(row.party for row in report.passengers if row.makes_connection is not None),
    )


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
