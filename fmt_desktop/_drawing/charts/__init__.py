"""Every chart, for any mode. Each is None where it has nothing to show."""

from fmt_desktop._drawing.charts.fleet_size import service_by_fleet
from fmt_desktop._drawing.charts.over_time import charge_over_time, waiting_over_time
from fmt_desktop._drawing.charts.passengers import saving_against_seat_use, savings, wait_and_ride
from fmt_desktop._drawing.charts.search import convergence

__all__ = [
    "charge_over_time",
    "convergence",
    "saving_against_seat_use",
    "savings",
    "service_by_fleet",
    "wait_and_ride",
    "waiting_over_time",
]
