"""A plan as the bytes of a file."""

from collections.abc import Sequence
from operator import itemgetter

from PySide6.QtCore import QBuffer

from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.map_image import map_image
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.geojson import routes_geojson, shift_geojson
from fmt_desktop._reports.itineraries import CHARGES, VISITS, Itineraries
from fmt_desktop._reports.report import report_pdf
from fmt_desktop._reports.sheets import sheets_pdf
from fmt_desktop._reports.shift import shift_report_pdf
from fmt_desktop._reports.shift_sheets import shift_sheets_pdf
from fmt_desktop._tables.files.writing import Sheet, to_csv, to_xlsx
from fmt_desktop._tables.results import plan_columns
from fmt_desktop._tables.results.columns import Column, Form
from fmt_desktop._tables.results.figures import Figure, exported


def export(name: str, outcome: Outcome) -> bytes:
    """`name` is one of FORMATS. The shift of an instance has no map, so it gives only tables."""
    if outcome.is_shift:
        if of_shift := {"report": shift_report_pdf, "sheets": shift_sheets_pdf, "geojson": shift_geojson}.get(name):
            return of_shift(outcome)
        if name == "map":
            return _png(Picture(Layout(outcome.scenario), outcome))
        sheets = _shift_sheets(outcome)
    else:
        if of_plan := {"report": report_pdf, "sheets": sheets_pdf, "geojson": routes_geojson}.get(name):
            return of_plan(outcome)
        if name == "map":
            return _png(Picture(Layout(outcome.scenario), outcome))
        sheets = _plan_sheets(outcome)
    return to_xlsx(sheets.values()) if name == "workbook" else to_csv(sheets[name])


def _png(picture: Picture) -> bytes:
    buffer = QBuffer()
    map_image(Camera(1280, 900).fitted(picture.extent(), 60), picture, LIGHT, 2).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _figures(kinds: Sequence[Figure], values: object) -> Sheet:
    rows = [(figure.name, figure.value(values), figure.unit_of(values).strip()) for figure in kinds]
    value = Column("Value", itemgetter(1), Form(str, lambda number: round(number, 2)))
    return Sheet("Figures", (Column("Figure", itemgetter(0)), value, Column("Unit", itemgetter(2))), rows)


def _plan_sheets(outcome: Outcome) -> dict[str, Sheet]:
    return {
        "figures": _figures(exported(outcome.figures), outcome.figures),
        "passengers": Sheet("Passengers", plan_columns.exported_passengers(is_shift=False), outcome.report.passengers),
        "routes": Sheet("Routes", plan_columns.ROUTES, outcome.report.vehicles),
        "violations": Sheet("Violations", plan_columns.VIOLATIONS, outcome.report.violations),
    }


def _shift_sheets(outcome: Outcome) -> dict[str, Sheet]:
    itineraries = Itineraries(outcome)
    events = [*plan_columns.EVENTS, Column("Place", lambda event: itineraries.name(event.destination))]
    return {
        "figures": _figures(exported(outcome.figures), outcome.figures),
        "passengers": Sheet("Passengers", plan_columns.exported_passengers(is_shift=True), outcome.report.passengers),
        "vehicles": Sheet("Vehicles", plan_columns.VEHICLES, outcome.vehicles),
        "stops": Sheet("Stops", plan_columns.STOPS, outcome.stops),
        "routes": Sheet("Events", events, outcome.report.events),
        "violations": Sheet("Violations", plan_columns.VIOLATIONS, outcome.report.violations),
        "visits": Sheet("Visits", VISITS, [visit for visits in itineraries.visits.values() for visit in visits]),
        "charges": Sheet("Charging", CHARGES, itineraries.charges),
    }
