"""Routes and visits as GeoJSON (RFC 7946)."""

import json
from typing import Any

import numpy as np

from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.road_access import access_of
from fmt_desktop._reports.itineraries import Itineraries, NamedVisit
from fmt_desktop._results import PassengerRow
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


def shift_geojson(outcome: Outcome) -> bytes:
    scenario, itineraries, places = outcome.scenario, Itineraries(outcome), outcome.scenario.places()
    drives, access = [e for e in outcome.report.events if e.origin != e.destination], access_of(outcome.scenario)
    lines = access.lines([(drive.origin, drive.destination) for drive in drives])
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
    features += (_visit(visit, places[visit.place]) for visits in itineraries.visits.values() for visit in visits)
    features += (
        _feature("Point", places[c.place], kind="charger", name=itineraries.name(c.place), plugs=c.plugs, kw=c.kw)
        for c in scenario.chargers
        if c.station is None
    )
    return _collection(scenario, features, cost=outcome.report.cost)


def _visit(visit: NamedVisit, point: tuple[float, float]) -> dict[str, Any]:
    """With the properties of a drive, so that both fit into one table."""
    return _feature(
        "Point",
        point,
        kind="visit",
        vehicle=visit.vehicle,
        passengers=visit.aboard,
        distance_m=0,
        departure=_clock(visit.leave_s),
        arrival=_clock(visit.time_s),
        name=visit.name,
        dropoffs=[row.request for row in visit.dropoffs],
        pickups=[row.request for row in visit.pickups],
        boarding=list(map(_rider, visit.pickups)),
        charge_until=_clock(visit.charge_until_s),
        range_m=visit.range_m,
    )


def _rider(row: PassengerRow) -> dict[str, Any]:
    names = ("request", "party", "wheelchairs", "destination", "train", "makes_connection")
    promise = None if row.promised_from_s is None else [_clock(row.promised_from_s), _clock(row.promised_until_s)]
    return {name: getattr(row, name) for name in names} | {"promised": promise}


def _clock(time_s: int | None) -> str | None:
    return None if time_s is None else clock(time_s, exact=True)


def _in_degrees(scenario: Scenario, line: Points) -> list[list[float]]:
    degrees = scenario.projection.to_degrees(line).round(6)
    points = degrees[np.diff(degrees, axis=0, prepend=np.inf).any(axis=1)].tolist()
    return points if len(points) > 1 else points * 2


def _collection(scenario: Scenario, features: list[dict[str, Any]], **members: Any) -> bytes:
    """The main station comes last."""
    chargers = {charger.station: {"plugs": charger.plugs, "kw": charger.kw} for charger in scenario.chargers}
    features = features + [
        _feature("Point", (s.lon, s.lat), kind="station", name=s.name, **chargers.get(s.id, {}))
        for s in reversed(scenario.stations)
    ]
    credit = {"attribution": scenario.road_map.about.credit} if scenario.road_map else {}
    collection = {"type": "FeatureCollection", **credit, **members, "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()


def _feature(geometry: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": geometry, "coordinates": coordinates}, "properties": properties}
