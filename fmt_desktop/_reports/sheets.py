"""A page for each driver."""

from operator import itemgetter

import numpy as np

from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.pages import Pages, pdf
from fmt_desktop._reports.parts import draw_map, footer, names_of
from fmt_desktop._results import VehicleRow
from fmt_desktop._scenario.model import Ref
from fmt_desktop._tables.results.columns import CLOCK, COUNT, Column
from fmt_desktop._units import clock, counted, distance

_COLUMNS = (
    Column("No.", itemgetter(0), COUNT),
    Column("Time", itemgetter(1), CLOCK),
    Column("Place", itemgetter(2)),
    Column("Pick up", itemgetter(3)),
    Column("Aboard", itemgetter(4), COUNT),
)


def sheets_pdf(outcome: Outcome) -> bytes:
    def fill(pages: Pages) -> None:
        routes, layout = (
            [row for row in outcome.report.vehicles if row.vehicle in outcome.legs],
            Layout(outcome.scenario),
        )
        if not routes:
            pages.text("No vehicle has a route in this plan.")
        for number, route in enumerate(routes):
            if number:
                pages.new_page()
            _sheet(pages, outcome, layout, route)

    return pdf(f"{outcome.scenario.name}: driver sheets", footer(outcome.scenario), fill)


def _sheet(pages: Pages, outcome: Outcome, layout: Layout, route: VehicleRow) -> None:
    legs, station = outcome.legs[route.vehicle], outcome.scenario.station
    pages.text(f"Vehicle {route.vehicle}", 24, bold=True)
    pages.text(
        f"Leave at {clock(legs[0].leave_s, exact=True)} · {counted(route.load, 'passenger')} on"
        f" {counted(route.seats, 'seat')} · {distance(route.distance_m)} of {distance(route.range_m)} range",
        13,
    )
    for violation in outcome.report.violations:
        if violation.is_broken_limit and violation.vehicle == route.vehicle:
            pages.text(violation.message, 12, LIGHT.bad, bold=True)
    rows: list[tuple[object, ...]] = []
    aboard = 0
    for number, leg in enumerate(legs[:-1], 1):
        aboard += sum(row.party for row in leg.boarding)
        rows.append((number, leg.boarding[0].pickup_s, leg.boarding[0].place, names_of(leg.boarding), aboard))
    rows.append((None, legs[-1].arrive_s, station and station.name, "Station: set everyone down", None))
    pages.block(8)
    pages.table(_COLUMNS, rows, 13)
    own = Outcome(outcome.scenario, outcome.report, {route.vehicle: legs})
    picture = Picture(layout, own, selection=frozenset([Ref("vehicle", route.vehicle)]), only_focus=True)
    draw_map(pages, picture, np.concatenate([leg.line for leg in legs]), 560, density=1.6)
