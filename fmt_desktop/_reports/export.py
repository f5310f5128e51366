"""A plan as the bytes of a file."""

from collections.abc import Collection

from fmt_desktop._planning.one_more import OneMore
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.driver_sheets import sheets_pdf
from fmt_desktop._reports.geojson import plan_geojson
from fmt_desktop._reports.maps import map_png
from fmt_desktop._reports.report import report_pdf
from fmt_desktop._reports.spreadsheets import spreadsheets
from fmt_desktop._tables.files.writing import to_csv, to_xlsx


def export(
    name: str,
    outcome: Outcome,
    *,
    names: bool = False,
    vehicles: Collection[str] = (),
    one_more: OneMore | None = None,
) -> bytes:
    """`name` is one of FORMATS. The shift of an instance has no map, so it gives only tables.

    `names` adds riders' names and phone numbers, which drivers' sheets always have. Those are of `vehicles`, or of all.
    """
    match name:
        case "report":
            return report_pdf(outcome, one_more, names=names)
        case "sheets":
            return sheets_pdf(outcome, vehicles)
        case "map":
            return map_png(outcome)
        case "geojson":
            return plan_geojson(outcome, names=names)
    sheets = spreadsheets(outcome, names=names)
    return to_xlsx(sheets.values()) if name == "workbook" else to_csv(sheets[name])
