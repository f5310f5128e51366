"""Where a scenario's places can be, and what is local there."""

from functools import cached_property, lru_cache
from statistics import median
from typing import TYPE_CHECKING, NamedTuple

from fmt_desktop._roads.bounds import WORLD, covers, widened
from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._scenario.model import Scenario

if TYPE_CHECKING:
    import shapely

_BEYOND_MAP_M = 500
_WITHOUT_MAP_M = 150_000


class Located(NamedTuple):
    lat: float
    lon: float
    is_swapped: bool = False


class Area:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._taken = set(scenario.places().values())
        self._bounds = None
        if scenario.road_map is not None:
            self._bounds = widened(scenario.road_map.about.bounds, _BEYOND_MAP_M)
        elif self._taken:
            self._bounds = widened((*self._centre, *self._centre), _WITHOUT_MAP_M)

    @property
    def is_known(self) -> bool:
        """An empty canvas may be anywhere."""
        return self._bounds is not None

    @cached_property
    def _centre(self) -> tuple[float, float]:
        scenario = self._scenario
        if scenario.road_map is not None:
            return scenario.road_map.centre[::-1]
        lons, lats = zip(*self._taken or [(scenario.canvas_centre.lon, scenario.canvas_centre.lat)], strict=True)
        return median(lons), median(lats)

    def has(self, lat: float, lon: float) -> bool:
        west, south, east, north = self._bounds or WORLD
        return (south <= lat <= north and west <= lon <= east) or (lon, lat) in self._taken

    def meets(self, outline: "shapely.Geometry") -> bool:
        import shapely

        return covers(WORLD, outline.bounds) and shapely.box(*self._bounds or WORLD).intersects(outline)

    def locate(self, lat: float, lon: float, swap: bool) -> Located:
        """Swapped if only that brings it into the area. Raises ValueError with the cause."""
        if lat == lon == 0 and (0, 0) not in self._taken:
            raise ValueError("its place is 0, 0, which stands for an unknown one")
        if self.has(lat, lon) and (self.is_known or not swap):
            return Located(lat, lon)
        if self.has(lon, lat):
            return Located(lon, lat, is_swapped=True)
        raise ValueError(f"{lat:.7g}, {lon:.7g} is outside the {'map' if self._scenario.road_map else 'area'}")

    @cached_property
    def time_zone(self) -> str:
        from tzfpy import get_tz

        return get_tz(*self._centre) or "UTC"


@lru_cache(maxsize=2)
def local_letters(road_map: RoadMap | None) -> frozenset[str]:
    """Those of the map's names, which tell one code page from another."""
    if road_map is None:
        return frozenset()
    return frozenset("".join([*road_map.about.road_names, *(place.name for place in road_map.about.places)]).lower())
