"""Read an OpenStreetMap extract into a map."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import osmium
import shapely

from fmt_desktop._errors import UserError
from fmt_desktop._roads.bounds import WORLD, Bounds
from fmt_desktop._roads.osm import tags as osm_tags
from fmt_desktop._roads.osm.clip import cut
from fmt_desktop._roads.osm.extract import Progress, by_blocks, extract_errors, open_extract
from fmt_desktop._roads.osm.network import Network, Restriction, Streets, Way
from fmt_desktop._roads.osm.places import Places
from fmt_desktop._roads.roadmap import UNITS_PER_DEGREE, About, Kind, RoadMap, Shapes

CREDIT = "© OpenStreetMap contributors, ODbL"
_AREA_KEYS = ("building", "landuse", "natural", "leisure", "waterway")
_KEYS = (*_AREA_KEYS, "highway", "railway", "barrier", "place", "public_transport", "type")


def import_map(
    path: Path, clip: Bounds | None = None, *, folder: Path | None = None, progress: Progress = lambda _: None
) -> RoadMap:
    """`folder` is for working files, which later imports from the same extract can use again."""
    reader = _Reader(clip or WORLD)
    with extract_errors(path), TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as scratch:
        part = path
        if clip is not None:
            part = Path(scratch, "part.pbf")
            by_blocks(path, folder or part.parent, lambda pbf: cut(pbf, clip, part, lambda done: progress(0.9 * done)))
        reader.read(open_extract(part))
    if not reader.streets.ways:
        raise UserError(f"{path}: has no roads that a minibus can drive{_where(clip) if clip else ''}.")
    network = Network(reader.streets)
    corners = network.shapes.coordinates / UNITS_PER_DEGREE
    bounds = (*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist())
    about = About(
        credit=CREDIT,
        bounds=bounds,
        places=reader.places.all(),
        road_names=network.names,
        forbidden_turns=network.forbidden_turns,
    )
    return RoadMap(about, network.roads, network.shapes, reader.scenery(bounds))


def _where(clip: Bounds) -> str:
    west, south, east, north = clip
    around = f"around latitude {(south + north) / 2:.3f} and longitude {(west + east) / 2:.3f}"
    return f" in the chosen area, {around}. Check those, and that the extract covers them"


class _Reader:
    def __init__(self, clip: Bounds) -> None:
        self.streets = Streets()
        self.places = Places()
        self._west, self._south, self._east, self._north = (round(edge * UNITS_PER_DEGREE) for edge in clip)
        self._lines: list[tuple[np.ndarray, Kind]] = []
        self._areas: list[tuple[shapely.Geometry, Kind]] = []
        self._clip = shapely.box(*clip)
        self._wkb = osmium.geom.WKBFactory()

    def read(self, file: osmium.io.File) -> None:
        # This index, unlike the default, also takes nodes that are not sorted by id.
        objects = osmium.FileProcessor(file).with_locations("flex_mem").with_areas(osmium.filter.KeyFilter(*_AREA_KEYS))
        for item in objects.with_filter(osmium.filter.KeyFilter(*_KEYS)):
            if isinstance(item, osmium.osm.Node):
                self._node(item)
            elif isinstance(item, osmium.osm.Way):
                self._way(item)
            elif isinstance(item, osmium.osm.Area):
                self._area(item)
            elif isinstance(item, osmium.osm.Relation):
                self._relation(item)

    def _inside(self, location: osmium.osm.Location) -> bool:
        return self._west <= location.x <= self._east and self._south <= location.y <= self._north

    def _node(self, node: osmium.osm.Node) -> None:
        if not self._inside(node.location):
            return
        tags = dict(node.tags)
        if osm_tags.blocks(tags):
            self.streets.barriers.add(node.id)
        if tags.get("highway") == "traffic_signals":
            self.streets.signals.add(node.id)
        self.places.add(node, tags)

    def _way(self, way: osmium.osm.Way) -> None:
        if not any(key in way.tags for key in ("highway", "railway", "waterway", "natural")):
            return
        tags = dict(way.tags)
        if driving := osm_tags.driving(tags):
            name = tags.get("name") or tags.get("ref", "")
            self.streets.ways += (Way(way.id, name, driving, *stretch) for stretch in self._stretches(way))
        elif (kind := osm_tags.line_kind(tags)) is not None:
            self._lines += ((coordinates, kind) for _, coordinates in self._stretches(way))

    def _stretches(self, way: osmium.osm.Way) -> Iterator[tuple[list[int], np.ndarray]]:
        """A missing or clipped node breaks the way: joining across it would invent a road."""
        for inside, run in groupby(way.nodes, key=lambda node: self._inside(node.location)):
            nodes = [node for node, _ in groupby((node.ref, node.x, node.y) for node in run)] if inside else []
            if len(nodes) > 1:
                yield [node[0] for node in nodes], np.array([node[1:] for node in nodes])

    def _area(self, area: osmium.osm.Area) -> None:
        kind = osm_tags.area_kind(dict(area.tags))
        if kind is not None and area.num_rings()[0]:
            outline = shapely.from_wkb(self._wkb.create_multipolygon(area))
            if self._clip.intersects(outline):
                self._areas.append((outline, kind))

    def _relation(self, relation: osmium.osm.Relation) -> None:
        if not relation.tags.get("type", "").startswith("restriction"):  # type: ignore[union-attr]
            return
        value = osm_tags.restriction(dict(relation.tags))
        members = [(member.type, member.role, member.ref) for member in relation.members]
        from_ways, via_nodes, via_ways, to_ways = (
            [ref for kind, role, ref in members if (kind, role) == wanted]
            for wanted in (("w", "from"), ("n", "via"), ("w", "via"), ("w", "to"))
        )
        if value and (via_nodes or via_ways):
            via_node = via_nodes[0] if via_nodes else None
            self.streets.restrictions.append(
                Restriction(value.startswith("only_"), from_ways, via_node, via_ways, to_ways)
            )

    def scenery(self, bounds: Bounds) -> Shapes:
        outlines = shapely.clip_by_rect(np.array([outline for outline, _ in self._areas], object), *_widened(bounds))
        parts, area_of_part = shapely.get_parts(outlines, return_index=True)
        rings, part_of_ring = shapely.get_rings(shapely.orient_polygons(parts), return_index=True)
        points = (shapely.get_coordinates(rings) * UNITS_PER_DEGREE).round()
        lines = np.split(points, np.cumsum(shapely.get_num_coordinates(rings)))[:-1]
        kinds = [self._areas[area][1] for area in area_of_part[part_of_ring]]
        return Shapes.of(lines + [line for line, _ in self._lines], kinds + [kind for _, kind in self._lines])


def _widened(bounds: Bounds) -> Bounds:
    west, south, east, north = bounds
    return west - 1e-4, south - 1e-4, east + 1e-4, north + 1e-4
