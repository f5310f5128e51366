"""Plays a plan or a shift on a map."""

from PySide6.QtCore import QElapsedTimer, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QComboBox, QSlider, QToolButton, QWidget

from fmt_desktop._drawing.moment import paint_moment
from fmt_desktop._planning.playback import Playback
from fmt_desktop._ui import widgets
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.theme import Theme
from fmt_desktop._units import clock

_SPEEDS = (1, 5, 15, 30, 60, 120, 300)
_FRAME_MS = 25


class Player(QWidget):
    ended = Signal()
    moved = Signal(float)

    def __init__(self, view: MapView, theme: Theme, leave_text: str) -> None:
        super().__init__()
        self._view, self._theme = view, theme
        self._playback: Playback | None = None
        self.time_s = 0.0
        self._timer, self._watch = QTimer(self, interval=_FRAME_MS), QElapsedTimer()
        self.play_button = QToolButton()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(60)
        self.slider.setSingleStep(5)
        self.slider.setAccessibleName("Time")
        self.clock = widgets.label(role="heading")
        self.speed = QComboBox()
        self.speed.setToolTip("How much faster than real time")
        for speed in _SPEEDS:
            self.speed.addItem(f"{speed}×", speed)
        self.speed.setCurrentText("30×")
        self.leave = widgets.button(leave_text, self.ended.emit)
        self.setLayout(
            widgets.row(self.play_button, self.clock, self.slider, self.speed, self.leave, margin=5, spacing=8)
        )
        self._timer.timeout.connect(self._advance)
        self.play_button.clicked.connect(self.toggle)
        self.slider.valueChanged.connect(self._seek)
        view.extras.insert(0, self._paint)

    @property
    def is_loaded(self) -> bool:
        return self._playback is not None

    def load(self, playback: Playback | None) -> None:
        self._playback = playback
        self._run(False)
        if playback is not None:
            self.slider.setRange(*playback.span_s)
            self.go_to(playback.span_s[0])

    def toggle(self) -> None:
        if self.time_s >= self.slider.maximum():
            self.go_to(self.slider.minimum())
        self._run(not self._timer.isActive())

    def _run(self, is_running: bool) -> None:
        name = "Pause" if is_running else "Play"
        self.play_button.setIcon(self._theme.icon(name.lower()))
        self.play_button.setToolTip(name)
        self.play_button.setAccessibleName(name)
        self._watch.start()
        if is_running:
            self._timer.start()
        else:
            self._timer.stop()

    def _advance(self) -> None:
        passed_s = self._watch.restart() / 1000 * self.speed.currentData()
        if not self.slider.isSliderDown():
            self.go_to(min(self.time_s + passed_s, self.slider.maximum()))
            if self.time_s >= self.slider.maximum():
                self._run(False)

    def _seek(self, time_s: int) -> None:
        if time_s != int(self.time_s):
            self.go_to(time_s)

    def go_to(self, time_s: float) -> None:
        self.time_s = time_s
        with QSignalBlocker(self.slider):
            self.slider.setValue(int(time_s))
        self.clock.setText(clock(int(time_s), exact=True))
        self._view.update()
        self.moved.emit(time_s)

    def _paint(self, painter: QPainter) -> None:
        view = self._view
        if self._playback is not None and view.picture.playing:
            recent_s = 0.8 * self.speed.currentData()
            paint_moment(
                painter, view.camera, view.picture, self._playback.at(self.time_s, recent_s), recent_s, view.colours
            )
