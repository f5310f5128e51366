"""Good rows come in, and nothing is skipped silently."""

import io
import re
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmt_desktop._errors import UserError
from fmt_desktop._files import unpack
from fmt_desktop._scenario.model import Scenario, Stop
from fmt_desktop._tables import reader
from fmt_desktop._tables.columns.memory import remember
from fmt_desktop._tables.files import grid, workbook
from tests.tables.desk import TOWN, ods, read, said, values, xlsx


def test_bad_rows_are_listed_and_the_good_come_in():
    rows = {
        "R1,S2,,,1": None,
        "R2,,0,0,1": "its place is 0, 0",
        "R3,,51.5,-3,1": "51.5, -3 is outside the area",
        "R1,007,,,1": "the id “R1” is already in row 2",
        "R5,S9,,,1": "stop: no stop or station has the id or name “S9”",
        "R6,S2,,,0": "party: should be at least 1",
        "R7,S2,,,1.5": "party: “1.5” is not a whole number",
        "R8,,47,21,9,52,1": "has 7 cells, but the header has 5",
        ",S2,,,1": "id: has no value",
        'R10,"S2,,,1': "stop: no stop or station has the id or name",
        "R11,,47.2,NaN,1": "lon: “NaN” is not a number",
        "R12,,9.52,47.21,1": "its latitude and longitude seem to be swapped",
        "R13,muhle,,,2": None,
    }
    reading = read("\n".join(["id,stop,lat,lon,party", *rows]))
    assert [(request.id, request.stop) for request in reading.scenario.requests] == [("R1", "S2"), ("R13", "S2")]
    expected = [f"table.csv, row {number}: {cause}" for number, cause in enumerate(rows.values(), 2) if cause]
    assert [note.text[: len(start)] for note, start in zip(reading.by_row(), expected, strict=True)] == expected


def test_a_swap_turns_only_the_rows_that_need_it():
    reading = read("id,lat,lon\nA,9.52,47.21\nB,47.22,9.53", "stop", swap=True)
    assert values(reading, "lat") == [47.21, 47.22]


def test_an_unknown_stop_with_coordinates_comes_in_with_a_remark():
    reading = read("id,stop,lat,lon\nR1,Rathaus,47.2,9.5", "request")
    assert values(reading, "lat") == [47.2]
    assert "row 2: stop: no stop or station has the id or name “Rathaus”, so it waits at its coordinates" in said(
        reading
    )


def test_a_name_that_two_distant_stops_share_is_not_guessed():
    town = TOWN.changed(stops=[*TOWN.stops, Stop(id="S3", name="Post", lat=47.25, lon=9.5)])
    assert "“Post” may be any of the stops 007, S3" in said(read("id,stop\nR1,Post", scenario=town))


def test_thousands_are_not_taken_for_decimals():
    assert "may be in thousands" in said(read('id,lat,lon,range_km\nV1,47.2,9.5,"1,200"'))


@pytest.mark.parametrize(("title", "field"), [("partty", "party"), ("tiem", "time"), ("Pasengers", "party")])
def test_a_misspelt_column_is_pointed_out(title, field):
    assert f"“{title}” is ignored, but looks like {field} misspelt" in said(read(f"id,stop,{title}\nR1,S2,2"))


def test_a_missing_or_doubled_column_is_named():
    assert read("id,name,lat\nS1,Post,47.2", "stop").question.text == "No column is known for the longitude."
    assert "“party (4)” is ignored, since “party” gives party" in said(read("id,stop,party,party\nR1,S2,1,2"))


def test_corrected_columns_are_remembered():
    text = "Wochenplan\nWer;Wo;Köpfe\nAnn;S2;3"
    titles = ["Wer", "Wo", "Köpfe"]
    remember("request", titles, {"Wer": "party", "Wo": "stop"})
    remember("request", titles, {"Wer": "id", "Köpfe": "party"})
    again = read(text.replace("Ann", "Bob"))
    assert (again.kind, values(again, "id"), values(again, "party")) == ("request", ["Bob"], [3])


def test_an_empty_canvas_moves_to_its_first_table():
    scenario = read("id,lat,lon\nS1,-23.5,-46.6", "stop", Scenario()).scenario
    assert (scenario.canvas_centre.lat, scenario.canvas_centre.lon) == (-23.5, -46.6)


