"""The pickup window that a booking is given."""

import numpy as np

from solver._dispatch.vehicle import Vehicle
from solver._hga.shift.kernels.layout import HELD
from solver._hga.shift.tables import Tables
from solver._model.problem import Span


def promise(tables: Tables, vehicle: Vehicle, index: int, now_s: int, width_s: int | None, early_share: float) -> Span:
    """Around the planned pickup. From now on it binds the search."""
    on, off = (int(np.flatnonzero(vehicle.nodes["item"] == item)[0]) for item in (2 * index, 2 * index + 1))
    pickup = vehicle.nodes[on]
    first_s, planned_s, last_s = map(tables.ticks.seconds, (pickup["opens"], vehicle.ticks[on], pickup["closes"]))
    window_s = max(first_s, now_s), last_s
    if width_s is not None:
        # Most of it lies on the side to which the pickup will be pushed: one who must arrive by a time leaves earlier.
        before_s = round(width_s * (early_share if pickup["slope"] >= 0 else 1 - early_share))
        from_s = max(window_s[0], min(planned_s - before_s, last_s - width_s))
        on_the_minute_s = from_s - from_s % 60
        if on_the_minute_s + width_s >= planned_s and (on_the_minute_s >= first_s or first_s <= now_s):
            from_s = on_the_minute_s
        window_s = from_s, min(from_s + width_s, last_s)
    tables.write(index, (max(window_s[0], now_s), window_s[1]))
    for position in (on, off):
        own = vehicle.nodes[position : position + 1]
        fields = ["opens", "closes"] if own["bond"] == HELD else list(own.dtype.names or ())
        own[fields] = tables.nodes[fields][own["item"]]
    return window_s
