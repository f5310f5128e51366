"""A small scenario, and ways to read a table into it."""

import io
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter

from fmt_desktop._scenario.model import Scenario, Stop
from fmt_desktop._scenario.stations import Station, Train
from fmt_desktop._scenario.trains import parse_trains
from fmt_desktop._tables.files.grid import Source
from fmt_desktop._tables.reader import open_table, read_table
from fmt_desktop._tables.reading import Choices

TOWN = Scenario(
    station=Station(lat=47.2, lon=9.54),
    stops=(Stop(id="007", name="Post", lat=47.21, lon=9.52), Stop(id="S2", name="Mühle", lat=47.22, lon=9.53)),
)
TRAINS = (
    *parse_trains("8:10/8:12 S2 to Buchs, 8:12 S3 to Feldkirch, 8:40/8:42 S2 to Buchs, 17:30 RE to Chur, 24:10 S2"),
    Train(id="4711", name="Railjet from Wien", arrival_s=18 * 3600),
)
RAIL_TOWN = TOWN.changed(
    station=TOWN.station.changed(name="Nendeln", trains=TRAINS),
    other_stations=[Station(id="ST1", name="Schaanwald", lat=47.215, lon=9.57, platform_walk_min=5)],
)


def read(data, kind=None, scenario=TOWN, name="table.csv", **choices):
    source = Source(name, data.encode() if isinstance(data, str) else data)
    return read_table(open_table(source, scenario, choices.get("code_page", "")), scenario, Choices(kind, **choices))


def values(reading, attribute):
    return [getattr(item, attribute) for item in reading.items.values()]


def said(reading):
    return "\n".join(note.text for note in [*reading.notes, *reading.by_row()])


def xlsx(**sheets):
    """A cell may be a value with its number format."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    value, form = cell if isinstance(cell, tuple) else (cell, "General")
                    page.write(down, across, value, book.add_format({"num_format": form}))
    return data.getvalue()


def ods(rows, more=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        kind, attribute, value = value if isinstance(value, tuple) else ("float", "value", value)
        return f'<table:table-cell office:value-type="{kind}" office:{attribute}="{value}"/>'

    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    table = f'<office:spreadsheet><table:table table:name="Sheet1">{body}{more}</table:table></office:spreadsheet>'
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        content = f"<office:document-content {spaces}><office:body>{table}</office:body></office:document-content>"
        archive.writestr("content.xml", content)
    return data.getvalue()
