"""A flat plane in metres around one point. Coordinate arrays are longitude, latitude; or east, north."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import Proj

Points = NDArray[np.float64]


class Projection:
    def __init__(self, lat: float, lon: float) -> None:
        # Unlike a transverse Mercator, this is finite for the whole globe, so a mistyped point is merely far away.
        self._proj = Proj(proj="aeqd", lat_0=lat, lon_0=lon, ellps="WGS84")

    def to_metres(self, lon_lat: ArrayLike) -> Points:
        return self._apply(lon_lat, inverse=False)

    def to_degrees(self, east_north: ArrayLike) -> Points:
        return self._apply(east_north, inverse=True)

    def _apply(self, points: ArrayLike, inverse: bool) -> Points:
        pairs = np.asarray(points, np.float64).reshape(-1, 2)
        if len(pairs) == 1:  # pyproj takes a one-element array for a scalar, which numpy deprecates
            return np.array([self._proj(float(pairs[0, 0]), float(pairs[0, 1]), inverse=inverse)])
        return np.column_stack(self._proj(pairs[:, 0], pairs[:, 1], inverse=inverse))


@lru_cache(maxsize=8)
def projection_around(lat: float, lon: float) -> Projection:
    return Projection(lat, lon)
