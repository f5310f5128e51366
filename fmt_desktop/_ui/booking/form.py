"""The booking form: it answers while the dispatcher types, and is then ready for the next caller."""

from datetime import date
from functools import partial
from itertools import islice

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QPushButton, QScrollArea, QWidget

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.days import day_text
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui import widgets
from fmt_desktop._ui.booking.answer import AnswerCard, confirmation, note_on
from fmt_desktop._ui.booking.fields import Fields, Incomplete
from fmt_desktop._ui.booking.inquiries import Inquiries, Inquiry
from fmt_desktop._ui.booking.suggestions import Suggestions
from fmt_desktop._ui.jobs import live
from fmt_desktop._ui.workspace import Workspace

_BETWEEN_KEYS_MS = 40
_TITLES = ("Pickup", "Pickup back")


class BookingForm(QScrollArea):
    closed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(widgetResizable=True)
        self._workspace, self._document = workspace, workspace.document
        self._suggestions: Suggestions | None = None
        self._inquiry: Inquiry | None = None
        """The answer to what the boxes hold now, once it has come."""
        self._is_wanted = self._is_booking = False
        self._day: date | None = None
        self.inquiries, page = Inquiries(self, workspace), QWidget()
        self.fields = Fields(page, workspace.theme, self.suggestions, lambda: live.now().date())
        self.title, self.done = widgets.label(role="heading"), widgets.label(role="good", wrap=True)
        self.cards = AnswerCard(), AnswerCard()
        self.book_button = widgets.button("Book", self.book, "Enter", "primary")
        self.add_button = widgets.button("Add anyway", self._add_anyway, "Into the table, without a promise")
        buttons = widgets.row(self.book_button, self.add_button, None, widgets.button("Close", self.closed.emit, "Esc"))
        page.setLayout(
            widgets.column(self.title, self.fields, *self.cards, buttons, self.done, None, margin=8, spacing=8)
        )
        self.setWidget(page)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._timer = QTimer(self, singleShot=True, interval=_BETWEEN_KEYS_MS)
        self._connect()

    def _connect(self) -> None:
        self._timer.timeout.connect(self._ask)
        self.fields.changed.connect(self._typed)
        self._document.changed.connect(self._follow)
        self._workspace.live.changed.connect(self._follow)
        self.inquiries.answered.connect(self._answered)
        self.inquiries.booked.connect(self._booked)
        self.inquiries.overtaken.connect(self._overtaken)
        self.inquiries.failed.connect(self._failed)
        for ride, card in enumerate(self.cards):
            card.time_taken.connect(partial(self._take_time, ride))
            card.lift_asked.connect(self._workspace.planner.lift_one_trip)
            card.lift_asked.connect(self.fields.when.setFocus)
        for key, side in (("PgUp", -1), ("PgDown", 1)):
            shortcut = QShortcut(QKeySequence(key), self, partial(self._take_side, side))
            shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)

    @property
    def _is_live(self) -> bool:
        return self._document.mode == "live" and self._workspace.live.session is not None

    @property
    def is_asking(self) -> bool:
        return self._timer.isActive()

    def suggestions(self) -> Suggestions:
        scenario, table = self._document.scenario, self._document.state.scenario
        if self._suggestions is None or self._suggestions.scenario is not scenario:
            self._suggestions = Suggestions(scenario, table.requests + scenario.requests * (scenario is not table))
        self._suggestions.now_s = self._workspace.live.clock_s if self._is_live else None
        return self._suggestions

    def begin(self, request: Request | None = None) -> None:
        """For the next caller, or to change a request."""
        self._day = self._default_day()
        if request is None:
            self.fields.clear(self._day)
        else:
            self.fields.fill(request, self._day)
        self.title.setText(f"Change {request.id}" if request else "New booking")
        self.book_button.setText("Change" if request else "Book")
        self.done.clear()
        self.fields.name.setFocus()
        self._ask()

    def _default_day(self) -> date | None:
        return live.now().date() if self._document.mode == "live" else self._document.scenario.service_date

    def _typed(self) -> None:
        self._is_wanted = False
        self._ask_soon()

    def _follow(self) -> None:
        if not self.isVisible() or self._is_booking or self._is_being_read_out:
            return
        day, edited = self._default_day(), self.fields.edited
        if edited and (self._document.mode == "live" or self._document.layout.requests.get(edited.id) != edited):
            now = None if self._document.mode == "live" else self._document.layout.requests.get(edited.id)
            self.begin(now)
        elif day != self._day and self.fields.day.value == self._day and not edited:
            self.fields.day.put(day_text(day) if day else "", day)
        self._day = day
        self._ask_soon()

    @property
    def _is_being_read_out(self) -> bool:
        """A live offer stands while the clock runs on. It is checked again when it is booked."""
        offered = self._inquiry.offered if self._inquiry and self._inquiry.of == "live" and self._is_live else []
        return bool(offered) and not any(request.id in self._document.layout.requests for request in offered)

    def _ask_soon(self) -> None:
        self._inquiry = None
        self.inquiries.cancel()
        self.book_button.setEnabled(True)
        self._timer.start()

    def _rides(self) -> list[Request]:
        document = self._document
        if document.scenario.station is None:
            raise Incomplete(self, "Place the station on the map first.", is_wrong=True)
        if document.mode == "live" and not self._is_live:
            raise Incomplete(self, "Press Go live first, or book in Plan.", is_wrong=True)
        for box in (self.fields.origin, self.fields.destination):
            if isinstance(box.value, Ref) and box.value not in document.layout.index:  # deleted meanwhile
                box.put(box.text())
        in_use = [document.state.scenario, *([document.live.scenario] if document.live else ())]
        fresh = (islice(edits.fresh_ids(one, "request"), 2) for one in in_use)
        first, second = max(map(list, fresh), key=lambda ids: (len(ids[0]), ids[0]))
        rides = self.fields.rides((first, first if self.fields.edited else second))
        if self._is_live and rides[0].is_due(live.now().date()):
            return [ride.changed(id=own) for ride, own in zip(rides, self._workspace.live.fresh_ids(), strict=False)]
        return rides

    def _ask(self) -> None:
        self._timer.stop()
        self._inquiry = None
        self.fields.when.setPlaceholderText(
            "Now; or 752, by 810, a train" if self._is_live else "752, by 810, or a train"
        )
        try:
            self.inquiries.ask(self._rides())
        except Incomplete as gap:
            self._say(str(gap), is_wrong=gap.is_wrong)
            if self._is_wanted and gap.box is not self:
                gap.box.setFocus(Qt.FocusReason.TabFocusReason)
            self._is_wanted = False
        else:
            if not self.cards[0].headline.isVisible():
                self._say(self._workspace.planner.engine.notice or "Looking for a vehicle…")

    def _say(self, text: str, *, is_wrong: bool = False) -> None:
        self.cards[0].say(text, is_wrong=is_wrong)
        self.cards[1].say("")
        self.add_button.hide()

    def _answered(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry
        self.cards[1].say("")
        note = note_on(inquiry)
        if self._workspace.live.session and inquiry.of != "live" and inquiry.rides[0].is_due(live.now().date()):
            note = f"{note} The live shift will not hear of it: book today's rides in Live.".strip()
        for card, reply, title in zip(self.cards, inquiry.replies, _TITLES, strict=False):
            card.show_reply(reply, title, note * (card is self.cards[0]), self.suggestions().time_text)
        self.book_button.setEnabled(bool(inquiry.offered))
        self.add_button.setVisible(not inquiry.offered and inquiry.of != "live")
        if self._is_wanted:
            self.book()

    def _take_side(self, side: int) -> None:
        if self._inquiry is not None:
            any(card.take(side) for card in self.cards)

    def _take_time(self, ride: int, request: Request) -> None:
        self.fields.put_time(ride, request)
        (self.fields.when, self.fields.back)[ride].setFocus()

    def book(self) -> None:
        """As soon as the answer is there, if that is an offer."""
        if self._is_booking:
            return
        self._is_wanted = self._inquiry is None
        if self._inquiry is None:
            self._ask()
        elif self._inquiry.offered:
            self._send(self._inquiry)

    def _add_anyway(self) -> None:
        if self._inquiry is not None and not self._is_booking:
            self._send(self._inquiry)

    def _send(self, inquiry: Inquiry) -> None:
        self._is_booking = True
        self.inquiries.book(inquiry)

    def _booked(self, inquiry: Inquiry, requests: list[Request]) -> None:
        self._is_booking, was_edited = False, self.fields.edited is not None
        self._document.select(Ref("request", request.id) for request in requests)
        if was_edited:
            self.closed.emit()
        elif self.isVisible():
            self.begin()
            self.done.setText(confirmation(inquiry, requests, self._document.scenario))

    def _overtaken(self) -> None:
        self._is_booking = False
        self.done.clear()
        self._document.refused.emit("Not booked: the plan changed just now. Check the new answer, and book again.")
        self._ask()

    def _failed(self, message: str) -> None:
        self._is_wanted = self._is_booking = False
        self._say(message, is_wrong=True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            focused = QApplication.focusWidget()
            (focused if isinstance(focused, QPushButton) else self.book_button).click()
        elif event.key() == Qt.Key.Key_Escape:
            self.closed.emit()
        else:
            event.ignore()
