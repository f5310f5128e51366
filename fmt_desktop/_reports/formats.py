"""What a plan can be exported as. Light to import, since the command line's help lists these."""

from typing import NamedTuple


class Format(NamedTuple):
    title: str
    suffix: str


FORMATS = {
    "report": Format("report", ".pdf"),
    "sheets": Format("driver sheets", ".pdf"),
    "map": Format("map", ".png"),
    "workbook": Format("workbook", ".xlsx"),
    "passengers": Format("passengers", ".csv"),
    "routes": Format("routes", ".csv"),
    "violations": Format("violations", ".csv"),
    "geojson": Format("route shapes", ".geojson"),
}
