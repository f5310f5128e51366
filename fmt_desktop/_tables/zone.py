"""A service zone from the areas of a GeoJSON file."""

import shapely

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.values import Point
from fmt_desktop._tables.files.grid import Book
from fmt_desktop._tables.lookup.area import Area
from fmt_desktop._tables.reading import Note, Reading

_MOST_CORNERS = 5_000


def read_zone(book: Book, scenario: Scenario, swap: bool) -> Reading:
    """Areas that touch are joined. A zone is one outline, so of those that lie apart it is the largest."""
    features, area, reading = book.features, Area(scenario), Reading(book, "zone")
    rings = [ring for ring in features.rings if len(ring) > 3] if features else []
    if any(max(map(abs, corner)) > 180 for ring in rings for corner in ring):
        raise UserError(f"{book.name}: its coordinates are not longitudes and latitudes. Save it as WGS 84.")
    outlines = shapely.make_valid([shapely.Polygon(ring) for ring in rings], method="structure", keep_collapsed=False)
    parts = [part for part in shapely.get_parts(shapely.union_all(outlines)) if part.area]
    if features is None or not parts:
        raise UserError(f"{book.name}: has no area. A zone comes from a GeoJSON file with a polygon.")
    near = [part for part in parts if area.meets(part)]
    if not near or not area.is_known:
        reading.open_choices.add("swap")
        turned = [part for part in shapely.transform(parts, lambda points: points[:, ::-1]) if area.meets(part)]
        if not near and not turned:
            raise UserError(f"{book.name}: its area lies outside the {'map' if scenario.road_map else 'scenario'}.")
        if not near and not swap:
            reading.question = Note("Its latitudes and longitudes seem to be swapped.", "swap")
            return reading
        near = turned if swap and turned else near
    outline = shapely.Polygon(max(near, key=lambda part: part.area).exterior)
    if len(parts) > 1:
        reading.notes.append(Note(f"Of {len(parts):,} separate areas, the largest that is in reach is taken."))
    if features.has_holes:
        reading.notes.append(Note("Holes in the area are filled."))
    tolerance = 1e-5
    if len(outline.exterior.coords) > _MOST_CORNERS:
        reading.notes.append(Note(f"The outline is smoothed to at most {_MOST_CORNERS:,} corners."))
    while len(outline.exterior.coords) > _MOST_CORNERS:
        outline, tolerance = outline.simplify(tolerance), 2 * tolerance
    fields: dict[str, object] = {"zone": [Point(lat=lat, lon=lon) for lon, lat in outline.exterior.coords[:-1]]}
    if not area.is_known:
        fields["canvas_centre"] = Point(lat=outline.centroid.y, lon=outline.centroid.x)
    reading.scenario = scenario.changed(**fields)
    return reading
