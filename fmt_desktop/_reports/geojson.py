"""Routes and pickups as GeoJSON (RFC 7946)."""

import json
from typing import Any

import numpy as np

from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._planning.survey import survey
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.model import Ref, Scenario
from fmt_desktop._units import clock


def routes_geojson(outcome: Outcome) -> bytes:
    scenario, places = outcome.scenario, outcome.scenario.places()
    features = []
    for row in outcome.report.vehicles:
        if (legs := outcome.legs.get(row.vehicle)) is None:
            continue
        features.append(
            _feature(
                "LineString",
                _in_degrees(scenario, np.concatenate([leg.line for leg in legs])),
                kind="route",
                vehicle=row.vehicle,
                requests=row.requests,
                passengers=row.load,
                distance_m=row.distance_m,
                departure=clock(legs[0].leave_s, exact=True),
                arrival=clock(legs[-1].arrive_s, exact=True),
                breaks_limit=Ref("vehicle", row.vehicle) in outcome.in_breach,
            )
        )
        features += (
            _feature(
                "Point",
                places[leg.place],
                kind="pickup",
                vehicle=row.vehicle,
                order=order,
                name=leg.boarding[0].place,
                requests=[rider.request for rider in leg.boarding],
                time=clock(leg.boarding[0].pickup_s or 0, exact=True),
            )
            for order, leg in enumerate(legs[:-1], 1)
        )
    return _collection(scenario, features)


def drives_geojson(outcome: ShiftOutcome) -> bytes:
    drives, surveyed = [e for e in outcome.report.events if e.origin != e.destination], survey(outcome.scenario)
    lines = surveyed.lines([(drive.origin, drive.destination) for drive in drives])
    features = [
        _feature(
            "LineString",
            _in_degrees(outcome.scenario, line),
            kind=drive.kind,
            vehicle=drive.vehicle,
            passengers=drive.load,
            distance_m=drive.distance_m,
            departure=clock(drive.start_s, exact=True),
            arrival=clock(drive.end_s, exact=True),
        )
        for drive, line in zip(drives, lines, strict=True)
        if line is not None and len(line)
    ]
    return _collection(outcome.scenario, features)


def _in_degrees(scenario: Scenario, line: Points) -> list[list[float]]:
    degrees = scenario.projection.to_degrees(line).round(6)
    points = degrees[np.diff(degrees, axis=0, prepend=np.inf).any(axis=1)].tolist()
    return points if len(points) > 1 else points * 2


def _collection(scenario: Scenario, features: list[dict[str, Any]]) -> bytes:
    if (station := scenario.station) is not None:
        features = [*features, _feature("Point", (station.lon, station.lat), kind="station", name=station.name)]
    credit = {"attribution": scenario.road_map.about.credit} if scenario.road_map else {}
    return json.dumps({"type": "FeatureCollection", **credit, "features": features}, ensure_ascii=False).encode()


def _feature(geometry: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": geometry, "coordinates": coordinates}, "properties": properties}
