"""Dragging passengers to another vehicle, to another place in a route, or off the plan."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.routes import route_colour
from fmt_desktop._planning.hand_moves import HandMove
from fmt_desktop._scenario.model import Ref
from fmt_desktop._ui.jobs.hand_edits import PRICING_AT_ONCE_S
from fmt_desktop._ui.map.card import beside
from fmt_desktop._ui.map.carry import Carry
from fmt_desktop._ui.map.select import SelectTool
from fmt_desktop._ui.map.tool import Drag
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._ui.workspace import Workspace

_CHIP_WIDTH, _CHIP_HEIGHT, _CHIP_COLUMNS, _MOST_CHIPS = 92, 20, 2, 20
_PICKUPS = ("stop", "request", "station")
_TOO_MANY = "That stop has passengers all through the shift. First select a trip, or a time span on the timeline."


@dataclass(frozen=True)
class _Card:
    """The requests that wait at one place, each as a chip to drag."""

    place: Ref
    rect: QRectF
    chips: dict[str, QRectF]


class AssignTool(SelectTool):
    name, icon, key = "Move passengers between vehicles", "account-switch-outline", "A"
    hint = "Drag a stop, or one passenger from its card, onto a vehicle, a part of a route, or Leave unserved."
    cursor = Qt.CursorShape.OpenHandCursor
    modes = ("plan",)

    def __init__(self, view: MapView, workspace: Workspace) -> None:
        super().__init__(view, workspace)
        self._place: Ref | None = None
        self._priced: HandMove | None = None

    @property
    def card(self) -> _Card | None:
        waiting = self.view.picture.waiting.get(self._place, []) if self._place else []
        if self._place is None or not waiting:
            return None
        shown = waiting[:_MOST_CHIPS]
        rows, step_x, step_y = -(-len(shown) // _CHIP_COLUMNS), _CHIP_WIDTH + 4, _CHIP_HEIGHT + 4
        rect = beside(self.view.pixel_of(self._place), _CHIP_COLUMNS * step_x + 10, rows * step_y + 32, self.view)
        first = QRectF(rect.left() + 7, rect.top() + 28, _CHIP_WIDTH, _CHIP_HEIGHT)
        places = (first.translated(n % _CHIP_COLUMNS * step_x, n // _CHIP_COLUMNS * step_y) for n in range(len(shown)))
        return _Card(self._place, rect, dict(zip(shown, places, strict=True)))

    def hover(self, at: QPointF) -> None:
        if (card := self.card) is None or not card.rect.adjusted(-10, -4, 10, 4).contains(at):
            self._place = self.view.marker_at(at, _PICKUPS)

    def thing_at(self, at: QPointF) -> Ref | None:
        if (card := self.card) is not None and card.rect.contains(at):
            return next((Ref("request", name) for name, chip in card.chips.items() if chip.contains(at)), card.place)
        return self.view.marker_at(at, _PICKUPS) or self.view.marker_at(at)

    def _requests_at(self, at: QPointF) -> list[str]:
        ref = self.thing_at(at)
        if ref is None or ref.kind not in _PICKUPS:
            return []
        waiting = self.view.picture.waiting
        if ref in self.document.selection and not self.view.picture.is_shift:
            return self.document.selected_requests()
        return [ref.id] if ref.kind == "request" else waiting.get(ref, [])

    def click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        self.choose(self.things_at(at), modifiers)

    def press(self, at: QPointF) -> None:
        """Prices the vehicles now, so that the first frame of a drag has only to draw them."""
        ground, outcome, requests = self.workspace.planner.ground, self.document.current_outcome, self._requests_at(at)
        self._priced = None
        if (
            ground
            and outcome
            and 0 < len(requests) <= _MOST_CHIPS
            and ground.named.stranded.keys().isdisjoint(requests)
        ):
            self._priced = HandMove(ground, outcome, requests)
            self._priced.price_for(PRICING_AT_ONCE_S)

    def drag_from(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> Drag | None:
        priced, self._priced = self._priced, None
        is_valid = priced and priced.outcome is self.document.current_outcome and self.workspace.planner.solving is None
        move = priced if is_valid else self.workspace.hand_edits.lift(self._requests_at(at))
        if move is not None:
            self._place = None
        elif self.view.picture.waits is not None and not self._requests_at(at) and self.view.marker_at(at, _PICKUPS):
            self.document.refused.emit(_TOO_MANY)
        return Carry(self.view, self.workspace.hand_edits, move, at) if move else None

    def paint(self, painter: QPainter) -> None:
        card, picture, colours = self.card, self.view.picture, self.view.colours
        if card is None or self.view.pointer is None:
            super().paint(painter)
            return
        ink.box(painter, card.rect, colours.paper, ink.pen(colours.rule), 6)
        painter.setFont(ink.font(12, bold=True))
        name = self.document.scenario.find(card.place).label if card.place.kind != "request" else "Pickup point"
        unseen = len(picture.waiting[card.place]) - len(card.chips)
        heading = QRectF(card.rect.left() + 8, card.rect.top() + 5, card.rect.width() - 16, 18)
        ink.write(painter, heading, f"{name} (+{unseen})" if unseen else name, colours.text, ink.LEFT)
        painter.setFont(ink.font(11, bold=True))
        for request, chip in card.chips.items():
            vehicle = picture.current.passengers[request].vehicle if picture.current else None
            colour = route_colour(picture, vehicle, colours) if vehicle else colours.quiet
            symbols.tag(painter, chip, f"{request} · {vehicle or 'none'}", colour, colours)
            if Ref("request", request) in self.document.selection:
                ink.box(painter, chip, None, ink.pen(colours.text, 2), 4)