def archive(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return data.getvalue()


FLOOD = (
    '<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="16000"'
    ' office:value-type="float" office:value="1"/></table:table-row>'
)
REFUSED = {
    "is empty": b"",
    "not a whole XLSX": xlsx(A=[["id"]])[:-200],
    "not a whole XLSX, XLS": b"\xd0\xcf\x11\xe0" + bytes(range(256)) * 8,
    "a GTFS feed": archive(**{"stop_times.txt": ""}),
    "cannot be read": ods([["id"]], FLOOD),
    "more than the limit of 500 columns": "x," * 600,
    "not a table": b"%PDF-1.7",
    "a web page": "<html><table>",
    "row 2 is not text in the encoding utf-16": "id\nS1".encode("utf-16")[:-1],
    "line 1, column 9: not valid JSON": '{"type":',
    "nested too deeply": '{"a":' * 100_000,
    "not GeoJSON": '{"a": 1}',
    "feature 1 is not valid": '{"type": "Point", "coordinates": [NaN, 1]}',
    "not longitudes and latitudes": '{"type": "Polygon", "coordinates": [[[0,0],[600000,0],[0,200000],[0,0]]]}',
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_no_table_is_refused_with_the_cause(cause):
    with pytest.raises(UserError, match=rf"^table\.csv: .*{cause}"):
        read(REFUSED[cause])


@pytest.mark.parametrize(
    ("module", "limit", "is_workbook"),
    [
        (grid, "MAX_BYTES", False),
        (grid, "MAX_ROWS", False),
        (grid, "MAX_CELLS", True),
        (workbook, "MAX_UNPACKED_BYTES", True),
    ],
)
def test_limits(monkeypatch, module, limit, is_workbook):
    rows = [["id", "stop"], *([f"R{number}", "S2"] for number in range(9))]
    monkeypatch.setattr(module, limit, 8)
    with pytest.raises(UserError, match="the limit of"):
        read(xlsx(A=rows) if is_workbook else "\n".join(map(",".join, rows)))


def with_last_cell(cell):
    """An XLSX workbook in which the last party is that XML."""
    members = unpack(xlsx(A=[["id", "stop", "party"], ["R1", "S2", 2], ["R2", "S2", 99]]))
    sheet = "xl/worksheets/sheet1.xml"
    return archive(**members | {sheet: re.sub('<c r="C3".*?</c>', cell, members[sheet].decode())})


ODS_ERROR_ROW = (
    "<table:table-row>"
    '<table:table-cell office:value-type="string"><text:p>R2</text:p></table:table-cell>'
    '<table:table-cell office:value-type="string"><text:p>S2</text:p></table:table-cell>'
    '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value=""'
    ' calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell></table:table-row>'
)
FAULTY_CELLS = {
    "#N/A": with_last_cell('<c r="C3" s="0" t="e"><f aca="false">NA()</f><v>#N/A</v></c>'),
    "#REF!": with_last_cell('<c r="C3" t="e"><v>#REF!</v></c>'),
    "#SPILL!": with_last_cell('<c r="C3" t="e"><v>#SPILL!</v></c>'),
    "=1+1": with_last_cell('<c r="C3"><f>1+1</f><v /></c>'),
    "#DIV/0!": ods([["id", "stop", "party"], ["R1", "S2", 2]], ODS_ERROR_ROW),
}


@pytest.mark.parametrize("shown", FAULTY_CELLS)
def test_an_error_or_uncalculated_formula_is_listed_and_takes_no_default(shown):
    reading = read(FAULTY_CELLS[shown], "request")
    assert values(reading, "id") == ["R1"]
    assert f"row 3: party: “{shown}” is not a number" in said(reading)


@pytest.mark.parametrize(
    ("cell", "party"), [('<c r="C3"><f>1+2</f><v>3</v></c>', 3), ('<c r="C3" t="str"><f>""</f><v></v></c>', 1)]
)
def test_a_calculated_formula_gives_its_result(cell, party):
    assert values(read(with_last_cell(cell), "request"), "party") == [2, party]


def test_more_rows_than_a_scenario_holds(monkeypatch):
    monkeypatch.setitem(reader._MOST, "request", 1)
    with pytest.raises(UserError, match="has 2 requests; the limit is 1"):
        read("id,stop\nR1,S2\nR2,S2")


TITLES = "id name stop lat lon position time booked date party status seats range_km breaks held_route pinned_to x"
CELLS = st.one_of(
    st.sampled_from(["", "S2", "47.21", "9.52", "1e999", "-1", "7:05", "1/2/2026 7:05", "0001-01-01 0:00+23:59", '"']),
    st.sampled_from(["9999-12-31 23:59 -12", "9:00-8:00", "²", "٣", "47° 1' N", "1e308", "4e8", "cancel", "1,2"]),
    st.text(max_size=6),
)


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(TITLES.split()), max_size=4),
    st.lists(st.lists(CELLS, max_size=4), max_size=4),
    st.sampled_from(["stop", "vehicle", "request"]),
)
def test_every_row_of_any_table_is_accounted_for(titles, rows, kind):
    lines = [["lat", "lon", *titles], *(["47.21", "9.52", *row] for row in rows)]
    reading = read("\n".join(map(";".join, lines)).encode(errors="replace"), kind)
    accounted = [*reading.items, *reading.faults, *reading.passed_over]
    assert reading.question or sorted(accounted) == [row.number for row in reading.rows]


def test_half_a_character_in_geojson_can_be_printed():
    assert "is not one point, but “P?lygon”" in said(read(r'{"type": "P\ud800lygon"}', "stop"))
