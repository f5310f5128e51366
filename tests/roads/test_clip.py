import random

import osmium
import pytest

from fmt_desktop._errors import UserError
from fmt_desktop._planning.road_access import access_of
from fmt_desktop._roads.bounds import widened
from fmt_desktop._roads.osm.blocks import Block, frames
from fmt_desktop._roads.osm.clip import cut
from fmt_desktop._roads.osm.map_import import import_map
from fmt_desktop._roads.osm.overview import read_overview
from fmt_desktop._roads.roadmap import Kind
from fmt_desktop._scenario.edits import station_at
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.values import Point
from tests.roads.region import WESTHEIM, write_region


def around(lat, lon, metres=1500):
    return widened((lon, lat, lon, lat), metres)


CLIP = around(*WESTHEIM)


@pytest.mark.parametrize(
    "options",
    [
        {"form": "pbf"},
        {"form": "pbf", "first_id": 9 * 10**9, "id_step": 10**6, "filler": 9000},
        {"form": "pbf,pbf_dense_nodes=false"},
        {"form": "pbf,pbf_compression=none"},
        {"form": "osm"},
        {"form": "osm.gz"},
        {"form": "osm.bz2"},
    ],
)
def test_a_clip_has_all_of_its_area_in_every_form(tmp_path, options):
    road_map = import_map(write_region(tmp_path / "region", **options), CLIP)
    assert [place.name for place in road_map.about.places if place.kind == "station"] == ["Westheim"]
    assert sum(place.kind == "stop" for place in road_map.about.places) == 4
    assert road_map.about.bounds == (9.0, 47.004, 9.032, 47.028)
    assert len(road_map.roads) == 7 * 8 + 9 * 6
    assert len(road_map.about.forbidden_turns) == 4
    assert sorted(road_map.scenery.index["kind"]) == [Kind.WOOD, Kind.BUILDING]


def test_only_the_area_reaches_the_reader(tmp_path):
    shares = []
    cut(write_region(tmp_path / "region.pbf", filler=20_000), CLIP, tmp_path / "part.pbf", shares.append)
    kinds = [item.type_str() for item in osmium.FileProcessor(tmp_path / "part.pbf")]
    assert kinds.count("n") < 500
    assert (kinds.count("w"), kinds.count("r")) == (7 + 9 + 3, 2)
    assert shares == sorted(shares) and len(set(shares)) > 4


def test_the_overview_names_each_station_once(tmp_path):
    places, dots = read_overview(write_region(tmp_path / "region.osm"), tmp_path, lambda _: None)
    found = [(place.kind, place.name) for place in places]
    assert found == [("station", "Westheim"), ("village", "Westheim"), ("station", "Ostdorf")]
    assert dots.min(axis=0).tolist() == [9, 47]


def test_an_area_without_roads_is_refused(tmp_path):
    with pytest.raises(UserError, match="no roads that a minibus can drive in the chosen area"):
        import_map(write_region(tmp_path / "region.pbf"), around(10, 10))


@pytest.mark.parametrize("spoil", [lambda data: data[:-40], lambda data: data[:3], lambda _: b"", lambda _: b"id,lat"])
def test_a_file_that_is_cut_short_or_no_extract_is_refused(tmp_path, spoil):
    path = write_region(tmp_path / "region.pbf")
    path.write_bytes(spoil(path.read_bytes()))
    for read in (lambda: import_map(path, CLIP), lambda: read_overview(path, tmp_path, lambda _: None)):
        with pytest.raises(UserError, match=r"region\.pbf: is not a whole OpenStreetMap extract"):
            read()


def test_damage_inside_a_block_gives_a_map_or_a_refusal(tmp_path):
    path = write_region(tmp_path / "region.pbf", "pbf,pbf_compression=none")
    whole, chance, refusals = path.read_bytes(), random.Random(1), []
    for _ in range(40):
        data = bytearray(whole)
        data[chance.randrange(len(data))] = chance.randrange(256)
        path.write_bytes(data)
        try:
            assert len(import_map(path, CLIP).roads)
        except UserError as error:
            refusals.append(str(error))
    assert refusals and all(text.startswith(str(path)) for text in refusals)


@pytest.mark.parametrize("name", ["helsinki.osm.pbf", "sao_paulo.osm.pbf"])
def test_the_scan_agrees_with_osmium_on_real_ways(shared, name):
    path, scanned = shared / "maps" / name, []
    with path.open("rb") as file:
        for block in (Block(frame) for frame in frames(file) if not frame.is_header):
            if "way" in block.kinds:
                scanned += zip(*(ids.tolist() for ids in block.members("way")[1:]), strict=True)
    assert scanned == [(way.id, node.ref) for way in osmium.FileProcessor(path, osmium.osm.WAY) for node in way.nodes]


@pytest.mark.parametrize(
    ("name", "station"),
    [
        ("liechtenstein.osm.pbf", "Nendeln"),
        ("newport.osm.pbf", "Newport"),
        ("sao_paulo.osm.pbf", "Brás"),
        ("north_bayreuth.osm.gz", "Bindlach"),
        ("helsinki.osm.pbf", "Helsinki"),
    ],
)
def test_real_extracts_give_their_station_and_its_streets(shared, tmp_path, name, station):
    path = shared / "maps" / name
    places, _ = read_overview(path, tmp_path, lambda _: None)
    (place,) = (place for place in places if (place.kind, place.name) == ("station", station))
    road_map = import_map(path, around(place.lat, place.lon, 600), folder=tmp_path)
    assert len(road_map.roads) > 30
    own = station_at(road_map, Point(lat=place.lat, lon=place.lon))
    assert own.name == station
    assert not access_of(Scenario(road_map=road_map, station=own)).off_road
