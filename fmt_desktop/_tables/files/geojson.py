"""GeoJSON: its points as a table, and its areas as outlines."""

import json
import math
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from fmt_desktop._files import parse_json

Ring = list[tuple[float, float]]  # longitude, latitude
_ToDegrees = Callable[[float, float], tuple[float, float]]
_MOST_PROPERTIES = 500


class Features(NamedTuple):
    rows: list[list[str]]
    """A header, then a row for each feature. One that is no point has its type for a place."""
    rings: list[Ring]
    """The outer ring of each area."""
    has_holes: bool


def read_features(text: str) -> Features:
    """Raises ValueError with the cause."""
    document = parse_json(text.encode())
    if not isinstance(document, dict) or not isinstance(document.get("type"), str):
        raise ValueError("it is JSON, but not GeoJSON")
    to_degrees = _projection_of(document)
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list):
        raise ValueError("its “features” should be a list")
    records, areas = [], []
    for number, feature in enumerate(features, 1):
        try:
            geometry = feature.get("geometry") if feature.get("type") == "Feature" else feature
            areas += [[[to_degrees(*_pair(p)) for p in ring] for ring in area] for area in _areas(geometry)]
            records.append(_record(feature, geometry, to_degrees))
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError, RecursionError) as error:
            raise ValueError(f"feature {number} is not valid GeoJSON") from error
    header = list(dict.fromkeys(name for record in records for name in record))[:_MOST_PROPERTIES]
    rows = [header, *([record.get(name, "") for name in header] for record in records)]
    return Features(rows, [area[0] for area in areas if area], any(len(area) > 1 for area in areas))


def _record(feature: dict[str, Any], geometry: Any, to_degrees: _ToDegrees) -> dict[str, str]:
    kind = geometry["type"] if geometry else "no geometry"
    points = [geometry["coordinates"]] if kind == "Point" else geometry["coordinates"] if kind == "MultiPoint" else []
    lon, lat = map(repr, to_degrees(*_pair(points[0]))) if len(points) == 1 else [_text(kind)] * 2
    given = {"id": feature.get("id")} | (feature.get("properties") or {})
    own = {_text(name): _text(value) for name, value in given.items() if value is not None}
    return {"lat": lat, "lon": lon} | {name: text for name, text in own.items() if name not in ("lat", "lon")}


def _text(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text.encode(errors="replace").decode()  # JSON can spell half a character


def _areas(geometry: Any) -> Iterator[Any]:
    kind = geometry["type"] if geometry else None
    if kind == "GeometryCollection":
        for part in geometry["geometries"]:
            yield from _areas(part)
    elif kind == "MultiPolygon":
        yield from geometry["coordinates"]
    elif kind == "Polygon":
        yield geometry["coordinates"]
    elif kind == "LineString" and len(line := geometry["coordinates"]) > 3 and line[0] == line[-1]:
        yield [line]


def _pair(position: Any) -> tuple[float, float]:
    x, y = map(float, position[:2])
    if not (isinstance(position, list) and math.isfinite(x) and math.isfinite(y)):
        raise ValueError("not a position")
    return x, y


def _projection_of(document: dict[str, Any]) -> _ToDegrees:
    """GIS programs save in a national grid, and name it as GeoJSON once allowed."""
    code = re.search(r"EPSG\W+(?:[\d.]*[:/])?(\d{4,6})\b", str(document.get("crs")), re.IGNORECASE)
    if code is None or code[1] == "4326":
        return lambda x, y: (x, y)
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(int(code[1]), 4326, always_xy=True)
    except ProjError as error:
        raise ValueError(f"its coordinate system EPSG:{code[1]} is not known; save it as WGS 84") from error
    return lambda x, y: _pair([round(degrees, 7) for degrees in transformer.transform(x, y)])
