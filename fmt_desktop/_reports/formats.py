"""What a plan can be exported as. Light to import, since the command line's help lists these."""

from typing import NamedTuple


class Format(NamedTuple):
    title: str
    suffix: str
    can_name: bool = False
    """Riders' names and phone numbers are added if that is asked for."""


FORMATS = {
    "report": Format("report", ".pdf", True),
    "sheets": Format("driver sheets", ".pdf"),
    "map": Format("map", ".png"),
    "workbook": Format("workbook", ".xlsx", True),
    "passengers": Format("passengers", ".csv", True),
    "routes": Format("routes", ".csv"),
    "violations": Format("violations", ".csv"),
    "geojson": Format("route shapes", ".geojson", True),
}
