"""The columns of the result tables and the headline figures, the same in the window, on paper and in exports."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

from fmt_desktop._results import ViolationRow
from fmt_desktop._units import clock, signed


class Form(NamedTuple):
    text: Callable[[Any], str]
    cell: Callable[[Any], str | float]
    """For a spreadsheet."""
    is_number: bool = True


TEXT = Form(str, str, False)
COUNT = Form("{:,}".format, int)
CLOCK = Form(lambda s: clock(s, exact=True), lambda s: clock(s, exact=True))
MINUTES = Form(lambda s: f"{s / 60:,.1f}", lambda s: round(s / 60, 2))
MINUTES_CHANGE = Form(lambda s: signed(s / 60), MINUTES.cell)
KILOMETRES = Form(lambda m: f"{m / 1000:,.1f}", lambda m: m / 1000)
PERCENT = Form(lambda share: f"{100 * share:.0f}", lambda share: round(100 * share, 1))


@dataclass(frozen=True)
class Column:
    title: str
    value: Callable[[Any], Any]
    """Of a row. None leaves the cell empty."""
    form: Form = TEXT
    tip: str = ""

    def text(self, row: Any) -> str:
        return "" if (value := self.value(row)) is None else self.form.text(value)

    def cell(self, row: Any) -> str | float | None:
        return None if (value := self.value(row)) is None else self.form.cell(value)


def titled(columns: Iterable[Column], *titles: str) -> list[Column]:
    by_title = {column.title: column for column in columns}
    return [by_title[title] for title in titles]


PASSENGERS = (
    Column("Request", attrgetter("request")),
    Column("Place", attrgetter("place")),
    Column("Party", attrgetter("party"), COUNT),
    Column("Vehicle", attrgetter("vehicle")),
    Column("Pickup", attrgetter("pickup_s"), CLOCK),
    Column("Wait (min)", attrgetter("wait_s"), MINUTES, "From the request to the pickup"),
    Column("Ride (min)", attrgetter("ride_s"), MINUTES, "From the pickup to the station"),
    Column("Total (min)", attrgetter("travel_s"), MINUTES, "Wait plus ride"),
    Column("Direct (min)", attrgetter("direct_s"), MINUTES, "Driving straight to the station"),
    Column("Transit (min)", attrgetter("transit_s"), MINUTES, "By today's bus, or on foot: walk, wait and ride"),
    Column("Saved (min)", attrgetter("saving_s"), MINUTES_CHANGE, "Against today's transit. Negative: that is quicker"),
    Column("Why unserved", attrgetter("reason")),
    Column("Today's way", attrgetter("transit_way")),
)

ROUTES = (
    Column("Vehicle", attrgetter("vehicle")),
    Column("Stops", attrgetter("stops"), COUNT),
    Column("Load", attrgetter("load"), COUNT, "Passengers aboard on arrival"),
    Column("Seats", attrgetter("seats"), COUNT),
    Column("Driven (km)", attrgetter("distance_m"), KILOMETRES),
    Column("Range (km)", attrgetter("range_m"), KILOMETRES),
    Column("Range used (%)", lambda row: row.distance_m / row.range_m if row.range_m else None, PERCENT),
    Column("At station", attrgetter("arrival_s"), CLOCK),
    Column("Pickups in order", lambda row: ", ".join(row.requests)),
)

_KINDS = {"no_road": "No road", "travel_time": "Travel time", "done_by": "Done by"}


def _kind(row: ViolationRow) -> str:
    return _KINDS.get(row.kind, row.kind.capitalize())


VIOLATIONS = (
    Column("Kind", _kind),
    Column("Who", lambda row: row.request or row.vehicle or row.stop or "Station"),
    Column("What is wrong", attrgetter("message")),
)


@dataclass(frozen=True)
class Figure:
    name: str
    value: Callable[[Any], float | None]
    """In `unit`."""
    unit: str = ""
    decimals: int = 0
    better: int = 0
    """1 if more is better, -1 if less is."""
    tip: str = ""
    whole: Callable[[Any], int] | None = None
    """What it would be at best."""
    is_count: bool = True
    """False for an amount that has no unit."""

    def unit_of(self, figures: Any) -> str:
        return self.unit if self.whole is None else f" of {self.whole(figures):,}"

    def text(self, figures: Any) -> str:
        value = self.value(figures)
        return "–" if value is None else f"{value:,.{self.decimals}f}{self.unit_of(figures)}".replace("-", "−")

    @property
    def _counts(self) -> bool:
        return self.is_count and not self.unit

    def is_alarming(self, figures: Any) -> bool:
        value = self.value(figures) or 0
        return value < self.whole(figures) if self.whole else self.better < 0 and self._counts and value > 0

    def change(self, before: Any, after: Any) -> float:
        """As the two are written."""
        old, new = self.value(before), self.value(after)
        return 0 if old is None or new is None else round(new, self.decimals) - round(old, self.decimals)

    def verdict(self, before: Any, after: Any) -> int:
        """1 for a gain, -1 for a loss. Times fall when someone is left behind, which is neither."""
        change = self.change(before, after) * (self._counts or before.carried == after.carried)
        return self.better * ((change > 0) - (change < 0))

    def change_text(self, before: Any, after: Any) -> str:
        return f"{signed(change, self.decimals)}{self.unit}" if (change := self.change(before, after)) else ""


def scaled(name: str, divisor: float) -> Callable[[Any], float | None]:
    return lambda figures: None if (value := getattr(figures, name)) is None else value / divisor


FIGURES = (
    Figure("Carried", attrgetter("carried"), better=1),
    Figure("Unserved", attrgetter("unserved"), better=-1),
    Figure("Total time", scaled("total_travel_s", 60), " min", 0, -1),
    Figure("Mean time", scaled("mean_travel_s", 60), " min", 1, -1),
    Figure("95th percentile", scaled("p95_travel_s", 60), " min", 1, -1),
    Figure("Longest", scaled("longest_travel_s", 60), " min", 1, -1),
    Figure("Vehicles used", attrgetter("vehicles_used")),
    Figure("Seat use", scaled("seat_use", 0.01), "%"),
    Figure("Driven", scaled("distance_m", 1000), " km", 1),
)
