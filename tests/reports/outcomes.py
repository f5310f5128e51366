"""Every kind of plan for a scenario, and its exports read back."""

import csv
import io
from datetime import UTC, datetime

from pypdf import PdfReader

from fmt_desktop._planning.ground import prepare, with_one_trip
from fmt_desktop._planning.live import LiveShift
from fmt_desktop._planning.run import simulate_named, solve_named
from fmt_desktop._reports.export import export
from fmt_desktop._results import Settings
from fmt_desktop._tables.files.grid import Source, open_book

KINDS = "one trip", "planned", "simulated", "live"


def outcome_of(scenario, kind):
    if kind == "live":
        return LiveShift(scenario, datetime.now(UTC)).shown()[1]
    if kind == "simulated":
        ground = prepare(scenario, mode="simulate")
        return ground.outcome_of_run(simulate_named(ground.named, ground.setup.policy))
    ground = prepare(with_one_trip(scenario, kind == "one trip"))
    return ground.outcome_of_run(solve_named(ground.named, Settings(iterations=10), prove=False))


def pdf_pages(data):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]


def pdf_text(data):
    return " ".join(pdf_pages(data))


def table(name, outcome, **options):
    return list(csv.DictReader(io.StringIO(export(name, outcome, **options).decode("utf-8-sig"))))


def workbook(outcome, **options):
    book = open_book(Source("shift.xlsx", export("workbook", outcome, **options)), "", frozenset(), lambda: None)
    return {
        name: [dict(zip(header.cells, row.cells, strict=False)) for row in rows]
        for name, (header, *rows) in book.sheets.items()
    }
