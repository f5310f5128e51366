"""Single requests to OSRM's table and route services, and their answers, checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field, ValidationError

from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.roadmap import Latitude, Longitude
from fmt_desktop._roads.routing.travel import ServiceError
from fmt_desktop._roads.server.connection import failure, get

Place = int
"""A longitude and a latitude in one number, to OSRM's own precision of a millionth of a degree."""

_PER_DEGREE = 1_000_000
_LONGITUDE_PLACE = 1 << 28
_TOO_LONG = (414, 431)
_NO_WAY = ("NoSegment", "NoRoute", "NoTable")
_Amount = Annotated[float, Field(ge=-1_000, le=1e9)] | None  # OSRM can dip below zero between points on one road


class TooBig(Exception):
    pass


class NoWay(Exception):
    """Somewhere among the places of a request."""


class Block(NamedTuple):
    amounts: NDArray[np.float64]
    """Seconds, then metres, by origin and destination; infinite where there is no route."""
    origins: Points
    """Where they meet the service's roads, as longitude and latitude."""


def places_at(lon_lat: Points) -> NDArray[np.int64]:
    lon, lat = np.round((lon_lat + np.array([180, 90])) * _PER_DEGREE).astype(np.int64).T
    return lon * _LONGITUDE_PLACE + lat


class _Status(BaseModel):
    code: str
    message: str = ""


class _Waypoint(BaseModel):
    location: tuple[Longitude, Latitude]


class _Table(BaseModel):
    durations: list[list[_Amount]]
    distances: list[list[_Amount]]
    sources: list[_Waypoint]


class _Geometry(BaseModel):
    coordinates: Annotated[list[tuple[Longitude, Latitude]], Field(min_length=1)]


class _Step(BaseModel):
    geometry: _Geometry


class _Leg(BaseModel):
    steps: Annotated[list[_Step], Field(min_length=1)]


class _Route(BaseModel):
    legs: list[_Leg]


class _Routes(BaseModel):
    routes: Annotated[list[_Route], Field(min_length=1)]


Answer = TypeVar("Answer", bound=BaseModel)


@dataclass(frozen=True)
class Osrm:
    """Its requests raise TooBig, NoWay or ServiceError."""

    address: str
    checkpoint: Callable[[], None]

    def table(self, origins: Sequence[Place], destinations: Sequence[Place]) -> Block:
        numbers = [str(number) for number in range(len(origins) + len(destinations))]
        options = f"sources={';'.join(numbers[: len(origins)])}&destinations={';'.join(numbers[len(origins) :])}"
        table = self._ask("table", [*origins, *destinations], f"{options}&annotations=duration,distance", _Table)
        heights = {len(table.durations), len(table.distances), len(table.sources)}
        widths = {len(row) for row in (*table.durations, *table.distances)}
        if heights != {len(origins)} or widths != {len(destinations)}:
            raise failure(self.address, "sent a table of the wrong size")
        amounts = np.array([table.durations, table.distances], np.float64)
        amounts = np.where(np.isnan(amounts).any(axis=0), np.inf, np.maximum(amounts, 0))
        return Block(amounts, np.array([source.location for source in table.sources]))

    def lines(self, places: Sequence[Place]) -> list[Points]:
        """From each place to the next. A vehicle may turn at each, as the tables assume."""
        options = "steps=true&overview=false&geometries=geojson&continue_straight=false"
        legs = self._ask("route", places, options, _Routes).routes[0].legs
        if len(legs) != len(places) - 1:
            raise failure(self.address, "sent a route with the wrong number of legs")
        return [np.array([point for step in leg.steps for point in step.geometry.coordinates]) for leg in legs]

    def _ask(self, service: str, places: Sequence[Place], options: str, kind: type[Answer]) -> Answer:
        pairs = (divmod(place, _LONGITUDE_PLACE) for place in places)
        coordinates = ";".join(f"{lon / _PER_DEGREE - 180:.6f},{lat / _PER_DEGREE - 90:.6f}" for lon, lat in pairs)
        path = f"/{service}/v1/driving/{coordinates}?{options}&generate_hints=false"
        http_status, body = get(self.address, path, self.checkpoint)
        if http_status in _TOO_LONG:
            raise TooBig
        try:
            status = _Status.model_validate_json(body)
        except ValidationError as error:
            raise self._not_osrm(http_status) from error
        if status.code == "TooBig":
            raise TooBig
        if status.code in _NO_WAY:
            raise NoWay
        if status.code != "Ok":
            said = " ".join(f"{status.code}: {status.message}".split())[:200].rstrip(".:")
            hint = ". Check the part of the address after the port" if status.code == "InvalidUrl" else ""
            raise failure(self.address, f"refused the request ({said}){hint}")
        try:
            return kind.model_validate_json(body)
        except ValidationError as error:
            part = error.errors()[0]["loc"][0]
            raise failure(self.address, f"sent an answer without usable “{part}”") from error

    def _not_osrm(self, http_status: int) -> ServiceError:
        if 300 <= http_status < 400:
            return failure(self.address, "redirects to another address. Enter that one instead")
        if http_status == 429 or http_status >= 500:
            return failure(self.address, f"is overloaded or out of order (HTTP {http_status})")
        if http_status in (401, 403):
            return failure(self.address, f"does not let this computer in (HTTP {http_status})")
        return failure(self.address, f"does not answer as an OSRM server does (HTTP {http_status})")
