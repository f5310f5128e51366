"""Pydantic's findings in plain words."""

from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

_PLAIN = {
    "missing": "is missing",
    "extra_forbidden": "is not a known field",
    "string_too_short": "cannot be empty",
    "int_parsing": "should be a whole number",
    "int_type": "should be a whole number",
    "int_from_float": "should be a whole number",
    "float_parsing": "should be a number",
    "float_type": "should be a number",
    "model_type": "should be an object",
    "tuple_type": "should be a list",
}


def cause(error: ErrorDetails) -> str:
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    text = _PLAIN.get(error["type"]) or error["msg"].removeprefix("Input ").removeprefix("String ")
    text = text.replace("greater than or equal to", "at least").replace("less than or equal to", "at most")
    given = error["input"]
    if text.startswith("should") and isinstance(given, str | int | float):
        text += f", not “{str(given)[:40]}”"
    return text


def findings(error: ValidationError, document: Any) -> list[str]:
    """Lines such as: vehicles, entry 3 (V3), seats: should be at least 1, not “0”."""
    lines = []
    for detail in error.errors():
        place, part = [], document
        for step in detail["loc"]:
            if isinstance(step, int):
                part = part[step] if isinstance(part, list) and step < len(part) else None
                label = f" ({str(part['id'])[:40]})" if isinstance(part, dict) and "id" in part else ""
                place.append(f"entry {step + 1}{label}")
            else:
                part = part.get(step) if isinstance(part, dict) else None
                place.append(step[:40])
        lines.append(f"{', '.join(place)}: {cause(detail)}" if place else cause(detail))
    return lines
