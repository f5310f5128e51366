"""Asks the plan or the live dispatcher what can be promised, and books it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from typing import Literal

from PySide6.QtCore import QObject, Signal

from fmt_desktop._planning.booking import Footing, Reply, footing_for, reply_to
from fmt_desktop._planning.ground import prepare_to_show, with_one_trip
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.requests import NO_PROMISE, Request
from fmt_desktop._ui.jobs import live
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.state import State
from fmt_desktop._ui.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Inquiry:
    rides: list[Request]
    state: State
    of: Literal["plan", "another day", "simulate", "live"]
    day: date | None
    """That it is answered for."""
    replies: tuple[Reply, ...] = ()

    @property
    def offered(self) -> list[Request]:
        """All the rides with their promises, or none."""
        offers = [reply.offer.request for reply in self.replies if reply.offer]
        return offers if len(offers) == len(self.rides) else []


class Inquiries(QObject):
    answered = Signal(object)
    booked = Signal(object, object)
    """The inquiry, and its requests as they are kept."""
    overtaken = Signal()
    """The plan changed before the booking could be made, so it has to be asked again."""
    failed = Signal(str)

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace, self._document, self._planner = workspace, workspace.document, workspace.planner
        self._worker = Worker(self, "booking")
        self._job: Job | None = None
        self._made: tuple[Footing, Outcome | None] | None = None
        """A footing that the window does not have, and the plan that it had then."""

    def cancel(self) -> None:
        if self._job is not None:
            self._job.cancel()

    def ask(self, rides: list[Request]) -> None:
        self.cancel()
        inquiry = self._inquiry(rides)

        def done(replies: list[Reply]) -> None:
            self.answered.emit(replace(inquiry, replies=tuple(replies)))

        if inquiry.of == "live":
            self._job = self._workspace.live.ask(rides, done, self.failed.emit, early=True)
            return
        find_footing = self._footing(inquiry)

        def in_turn(job: Job, footing: Footing, replies: list[Reply]) -> list[Reply]:
            """Each further ride on the plan that has those before it."""
            for number, ride in enumerate(rides):
                if number and (offer := replies[number - 1].offer) and offer.booked:
                    footing = offer.booked()
                if number == len(replies):
                    replies = [*replies, reply_to(ride, *footing, job.checkpoint)]
            job.tell(done, replies)
            return replies

        def work(job: Job) -> None:
            replies = in_turn(job, footing := find_footing(job), [])
            for number in range(len(rides)):  # the caller has an answer, and may yet get a better one
                if (reply := replies[number]).second_try is not None:
                    offer = reply.second_try()
                    settled = [Reply(offer)] if offer else [replace(reply, second_try=None), *replies[number + 1 :]]
                    replies = in_turn(job, footing, [*replies[:number], *settled])

        self._job = self._worker.submit(work, failed=self.failed.emit)

    def _inquiry(self, rides: list[Request]) -> Inquiry:
        state, mode, ride = self._document.state, self._document.mode, rides[0]
        if mode == "live" and ride.is_due(today := live.now().date()):
            return Inquiry(rides, state, "live", today)
        day = state.scenario.service_date
        if day is None or not ride.is_due(day):
            first = ride.day or day
            day = first and next(one for n in range(7) if ride.is_due(one := first + timedelta(n)))
        if mode == "live" or state.scenario.service_date not in (None, day):
            return Inquiry(rides, state, "another day", day)
        return Inquiry(rides, state, mode, day)

    def _footing(self, inquiry: Inquiry) -> Callable[[Job], Footing]:
        state, plan, engine = inquiry.state, inquiry.state.plan, self._planner.engine
        ground = self._planner.ground if inquiry.of == "plan" else None

        def find(job: Job) -> Footing:
            scenario = edits.on_date(state.scenario, inquiry.day)
            scenario = with_one_trip(scenario, False) if inquiry.of == "simulate" else scenario
            engine.wait(job, shift=True)
            is_current = plan is not None and plan.is_for(scenario)
            if plan and is_current and ground:
                return Footing(ground.renamed(scenario), plan)
            if not (self._made and self._made[1] is plan and self._made[0].ground.is_for(scenario)):
                # Not to be cancelled by the next key, which would need it too.
                made = (
                    Footing(prepare_to_show(scenario, lambda: None), plan)
                    if plan and is_current
                    else footing_for(scenario, plan)
                )
                self._made = made, plan
            return Footing(self._made[0].ground.renamed(scenario), self._made[0].outcome)

        return find

    def book(self, inquiry: Inquiry) -> None:
        """What was offered. Where nothing was, the rides go into the table without a promise."""
        self.cancel()
        if inquiry.of == "live":
            self._workspace.live.book(inquiry.offered, partial(self._booked_live, inquiry), self.failed.emit)
        elif inquiry.of == "simulate" or not inquiry.offered:
            self._add(inquiry, inquiry.rides)
        elif (offer := inquiry.replies[-1].offer) and (booked := offer.booked):

            def work(_: Job) -> Footing:
                footing = booked()
                footing.outcome.worked_out()
                return footing

            self._worker.submit(work, partial(self._planned, inquiry), self.failed.emit)

    def _planned(self, inquiry: Inquiry, footing: Footing) -> None:
        if self._document.state is not inquiry.state:
            self.overtaken.emit()
        elif inquiry.of == "plan":
            self._planner.adopt(footing.ground)
            self._document.adopt(self._action(inquiry), footing.outcome, footing.ground.scenario)
            self.booked.emit(inquiry, inquiry.offered)
        else:
            self._made = footing, inquiry.state.plan
            self._add(inquiry, inquiry.offered)

    def _booked_live(self, inquiry: Inquiry, requests: list[Request]) -> None:
        if not requests:
            self.overtaken.emit()
            return
        if inquiry.rides[0].weekdays and inquiry.day:
            ids, tomorrow = edits.fresh_ids(self._document.state.scenario, "request"), inquiry.day + timedelta(1)
            timed = (ride.changed(time_s=own.time_s) for ride, own in zip(inquiry.rides, requests, strict=True))
            self._put(inquiry, [ride.changed(id=next(ids), day=tomorrow, **NO_PROMISE) for ride in timed])
        self.booked.emit(inquiry, requests)

    def _add(self, inquiry: Inquiry, requests: list[Request]) -> None:
        self._put(inquiry, requests)
        self.booked.emit(inquiry, requests)

    def _put(self, inquiry: Inquiry, requests: list[Request]) -> None:
        """Also in Live, where the table is not the scenario on view. One without a date takes the booking's."""
        state = self._document.state
        scenario: Scenario = state.scenario.changed(service_date=state.scenario.service_date or inquiry.day)
        for request in requests:
            scenario = edits.put(scenario, request)
        self._document.push(replace(state, scenario=scenario, action=self._action(inquiry)))

    @staticmethod
    def _action(inquiry: Inquiry) -> str:
        name = inquiry.rides[0].id
        return f"{'change' if any(one.id == name for one in inquiry.state.scenario.requests) else 'book'} {name}"
