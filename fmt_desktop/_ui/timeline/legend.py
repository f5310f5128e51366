"""What the timeline's marks mean."""

from collections.abc import Callable

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.colours import faded
from fmt_desktop._ui import widgets
from fmt_desktop._ui.timeline.painting import paint_break, paint_charge, paint_empty_drives
from fmt_desktop._ui.workspace import Workspace

_HOW = (
    "A trip is filled as high as the share of its seats that are taken. The battery is full at the top of its row.",
    "Turn the wheel to zoom in on stops and passengers, and drag the background to pan.",
    "Drag a trip or a passenger to another row or time, and a charge or a break along its row.",
    "Right-click to pin, to hold, or to add a charge or a break.",
)


class Legend(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setAccessibleName("Legend")
        self.setToolTip(widgets.tooltip(*_HOW))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setMinimumHeight(22)

    def paintEvent(self, event: QPaintEvent) -> None:
        outcome, colours = self._workspace.document.outcome, self._workspace.theme.colours
        if outcome is None:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)

            def trip(rect: QRectF) -> None:
                painter.fillRect(rect, faded(colours.route(0), 0.2))
                painter.fillRect(rect.adjusted(0, 6, 0, 0), colours.route(0))

            def mark(paint: Callable[..., None], *how: bool) -> Callable[[QRectF], None]:
                return lambda rect: paint(painter, rect.center().x(), rect.center().y(), *how, colours)

            has_trains = any(station.trains for station in outcome.scenario.stations)
            entries: list[tuple[str, bool, Callable[[QRectF], object]]] = [
                ("Riders", True, trip),
                (
                    "Empty",
                    True,
                    lambda r: paint_empty_drives(painter, [(r.left(), r.right())], r.center().y(), colours),
                ),
                (
                    "Battery",
                    True,
                    lambda r: ink.line(
                        painter, r.left(), r.top() + 3, r.right(), r.bottom() - 3, ink.pen(colours.good)
                    ),
                ),
                ("Charging", outcome.is_shift, lambda r: paint_charge(painter, r, colours)),
                ("Break", outcome.is_shift, lambda r: paint_break(painter, r, colours)),
                ("Off duty", outcome.is_shift, lambda r: painter.fillRect(r, colours.rule)),
                ("Train met", has_trains, mark(symbols.train_call, True, False)),
                ("Missed", has_trains, mark(symbols.train_call, True, True)),
                ("Pinned or held", True, mark(symbols.pin)),
                ("Breaks a limit", True, mark(symbols.alarm)),
            ]
            painter.setFont(ink.font(10))
            x, top = 6, self.height() // 2 - 6
            for text, is_used, paint in entries:
                width = painter.fontMetrics().horizontalAdvance(text)
                if is_used and x + 18 + width <= self.width():
                    paint(QRectF(x, top, 14, 12))
                    ink.write(painter, QRectF(x + 18, top, width + 2, 12), text, colours.quiet, ink.LEFT)
                    x += width + 28
