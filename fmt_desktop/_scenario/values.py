"""What the parts of a scenario are made of."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from fmt_desktop._roads.roadmap import Latitude, Longitude
from fmt_desktop._units import LATEST_CLOCK_S

Id = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Name = Annotated[str, StringConstraints(max_length=300)]
Clock = Annotated[int, Field(ge=0, le=LATEST_CLOCK_S)]
"""Seconds after midnight; the small hours of the next day go on from 24:00."""
Minutes = Annotated[float, Field(gt=0, le=1440)]
ItemKind = Literal["station", "stop", "vehicle", "request", "dropoff", "charger", "disruption", "location"]


class Ref(NamedTuple):
    """Names one thing on the map or in a table.

    A dropoff is the point that the request of that id goes to. A location is an index of a matrix instance.
    """

    kind: ItemKind
    id: str


class Value(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def changed(self, **changes: Any) -> Self:
        """A checked copy. Raises ValidationError."""
        return type(self)(**({name: getattr(self, name) for name in type(self).model_fields} | changes))


class Point(Value):
    lat: Latitude
    lon: Longitude


def require_unique(kind: str, ids: Iterable[str]) -> None:
    for item_id, count in Counter(ids).items():
        if count > 1:
            raise ValueError(f"{count} {kind}s have the id “{item_id}”")
