"""The roads at a point or in an area."""

from functools import lru_cache
from threading import Lock

import numpy as np
import shapely
from numpy.typing import NDArray

from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.roadmap import RoadMap


class RoadFinder:
    """Safe to share between threads."""

    def __init__(self, road_map: RoadMap) -> None:
        self._lines = road_map.road_lines
        self._tree = shapely.STRtree(self._lines)
        self._lock = Lock()

    def nearest(self, point: Points) -> tuple[int, float]:
        """A road, and the metres to it."""
        target = shapely.Point(point)
        with self._lock:
            road = int(self._tree.nearest(target))
        return road, float(shapely.distance(self._lines[road], target))

    def covered(self, points: Points) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """The road nearest to one point, or the roads within several; and the share of each that is covered."""
        if len(points) == 1:
            return np.array([self.nearest(points[0])[0]]), np.ones(1)
        area = area_within(points)
        with self._lock:
            roads = self._tree.query(area, predicate="intersects")
        lines = self._lines[roads]
        return roads, shapely.length(shapely.intersection(lines, area)) / np.maximum(shapely.length(lines), 1e-9)

    def line(self, road: int) -> Points:
        return shapely.get_coordinates(self._lines[road])


@lru_cache(maxsize=2)
def finder_for(road_map: RoadMap) -> RoadFinder:
    return RoadFinder(road_map)


def area_within(corners: Points) -> shapely.Geometry:
    """An outline drawn by hand may cross itself."""
    return shapely.make_valid(shapely.Polygon(corners), method="structure", keep_collapsed=False)
