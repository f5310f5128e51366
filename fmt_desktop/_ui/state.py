"""One step of the undo history: a scenario with its plans."""

from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from fmt_desktop._planning.earlier_plan import to_save
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import Mode
from fmt_desktop._scenario import file
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.saved_plan import SavedPlan

_DAYS_KEPT = 60


@dataclass(frozen=True, eq=False)
class State:
    scenario: Scenario
    plan: Outcome | None = None
    action: str = ""
    """What led here, as the Undo menu names it."""
    simulation: Outcome | None = None
    plans_by_day: dict[date, SavedPlan] = field(default_factory=dict)
    """As each was when its service date was left."""

    def outcome(self, mode: Mode) -> Outcome | None:
        return self.plan if mode == "plan" else self.simulation

    def showing(self, outcome: Outcome) -> "State":
        return replace(self, plan=outcome) if outcome.mode == "plan" else replace(self, simulation=outcome)

    def edited(self, scenario: Scenario) -> "State":
        """On another service date, the plan is put by. It stays only where it fits that day too."""
        left, day, plan, plans = self.scenario.service_date, scenario.service_date, self.plan, self.plans_by_day
        if day == left:
            return replace(self, scenario=scenario)
        if plan is not None and left is not None:
            plans = {one: saved for one, saved in plans.items() if one != left} | {left: to_save(plan, self.scenario)}
        plan, simulation = (
            one if one and (left is None or one.is_for(scenario)) else None for one in (plan, self.simulation)
        )
        return State(
            scenario, None if day in plans else plan, self.action, simulation, dict([*plans.items()][-_DAYS_KEPT:])
        )

    @property
    def waiting_plan(self) -> SavedPlan | None:
        """The service date's own, until it has been evaluated anew."""
        day = self.scenario.service_date
        return self.plans_by_day.get(day) if day and self.plan is None else None

    def save(self, path: Path) -> None:
        plan = None if self.plan is None else to_save(self.plan, self.scenario)
        others = {
            day: one for day, one in self.plans_by_day.items() if plan is None or day != self.scenario.service_date
        }
        file.save(path, self.scenario, plan, others)
