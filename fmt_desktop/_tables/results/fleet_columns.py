"""The table of a sweep, the same in the window, in the terminal and in its CSV file."""

from collections.abc import Callable
from statistics import fmean
from typing import Any

from fmt_desktop._tables.results.columns import COUNT, MINUTES, MONEY, TENTHS, WHOLE_MONEY, Column, Form
from fmt_desktop._units import difference

_TENTHS = Form("{:.1f}".format, lambda value: round(value, 2))


def fleet_columns(target: Callable[[], Any]) -> list[Column]:
    """The target is asked for anew each time, since it can change after the sweep."""

    def in_time(title: str, of_draws: Callable[[list[float]], float]) -> Column:
        return Column(title, lambda service: of_draws(service.percents(target())), _TENTHS)

    def money(name: str) -> Callable[[Any], Any]:
        return lambda service: (own := service.money) and getattr(own, name)

    return [
        Column("Vehicles", lambda service: service.fleet.vehicles, COUNT),
        Column("With", lambda service: service.fleet.variant or None),
        in_time("In time (%)", fmean),
        in_time("Worst draw", min),
        in_time("Best draw", max),
        Column("Refused (%)", lambda service: 100 * service.refused_share, _TENTHS),
        Column("Mean time (min)", lambda service: service.mean_travel_s, MINUTES),
        Column("Target", lambda service: "met" if service.meets(target()) else "missed"),
        Column("Carried", lambda service: service.carried, TENTHS, "Passengers in a shift: the mean of the days"),
        Column("Cost", money("cost"), WHOLE_MONEY, "Of a shift: the mean of the days"),
        Column("Per passenger", money("cost_per_passenger"), MONEY, "Cost for each passenger who is carried"),
        Column(
            "Subsidy",
            money("subsidy"),
            WHOLE_MONEY,
            "Cost less fares",
            written=lambda service: difference(service.money.cost, service.money.fares, 0),
        ),
        Column("Currency", lambda service: money("currency")(service) or None),
    ]
