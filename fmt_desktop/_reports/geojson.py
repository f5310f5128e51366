"""Drives and visits as GeoJSON (RFC 7946)."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fmt_desktop._planning.outcome import Leg, Outcome
from fmt_desktop._reports.itineraries import Itineraries, NamedVisit
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.model import Ref, Request
from fmt_desktop._units import clock

_Feature = dict[str, Any]


def plan_geojson(outcome: Outcome, *, names: bool = False) -> bytes:
    """For each vehicle, a shift has a line for every drive, and one trip a single line. The main station comes last."""
    scenario, itineraries, places = outcome.scenario, Itineraries(outcome), outcome.scenario.places()
    features, contacts = list[_Feature](), outcome.contacts if names else {}
    for vehicle, visits in itineraries.visits.items():
        features += _lines(outcome, vehicle)
        for order, visit in enumerate(visits, 1):
            if outcome.is_shift or visit.pickups:
                own = {"kind": "visit"} if outcome.is_shift else _as_a_pickup(visit, order)
                features.append(_feature("Point", places[visit.place], **own, **_visit(visit, contacts)))
    features += (
        _feature("Point", places[c.place], kind="charger", name=itineraries.name(c.place), plugs=c.plugs, kw=c.kw)
        for c in scenario.chargers
        if c.station is None and outcome.is_shift
    )
    chargers = {charger.station: {"plugs": charger.plugs, "kw": charger.kw} for charger in scenario.chargers}
    features += (
        _feature("Point", (s.lon, s.lat), kind="station", name=s.name, **chargers.get(s.id, {}))
        for s in reversed(scenario.stations)
    )
    credit = {"attribution": scenario.road_map.about.credit} if scenario.road_map else {}
    return json.dumps({"type": "FeatureCollection", **credit, "features": features}, ensure_ascii=False).encode()


def _lines(outcome: Outcome, vehicle: str) -> Iterator[_Feature]:
    def line(legs: list[Leg], kind: str, passengers: int, distance_m: int, **more: Any) -> _Feature:
        degrees = outcome.scenario.projection.to_degrees(np.concatenate([leg.line for leg in legs])).round(6)
        points = degrees[np.diff(degrees, axis=0, prepend=np.inf).any(axis=1)].tolist()
        times = {"departure": _clock(legs[0].leave_s), "arrival": _clock(legs[-1].arrive_s)}
        facts = {"kind": kind, "vehicle": vehicle, "passengers": passengers, "distance_m": distance_m}
        return _feature("LineString", points if len(points) > 1 else points * 2, **facts, **times, **more)

    if not (legs := list(outcome.legs.get(vehicle, ()))):
        return
    if outcome.is_shift:
        drives = (event for event in outcome.events[vehicle] if event.origin != event.destination)
        for drive, leg in zip(drives, (leg for leg in legs if leg.origin != leg.place), strict=True):
            yield line([leg], drive.kind, drive.load, drive.distance_m)
    else:
        row = next(row for row in outcome.report.vehicles if row.vehicle == vehicle)
        breaks_limit = Ref("vehicle", vehicle) in outcome.in_breach
        yield line(legs, "route", row.load, row.distance_m, requests=row.requests, breaks_limit=breaks_limit)


def _as_a_pickup(visit: NamedVisit, order: int) -> dict[str, Any]:
    requests = [row.request for row in visit.pickups]
    return {"kind": "pickup", "order": order, "requests": requests, "time": _clock(visit.time_s)}


def _visit(visit: NamedVisit, contacts: Mapping[str, Request]) -> dict[str, Any]:
    """With the properties of a drive, so that both fit into one table."""
    return {
        "vehicle": visit.vehicle,
        "passengers": visit.aboard,
        "distance_m": 0,
        "departure": _clock(visit.leave_s),
        "arrival": _clock(visit.time_s),
        "name": visit.name,
        "dropoffs": [row.request for row in visit.dropoffs],
        "pickups": [row.request for row in visit.pickups],
        "boarding": [_rider(row, contacts.get(row.request)) for row in visit.pickups],
        "charge_until": _clock(visit.charge_until_s),
        "range_m": visit.range_m,
    }


def _rider(row: PassengerRow, contact: Request | None) -> dict[str, Any]:
    names = ("request", "party", "wheelchairs", "destination", "train", "makes_connection")
    promise = None if row.promised_from_s is None else [_clock(row.promised_from_s), _clock(row.promised_until_s)]
    personal = {} if contact is None else {"name": contact.name, "phone": contact.phone}
    return {name: getattr(row, name) for name in names} | {"promised": promise} | personal


def _clock(time_s: int | None) -> str | None:
    return None if time_s is None else clock(time_s, exact=True)


def _feature(geometry: str, coordinates: Any, **properties: Any) -> _Feature:
    return {"type": "Feature", "geometry": {"type": geometry, "coordinates": coordinates}, "properties": properties}
