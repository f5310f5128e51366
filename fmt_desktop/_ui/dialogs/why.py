"""Why a passenger is refused, or on their vehicle; and what would change that."""

from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from operator import attrgetter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QScrollArea, QWidget

from fmt_desktop._planning.booking import Offer, Reply
from fmt_desktop._planning.doings import minute
from fmt_desktop._planning.why.answers import Question, Why, next_best, why
from fmt_desktop._planning.why.change import another_time, uncapitalised
from fmt_desktop._planning.why.remedies import Rank, Remedy, remedies
from fmt_desktop._results import PassengerRow
from fmt_desktop._scenario.requests import NO_PROMISE, Request
from fmt_desktop._scenario.values import Ref
from fmt_desktop._tables.results.columns import MINUTES_CHANGE, Column
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.jobs.workers import Job, Worker
from fmt_desktop._ui.tables.table import Table
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import clock, counted

_VEHICLE = Column("Vehicle", attrgetter("vehicle"))
_TOTAL = Column(
    "Total (min)", attrgetter("change_s"), MINUTES_CHANGE, "Change in everyone's travel time, if it took them"
)
_TEXT = Column("Could it take them?", attrgetter("text"))
_MOST_ROWS = 6
_HOW_TRIED = {
    "plan": "Each was tried on this plan. Apply makes the change and takes its plan.",
    "simulate": "Each was tried by simulating the day again, which then runs differently. Apply takes that day.",
    "live": "As the vehicles and promises stand now. Book enters it as a new booking.",
}


def ask_why(window: QWidget, workspace: Workspace) -> None:
    """About the selection: the first in it who is refused, or else the first."""
    document, planner = workspace.document, workspace.planner
    ground, outcome, rows = planner.ground, document.current_outcome, rows_in_question(document)
    if planner.at_work is not None:
        document.refused.emit("The solver is at work. Ask again when it is done, or press Stop.")
    elif outcome is None:
        again = "Solve" if document.mode == "plan" else "Run the day"
        document.refused.emit(f"These results are out of date. {again} again, and then ask why.")
    elif ground is None:
        document.refused.emit("Travel times are still being worked out. Try again in a moment.")
    elif rows:
        for earlier in window.findChildren(WhyDialog):
            if earlier.isVisible():
                earlier.reject()
        row = next((row for row in rows if row.reason), rows[0])
        WhyDialog(window, workspace, Question(ground, outcome, row.request)).show()


def rows_in_question(document: Document) -> list[PassengerRow]:
    """A stop or a station stands for those who start there."""
    if document.outcome is None or not document.selection:
        return []
    stops, stations = set(document.selected("stop")), set(document.selected("station"))
    rows = document.outcome.report.passengers
    return document.selected_rows or [row for row in rows if row.stop in stops or row.from_station in stations]


