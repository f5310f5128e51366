"""Plays a plan or a shift on a map, by a clock that other views may share."""

from PySide6.QtCore import QElapsedTimer, QObject, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QSlider, QToolButton, QWidget

from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.playback import Playback
from fmt_desktop._ui import widgets
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.theme import Theme
from fmt_desktop._units import clock

_SPEEDS = (1, 5, 15, 30, 60, 120, 300, 600)
_TRIP_SPEED, _SHIFT_SPEED = 30, 120
_FRAME_MS = 25
# Painting the routes in a worker competes with the frames, the more so the larger the fleet.
_ROUTES_EVERY_MS, _ROUTES_MS_PER_VEHICLE = 200, 12
_RIPPLE_S = 0.8


class _OwnTime(QObject):
    """For a map that shares its time with nothing."""

    time_changed = Signal()
    time_s: float | None = None

    def go_to(self, time_s: float | None) -> None:
        self.time_s = time_s
        self.time_changed.emit()


class Player(QWidget):
    ended = Signal()
    moved = Signal(float)

    def __init__(self, view: MapView, theme: Theme, leave_text: str, document: Document | None = None) -> None:
        """With a `document`, it shows and moves the document's time."""
        super().__init__()
        self._view, self._theme, self._time = view, theme, document or _OwnTime(self)
        self._playback: Playback | None = None
        self._is_live = self._is_speed_chosen = False
        self._timer, self._watch = QTimer(self, interval=_FRAME_MS), QElapsedTimer()
        self._routes_timer = QTimer(self, singleShot=True)
        self.play_button = QToolButton()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Time")
        self._now, self.clock = widgets.label("Now", "quiet"), widgets.label(role="heading")
        self._now.hide()
        self.speed = QComboBox()
        self.speed.setAccessibleName("Speed")
        self.speed.setToolTip("How much faster than real time")
        for speed in _SPEEDS:
            self.speed.addItem(f"{speed}×", speed)
        self.leave = widgets.button(leave_text, self.ended.emit)
        parts = self.play_button, self._now, self.clock, self.slider, self.speed, self.leave
        self.setLayout(widgets.row(*parts, margin=5, spacing=8))
        self._timer.timeout.connect(self._advance)
        self._routes_timer.timeout.connect(self._show_routes)
        self.play_button.clicked.connect(self.toggle)
        self.slider.valueChanged.connect(self.go_to)
        self.speed.activated.connect(self._keep_speed)
        self._time.time_changed.connect(self._show)
        theme.changed.connect(self._show_state)
        self._show_state()

    @property
    def is_loaded(self) -> bool:
        return self._playback is not None

    @property
    def is_running(self) -> bool:
        return self._timer.isActive()

    @property
    def outcome(self) -> Outcome | None:
        return None if self._playback is None else self._playback.outcome

    @property
    def time_s(self) -> float:
        return self.slider.minimum() if self._time.time_s is None else self._time.time_s

    def load(self, playback: Playback | None) -> None:
        """One that takes the place of another goes on from the same moment."""
        self._playback = playback
        if playback is None:
            self._run(False)
            self._view.show_moment(None)
            return
        is_shift = playback.outcome.is_shift
        with QSignalBlocker(self.slider):
            self.slider.setRange(*playback.span_s)
        self._routes_timer.setInterval(_ROUTES_EVERY_MS + _ROUTES_MS_PER_VEHICLE * len(playback.outcome.events))
        self.slider.setSingleStep(60 if is_shift else 5)
        self.slider.setPageStep(900 if is_shift else 60)
        if not self._is_speed_chosen:
            self.speed.setCurrentIndex(_SPEEDS.index(_SHIFT_SPEED if is_shift else _TRIP_SPEED))
        if self._time.time_s is None:
            self.go_to(playback.span_s[0])
        else:
            self._show()

    def set_live(self, is_live: bool) -> None:
        """Then only the wall's clock moves it."""
        if is_live != self._is_live:
            self._is_live = is_live
            self._run(False)
            self._now.setVisible(is_live)
            self.slider.setEnabled(not is_live)
            for control in (self.play_button, self.speed, self.leave):
                control.setVisible(not is_live)

    def toggle(self) -> None:
        if self.is_loaded and not self._is_live:
            if self.time_s >= self.slider.maximum():
                self.go_to(self.slider.minimum())
            self._run(not self.is_running)

    def go_to(self, time_s: float) -> None:
        if not self._is_live:
            self._time.go_to(time_s)

    def _keep_speed(self) -> None:
        self._is_speed_chosen = True

    def _run(self, is_running: bool) -> None:
        self._watch.start()
        if is_running:
            self._timer.start()
        else:
            self._timer.stop()
            self._show_routes()
        self._show_state()

    def _show_state(self) -> None:
        name = "Pause" if self.is_running else "Play"
        self.play_button.setIcon(self._theme.icon(name.lower()))
        self.play_button.setToolTip(name)
        self.play_button.setAccessibleName(name)

    def _advance(self) -> None:
        passed_s = self._watch.restart() / 1000 * self.speed.currentData()
        if not self.slider.isSliderDown():
            self.go_to(min(self.time_s + passed_s, self.slider.maximum()))
            if self.time_s >= self.slider.maximum():
                self._run(False)

    def _show(self) -> None:
        if self._playback is None or (time_s := self._time.time_s) is None:
            return
        with QSignalBlocker(self.slider):
            self.slider.setValue(int(time_s))
        self.clock.setText(clock(int(time_s), exact=True))
        recent_s = _RIPPLE_S * self.speed.currentData() if self.is_running else 0
        self._view.show_moment(self._playback.at(time_s, recent_s), recent_s)
        if not self.is_running:
            self._show_routes()
        elif not self._routes_timer.isActive():
            self._routes_timer.start()
        self.moved.emit(time_s)

    def _show_routes(self) -> None:
        """Of the trips that are under way."""
        view, time_s = self._view, self._time.time_s
        if self.is_loaded and time_s is not None and (picture := view.picture.at(time_s)) is not view.picture:
            view.show_picture(picture)
