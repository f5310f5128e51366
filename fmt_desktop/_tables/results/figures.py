"""The figures as they are named and written, the same in the window, on paper and in exports."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any

from fmt_desktop._tables.results.columns import Column, Form
from fmt_desktop._units import counted, difference, signed

_Value = Callable[[Any], float | None]


@dataclass(frozen=True)
class Figure:
    name: str
    value: _Value
    """Of a plan's figures, in `unit`. None where it does not apply."""
    unit: str = ""
    decimals: int = 0
    better: int = 0
    """1 if more is better, -1 if less is."""
    tip: str = ""
    whole: _Value | None = None
    """What it is a part of."""
    base: _Value | None = None
    """Where it is the step from one amount to another that is shown too: the first of them."""
    is_count: bool = False
    is_money: bool = False

    def applies(self, figures: Any) -> bool:
        return self.value(figures) is not None

    def written(self, figures: Any) -> float | None:
        """Rounded, so that what is shown together adds up."""
        if (value := self.value(figures)) is None:
            return None
        base = (self.base and self.base(figures)) or 0
        return difference(round(base + value, 9), round(base, 9), self.decimals)

    def unit_of(self, figures: Any) -> str:
        if self.is_money:
            return f" {figures.money.currency}".rstrip() if figures.money else ""
        return self.unit if self.whole is None else f" of {self.whole(figures):,}"

    def number(self, figures: Any) -> str:
        return "–" if (value := self.written(figures)) is None else f"{value:z,.{self.decimals}f}".replace("-", "−")

    def text(self, figures: Any) -> str:
        return self.number(figures) + self.unit_of(figures) * self.applies(figures)

    def is_alarming(self, figures: Any) -> bool:
        value = self.value(figures) or 0
        if self.whole is not None:
            return self.better > 0 and value < (self.whole(figures) or 0)
        return self.is_count and self.better < 0 and value > 0

    def change(self, before: Any, after: Any) -> float:
        old, new = self.written(before), self.written(after)
        is_comparable = not self.is_money or self.unit_of(before) == self.unit_of(after)
        return difference(new, old, self.decimals) if old is not None and new is not None and is_comparable else 0

    def verdict(self, before: Any, after: Any) -> int:
        """1 for a gain, -1 for a loss. Times and costs fall when someone is left behind, which is neither."""
        change = self.change(before, after) * (self.is_count or before.carried == after.carried)
        return self.better * ((change > 0) - (change < 0))

    def change_text(self, before: Any, after: Any) -> str:
        return f"{signed(change, self.decimals)}{self.unit}" if (change := self.change(before, after)) else ""


def _of(path: str, divisor: float = 1) -> _Value:
    def value(figures: Any) -> float | None:
        for name in path.split("."):
            figures = None if figures is None else getattr(figures, name)
        return figures if figures is None or divisor == 1 else figures / divisor

    return value


def _minutes(name: str, field: str, tip: str, base: str = "", better: int = -1) -> Figure:
    return Figure(name, _of(field, 60), " min", 1, better, tip, base=_of(base, 60) if base else None)


def _money(name: str, field: str, tip: str, decimals: int = 0, better: int = 0, base: _Value | None = None) -> Figure:
    return Figure(name, _of(f"money.{field}"), "", decimals, better, tip, base=base, is_money=True)


def _before_energy(figures: Any) -> float:
    return figures.money.for_hours + figures.money.for_km


def _fare(figures: Any) -> float:
    return figures.prices.fare


_PARTY = "Passengers; a party counts by its size"
WAIT = "From the requested time to the pickup; or, to arrive by a time, from the drop-off until then"

