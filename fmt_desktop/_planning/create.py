"""A new scenario from a map extract and tables."""

from pathlib import Path

from fmt_desktop._errors import UserError
from fmt_desktop._planning.survey import survey
from fmt_desktop._roads.roadmap import RoadMap
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import STATION, Rules, Scenario, Station
from fmt_desktop._scenario.values import Point
from fmt_desktop._tables.items import read_requests, read_stops, read_vehicles

_SAME_STATION_M = 400


def station_at(road_map: RoadMap | None, point: Point) -> Station:
    """Named after the map's nearest rail station, if one is close."""
    name = "Station"
    if road_map is not None:
        to_metres = road_map.projection.to_metres
        here, nearest_m = to_metres([point.lon, point.lat]), float(_SAME_STATION_M)
        for place in road_map.about.places:
            if place.kind == "station":
                gap_m = float(((to_metres([place.lon, place.lat]) - here) ** 2).sum() ** 0.5)
                if gap_m < nearest_m:
                    name, nearest_m = place.name[:300], gap_m
    return Station(name=name, lat=point.lat, lon=point.lon)


def create_scenario(
    name: str, extract: Path, station: Point, stops: Path | None, vehicles: Path | None, requests: Path | None
) -> tuple[Scenario, list[str]]:
    """Also returns warnings."""
    from fmt_desktop._roads.osm_import import import_map  # osmium is needed for nothing else

    warnings: list[str] = []
    fleet = read_vehicles(vehicles, warnings.append) if vehicles else ()
    own_stops = read_stops(stops, warnings.append) if stops else None
    road_map = import_map(extract)
    all_stops = edits.stops_of(road_map) if own_stops is None else own_stops
    demand = read_requests(requests, all_stops, warnings.append) if requests else ()
    times = [request.time_s for request in demand if request.time_s is not None]
    scenario = Scenario(
        name=name[:300],
        road_map=road_map,
        station=station_at(road_map, station),
        stops=all_stops,
        vehicles=fleet,
        requests=demand,
        rules=Rules(start_s=min(times)) if times else Rules(),
    )
    off_road = survey(scenario).off_road
    if STATION in off_road:
        west, south, east, north = road_map.about.bounds
        raise UserError(
            f"{extract}: {off_road[STATION]} Give it as LAT,LON; this map covers"
            f" latitudes {south:.4f} to {north:.4f} and longitudes {west:.4f} to {east:.4f}."
        )
    return scenario, [*warnings, *off_road.values()]