class WhyDialog(Dialog):
    def __init__(self, parent: QWidget, workspace: Workspace, question: Question) -> None:
        super().__init__(parent, "Why?")
        self._workspace, self._question, self._mode = workspace, question, workspace.document.mode
        row = question.row
        self.heading = widgets.label(f"{row.request} at {row.place}", "figure", wrap=True)
        self.ride, self.summary = widgets.label(_ride(question), "quiet", wrap=True), widgets.label(wrap=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        has_totals = self._mode == "plan" and row.vehicle is not None
        self.table = Table("Vehicles", [_VEHICLE, *[_TOTAL] * has_totals, _TEXT])
        self.table.hide()
        self.table.source.ink = lambda answer: workspace.theme.colours.good if answer.has_room else None
        self.table.clicked.connect(self._show_vehicle)
        self.finding, self.how = (
            widgets.label(role="figure" if row.reason else "heading", wrap=True),
            widgets.label(role="quiet", wrap=True),
        )
        self.status = widgets.label("Looking at the vehicles…", "quiet", wrap=True)
        self.buttons: dict[str, QPushButton | None] = {}
        """By the text of each remedy, the best first."""
        self._ranks: list[Rank] = []
        self._list = widgets.column(None, spacing=9)
        page, scroll = QWidget(), QScrollArea(widgetResizable=True)
        page.setLayout(self._list)
        scroll.setWidget(page)
        self._many_trips = widgets.button("Allow many trips", workspace.planner.lift_one_trip, "And solve again")
        self._many_trips.hide()
        foot = widgets.row(self.status, self._many_trips, widgets.button("Close", self.reject), grow=self.status)
        top = widgets.column(self.heading, self.ride, spacing=1)
        offers = widgets.column(self.finding, self.how, spacing=1)
        self.setLayout(widgets.column(top, self.summary, self.table, offers, scroll, foot, margin=14, grow=scroll))
        self.layout().setSpacing(9)  # type: ignore[union-attr]
        self.prefer_size(700, 600 if row.reason else 300)
        workspace.document.changed.connect(self._close_if_outdated)
        self._asking: Job | None = None
        self.finished.connect(lambda: self._asking and self._asking.cancel())
        Worker(self, "why").submit(self._work, self._finish, self.status.setText)

    def _work(self, job: Job) -> str:
        """In the worker. Returns the last word."""
        question, engine = self._question, self._workspace.planner.engine
        job.tell(self._show_answer, answer := why(question))
        if self._mode == "live" or not (question.row.reason or question.ground.setup is None):
            return ""
        job.tell(self.status.setText, "Trying what else could be done…")
        engine.wait(job, shift=question.outcome.is_shift)
        if question.row.vehicle is not None:
            return next_best(question, answer, job.checkpoint)

        def on_trial(text: str) -> None:
            job.tell(self.status.setText, f"Trying: {uncapitalised(text)}…")

        in_vain: list[str] = []
        for remedy in remedies(
            question, job.checkpoint, on_trial, partial(engine.wait, job, shift=True), in_vain.append
        ):
            _ = remedy.outcome and remedy.outcome.worked_out()
            take = remedy.outcome and partial(self._apply, remedy)
            job.tell(self._offer, remedy.text, remedy.effect, "Apply", take, remedy.rank)
        return f"Also tried, without success: {'; '.join(map(uncapitalised, in_vain))}." if in_vain else ""

    def _show_answer(self, answer: Why) -> None:
        self.heading.setText(f"{self.heading.text()}: {uncapitalised(answer.verdict)}")
        self.summary.setText(answer.summary)
        rows = min(len(answer.vehicles), _MOST_ROWS) + 1
        self.table.setFixedHeight(rows * self.table.verticalHeader().defaultSectionSize() + 8)
        self.table.setVisible(bool(answer.vehicles))
        self.table.fill(lambda: answer.vehicles)

    def _finish(self, last_word: str) -> None:
        question = self._question
        self.status.setText(last_word if question.row.reason else "")
        if question.row.reason is None:
            self.finding.setText(last_word)
        elif self._mode == "live":
            self._ask_live()
        elif not self.buttons:
            self.finding.setText("No single change was found that gets them carried.")
            self._many_trips.setVisible(question.needs_many_trips)

    def _offer(self, text: str, effect: str, verb: str, take: Callable[[], object] | None, rank: Rank) -> None:
        self.finding.setText("What would carry them")
        self.how.setText(_HOW_TRIED[self._mode])
        words = widgets.column(
            widgets.label(text, "heading", wrap=True), widgets.label(effect, "quiet", wrap=True), spacing=0
        )
        button, place = take and widgets.button(verb, take), bisect_right(self._ranks, rank)
        self._ranks.insert(place, rank)
        offered = list(self.buttons.items())
        self.buttons = dict([*offered[:place], (text, button), *offered[place:]])
        if button is None:
            side: QWidget = widgets.label("In no table", "quiet")
            side.setToolTip("A generated request cannot be changed")
        else:
            (side := button).setAccessibleDescription(text)
        self._list.insertLayout(place, widgets.row(words, side, spacing=14, grow=words))
        usable = [(one, own) for one, own in zip(self.buttons.values(), self._ranks, strict=True) if one is not None]
        for number, (one, own) in enumerate(usable):
            widgets.set_role(one, "" if number or own.gains_nobody else "primary")
            if number:
                self.setTabOrder(usable[number - 1][0], one)

    def _apply(self, remedy: Remedy) -> None:
        if remedy.ground is not None and remedy.outcome is not None:
            self._workspace.hand_edits.adopt(uncapitalised(remedy.text), remedy.ground, remedy.outcome)

    def _ask_live(self) -> None:
        if (live := self._workspace.live).session is None:
            self.status.setText("The live shift has ended.")
            return
        again = self._question.request.changed(id=next(live.fresh_ids()), **NO_PROMISE)
        self._asking = live.ask([again], self._show_replies, self.status.setText)
        self.status.setText("Asking for other times…")

    def _show_replies(self, replies: list[Reply]) -> None:
        reply, scenario = replies[0], self._question.ground.scenario
        self.status.clear()
        self.finding.setText("No other time can be promised.")
        for offer in filter(None, [reply.offer, reply.later, reply.earlier]):
            text = "Book it again as it is" if offer is reply.offer else another_time(scenario, offer.request).text
            self._offer(text, _promise(offer), "Book", partial(self._book, offer.request), Rank())

    def _book(self, request: Request) -> None:
        def done(booked: list[Request]) -> None:
            if booked:
                self._workspace.document.select([Ref("request", request.id)], reveal=True)
            else:
                refuse("That time can no longer be promised. Ask why again, for those that can.")

        refuse = self._workspace.document.refused.emit
        self._workspace.live.book([request], done, refuse)
        self.accept()

    def _show_vehicle(self) -> None:
        """Beside the request, on the map and the timeline."""
        vehicles = (Ref("vehicle", answer.vehicle) for answer in self.table.chosen_rows())
        self._workspace.document.select([Ref("request", self._question.request_id), *vehicles], reveal=True)

    def _close_if_outdated(self) -> None:
        """A live shift changes all the time, and a refusal in it stays as it was."""
        document = self._workspace.document
        outcome = document.current_outcome
        is_same = outcome is not None and outcome.report is self._question.outcome.report
        is_same = is_same and document.scenario is self._question.ground.scenario
        if self.isVisible() and (document.mode != self._mode or not (is_same or self._mode == "live")):
            self.reject()


def _ride(question: Question) -> str:
    row, name = question.row, "" if question.is_drawn else question.request.name
    when = f"{'ready at' if row.arrive_by_s is None else 'to arrive by'} {clock(row.requested_s)}"
    parts = [
        name,
        f"To {row.destination or 'the station'}, {when}",
        f"{'From' if row.arrive_by_s is None else 'For'} the {row.train}" * bool(row.train),
        f"Party of {row.party}" * (row.party > 1),
        counted(row.wheelchairs, "wheelchair") * bool(row.wheelchairs),
        f"Answered at {minute(row.answered_s or 0)}" * (row.answered_s is not None),
    ]
    return " · ".join(filter(None, parts))


def _promise(offer: Offer) -> str:
    from_s, until_s = offer.request.promise_s or (offer.pickup_s, offer.pickup_s)
    window = f"from {minute(from_s)} to {minute(until_s + 59)}"
    return f"Pickup {window}, arriving at about {minute(offer.dropoff_s)}. Every other promise is kept."
