"""What OpenStreetMap tags mean for a public minibus, and for the picture."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from fmt_desktop._roads.roadmap import Kind

Tags = Mapping[str, str]

# The most specific mode that is tagged decides. It runs a public service, so it may go where buses may.
_MODES = ("share_taxi", "minibus", "bus", "psv", "motorcar", "motor_vehicle", "vehicle")
_PUBLIC_MODES = _MODES[:4]
_ADMITS = {"yes", "designated", "official", "permissive", "destination", "customers", "public", "psv", "bus"}
_REFUSES = {"no", "private", "agricultural", "forestry", "delivery", "emergency", "military", "permit", "residents"}
_SIZE = {"maxwidth": 2.1, "maxheight": 2.6, "maxweight": 3.5}  # metres and tonnes

# Driving speeds in km/h where no limit is tagged.
_CLASSES = {
    "motorway": (Kind.MOTORWAY, 90),
    "motorway_link": (Kind.PRIMARY, 45),
    "trunk": (Kind.MOTORWAY, 80),
    "trunk_link": (Kind.PRIMARY, 40),
    "primary": (Kind.PRIMARY, 60),
    "primary_link": (Kind.SECONDARY, 30),
    "secondary": (Kind.SECONDARY, 50),
    "secondary_link": (Kind.TERTIARY, 25),
    "tertiary": (Kind.TERTIARY, 40),
    "tertiary_link": (Kind.STREET, 20),
    "busway": (Kind.STREET, 30),
    "unclassified": (Kind.STREET, 25),
    "residential": (Kind.STREET, 25),
    "road": (Kind.STREET, 20),
    "living_street": (Kind.STREET, 10),
    "service": (Kind.SERVICE, 15),
}
_BY_PERMISSION = {"pedestrian": (Kind.SERVICE, 10), "track": (Kind.SERVICE, 10)}
_SHARE_OF_LIMIT = 0.8  # traffic, bends and side roads keep the average under the limit
_TOP_SPEED = 90
_UNPAVED_SPEED = 20
_UNPAVED = {"unpaved", "gravel", "dirt", "earth", "ground", "grass", "mud", "sand", "pebblestone"}
_NAMED_LIMITS = {
    "walk": 7,
    "living_street": 10,
    "urban": 50,
    "rural": 90,
    "nsl_single": 96,
    "nsl_dual": 112,
    "motorway": 120,
    "none": 130,
}
_PASSABLE_BARRIERS = {
    *("no", "entrance", "gate", "lift_gate", "swing_gate", "sliding_gate", "sally_port", "arch"),
    *("toll_booth", "border_control", "cattle_grid", "height_restrictor"),
}


@dataclass(frozen=True)
class Driving:
    kind: Kind
    forward_kmh: int
    backward_kmh: int


def driving(tags: Tags) -> Driving | None:
    """How a way is driven, or None if it cannot be."""
    highway = tags.get("highway", "")
    road_class = _CLASSES.get(highway)
    if road_class is None and any(_verdict(tags.get(mode)) for mode in _MODES[:-1]):
        road_class = _BY_PERMISSION.get(highway)
    if road_class is None or tags.get("area") == "yes" or tags.get("service") == "emergency_access":
        return None
    if _too_small(tags):
        return None
    kind, usual_kmh = road_class
    forward, backward = (
        _speed(tags, direction, usual_kmh) if allowed and _access(tags, direction) is not False else 0
        for direction, allowed in zip(("forward", "backward"), _directions(tags), strict=True)
    )
    return Driving(kind, forward, backward) if forward or backward else None


def blocks(tags: Tags) -> bool:
    """Whether a node is a barrier that the minibus cannot pass."""
    barrier = tags.get("barrier")
    if barrier is None:
        return False
    if _too_small(tags):
        return True
    if (admitted := _access(tags)) is not None:
        return not admitted
    if barrier == "kerb":
        return tags.get("kerb") == "raised"
    return tags.get("locked") == "yes" or (barrier not in _PASSABLE_BARRIERS and tags.get("bollard") != "rising")


def restriction(tags: Tags) -> str | None:
    """A turn restriction's value, such as no_left_turn, if it binds the minibus."""
    if not {mode.strip() for mode in tags.get("except", "").split(";")}.isdisjoint(_MODES):
        return None
    value = _most_specific(tags, "restriction", _MODES) or ""
    return value if value.startswith(("no_", "only_")) and not value.endswith("_on_red") else None


