"""Fetches the routing service's lines for a plan that was shown without waiting for them."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject

from fmt_desktop._planning.ground import Ground
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._ui.jobs.workers import Worker


class LineFetcher(Worker):
    def __init__(self, parent: QObject, arrived: Callable[[], object]) -> None:
        super().__init__(parent, "lines")
        self._arrived = arrived

    def fetch(self, ground: Ground | None, outcome: Outcome | None) -> None:
        if ground is not None and outcome is not None and outcome.is_rough:
            self.replace(
                lambda job: ground.until(job.is_cancelled).outcome(outcome.report),
                lambda traced: self._draw_in(outcome, traced),
            )

    def _draw_in(self, outcome: Outcome, traced: Outcome) -> None:
        """In place: it is the same plan, so undo, a drag under way and the mark of unsaved work must not notice."""
        for vehicle, legs in outcome.legs.items():
            outcome.legs[vehicle] = tuple(
                replace(leg, line=new.line, is_rough=new.is_rough) if leg.is_rough else leg
                for leg, new in zip(legs, traced.legs[vehicle], strict=True)
            )
        self._arrived()