GROUPS = {
    "Passengers": (
        Figure("Carried", _of("carried"), better=1, tip=_PARTY, is_count=True),
        Figure("Refused", _of("refused"), better=-1, tip=_PARTY, is_count=True),
        Figure("In wheelchairs", lambda figures: figures.wheelchairs or None, tip="Of those carried", is_count=True),
        Figure(
            "Trains met",
            lambda figures: figures.connections_made if figures.connections_asked else None,
            better=1,
            tip="Passengers who catch their train or are fetched from it, of those who asked",
            whole=_of("connections_asked"),
            is_count=True,
        ),
    ),
    "Times": (
        Figure("Total time", _of("total_travel_s", 60), " min", 0, -1, "Wait plus ride, of all passengers together"),
        _minutes("Mean time", "mean_travel_s", "Wait plus ride"),
        _minutes("Mean wait", "mean_wait_s", WAIT),
        _minutes("Mean ride", "mean_ride_s", "From the pickup to the drop-off", "mean_wait_s"),
        _minutes("95% time", "p95_travel_s", "95% of passengers take no longer"),
        _minutes("Longest time", "longest_travel_s", "Wait plus ride"),
        _minutes("Median wait", "median_wait_s", "Half of the passengers wait no longer"),
        _minutes("95% wait", "p95_wait_s", "95% of passengers wait no longer"),
        Figure("Detour", _of("detour"), "×", 2, -1, "Time aboard, over the time of driving straight there"),
        _minutes(
            "Saved vs bus", "mean_saving_s", "Per passenger, against today's transit", "saving.travel_s", better=1
        ),
    ),
    "Vehicles": (
        Figure("Vehicles used", _of("vehicles_used"), tip="Of those in service", whole=_of("fleet")),
        Figure("Seat use", _of("seat_use", 0.01), "%", tip="Seats taken on arrival, in the vehicles used"),
        Figure("Driven", _of("distance_m", 1000), " km", 1, tip="Vehicle-km"),
        Figure("Service km", _of("service_m", 1000), " km", 1, tip="With a passenger aboard"),
        Figure("Empty km", _of("empty_m", 1000), " km", 1, -1, "With nobody aboard", base=_of("service_m", 1000)),
        Figure("Empty", _of("empty_share", 0.01), "%", 0, -1, "The share of vehicle-km without a passenger"),
        Figure(
            "Paid hours",
            lambda figures: figures.paid_s / 3600 or None,
            " h",
            1,
            tip="In a shift, every vehicle's duty without its breaks. For one trip, only that trip",
        ),
        Figure("Service hours", _of("service_s", 3600), " h", 1, tip="With a passenger aboard"),
        Figure("Empty hours", _of("empty_s", 3600), " h", 1, -1, "Driving empty", base=_of("service_s", 3600)),
        Figure("Occupancy", _of("occupancy"), "", 2, 1, "Passenger-km per vehicle-km"),
        Figure("Per vehicle-hour", _of("passengers_per_vehicle_hour"), "", 1, 1, "Passengers per paid hour"),
        Figure("Energy", _of("energy_kwh"), " kWh", 0, tip="Used for driving"),
        Figure("Lowest range", _of("lowest_range_m", 1000), " km", 1, tip="The least that any vehicle had left"),
    ),
    "Money": (
        _money("Cost", "cost", "Paid hours, km and energy, at their prices", better=-1),
        _money("Cost of hours", "for_hours", "Paid hours, at their price"),
        _money("Cost of km", "for_km", "Vehicle-km, at their price", base=_of("money.for_hours")),
        _money("Cost of energy", "for_energy", "Used for driving, at its price", base=_before_energy),
        _money("Fares", "fares", "One for each passenger who is carried", better=1),
        _money("Subsidy", "subsidy", "Cost less fares", better=-1, base=_of("money.fares")),
        _money("Per passenger", "cost_per_passenger", "Cost for each passenger who is carried", 2, -1),
        _money("Subsidy each", "subsidy_per_passenger", "Subsidy for each passenger who is carried", 2, -1, _fare),
    ),
    "Search": (
        Figure(
            "Search score",
            _of("score", 60),
            " min",
            better=-1,
            tip="What the search makes small: the passengers' minutes, plus the driving at its price in minutes",
        ),
    ),
}
FIGURES = tuple(figure for group in GROUPS.values() for figure in group)
FIGURE = {figure.name: figure for figure in FIGURES}

_HEADLINE_OF_ONE_TRIP = (
    *("Carried", "Refused", "Vehicles used", "Total time", "Mean time", "Longest time"),
    *("Saved vs bus", "Driven", "Cost", "Seat use", "Mean wait"),
)
_HEADLINE_OF_A_SHIFT = (
    *("Carried", "Refused", "Trains met", "Mean wait", "Mean time", "Saved vs bus", "Cost", "Per passenger"),
    *("Subsidy", "Vehicles used", "Driven", "Empty", "95% wait", "Per vehicle-hour"),
)


def applying(figures: Any, kinds: Iterable[Figure] = FIGURES) -> list[Figure]:
    return [figure for figure in kinds if figure.applies(figures)]


def headline(figures: Any, count: int = 9) -> list[Figure]:
    """Those that say most about this kind of plan."""
    names = _HEADLINE_OF_A_SHIFT if figures.is_shift else _HEADLINE_OF_ONE_TRIP
    return applying(figures, map(FIGURE.__getitem__, names))[:count]


def paid_text(figures: Any) -> str:
    """The hours that a cost is made of."""
    hours, unused = FIGURE["Paid hours"].text(figures), figures.fleet - figures.vehicles_used
    if not figures.is_shift:
        return f"Paid: {hours}, only the trips"
    return f"Paid: {hours} on duty" + f", with {counted(unused, 'unused vehicle')}" * bool(unused)


def compared_columns(before: Any, after: Any, *titles: str) -> tuple[Column, ...]:
    """For a table with a figure in each row. The titles are of the two plans and of their difference."""
    texts: tuple[Callable[[Figure], str], ...] = (
        lambda figure: figure.text(before),
        lambda figure: figure.text(after),
        lambda figure: figure.change_text(before, after) or "same" * (figure.text(before) == figure.text(after)),
    )
    return Column("Figure", attrgetter("name")), *(
        Column(*own, Form(str, str)) for own in zip(titles, texts, strict=True)
    )


_EXPORTED_OF_ONE_TRIP = (
    *("Carried", "Refused", "Total time", "Mean time", "95% time", "Longest time"),
    *("Vehicles used", "Seat use", "Driven"),
)
_EXPORTED_OF_A_SHIFT = (
    *("Carried", "Refused", "Mean time", "Mean wait", "Median wait", "95% wait", "Mean ride", "Detour"),
    *("Saved vs bus", "Driven", "Empty", "Occupancy", "Per vehicle-hour", "Energy", "Lowest range"),
)
_NAMES_FOR_A_SHIFT = {"Saved vs bus": "Saved"}
_NAMES_FOR_ONE_TRIP = {"Refused": "Unserved", "95% time": "95th percentile", "Longest time": "Longest"}


def exported(figures: Any) -> list[Figure]:
    """Other people's spreadsheets count on the names and places of the first ones, so these always come."""
    fixed = _EXPORTED_OF_A_SHIFT if figures.is_shift else _EXPORTED_OF_ONE_TRIP
    names = _NAMES_FOR_A_SHIFT if figures.is_shift else _NAMES_FOR_ONE_TRIP
    first = [replace(FIGURE[name], name=names.get(name, name), whole=None) for name in fixed]
    return first + applying(figures, (figure for figure in FIGURES if figure.name not in fixed))
