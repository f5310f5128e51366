"""What the fleet's time and charge are worth to those who have not booked yet."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver._dispatch.forecast import RECENT_S, Forecast
from solver._dispatch.settings import Settings
from solver._dispatch.vehicle import Vehicle
from solver._hga.shift.kernels.layout import ENDLESS
from solver._hga.shift.tables import Tables

_METRES_PER_DIRECT = 1.2  # empty driving and detours, less what sharing saves
_BLIND_S = 4 * 3600  # without earlier days, the present demand is taken to last so long


class Scarcity(NamedTuple):
    """Prices are in seconds of a passenger's time."""

    second_price: float = 0
    metre_price: float = 0
    plug_load: float = 0
    """The share of the plugs' remaining time that the fleet needs."""
    share_m: float = ENDLESS
    """What each vehicle is expected to drive for later bookings."""


def scarcity(
    tables: Tables, forecast: Forecast, settings: Settings, fleet: Sequence[Vehicle], known: np.ndarray, now_s: int
) -> Scarcity:
    """`known` are the requests that are promised and not yet set down."""
    if not fleet or forecast.last_s is None or now_s >= forecast.last_s:
        return Scarcity()
    second_price = settings.thrift * _load(tables, forecast, fleet, known, now_s, settings.near_s) ** settings.steepness
    if not len(chargers := tables.chargers):
        return Scarcity(second_price)
    coming_m = _METRES_PER_DIRECT * forecast.weight * float(forecast.made(now_s, ENDLESS)["direct_m"].sum())
    left_s, share_m = forecast.last_s - now_s, coming_m / len(fleet)
    if not forecast.knows_the_day:
        coming_m, left_s, share_m = coming_m * _BLIND_S / RECENT_S, _BLIND_S, ENDLESS
    m_per_s = float((chargers["plugs"] * chargers["rate"]).sum())
    plug_load = min(1, max(0, coming_m - sum(vehicle.at.range_m for vehicle in fleet)) / (m_per_s * left_s))
    plug_s_per_m = int(chargers["plugs"].sum()) / m_per_s
    return Scarcity(second_price, settings.plug_price * plug_load**2 * plug_s_per_m, plug_load, share_m)


def _load(
    tables: Tables, forecast: Forecast, fleet: Sequence[Vehicle], known: np.ndarray, now_s: int, near_s: int
) -> float:
    """The direct rides that are near in time, over the fleet's time for them."""
    coming, ticks, requests = forecast.made(now_s, now_s + near_s), tables.ticks, tables.requests[known]
    if not len(coming):
        return 0
    now, then = ticks.first_from(now_s), ticks.first_from(now_s + near_s)
    expected_s = forecast.weight * coming["direct_s"][coming["wanted_s"] < now_s + near_s].sum()
    work = expected_s * ticks.per_road_second + requests["direct"][requests["moment"] < then].sum()
    duty = sum(max(0, min(then, vehicle.nodes["closes"][-1]) - max(now, vehicle.at.free)) for vehicle in fleet)
    return min(2, float(work) / max(1, duty))
