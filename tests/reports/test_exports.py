import csv
import io
import json
import zipfile

import pytest
from PySide6.QtGui import QImage

from fmt_desktop._reports.export import export
from fmt_desktop._scenario.model import Request
from tests.reports.outcomes import pdf_text, workbook
from tests.towns import at, riders, sketch, solved, stop, vehicle

MARKUP, FORMULA = "<b>A&B</b>", "=1+1"


@pytest.fixture
def outcome(qapp):
    stops = [stop("S1", 2000, name=MARKUP), stop("S2", 1000, name=FORMULA)]
    requests = [*riders(R1="S1", R2="S2"), Request(id="Crowd", stop="S1", party=9)]
    return solved(sketch(stops, [vehicle("V1", 3000)], requests))[1]


def test_the_report_has_every_part_and_names_as_typed(outcome):
    text = pdf_text(export("report", outcome))
    for part in (
        MARKUP,
        FORMULA,
        "Mean time 5.0 min",
        "Wait and ride",
        "9 passengers refused",
        "fits no vehicle",
        "Assumptions",
    ):
        assert part in text


def test_a_drivers_sheet_lists_the_pickups_in_order(outcome):
    text = pdf_text(export("sheets", outcome))
    assert text.index("Vehicle V1") < text.index(f"07:01 {MARKUP}") < text.index(f"07:03 {FORMULA}")


def test_csv_never_holds_a_formula(outcome):
    rows = list(csv.DictReader(io.StringIO(export("passengers", outcome).decode("utf-8-sig"))))
    assert [(row["Place"], row["Total (min)"]) for row in rows[:2]] == [(MARKUP, "5.0"), (f"'{FORMULA}", "5.0")]


def test_the_workbook_holds_text_as_text(outcome):
    with zipfile.ZipFile(io.BytesIO(export("workbook", outcome))) as book:
        sheets = [book.read(name) for name in book.namelist() if "worksheets/sheet" in name]
        assert f"<t>{FORMULA}</t>" in book.read("xl/sharedStrings.xml").decode()
    assert len(sheets) == 6 and not any(b"<f>" in sheet for sheet in sheets)


def test_the_first_version_s_sheets_columns_and_figures_keep_their_places(outcome):
    book = workbook(outcome)
    assert list(book)[:4] == ["Figures", "Passengers", "Routes", "Violations"]
    assert ",".join(row["Figure"] for row in book["Figures"]).startswith(
        "Carried,Unserved,Total time,Mean time,95th percentile,Longest,Vehicles used,Seat use,Driven,"
    )
    assert export("passengers", outcome).decode("utf-8-sig").splitlines()[0] == (
        "Request,Place,Party,Vehicle,Pickup,Wait (min),Ride (min),Total (min),Direct (min),Transit (min),Saved (min),"
        "Why unserved,Today's way"
    )


def test_geojson_is_longitude_first_and_ends_at_the_station(outcome):
    route, *points = json.loads(export("geojson", outcome))["features"]
    assert route["geometry"]["coordinates"][-1] == pytest.approx([at(0)["lon"], at(0)["lat"]], abs=1e-6)
    assert [point["properties"]["name"] for point in points] == [MARKUP, FORMULA, "Station"]


def test_the_map_shows_the_route_in_its_colour(outcome):
    image = QImage.fromData(export("map", outcome))
    column = [image.pixelColor(image.width() // 2 + 13, y).name() for y in range(image.height())]
    assert "#0072b2" in column
