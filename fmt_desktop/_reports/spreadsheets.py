"""A plan as the sheets of a workbook, some of which are also CSV files."""

from operator import itemgetter

from fmt_desktop._planning.figures import VehicleFigures
from fmt_desktop._planning.money import money_of
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.itineraries import CHARGES, VISITS, Itineraries
from fmt_desktop._tables.files.writing import Sheet
from fmt_desktop._tables.results import plan_columns
from fmt_desktop._tables.results.columns import WHOLE_MONEY, Column, Form
from fmt_desktop._tables.results.figures import exported

_FIGURES = (
    Column("Figure", itemgetter(0)),
    Column("Value", itemgetter(1), Form(str, lambda number: round(number, 2))),
    Column("Unit", itemgetter(2)),
)


def vehicle_cost(outcome: Outcome) -> Column:
    def cost(row: VehicleFigures) -> float | None:
        money = money_of(outcome.figures.prices, row.paid_s, row.distance_m, row.energy_kwh, row.carried)
        return money and money.cost

    return Column("Cost", cost, WHOLE_MONEY)


def spreadsheets(outcome: Outcome, *, names: bool = False) -> dict[str, Sheet]:
    """By the name of the format, where it has one. Others' formulas count on the order of sheets and columns."""
    report, figures, itineraries = outcome.report, outcome.figures, Itineraries(outcome)
    values = [(figure.name, figure.value(figures), figure.unit_of(figures).strip()) for figure in exported(figures)]
    passengers = plan_columns.exported_passengers(is_shift=outcome.is_shift)
    passengers += plan_columns.contact_columns(lambda: outcome.contacts) if names else ()
    events = [*plan_columns.EVENTS, Column("Place", lambda event: itineraries.name(event.destination))]
    sheets = {
        "figures": Sheet("Figures", _FIGURES, values),
        "passengers": Sheet("Passengers", passengers, report.passengers),
        "vehicles": Sheet("Vehicles", [*plan_columns.VEHICLES, vehicle_cost(outcome)], outcome.vehicles),
        "stops": Sheet("Stops", plan_columns.STOPS, outcome.stops),
        "routes": Sheet("Events", events, report.events),
        "violations": Sheet("Violations", plan_columns.VIOLATIONS, report.violations),
        "visits": Sheet("Visits", VISITS, [visit for visits in itineraries.visits.values() for visit in visits]),
        "charges": Sheet("Charging", CHARGES, itineraries.charges),
    }
    if outcome.is_shift:
        return sheets
    sheets["routes"] = Sheet("Routes", plan_columns.ROUTES, report.vehicles)
    return {name: sheets[name] for name in ("figures", "passengers", "routes", "violations", "vehicles", "visits")}
