"""A plan by ids, as a scenario file keeps it."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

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

    @model_validator(mode="after")
    def _carries_each_once(self) -> Self:
        boarded: list[str] = []
        for vehicle, visits in self.itineraries.items():
            aboard: set[str] = set()
            for visit in visits:
                if not aboard.issuperset(visit.dropoffs) or len(set(visit.dropoffs)) < len(visit.dropoffs):
                    raise ValueError(f"{vehicle} sets down someone who is not aboard")
                aboard = aboard.difference(visit.dropoffs).union(visit.pickups)
                boarded += visit.pickups
            if aboard:
                raise ValueError(f"{vehicle} never sets down {min(aboard)}")
        for riders in (boarded, [request for route in self.routes.values() for request in route]):
            if len(set(riders)) < len(riders):
                raise ValueError("names a request twice")
        return self

    def names_only_what_is_in(self, scenario: Scenario) -> bool:
        riders = {request for route in self.routes.values() for request in route}
        return self.routes.keys() <= {v.id for v in scenario.vehicles} and riders <= {r.id for r in scenario.requests}
