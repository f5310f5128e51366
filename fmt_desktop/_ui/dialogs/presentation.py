"""The plan on the whole screen, for an audience."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.playback import Playback
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.map.player import Player
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.panels.figures import FigureTiles
from fmt_desktop._ui.theme import Theme


class Presentation(Dialog):
    def __init__(self, parent: QWidget, theme: Theme, layout: Layout, outcome: Outcome) -> None:
        super().__init__(parent, "Presentation")
        scenario = layout.scenario
        self.view = MapView(Picture(layout, outcome, playing=True), theme.colours)
        self.player = Player(self.view, theme, "Leave (Esc)")
        self.player.load(Playback(outcome))
        self.tiles = FigureTiles(2)
        self.tiles.show_figures(outcome.figures)
        side = QWidget()
        side.setObjectName("stage")
        side.setFixedWidth(350)
        title, note = (
            widgets.label(scenario.name, "title", wrap=True),
            widgets.label(scenario.note[:600], "quiet", wrap=True),
        )
        standing = widgets.label(outcome.standing, "quiet", wrap=True)
        side.setLayout(widgets.column(title, standing, self.tiles, None, note, margin=22, spacing=12))
        stage = widgets.column(self.view, self.player, spacing=0, grow=self.view)
        self.setLayout(widgets.row(stage, side, spacing=0))
        self.view.setFocus()
        self.player.ended.connect(self.reject)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.player.toggle()
        elif event.key() == Qt.Key.Key_F11:
            self.reject()
        else:
            super().keyPressEvent(event)
