"""The PDF report of a plan."""

from collections.abc import Iterator

from fmt_desktop._drawing import charts
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.yardstick import has_transit
from fmt_desktop._reports import parts
from fmt_desktop._reports.pages import Pages, pdf
from fmt_desktop._results import BY_HAND, method_name
from fmt_desktop._scenario.model import Ref
from fmt_desktop._tables.results import plan_columns as columns
from fmt_desktop._tables.results.figures import headline
from fmt_desktop._units import clock, counted

_AIM = "Carry as many as possible; then the least total travel time, from request to station."


def report_pdf(outcome: Outcome) -> bytes:
    return pdf(outcome.scenario.name, parts.footer(outcome.scenario), lambda pages: _fill(pages, outcome))


def _fill(pages: Pages, outcome: Outcome) -> None:
    scenario, report = outcome.scenario, outcome.report
    station = scenario.station.name if scenario.station else ""
    standing = f" · {outcome.standing}" * bool(outcome.run or outcome.by_hand)
    parts.title(pages, scenario, f"Plan for {clock(scenario.rules.start_s)} to {station}{standing}")
    parts.figures(pages, headline(outcome.figures), outcome.figures)
    picture = Picture(Layout(scenario), outcome)
    parts.draw_map(pages, picture, picture.extent(), 480)
    parts.chart(pages, "Wait and ride", charts.wait_and_ride(report, LIGHT))
    pages.heading("Violations", keep=20)
    if report.violations:
        pages.table(columns.VIOLATIONS, report.violations, is_bad=lambda row: row.is_broken_limit)
    else:
        pages.text("None: everyone is carried, and no limit is broken.")
    parts.yardsticks(pages, report)
    parts.assumptions(pages, scenario, outcome.source, _AIM, _assumptions(outcome))
    parts.chart(pages, "How the search went", charts.convergence(outcome.run.samples if outcome.run else (), LIGHT))
    pages.heading("Routes")
    pages.table(columns.ROUTES, report.vehicles, 9, lambda row: Ref("vehicle", row.vehicle) in outcome.in_breach)
    pages.heading("Passengers")
    pages.table(
        columns.exported_passengers(is_shift=False)[: -2 if has_transit(scenario) else -4],
        report.passengers,
        9,
        lambda row: row.vehicle is None or Ref("request", row.request) in outcome.in_breach,
    )


def _assumptions(outcome: Outcome) -> Iterator[tuple[str, str]]:
    scenario = outcome.scenario
    passengers = counted(sum(request.party for request in scenario.due), "passenger")
    yield "Demand", f"{passengers} in {counted(len(scenario.due), 'request')}; a party rides together."
    yield "Trips", "One for each vehicle, at most."
    if pins := scenario.pins():
        yield "Pinned", parts.some_of([f"{request} to {vehicle}" for request, vehicle in pins.items()])
    if (run := outcome.run) is not None and run.settings.method != BY_HAND:
        iterations = counted(run.iterations_done, "iteration")
        yield (
            "Search",
            f"{method_name(run.settings.method)}, seed {run.settings.seed}, {iterations} in {run.elapsed_s:.1f} s",
        )
