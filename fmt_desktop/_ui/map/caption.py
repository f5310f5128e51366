"""A line on the map that says what it shows, and steps through the trips."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from fmt_desktop._drawing.excerpt import Excerpt, Span
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._results import TripRow
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui import widgets
from fmt_desktop._ui.workspace import Workspace
from fmt_desktop._units import clock, counted

_SIDE_PX, _BUTTON_PX, _HEIGHT_PX, _ROOM_PX = 52, 22, 26, 380


class Caption(QFrame):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace, self._document = workspace, workspace.document
        self.setProperty("role", "card")
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.text = ""
        self._excerpt: Excerpt | None = None
        self._label = widgets.label()
        self._buttons = self._earlier, self._later, self._all = (
            self._button("Earlier", "chevron-left", "The trip or time span before (Page Up)", partial(self.step, -1)),
            self._button("Later", "chevron-right", "The next trip or time span (Page Down)", partial(self.step, 1)),
            self._button("Show all", "close", "Back to the whole plan (Esc)", self._show_all),
        )
        line = widgets.row(self._label, *self._buttons, spacing=0, grow=self._label)
        line.setContentsMargins(8, 0, 2, 0)
        self.setLayout(line)
        self.hide()

    def _button(self, name: str, icon: str, tip: str, pressed: Callable[[], object]) -> QToolButton:
        action = widgets.make_action(self, name, pressed, tip=tip)
        self._workspace.theme.give_icon(action, icon)
        button = widgets.tool_button(action)
        button.setFixedSize(_BUTTON_PX, _BUTTON_PX)
        button.setIconSize(QSize(16, 16))
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return button

    @property
    def room(self) -> QRectF:
        """To keep names out of. It is the same for most texts, so that the names need not move with each."""
        return QRectF(self.geometry()).adjusted(min(0, self.width() - _ROOM_PX), 0, 0, 0)

    def show_picture(self, picture: Picture) -> None:
        self._excerpt = excerpt = picture.excerpt if picture.current else None
        self.text = _words(picture, excerpt) if excerpt else ""
        self.setVisible(bool(self.text))
        if excerpt is not None:
            can_step = [self._next_span(way) or self._next_trip(way) for way in (-1, 1)]
            for button, is_possible in zip((self._earlier, self._later), can_step, strict=True):
                button.setEnabled(bool(is_possible))
                button.setVisible(any(can_step))
            self._all.setVisible(excerpt.subject not in ("all", "moment"))

    def place(self, top: int) -> None:
        parent, metrics = self.parentWidget(), self._label.fontMetrics()
        assert parent is not None
        around = 18 + _BUTTON_PX * sum(not button.isHidden() for button in self._buttons)
        shown = metrics.elidedText(self.text, Qt.TextElideMode.ElideRight, parent.width() - 2 * _SIDE_PX - around)
        self._label.setText(shown)
        self._label.setToolTip("" if shown == self.text else widgets.tooltip(self.text))
        width = metrics.horizontalAdvance(shown) + around
        # At the right, the buttons stay under the pointer while the text changes its length.
        self.setGeometry(parent.width() - _SIDE_PX - width, top, width, _HEIGHT_PX)

    def step(self, way: int) -> None:
        if span_s := self._next_span(way):
            self._document.set_span(span_s)
        elif trip := self._next_trip(way):
            self._document.select((Ref("request", request) for request in trip.requests), reveal=True)

    def _next_span(self, way: int) -> Span | None:
        if self._excerpt is None or self._excerpt.span_s is None:
            return None
        (from_s, until_s), (first_s, last_s) = self._excerpt.span_s, self._excerpt.outcome.span_s
        step_s = way * (until_s - from_s)
        return (from_s + step_s, until_s + step_s) if first_s - until_s < step_s < last_s - from_s else None

    def _next_trip(self, way: int) -> TripRow | None:
        """Of the same vehicle; where each has one trip, the next vehicle's."""
        excerpt = self._excerpt
        if excerpt is None or excerpt.subject in ("span", "moment") or not excerpt.trips:
            return None
        if excerpt.subject == "all":
            return min(excerpt.trips, key=attrgetter("start_s")) if way > 0 else None
        if len(excerpt.trips) > 1:
            return None
        shown, every = excerpt.trips[0], excerpt.outcome.report.trips
        trips = every[shown.vehicle] if excerpt.outcome.is_shift else [t for own in every.values() for t in own]
        index = trips.index(shown) + way
        return trips[index] if 0 <= index < len(trips) else None

    def _show_all(self) -> None:
        self._document.select([])
        self._document.set_span(None)


def _words(picture: Picture, excerpt: Excerpt) -> str:
    outcome, trips = excerpt.outcome, excerpt.trips
    chosen = [outcome.passengers.get(ref.id) for ref in picture.selection if ref.kind == "request"]
    if len(chosen) == 1 and chosen[0] and chosen[0].reason:
        return f"{chosen[0].request} is refused: the arrow is the ride asked for"
    if excerpt.subject == "all" and not outcome.is_shift:
        return f"All {len(trips):,} routes" if len(trips) > 1 else ""
    if excerpt.subject == "all":
        return f"Whole shift, {counted(len(trips), 'trip')}" + ": select one, or a time span" * bool(trips)
    if excerpt.subject == "moment":
        return f"{counted(len(trips), 'trip')} under way" if trips else "No trip under way"
    vehicles = list(dict.fromkeys(trip.vehicle for trip in trips))
    fleet = ", ".join(vehicles) if len(vehicles) <= 3 else counted(len(vehicles), "vehicle")
    if excerpt.span_s is not None:
        what = f"{counted(len(trips), 'trip')} of {fleet}" if trips else "no trips"
        return f"{_hours(*excerpt.span_s)} · {what}" + ", summed up" * excerpt.is_summary
    if len(trips) > 1:
        what = f"{len(trips):,} trips of {fleet}" + ", summed up" * excerpt.is_summary
    else:
        own = outcome.report.trips[fleet]
        what = f"{fleet}, trip {own.index(trips[0]) + 1} of {len(own)}" if outcome.is_shift else fleet
    rows = [outcome.passengers[request] for trip in trips for request in trip.requests]
    hours = _hours(min(trip.start_s for trip in trips), max(row.dropoff_s or 0 for row in rows))
    return f"{what} · {hours} · {counted(sum(row.party for row in rows), 'passenger')}"


def _hours(from_s: float, until_s: float) -> str:
    return "–".join(clock(int(time_s) // 60 * 60) for time_s in (from_s, until_s))
