"""What an edit by hand would cost and break, in a few words."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import solver
from fmt_desktop._units import counted, distance, duration, signed, signed_minutes
from solver._whatif import Option

_LIMITS: dict[str, tuple[str, Callable[[int], str]]] = {
    "unreachable": ("no road", lambda _: "no road"),
    "seats": ("full", lambda excess: f"{counted(excess, 'seat')} short"),
    "wheelchairs": ("full", lambda excess: f"{counted(excess, 'wheelchair place')} short"),
    "range": ("range", lambda excess: f"{distance(excess)} short of range"),
    "travel_time": ("late", lambda excess: f"{duration(excess)} over the limit"),
    "window": ("late", lambda excess: f"{duration(excess)} late"),
    "ride_time": ("long ride", lambda excess: f"rides {duration(excess)} too long"),
    "done_by": ("off duty", lambda excess: f"done {duration(excess)} late"),
    "break": ("break", lambda excess: f"{duration(excess)} into a break"),
    "plugs": ("no plug", lambda _: "no plug is free"),
    "charge": ("no plug", lambda _: "cannot charge there"),
    "depot": ("depot", lambda _: "does not end at its depot"),
    "too_soon": ("late", lambda excess: f"{duration(excess)} late for a visit"),
}


@dataclass(frozen=True)
class Offer:
    """One way to change what a vehicle does."""

    vehicle: str
    option: Option
    is_shift: bool = False
    """Then driving has its price."""
    is_timed: bool = False
    """The dispatcher chose the time."""
    request_ids: Sequence[str] = field(default=(), repr=False)
    """To name who suffers."""

    @property
    def breaks(self) -> str:
        return ", ".join(shortfalls(self.option.violations, self.request_ids))

    @property
    def _is_false_gain(self) -> bool:
        """One who misses their time to arrive by counts fewer minutes."""
        return self.option.change_s < 0 and any(violation.kind == "window" for violation in self.option.violations)

    @property
    def cost(self) -> str:
        """In the passengers' travel time, and in driving."""
        minutes, km = signed_minutes(self.option.change_s), f"{signed(self.option.change_m / 1000)} km"
        return "" if self._is_false_gain else minutes + f", {km}" * self.is_shift

    @cached_property
    def text(self) -> str:
        return " · ".join(filter(None, [self.cost, self.breaks])) if self.option.has_road else "no road"

    @property
    def brief(self) -> str:
        """Minutes, and one word for the first limit that would break."""
        kinds = [_LIMITS[violation.kind][0] for violation in self.option.violations[:1]]
        change = f"{signed(self.option.change_s / 60, 0 if kinds else 1)} min"
        return " · ".join(kinds if self._is_false_gain else [change, *kinds]) if self.option.has_road else "no road"


def shortfalls(violations: Collection[solver.Violation], request_ids: Sequence[str] = ()) -> list[str]:
    """A few words for the worst of each kind."""
    worst = {violation.kind: violation for violation in sorted(violations, key=lambda v: v.excess)}

    def whose(violation: solver.Violation) -> str:
        return f"{request_ids[violation.request]} " if request_ids and violation.request is not None else ""

    return [whose(worst[kind]) + say(worst[kind].excess) for kind, (_, say) in _LIMITS.items() if kind in worst]
