"""What the parts of a scenario are made of."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from fmt_desktop._roads.roadmap import Latitude, Longitude
from fmt_desktop._units import LATEST_CLOCK_S

Id = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Name = Annotated[str, StringConstraints(max_length=300)]
Clock = Annotated[int, Field(ge=0, le=LATEST_CLOCK_S)]
"""Seconds after midnight; the small hours of the next day go on from 24:00."""
Minutes = Annotated[float, Field(gt=0, le=1440)]


class Value(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def changed(self, **changes: Any) -> Self:
        """A checked copy. Raises ValidationError."""
        return type(self)(**(dict(self) | changes))


class Point(Value):
    lat: Latitude
    lon: Longitude
