"""What to tell the caller about a ride."""

import re
from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy

from fmt_desktop._planning.booking import Offer, Reply
from fmt_desktop._scenario.days import day_text, weekdays_text
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._scenario.requests import Request
from fmt_desktop._ui import widgets
from fmt_desktop._ui.booking.inquiries import Inquiry
from fmt_desktop._units import clock, counted


def window_text(request: Request) -> str:
    """In whole minutes, rounded outwards."""
    from_s, until_s = request.promise_s or (0, 0)
    return f"{_minute(from_s)}–{_minute(until_s + 59)}"


def _minute(time_s: int) -> str:
    return clock(time_s - time_s % 60)


class AnswerCard(QFrame):
    time_taken = Signal(object)
    lift_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.headline, self.detail = widgets.label(role="figure", wrap=True), widgets.label(wrap=True)
        self._reply = Reply()
        self.earlier, self.later = (self._button(lambda side=side: self.take(side)) for side in (-1, 1))  # type: ignore[misc]
        self.lift = self._button(self.lift_asked.emit)
        self.lift.setText("Allow many trips")
        self.setLayout(
            widgets.column(self.headline, self.detail, self.earlier, self.later, self.lift, margin=8, spacing=4)
        )
        self.say("")

    @staticmethod
    def _button(pressed: Callable[[], object]) -> QPushButton:
        button = widgets.button("", pressed, role="choice")
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        return button

    def say(self, text: str, *, is_wrong: bool = False) -> None:
        """In place of an answer."""
        self._show(Reply(), "", text, "card-warning" if is_wrong else "card")
        self.setVisible(bool(text))

    def show_reply(self, reply: Reply, title: str, note: str, time_text: Callable[[Request], str]) -> None:
        if (offer := reply.offer) is None:
            headline = "Still looking for room…" if reply.second_try else f"No {title.lower()} then"
            self._show(reply, headline, f"{reply.reason} {note}".strip(), "card-warning")
        else:
            headline = f"{title} {window_text(offer.request) if offer.request.promise_s else _minute(offer.pickup_s)}"
            self._show(reply, headline, f"{_planned(offer)} {note}".strip(), "card")
        for button, other, key in ((self.earlier, reply.earlier, "PgUp"), (self.later, reply.later, "PgDn")):
            if other is not None:
                asked = time_text(other.request)
                brief = re.sub(r"(the \S+).*", r"\1", asked)  # a train's name is in the tooltip
                button.setText(f"{brief}: pickup {window_text(other.request)}  ({key})")
                button.setToolTip(widgets.tooltip(_planned(other), heading=asked))
        self.show()

    def _show(self, reply: Reply, headline: str, detail: str, role: str) -> None:
        self._reply = reply
        self.headline.setText(headline)
        self.detail.setText(detail)
        widgets.set_role(self, role)
        can_be_lifted = reply.needs_many_trips or (reply.offer and reply.offer.takes_a_vehicle)
        shown = headline, reply.earlier, reply.later, can_be_lifted
        for widget, content in zip((self.headline, self.earlier, self.later, self.lift), shown, strict=True):
            widget.setVisible(bool(content))
        self.setAccessibleName(f"{headline} {detail}")

    def take(self, side: int) -> bool:
        """The earlier time, or the later. Returns whether there is one."""
        if (offer := self._reply.earlier if side < 0 else self._reply.later) is not None:
            self.time_taken.emit(offer.request)
        return offer is not None


def _planned(offer: Offer) -> str:
    moved = f" {counted(offer.moved, 'other booking')} would change vehicle." if offer.moved else ""
    rule = f" It takes all of {offer.vehicle}, because each vehicle may make only one trip." * offer.takes_a_vehicle
    return f"{offer.vehicle} comes at {_minute(offer.pickup_s)} and arrives at {_minute(offer.dropoff_s)}.{rule}{moved}"


def note_on(inquiry: Inquiry) -> str:
    scenario, day = inquiry.state.scenario, inquiry.day
    if inquiry.of == "simulate":
        is_unused = scenario.shift.demand == "generator"
        return (
            "That is by plan; a simulation gives its own answer."
            + " It now draws its requests, and passes over the table." * is_unused
        )
    if day is not None and (inquiry.of == "another day" or inquiry.rides[0].weekdays):
        return f"Checked for {day_text(day, with_year=False)}."
    has_plan = inquiry.state.plan is not None and inquiry.state.plan.is_for(scenario)
    return "Booking also plans the day." * (inquiry.of == "plan" and not has_plan and bool(inquiry.offered))


def confirmation(inquiry: Inquiry, requests: list[Request], scenario: Scenario) -> str:
    def pickup(request: Request) -> str:
        if (call := scenario.train_of(request)) is None:
            return window_text(request) + f" to arrive by {clock(request.arrive_by_s or 0)}" * bool(request.arrive_by_s)
        is_met = request.from_train is not None
        return f"{window_text(request)} {'from' if is_met else 'for'} the train {call[1].label(arriving=is_met)}"

    first = requests[0]
    who = " and ".join(request.id for request in requests) + f" for {first.name}" * bool(first.name)
    who += f", {counted(first.party, 'passenger')}"
    who += f" with {counted(first.wheelchairs, 'wheelchair')}" * bool(first.wheelchairs)
    weekdays = inquiry.rides[0].weekdays
    days = (
        f", {weekdays_text(weekdays)}"
        if weekdays
        else f", {day_text(inquiry.day, with_year=False)}"
        if inquiry.day
        else ""
    )
    if not first.promise_s:
        return f"Added to the table: {who}{days}."
    return f"Booked {who}{days}: pickup {'; back '.join(map(pickup, requests))}."
