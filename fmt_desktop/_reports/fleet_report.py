"""The answer to “How many vehicles?” as a PDF."""

from collections.abc import Sequence

from fmt_desktop._drawing import charts
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._planning.money import HOW_TO_PRICE
from fmt_desktop._planning.shift.fleet_sizes import Service, Target, demand_in_words, steps_in_words, verdict
from fmt_desktop._reports.chart_painting import ChartPainting
from fmt_desktop._reports.pages import Pages, pdf
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._tables.results.columns import filled
from fmt_desktop._tables.results.fleet_columns import fleet_columns
from fmt_desktop._units import counted


def fleet_pdf(name: str, services: Sequence[Service], target: Target, now: int, scenario: Scenario | None) -> bytes:
    """There is at least one service. `now` is the size of today's fleet. An instance has no `scenario`."""

    def fill(pages: Pages) -> None:
        days = len(services[0].draws)
        pages.text("How many vehicles?", 24, bold=True)
        pages.text(f"{name} · {counted(now, 'vehicle')} now · {counted(days, 'day')} tried", 12, LIGHT.quiet)
        if scenario is not None:
            pages.text(demand_in_words(scenario, days), 12)
        pages.text(verdict(services, target), 14, bold=True, gap=12)
        if (chart := charts.service_by_fleet(services, target, LIGHT)) is not None:
            ChartPainting(pages.painter, pages.block(260, gap=10), chart, LIGHT).paint()
        pages.block(10)
        pages.table(filled(fleet_columns(lambda: target), services), services, 9, is_bold=lambda s: s.is_now(now))
        if steps := steps_in_words(services):
            pages.heading("What each further vehicle buys")
            for words in steps.values():
                pages.text(words, gap=3)
        pages.heading("Method")
        pages.text(
            "Each fleet was simulated on the same requests, with each request known from when it is"
            " booked. A larger fleet repeats today's vehicles in turn. A refused passenger counts as late, and the"
            " target must be met on every day. Passengers and money are means for one shift, in which every vehicle"
            " is paid for its duty."
        )
        if scenario is not None:
            pages.text(HOW_TO_PRICE * (services[0].money is None), gap=3)
            pages.text(scenario.note, 10, LIGHT.quiet, gap=3)

    return pdf(f"{name}: how many vehicles?", name, fill)
