"""Problems and plans, and the one evaluator that turns a plan into times and violations."""

from solver._model.problem import (
    MAX_METRES,
    MAX_PEOPLE,
    MAX_PRICE,
    MAX_SECONDS,
    destination_of,
    duty_start,
    dwell_at,
    ride_limit,
    traffic_of,
    travel_limit,
    windows,
)

__all__ = [
    "MAX_METRES",
    "MAX_PEOPLE",
    "MAX_PRICE",
    "MAX_SECONDS",
    "destination_of",
    "duty_start",
    "dwell_at",
    "ride_limit",
    "traffic_of",
    "travel_limit",
    "windows",
]
