"""A plan as the bytes of a file."""

from collections.abc import Sequence
from operator import itemgetter

from PySide6.QtCore import QBuffer

from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.map_image import map_image
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._drawing.waits import shift_picture
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._reports.geojson import drives_geojson, routes_geojson
from fmt_desktop._reports.report import report_pdf
from fmt_desktop._reports.sheets import sheets_pdf
from fmt_desktop._reports.shift import shift_report_pdf, shift_sheets_pdf
from fmt_desktop._tables import columns, shift_columns
from fmt_desktop._tables.columns import Column, Figure, Form
from fmt_desktop._tables.export import Sheet, to_csv, to_xlsx


def export(name: str, outcome: Outcome | ShiftOutcome) -> bytes:
    """`name` is one of FORMATS."""
    if isinstance(outcome, ShiftOutcome):
        if of_shift := {"report": shift_report_pdf, "sheets": shift_sheets_pdf, "geojson": drives_geojson}.get(name):
            return of_shift(outcome)
        picture, sheets = shift_picture(outcome), _shift_sheets(outcome)
    else:
        if of_plan := {"report": report_pdf, "sheets": sheets_pdf, "geojson": routes_geojson}.get(name):
            return of_plan(outcome)
        picture, sheets = Picture(Layout(outcome.scenario), outcome), _plan_sheets(outcome)
    if name == "map":
        return _png(picture)
    sheets["violations"] = Sheet("Violations", columns.VIOLATIONS, outcome.report.violations)
    return to_xlsx(sheets.values()) if name == "workbook" else to_csv(sheets[name])


def _png(picture: Picture) -> bytes:
    buffer = QBuffer()
    map_image(Camera(1280, 900).fitted(picture.extent(), 60), picture, LIGHT, 2).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _figures(kinds: Sequence[Figure], values: object) -> Sheet:
    rows = [(figure.name, figure.value(values), figure.unit.strip()) for figure in kinds]
    value = Column("Value", itemgetter(1), Form(str, lambda number: round(number, 2)))
    return Sheet("Figures", (Column("Figure", itemgetter(0)), value, Column("Unit", itemgetter(2))), rows)


def _plan_sheets(outcome: Outcome) -> dict[str, Sheet]:
    return {
        "figures": _figures(columns.FIGURES, outcome.report.figures),
        "passengers": Sheet("Passengers", columns.PASSENGERS, outcome.report.passengers),
        "routes": Sheet("Routes", columns.ROUTES, outcome.report.vehicles),
    }


def _shift_sheets(outcome: ShiftOutcome) -> dict[str, Sheet]:
    return {
        "figures": _figures(shift_columns.SHIFT_FIGURES, outcome.figures),
        "passengers": Sheet("Passengers", shift_columns.SHIFT_PASSENGERS, outcome.report.passengers),
        "vehicles": Sheet("Vehicles", shift_columns.SHIFT_VEHICLES, outcome.vehicles),
        "stops": Sheet("Stops", shift_columns.SHIFT_STOPS, outcome.stops),
        "routes": Sheet("Events", shift_columns.EVENTS, outcome.report.events),
    }
