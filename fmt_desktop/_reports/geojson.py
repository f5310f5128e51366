"""Routes and pickups as GeoJSON (RFC 7946)."""

import json
from typing import Any

import numpy as np

from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._scenario.model import STATION, Ref
from fmt_desktop._units import clock


def routes_geojson(outcome: Outcome) -> bytes:
    scenario, places = outcome.scenario, outcome.scenario.places()
    features = []
    for row in outcome.report.vehicles:
        if (legs := outcome.legs.get(row.vehicle)) is None:
            continue
        line = scenario.projection.to_degrees(np.concatenate([leg.line for leg in legs])).round(6)
        line = line[np.diff(line, axis=0, prepend=np.inf).any(axis=1)].tolist()
        features.append(
            _feature(
                "LineString",
                line if len(line) > 1 else line * 2,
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
    if scenario.station is not None:
        features.append(_feature("Point", places[STATION], kind="station", name=scenario.station.name))
    credit = {"attribution": scenario.road_map.about.credit} if scenario.road_map else {}
    return json.dumps({"type": "FeatureCollection", **credit, "features": features}, ensure_ascii=False).encode()


def _feature(geometry: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": geometry, "coordinates": coordinates}, "properties": properties}
