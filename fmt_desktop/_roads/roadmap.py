"""A map as it is stored: the roads to drive on, and the scenery to draw."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from fmt_desktop._files import pack, parse_json, unpack
from fmt_desktop._roads.projection import Points, Projection, projection_around

UNITS_PER_DEGREE = 10_000_000
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]


class Kind(IntEnum):
    """The numbers are stored in files."""

    MOTORWAY = 0
    PRIMARY = 1
    SECONDARY = 2
    TERTIARY = 3
    STREET = 4
    SERVICE = 5
    CLOSED_ROAD = 6
    PATH = 7
    RAIL = 8
    RIVER = 9
    STREAM = 10
    WATER = 11
    GREEN = 12
    WOOD = 13
    BUILT_UP = 14
    BUILDING = 15


class Place(BaseModel):
    model_config = ConfigDict(frozen=True)

    kind: Literal["town", "village", "quarter", "station", "stop"]
    name: str
    lat: Latitude
    lon: Longitude


class About(BaseModel):
    model_config = ConfigDict(frozen=True)

    credit: str
    bounds: tuple[Longitude, Latitude, Longitude, Latitude]  # west, south, east, north
    places: tuple[Place, ...]
    road_names: tuple[str, ...]
    forbidden_turns: tuple[tuple[int, ...], ...]
    """Chains of directed roads that may not be driven in a row. Road r is 2r forwards and 2r + 1 backwards."""


SHAPE = np.dtype([("points", "<i4"), ("kind", "u1")])
# `start` and `end` number junctions. A speed is in km/h, and 0 where that direction is closed.
ROAD = np.dtype(
    [("start", "<i4"), ("end", "<i4"), ("name", "<i4"), ("forward", "u1"), ("backward", "u1"), ("signals", "u1")]
)


@dataclass(frozen=True, eq=False)
class Shapes:
    """Many lines in one array. An area's outline runs anticlockwise, and its holes follow it, clockwise."""

    index: np.ndarray  # of SHAPE
    coordinates: NDArray[np.int32]

    @classmethod
    def of(cls, lines: Sequence[np.ndarray], kinds: Sequence[int]) -> "Shapes":
        index = np.array(list(zip(map(len, lines), kinds, strict=True)), SHAPE)
        return cls(index, np.concatenate([np.empty((0, 2)), *lines]).astype("<i4"))

    @cached_property
    def offsets(self) -> NDArray[np.int64]:
        return np.concatenate([[0], np.cumsum(self.index["points"], dtype=np.int64)])

    def in_metres(self, projection: Projection) -> Points:
        return projection.to_metres(self.coordinates / UNITS_PER_DEGREE)


@dataclass(frozen=True, eq=False)
class RoadMap:
    about: About
    roads: np.ndarray  # of ROAD: each runs from one junction to the next
    road_shapes: Shapes
    scenery: Shapes

    @property
    def centre(self) -> tuple[float, float]:
        """Latitude and longitude."""
        west, south, east, north = self.about.bounds
        return (south + north) / 2, (west + east) / 2

    @property
    def projection(self) -> Projection:
        return projection_around(*self.centre)

    @cached_property
    def road_points(self) -> Points:
        return self.road_shapes.in_metres(self.projection)

    @cached_property
    def road_lines(self) -> np.ndarray:
        """A shapely line for each road, in metres."""
        import shapely  # a matrix instance needs none of it

        roads = np.repeat(np.arange(len(self.roads)), self.road_shapes.index["points"])
        return shapely.linestrings(self.road_points, indices=roads)

    def road_name(self, road: int) -> str:
        return self.about.road_names[self.roads["name"][road]]

    @cached_property
    def data(self) -> bytes:
        members = {
            "about.json": json.dumps(self.about.model_dump(), ensure_ascii=False).encode(),
            "roads": self.roads.tobytes(),
        }
        for name, shapes in (("road_shapes", self.road_shapes), ("scenery", self.scenery)):
            members[f"{name}.index"] = shapes.index.tobytes()
            # Steps from point to point compress to half the size of the points.
            steps = np.diff(shapes.coordinates, axis=0, prepend=np.zeros((1, 2), "<i4"))
            members[f"{name}.steps"] = steps.astype("<i4").tobytes()
        return pack(members)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, RoadMap) and self.digest == other.digest)

    def __hash__(self) -> int:
        return hash(self.digest)

    @classmethod
    def from_data(cls, data: bytes) -> "RoadMap":
        """Raises ValueError unless every index and coordinate is in range."""
        members = unpack(data)
        try:
            road_map = cls(
                About.model_validate(parse_json(members["about.json"])),
                np.frombuffer(members["roads"], ROAD),
                _read_shapes(members["road_shapes.index"], members["road_shapes.steps"]),
                _read_shapes(members["scenery.index"], members["scenery.steps"]),
            )
        except (KeyError, ValidationError) as error:
            raise ValueError("a part of it is missing or malformed") from error
        roads, about = road_map.roads, road_map.about
        if not (
            0 < len(roads) == len(road_map.road_shapes.index)
            and _within(roads["start"], 2 * len(roads))
            and _within(roads["end"], 2 * len(roads))
            and _within(roads["name"], len(about.road_names))
            and all(2 <= len(c) <= 64 and min(c) >= 0 and max(c) < 2 * len(roads) for c in about.forbidden_turns)
        ):
            raise ValueError("its roads do not fit together")
        road_map.__dict__["data"] = data
        return road_map


def _within(values: np.ndarray, count: int) -> bool:
    return bool(((values >= 0) & (values < count)).all())


def _read_shapes(index_data: bytes, steps: bytes) -> Shapes:
    index = np.frombuffer(index_data, SHAPE)
    shapes = Shapes(index, np.frombuffer(steps, "<i4").reshape(-1, 2).cumsum(axis=0, dtype=np.int32))
    if not (
        (index["points"] >= 2).all()
        and shapes.offsets[-1] == len(shapes.coordinates)
        and _within(index["kind"], len(Kind))
        and (np.abs(shapes.coordinates / UNITS_PER_DEGREE) <= (180, 90)).all()
    ):
        raise ValueError("its shapes do not fit together")
    return shapes
