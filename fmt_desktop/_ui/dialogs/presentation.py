"""The plan on the whole screen, for an audience: the day plays back beside its story."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning.one_more import OneMore
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.playback import Playback
from fmt_desktop._reports.story import Point, one_more_point, one_more_topic, story_of, subtitle
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.jobs.one_more import OneMoreFinder
from fmt_desktop._ui.map.player import Player
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.theme import Theme

_SMALLEST_SCREEN_PX = 768
_SIDE_PX = 440
_SHRINKINGS = (1, 0.93, 0.86, 0.8)
_SIZES_PX = {"title": 24, "figure": 26, "heading": 13, "": 13, "quiet": 12, "caption": 11}


class _Card(QWidget):
    def __init__(self, point: Point) -> None:
        super().__init__()
        self.topic, self.headline = widgets.label(role="heading"), widgets.label(role="figure", wrap=True)
        self.words = widgets.label(wrap=True)
        self.setLayout(widgets.column(self.topic, self.headline, self.words, spacing=0))
        self.show_point(point)

    def show_point(self, point: Point) -> None:
        for label, text in zip((self.topic, self.headline, self.words), point, strict=True):
            label.setText(text)


class Presentation(Dialog):
    def __init__(self, parent: QWidget, theme: Theme, layout: Layout, outcome: Outcome, finder: OneMoreFinder) -> None:
        super().__init__(parent, "Presentation")
        self._accent, self._scale = (
            theme.colours.accent,
            max(1, self.screen().geometry().height() / _SMALLEST_SCREEN_PX),
        )
        self._outcome, self._topic = outcome, one_more_topic(outcome.figures.fleet)
        self.view = MapView(Picture(layout, outcome, playing=True), theme.colours)
        self.player = Player(self.view, theme, "Leave (Esc)")
        self.player.load(Playback(outcome))
        waiting = Point(self._topic, "Working it out…", "The same requests are tried with that vehicle and without.")
        self.cards = {point.topic: _Card(point) for point in [*story_of(outcome), waiting]}
        self._method = widgets.label(role="caption", wrap=True)
        self.story = self._side()
        stage = widgets.column(self.view, self.player, spacing=0, grow=self.view)
        self.setLayout(widgets.row(stage, self.story, spacing=0))
        self.view.setFocus()
        self.player.ended.connect(self.reject)
        job = finder.find(outcome, self._show_one_more, self._failed)
        self.finished.connect(lambda: job.cancel())
        self.player.toggle()

    def _side(self) -> QScrollArea:
        scenario = self._outcome.scenario
        title = widgets.label(scenario.name, "title", wrap=True)
        head = widgets.column(title, widgets.label(subtitle(self._outcome), "quiet", wrap=True), spacing=0)
        note = widgets.label(scenario.note[:300], "caption", wrap=True)
        foot = widgets.column(self._method, note, spacing=4)
        self._page, side = QWidget(), QScrollArea(widgetResizable=True)
        self._points = widgets.column(head, *self.cards.values(), None, foot, margin=round(18 * self._scale))
        self._page.setLayout(self._points)
        side.setWidget(self._page)
        side.setFixedWidth(round(_SIDE_PX * self._scale))
        side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        return side

    def _fit_story(self) -> None:
        """Its letters grow with the screen, to be read across a room, but no further than lets all of it be seen."""
        frame = 2 * self.story.frameWidth()
        for share in _SHRINKINGS:
            scale = share * self._scale
            sizes = (f'QLabel[role="{role}"] {{ font-size: {px * scale:.0f}px; }}' for role, px in _SIZES_PX.items())
            self._page.setStyleSheet(f'{"".join(sizes)} QLabel[role="figure"] {{ color: {self._accent}; }}')
            self._points.setSpacing(round(18 * scale * share**3))
            if self._points.totalHeightForWidth(self.story.width() - frame) <= self.height() - frame:
                return

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_story()

    def _show_one_more(self, one_more: OneMore | None) -> None:
        if one_more is None:
            self.cards[self._topic].hide()
        else:
            self.cards[self._topic].show_point(one_more_point(one_more.at(self._outcome.scenario.prices)))
            self._method.setText(one_more.method)
        self._fit_story()

    def _failed(self, message: str) -> None:
        self.cards[self._topic].show_point(Point(self._topic, "Not known", message))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.player.toggle()
        elif event.key() == Qt.Key.Key_F11:
            self.reject()
        else:
            super().keyPressEvent(event)
