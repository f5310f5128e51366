"""A scenario's fields, as people read them."""

from typing import Any

from fmt_desktop._units import clock

# Each field's name and unit. "clock" stands for a time of day.
_FIELDS = {
    "start_s": ("Plan starts at", "clock"),
    "max_travel_min": ("Longest travel time", " min"),
    "dwell_s": ("Time at each stop", " s"),
    "board_s": ("Boarding, per passenger", " s"),
    "speed_percent": ("Traffic speed", "%"),
    "snap_limit_m": ("Farthest from a road", " m"),
    "speed_kmh": ("Straight-line speed", " km/h"),
    "detour_factor": ("Detour factor", "×"),
    "range_km": ("Range", " km"),
    "available_s": ("Available from", "clock"),
    "done_by_s": ("Done by", "clock"),
    "time_s": ("Requested at", "clock"),
    "vehicle": ("Pinned to", ""),
}


def field_name(field: str) -> str:
    return _FIELDS[field][0] if field in _FIELDS else field.replace("_", " ").capitalize()


def field_unit(field: str) -> str:
    return _FIELDS.get(field, ("", ""))[1]


def field_text(field: str, value: Any) -> str:
    if value is None:
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if field == "points":
        return f"{len(value)} from {value[0].lat:.6f}, {value[0].lon:.6f}"
    if isinstance(value, tuple):
        return ", ".join(value)
    if field_unit(field) == "clock":
        return clock(value)
    return f"{value:g}{field_unit(field)}" if isinstance(value, float) else f"{value}{field_unit(field)}"


def rules_in_force(has_map: bool) -> list[str]:
    common = ["start_s", "max_travel_min", "dwell_s", "board_s", "speed_percent"]
    return [*common, "snap_limit_m"] if has_map else [*common, "speed_kmh", "detour_factor"]
