"""A plan by ids, as a scenario file keeps it."""

from collections import Counter
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.values import Id, Ref, Value
from solver._model import MAX_SECONDS

_Seconds = Annotated[int, Field(ge=0, le=MAX_SECONDS)]


@dataclass(frozen=True, kw_only=True)
class VisitRow:
    place: Ref
    time_s: _Seconds
    pickups: tuple[str, ...] = ()
    dropoffs: tuple[str, ...] = ()
    charge_until_s: _Seconds | None = None


class SavedPlan(Value):
    routes: dict[Id, tuple[Id, ...]]
    itineraries: dict[Id, list[VisitRow]] = Field(default_factory=dict)
    """None are kept for one trip, whose times follow from its routes."""
    by_hand: bool = False
    is_out_of_date: bool = False
    """The scenario was edited after the plan was made."""

    def fault_for(self, scenario: Scenario) -> str | None:
        riders = [request for route in self.routes.values() for request in route]
        vehicles, requests = {v.id for v in scenario.vehicles}, {r.id for r in scenario.requests}
        if not (self.routes.keys() <= vehicles and set(riders) <= requests) or len(set(riders)) < len(riders):
            return "names a vehicle or request that is unknown, or a request twice"
        boarded: Counter[str] = Counter()
        for vehicle, visits in self.itineraries.items():
            aboard: set[str] = set()
            for visit in visits:
                if not aboard.issuperset(visit.dropoffs) or len(set(visit.dropoffs)) < len(visit.dropoffs):
                    return f"{vehicle} sets down someone who is not aboard"
                aboard = aboard.difference(visit.dropoffs).union(visit.pickups)
                boarded.update(visit.pickups)
            if aboard:
                return f"{vehicle} never sets down {min(aboard)}"
        return next((f"{request} is picked up twice" for request, count in boarded.items() if count > 1), None)
