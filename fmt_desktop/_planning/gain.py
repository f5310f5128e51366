"""What a larger fleet buys over a smaller one, in words."""

from typing import NamedTuple, Protocol

from fmt_desktop._planning.money import Money
from fmt_desktop._units import amount, difference, difference_s, minutes


class _Served(Protocol):
    @property
    def carried(self) -> float: ...
    @property
    def mean_travel_s(self) -> float | None: ...
    @property
    def money(self) -> Money | None: ...


class Gain(NamedTuple):
    """From one fleet to a larger. Each is the difference of two numbers as they are written."""

    passengers: float
    mean_travel_s: float
    cost: float | None = None
    currency: str = ""
    connections: int = 0

    @classmethod
    def between(cls, before: _Served, after: _Served, connections: int = 0) -> "Gain":
        old, new, times_s = before.money, after.money, (after.mean_travel_s, before.mean_travel_s)
        return cls(
            difference(after.carried, before.carried),
            difference_s(times_s[0], times_s[1]) if times_s[0] is not None and times_s[1] is not None else 0,
            difference(new.cost, old.cost, 0) if old and new else None,
            new.currency if new else "",
            connections,
        )

    @property
    def headline(self) -> str:
        if self.passengers > 0:
            return _more(self.passengers, "passenger")
        return f"{minutes(-self.mean_travel_s)} quicker" if self.mean_travel_s < 0 <= self.passengers else "No gain"

    @property
    def sentence(self) -> str:
        """To follow the vehicle that it is about."""
        passengers, trains, time_s = self.passengers, self.connections, self.mean_travel_s
        parts = [f"carries {_more(passengers, 'passenger')}"] * bool(passengers)
        parts += [f"meets {_more(trains, 'train connection')}"] * bool(trains)
        if time_s:
            parts.append(f"makes the mean trip {minutes(abs(time_s))} {'shorter' if time_s < 0 else 'longer'}")
        parts = parts or ["changes nothing for the passengers"]
        words = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]])) + "."
        if self.cost is None:
            return words
        if not self.cost:
            return f"{words} It costs the same."
        price = f"It costs {amount(abs(self.cost), self.currency)} {'more' if self.cost > 0 else 'less'}"
        if passengers >= 1 and self.cost > 0:
            price += f", or {amount(self.cost / passengers, self.currency)} for each further passenger"
        return f"{words} {price}."


def _more(count: float, noun: str) -> str:
    number = f"{abs(count):,.1f}".removesuffix(".0")
    return f"{number} {'more' if count > 0 else 'fewer'} {noun}{'s' * (number != '1')}"
