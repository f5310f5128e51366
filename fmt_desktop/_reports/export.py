"""A plan as the bytes of a file."""

from operator import itemgetter

from PySide6.QtCore import QBuffer

from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.map_image import map_image
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.geojson import routes_geojson
from fmt_desktop._reports.report import report_pdf
from fmt_desktop._reports.sheets import sheets_pdf
from fmt_desktop._tables import columns
from fmt_desktop._tables.columns import Column, Form
from fmt_desktop._tables.export import Sheet, to_csv, to_xlsx


def export(name: str, outcome: Outcome) -> bytes:
    """`name` is one of FORMATS."""
    makers = {"report": report_pdf, "sheets": sheets_pdf, "map": map_png, "geojson": routes_geojson}
    if name in makers:
        return makers[name](outcome)
    sheets = _sheets(outcome)
    return to_xlsx(sheets.values()) if name == "workbook" else to_csv(sheets[name])


def map_png(outcome: Outcome) -> bytes:
    picture, buffer = Picture(Layout(outcome.scenario), outcome), QBuffer()
    map_image(Camera(1280, 900).fitted(picture.extent(), 60), picture, LIGHT, 2).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _sheets(outcome: Outcome) -> dict[str, Sheet]:
    report = outcome.report
    figures = [(figure.name, figure.value(report.figures), figure.unit.strip()) for figure in columns.FIGURES]
    value = Column("Value", itemgetter(1), Form(str, lambda number: round(number, 2)))
    return {
        "figures": Sheet("Figures", (Column("Figure", itemgetter(0)), value, Column("Unit", itemgetter(2))), figures),
        "passengers": Sheet("Passengers", columns.PASSENGERS, report.passengers),
        "routes": Sheet("Routes", columns.ROUTES, report.vehicles),
        "violations": Sheet("Violations", columns.VIOLATIONS, report.violations),
    }