def _most_specific(tags: Tags, key: str, modes: tuple[str, ...]) -> str | None:
    return next((tags[name] for name in (*(f"{key}:{mode}" for mode in modes), key) if name in tags), None)


def _verdict(value: str | None) -> bool | None:
    values = {part.strip() for part in (value or "").split(";")}
    return True if values & _ADMITS else False if values & _REFUSES else None


def _access(tags: Tags, direction: str = "") -> bool | None:
    for mode in (*_MODES, "access"):
        verdict = _verdict(tags.get(f"{mode}:{direction}") or tags.get(mode))
        if verdict is not None:
            return verdict
    return None


def _directions(tags: Tags) -> tuple[bool, bool]:
    oneway = _most_specific(tags, "oneway", _MODES)
    if oneway is None and (tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"):
        oneway = "yes"
    if any(tags.get(key) == "opposite_lane" for key in ("busway", "busway:left", "busway:right")):
        return True, True
    if oneway == "reversible":
        return False, False
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def _speed(tags: Tags, direction: str, usual_kmh: int) -> int:
    limit = _speed_limit(tags.get(f"maxspeed:{direction}") or _most_specific(tags, "maxspeed", _PUBLIC_MODES) or "")
    speed = usual_kmh if limit is None else limit * _SHARE_OF_LIMIT
    return max(3, round(min(speed, _UNPAVED_SPEED if tags.get("surface") in _UNPAVED else _TOP_SPEED)))


def _speed_limit(text: str) -> float | None:
    if match := re.match(r"(?:[A-Z]{2}:zone:?)?(\d{1,3}(?:\.\d+)?)\s*(mph)?", text):
        return float(match[1]) * (1.609 if match[2] else 1) or None
    return _NAMED_LIMITS.get(text.rpartition(":")[2])


def _too_small(tags: Tags) -> bool:
    for key, size in _SIZE.items():
        text = tags.get(key, "")
        if match := re.fullmatch(r"(\d+(?:\.\d+)?)\s*[mt]?", text):
            limit = float(match[1])
        elif match := re.fullmatch(r"(\d+)'\s*(?:(\d+)\")?", text):
            limit = int(match[1]) * 0.3048 + int(match[2] or 0) * 0.0254
        else:
            continue
        if 0 < limit < size:
            return True
    return False


def line_kind(tags: Tags) -> Kind | None:
    """How to draw a way that is not driven on."""
    if tags.get("tunnel", "no") != "no" or tags.get("area") == "yes":
        return None
    if tags.get("railway") in ("rail", "light_rail", "narrow_gauge", "subway", "tram"):
        return Kind.RAIL
    if tags.get("waterway") in ("river", "canal") or tags.get("natural") == "coastline":
        return Kind.RIVER
    if tags.get("waterway") == "stream":
        return Kind.STREAM
    if tags.get("highway") in _CLASSES or tags.get("highway") in _BY_PERMISSION:
        return Kind.CLOSED_ROAD
    if tags.get("highway") in ("footway", "path", "cycleway") and "footway" not in tags:
        return Kind.PATH
    return None


def area_kind(tags: Tags) -> Kind | None:
    landuse, natural = tags.get("landuse"), tags.get("natural")
    if tags.get("building", "no") != "no":
        return Kind.BUILDING
    if natural == "water" or landuse in ("reservoir", "basin") or tags.get("waterway") in ("riverbank", "dock"):
        return Kind.WATER
    if landuse == "forest" or natural == "wood":
        return Kind.WOOD
    if (
        landuse in ("grass", "meadow", "recreation_ground", "village_green", "cemetery", "allotments", "vineyard")
        or natural in ("scrub", "heath", "grassland", "wetland")
        or tags.get("leisure") in ("park", "garden", "pitch", "golf_course", "playground")
    ):
        return Kind.GREEN
    return Kind.BUILT_UP if landuse in ("residential", "commercial", "retail", "industrial") else None


def place_kind(tags: Tags) -> str | None:
    if tags.get("highway") == "bus_stop" or (tags.get("public_transport") == "platform" and tags.get("bus") == "yes"):
        return "stop"
    if "name" not in tags:
        return None
    if tags.get("railway") in ("station", "halt"):
        return "station"
    place = tags.get("place")
    if place in ("city", "town"):
        return "town"
    if place in ("village", "suburb"):
        return "village"
    return "quarter" if place in ("hamlet", "quarter", "neighbourhood") else None
