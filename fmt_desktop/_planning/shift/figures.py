"""A shift's figures, as the field defines them. See docs/shifts.md."""

from collections.abc import Sequence
from dataclasses import dataclass

from fmt_desktop._planning.yardstick import saving_of
from fmt_desktop._results import EventRow, Report, percentile
from fmt_desktop._scenario.model import Vehicle
from solver._shift.itinerary import windows_of
from solver._shift.model import Duty


@dataclass(frozen=True, kw_only=True)
class VehicleFigures:
    vehicle: str
    duty: tuple[tuple[int, int], ...]
    """From when to when, without the breaks."""
    trips: int
    carried: int
    distance_m: int
    empty_m: int
    energy_kwh: float
    lowest_range_m: int
    charging_s: int
    queueing_s: int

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
    energy_kwh: float
    lowest_range_m: int | None
    mean_saving_s: float | None


def vehicle_figures(
    vehicle: Vehicle, events: Sequence[EventRow], span_s: tuple[int, int], kwh_per_km: float
) -> VehicleFigures:
    hours = Duty(
        **dict.fromkeys(("location", "seats", "range_m", "battery_m"), 0),
        start_s=max(span_s[0], vehicle.available_s or 0),
        end_s=span_s[1] if vehicle.done_by_s is None else min(span_s[1], vehicle.done_by_s),
        breaks=tuple((pause.start_s, pause.end_s) for pause in vehicle.breaks),
    )
    distance_m, unloads = sum(e.distance_m for e in events), [e.load for e in events if e.kind == "unloading"]
    return VehicleFigures(
        vehicle=vehicle.id,
        duty=tuple((int(opens_s), int(closes_s)) for opens_s, closes_s in windows_of(hours)),
        trips=len(unloads),
        carried=sum(unloads),
        distance_m=distance_m,
        empty_m=sum(event.distance_m for event in events if not event.load),
        energy_kwh=distance_m / 1000 * kwh_per_km,
        lowest_range_m=min([round(vehicle.range_km * 1000), *(event.range_m for event in events)]),
        charging_s=sum(event.end_s - event.start_s for event in events if event.kind == "charging"),
        queueing_s=sum(event.end_s - event.start_s for event in events if event.kind == "queueing"),
    )


def shift_figures(report: Report, vehicles: Sequence[VehicleFigures]) -> ShiftFigures:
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
        energy_kwh=sum(vehicle.energy_kwh for vehicle in vehicles),
        lowest_range_m=min((vehicle.lowest_range_m for vehicle in vehicles), default=None),
        mean_saving_s=saving and saving.transit_s - saving.travel_s,
    )


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
