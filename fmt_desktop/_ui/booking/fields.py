"""The form's boxes, and the rides that they describe."""

from collections.abc import Callable
from datetime import date
from functools import partial

from pydantic import ValidationError
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QSizePolicy, QToolButton, QWidget

from fmt_desktop._scenario import rides
from fmt_desktop._scenario.days import WEEKDAYS, day_text
from fmt_desktop._scenario.model import STATION
from fmt_desktop._scenario.requests import NO_PROMISE, Request
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui import widgets
from fmt_desktop._ui.booking.box import SuggestingBox
from fmt_desktop._ui.booking.suggestions import Suggestion, Suggestions, When, days
from fmt_desktop._ui.theme import Theme
from fmt_desktop._validation import cause


class Incomplete(Exception):
    def __init__(self, box: QWidget, message: str, *, is_wrong: bool = False) -> None:
        super().__init__(message)
        self.box, self.is_wrong = box, is_wrong


class Fields(QWidget):
    changed = Signal()
    pick_asked = Signal(object)
    """The box that is to get a place from the map."""

    def __init__(self, page: QWidget, theme: Theme, suggestions: Callable[[], Suggestions], today: Callable[[], date]):
        super().__init__()
        self._suggestions, box = suggestions, partial(SuggestingBox, page)
        self.edited: Request | None = None
        """What the form does not show of it stays as it is."""
        self.name = box("Name", lambda text: suggestions().names(text))
        self.phone = box("Phone", lambda text: suggestions().phones(text))
        self.origin, self.destination = (
            box(title, lambda text: suggestions().places(text), "Part of a stop's name") for title in ("From", "To")
        )
        self.when = box("When", partial(self._times, False), "752, by 810, or a train")
        self.back = box("Ride back", partial(self._times, True), "None; or a time or a train")
        self.day = box("Day", lambda text: days(text, today()), "Any; or tomorrow, Fri, 24 Dec")
        self.when.enter_goes_on = self.back.enter_goes_on = self.day.enter_goes_on = False
        self.party = widgets.spin_box(1, 200, 1, tip="People who ride together")
        self.wheelchairs = widgets.spin_box(0, 200, 0, tip="How many of the party travel in one")
        self.weekdays = [_toggle(name[:2], f"Every {name}") for name in WEEKDAYS]
        self._lay_out(theme)
        for each in (self.origin, self.destination):
            each.changed.connect(self._read_times_again)
        for each in (self.name, self.phone):
            each.taken.connect(partial(self._take_caller, each))
        self.origin.taken.connect(self._turn_round)
        self.wheelchairs.valueChanged.connect(lambda count: self.party.setValue(max(count, self.party.value())))
        for signal in (
            *(
                each.changed
                for each in (self.name, self.phone, self.origin, self.destination, self.when, self.back, self.day)
            ),
            *(self.party.valueChanged, self.wheelchairs.valueChanged, *(each.toggled for each in self.weekdays)),
        ):
            signal.connect(lambda *_: self.changed.emit())

    def _lay_out(self, theme: Theme) -> None:
        def tool(text: str, icon: str, do: Callable[[], object], *keys: str) -> QToolButton:
            action = widgets.make_action(self, text, do, keys)
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            theme.give_icon(action, icon)
            button = widgets.tool_button(action)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            return button

        origin, destination = (
            widgets.row(box, tool(text, "map-marker-outline", partial(self.pick_asked.emit, box)), spacing=2)
            for box, text in ((self.origin, "From a point on the map"), (self.destination, "To a point on the map"))
        )
        origin.addWidget(swap := tool("Swap from and to", "swap-vertical", self.swap, "Alt+X"))
        destination.addSpacing(swap.sizeHint().width() + 2)
        self.wheelchairs.setAccessibleName("Wheelchairs")
        self.party.setAccessibleName("Party")
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Name", self.name)
        form.addRow("Phone", self.phone)
        form.addRow("From", origin)
        form.addRow("To", destination)
        form.addRow("When", self.when)
        form.addRow("Party", widgets.row(self.party, None, widgets.label("of them in wheelchairs"), self.wheelchairs))
        form.addRow("Ride back", self.back)
        form.addRow("Day", self.day)
        form.addRow("Repeat", widgets.row(*self.weekdays, spacing=0))

    def clear(self, day: date | None) -> None:
        self.edited = None
        for box in (self.name, self.phone, self.origin, self.back, self.when):
            box.put()
        self.put_place(self.destination, STATION)
        self.wheelchairs.setValue(0)
        self.party.setValue(1)
        self._put_days(day, ())

    def fill(self, request: Request, day: date | None) -> None:
        self.clear(day)
        self._put_ride(request, with_places=True)
        self._put_days(request.day or day, request.weekdays)
        self.edited = request

    def _put_days(self, day: date | None, weekdays: tuple[int, ...]) -> None:
        self.day.put(day_text(day) if day else "", day)
        for number, toggle in enumerate(self.weekdays):
            toggle.setChecked(number in weekdays)

    def _put_ride(self, request: Request, *, with_places: bool) -> None:
        self.name.put(request.name)
        self.phone.put(request.phone)
        self.wheelchairs.setValue(request.wheelchairs)
        self.party.setValue(request.party)
        if with_places:
            for box, end in zip((self.origin, self.destination), rides.ends_of(request), strict=True):
                self.put_place(box, end)
            self.put_time(0, request)

    def _take_caller(self, box: SuggestingBox) -> None:
        """Their usual ride, unless another has been entered."""
        if self.edited is None and (usual := box.value) is not None:
            self._put_ride(usual, with_places=not self.origin.text() and not self.when.text())

    def _turn_round(self) -> None:
        """A ride from the station is not also to it."""
        if self.origin.value == self.destination.value:
            self.destination.put()

    def put_place(self, box: SuggestingBox, end: rides.End) -> None:
        box.put(self._suggestions().place_text(end), end)

    def put_time(self, ride: int, request: Request) -> None:
        (self.when, self.back)[ride].put(self._suggestions().time_text(request), When.of(request))

    def swap(self) -> None:
        origin, destination = ((box.text(), box.value) for box in (self.origin, self.destination))
        self.origin.put(*destination)
        self.destination.put(*origin)

    def _times(self, is_back: bool, text: str) -> list[Suggestion]:
        """A place that is still open counts as a stop, so that the other's trains are listed."""
        ends = [box.value or Ref("stop", box.accessibleName()) for box in (self.origin, self.destination)]
        ride = Request.model_construct(id="", **rides.between(*(ends[::-1] if is_back else ends)))
        return self._suggestions().times(ride, text)

    def _read_times_again(self) -> None:
        if None not in (self.origin.value, self.destination.value) and self.origin.value != self.destination.value:
            self.when.read_again()
            self.back.read_again()

    def rides(self, ids: tuple[str, str]) -> list[Request]:
        """The ride, and the one back if there is any. Raises Incomplete."""
        is_live = self._suggestions().now_s is not None
        _require(self.origin, "Where from? Type part of a stop's name.", "No stop or station is called “{}”.")
        _require(self.destination, "Where to? Type part of a stop's name.", "No stop or station is called “{}”.")
        if self.origin.value == self.destination.value:
            raise Incomplete(self.destination, "The ride starts where it ends. Where to?", is_wrong=True)
        not_a_time = "“{}” is not a time such as 7:52 or by 8:10, nor a train of this ride."
        _require(self.when, "" if is_live else "When? Type a time, or press ↓ for the trains.", not_a_time)
        _require(self.back, "", not_a_time)
        _require(self.day, "", "“{}” is not a day such as tomorrow, Fri, 24 Dec or 2026-12-24.")
        fields = {
            "name": self.name.text().strip(),
            "phone": self.phone.text().strip(),
            "day": self.day.value,
            "party": self.party.value(),
            "wheelchairs": self.wheelchairs.value(),
            "weekdays": [number for number, toggle in enumerate(self.weekdays) if toggle.isChecked()],
            **rides.between(self.origin.value, self.destination.value),
            **(self.when.value or When()).fields,
        }
        try:
            ride = self.edited.changed(**fields) if self.edited else Request(id=ids[0], booked_s=0, **fields)
            if self.edited and not rides.asks_the_same(ride, self.edited):
                ride = ride.changed(earliest_pickup_s=None, latest_pickup_s=None, **NO_PROMISE)
            elif self.edited:  # the main station can be written in two ways
                ride = ride.changed(to_station=self.edited.to_station)
            return [
                ride,
                *([rides.ride_back(ride, ids[1]).changed(**self.back.value.fields)] if self.back.value else []),
            ]
        except ValidationError as error:
            raise Incomplete(self.party, f"The booking {cause(error.errors()[0])}.", is_wrong=True) from error


def _require(box: SuggestingBox, if_empty: str, if_unknown: str) -> None:
    text = box.text().strip()
    if box.value is None and (text or if_empty):
        is_wrong = bool(text) and not box.list.isVisible()
        raise Incomplete(
            box, if_unknown.format(text[:60]) if is_wrong else if_empty or "Choose from the list.", is_wrong=is_wrong
        )


def _toggle(text: str, tip: str) -> QToolButton:
    toggle = QToolButton()
    toggle.setText(text)
    toggle.setCheckable(True)
    toggle.setToolTip(tip)
    toggle.setAccessibleName(tip)
    toggle.setProperty("role", "weekday")
    toggle.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    return toggle
