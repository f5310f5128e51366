"""However a table is saved, it gives what the clean one gives."""

import json
import unicodedata
from datetime import datetime, time

import pytest

from fmt_desktop._scenario.model import Scenario, Stop
from fmt_desktop._tables.files.text import decode
from tests.tables.desk import ods, read, said, values, xlsx

CLEAN = "id,name,lat,lon\n007,Mühle,47.21,9.52\nS2,Café Post,47.225,9.5\n"
STOPS = [Stop(id="007", name="Mühle", lat=47.21, lon=9.52), Stop(id="S2", name="Café Post", lat=47.225, lon=9.5)]
CELLS = [["id", "name", "lat", "lon"], *([s.id, s.name, s.lat, s.lon] for s in STOPS)]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
POINTS = [
    {"type": "Feature", "id": s.id, "properties": {"name": s.name}, "geometry": {"type": "Point", "coordinates": xy}}
    for s in STOPS
    for xy in [[s.lon, s.lat, 450]]
]

FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("cp1252", "mac-roman", "cp850")},
    "one stray byte": CLEAN.encode().replace("é".encode(), b"\xe9"),
    "separate accents": unicodedata.normalize("NFD", CLEAN),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": SEMICOLONS,
    "separator line": "sep=;\n" + SEMICOLONS,
    "spaces and capitals": CLEAN.replace("id,name,lat,lon", "ID ,Name,LAT,Lon").replace(",", " ,\xa0 "),
    "quotes after spaces": CLEAN.replace(",Mühle", ', "Mühle"'),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "title": "Stops, as of May\nExported by:,Ann\n\n" + CLEAN,
    "more columns": "zone," + CLEAN.replace("\n0", "\n1,0").replace("\nS", "\n1,S"),
    "comment under no title": CLEAN.replace("lon\n", "lon,\n").replace("9.52\n", "9.52,moved\n"),
    "chat fence": f"```csv\n{CLEAN}```\n",
    "text formula": CLEAN.replace("007", '="007"'),
    "GTFS names": CLEAN.replace("id,name,lat,lon", "stop_id,stop_name,stop_lat,stop_lon"),
    "degrees and minutes": CLEAN.replace("47.21,9.52", "47°12'36\"N,9.52 E"),
    "one column for the place": 'id,name,Coordinates\n007,Mühle,"47.21, 9.52"\nS2,Café Post,"47.225, 9.5"',
    "no header": CLEAN.partition("\n")[2],
    "XLSX": xlsx(Notes=[["Read me"]], Stops=[["Our stops"], [], *CELLS]),
    "ODS": ods(CELLS),
    "GeoJSON": json.dumps({"type": "FeatureCollection", "features": POINTS}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_stops(form):
    reading = read(FORMS[form], "stop")
    assert list(reading.scenario.stops) == STOPS
    assert not reading.faults


@pytest.mark.parametrize(
    ("page", "text", "local"),
    [
        ("cp1250", "Łódź Główna", ""),
        ("cp1250", "Přerov, Čechova", "přerovčá"),
        ("cp1254", "Kadıköy Çarşı", "ıöçşğ"),  # noqa: RUF001
        ("cp1251", "Вокзальная площадь", ""),
        ("cp1253", "Πλατεία Συντάγματος", "πλατείσυνάγμος"),
        ("cp932", "東京駅八重洲口", "東京駅八重洲口"),
    ],
)
def test_a_code_page_is_told_by_its_words_and_the_names_on_the_map(page, text, local):
    assert decode(f"S1,{text},1,2".encode(page), "", frozenset(local))[:2] == (f"S1,{text},1,2", page)


def test_a_guessed_code_page_is_named_and_can_be_overruled():
    data = "id,name,lat,lon\nS1,Přerov,47.2,9.5".encode("cp1250")
    assert "Western European (cp1252), which gives “Pøerov”" in said(read(data))
    assert values(read(data, code_page="cp1250"), "name") == ["Přerov"]


def test_spreadsheet_times_in_every_cell_format():
    midnight = (datetime(2026, 12, 21), "yyyy-mm-dd hh:mm")
    times = [
        (time(7, 5), "h:mm"),
        (1 + 10 / 1440, "[h]:mm"),
        (1 + 10 / 1440, "h:mm"),
        (46377.5, "d/m/y h:mm"),
        midnight,
    ]
    reading = read(xlsx(A=[["stop", "time"], *([7, cell] for cell in times)]))
    assert values(reading, "time_s") == [25_500, 87_000, 87_000, 43_200, 0]
    assert set(values(reading, "stop")) == {"007"}
    times = [("time", "time-value", "PT07H05M00S"), ("date", "date-value", "2026-12-21T07:06:00")]
    assert values(read(ods([["stop", "time"], *(["S2", cell] for cell in times)])), "time_s") == [25_500, 25_560]


@pytest.mark.parametrize(
    ("header", "kind"),
    [("id,name,lat,lon", "stop"), ("id,lat,lon,seats", "vehicle"), ("id,stop", "request"), ("lat,lon,pax", "request")],
)
def test_the_kind_is_told_by_the_columns(header, kind):
    assert read(header).kind == kind


@pytest.mark.parametrize(
    ("title", "cell", "km"), [("Range", "30,5", 30.5), ("Range (miles)", "10", 16.093), ("range_m", "1 200", 1.2)]
)
def test_a_range_is_taken_in_its_unit(title, cell, km):
    assert values(read(f"id;lat;lon;{title}\nV1;47,2;9,5;{cell}", "vehicle"), "range_km") == [km]


def polygon(*corners):
    return {"type": "Polygon", "coordinates": [[*corners, corners[0]]]}


def test_a_zone_is_the_largest_outline_of_the_areas_that_touch():
    halves = polygon([9.5, 47.2], [9.6, 47.2], [9.6, 47.3]), polygon([9.5, 47.2], [9.6, 47.3], [9.5, 47.3])
    island = polygon([9.7, 47.2], [9.71, 47.2], [9.71, 47.21])
    reading = read(json.dumps({"type": "GeometryCollection", "geometries": [*halves, island]}))
    assert {(p.lon, p.lat) for p in reading.scenario.zone} == {(9.5, 47.2), (9.6, 47.2), (9.6, 47.3), (9.5, 47.3)}
    assert "Of 2 separate areas" in said(reading)


def test_a_swapped_zone_is_asked_about():
    text = json.dumps(polygon([47.2, 9.5], [47.2, 9.6], [47.3, 9.6]))
    assert read(text).question.choice == "swap"
    assert {point.lat for point in read(text, swap=True).scenario.zone} == {47.2, 47.3}


def test_geojson_in_a_national_grid():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2056"}}
    (stop,) = read(
        json.dumps({"type": "Point", "coordinates": [2600000, 1200000], "crs": crs}), "stop", Scenario()
    ).items.values()
    assert (stop.lat, stop.lon) == pytest.approx((46.9511, 7.4386), abs=1e-4)
