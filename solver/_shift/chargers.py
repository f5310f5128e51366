"""Who gets the station's chargers."""

from collections.abc import Sequence

from solver._shift.itinerary import TINY
from solver._shift.model import Policy
from solver._shift.vehicle import Vehicle


def share_chargers(fleet: Sequence[Vehicle], policy: Policy, now_s: int) -> None:
    """Vehicles that are low come first, in the order of their arrival. Others top up while a charger is spare."""
    waiting = []
    for vehicle in fleet if policy.chargers else ():
        _, free_s, range_m, _ = vehicle.position
        if not vehicle.is_at_station:
            vehicle.is_plugged = False
            continue
        is_on_duty = vehicle.duty.end_s is None or now_s < vehicle.duty.end_s
        if vehicle.is_idle and not is_on_duty:
            vehicle.low_since_s = None
        elif vehicle.is_idle and vehicle.low_since_s is None and range_m < min(vehicle.low_m, vehicle.charged_m):
            vehicle.low_since_s = free_s
        if free_s < now_s + policy.period_s and range_m < vehicle.duty.battery_m - TINY:
            waiting.append(vehicle)

    def turn(vehicle: Vehicle) -> tuple[bool, bool, float]:
        if vehicle.low_since_s is None:
            return True, not vehicle.is_plugged, vehicle.position.range_m
        # One that is low keeps its charger: its next trip may count on the time when it is ready.
        return False, not vehicle.is_plugged, vehicle.low_since_s

    for place, vehicle in enumerate(sorted(waiting, key=turn)):
        vehicle.is_plugged = place < policy.chargers
