"""Passengers under the pointer, on their way: what each place would cost, and where they land."""

from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetrics, QImage, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.labels import Labeller
from fmt_desktop._planning.hand_moves import HandMove
from fmt_desktop._planning.offers import Offer
from fmt_desktop._scenario.model import Ref
from fmt_desktop._ui.jobs.hand_edits import PRICING_IN_A_FRAME_S, HandEdits
from fmt_desktop._ui.map.view import MapView
from solver._whatif import badness

_ROUTE_REACH_PX = 7
_MOST_ROUTES_WEIGHED = 8
_MOST_TAGS, _LONGEST_FULL_TAG = 12, 32
_SIDE_PX = 48
_GAPS_PX = (1, 20, 39)


def offer_colour(offer: Offer, colours: Colours) -> str:
    return colours.bad if offer.option.violations else colours.good if offer.option.change_s < 0 else colours.text


class Carry:
    def __init__(self, view: MapView, hand_edits: HandEdits, move: HandMove, at: QPointF) -> None:
        self._view, self._hand_edits, self._move, self._at = view, hand_edits, move, at
        self._own = {move.outcome.passengers[request].vehicle for request in move.requests}
        excerpt = view.picture.excerpt
        self._drives = {} if excerpt is None or excerpt.is_summary else excerpt.drives
        self._legs = [(vehicle, n) for vehicle, legs in self._drives.items() for n in range(len(legs))]
        lines = [self._drives[vehicle][number].line for vehicle, number in self._legs]
        self._starts = np.concatenate([np.empty((0, 2)), *(line[:-1] for line in lines)])
        self._steps = np.concatenate([np.empty((0, 2)), *(np.diff(line, axis=0) for line in lines)])
        self._leg_of_step = np.repeat(np.arange(len(lines)), [max(0, len(line) - 1) for line in lines])
        self._offer_on_leg = cache(self._price_leg)
        self._tags: tuple[tuple[Camera, int], dict[str, QRectF]] | None = None
        self._tag_images: dict[str, QImage] = {}
        self._offer: Offer | None = None
        self._leg: int | None = None

    def _tag_rects(self) -> dict[str, QRectF]:
        """Where the best offers are written. The others show when their vehicles are pointed at."""
        view = self._view
        if self._tags is None or self._tags[0] != (view.camera, len(self._move.priced)):
            metrics, labeller, rects = QFontMetrics(ink.font(11, bold=True)), Labeller(QRectF(view.rect())), {}
            places = {vehicle: view.pixel_of(Ref("vehicle", vehicle)) for vehicle in self._move.priced}
            places = {vehicle: at for vehicle, at in places.items() if view.rect().contains(at.toPoint())}
            radius = view.placement.vehicle_radius if view.placement else symbols.VEHICLE_RADIUS
            for at in places.values():
                labeller.reserve(ink.square(at.x(), at.y(), radius))
            best_first = sorted(places, key=lambda vehicle: badness(self._move.offer(vehicle).option))
            for vehicle in best_first[:_MOST_TAGS]:
                at, width = places[vehicle], metrics.horizontalAdvance(self._tag_text(vehicle)) + 10
                tries = (labeller.room_for(width, 17, at.x(), at.y(), radius + gap) for gap in _GAPS_PX)
                if rect := next(filter(None, tries), None):
                    rects[vehicle] = rect
            self._tags = (view.camera, len(self._move.priced)), rects
        return self._tags[1]

    def _tag_text(self, vehicle: str) -> str:
        offer = self._move.offer(vehicle)
        has_room = len(self._move.vehicles) <= _MOST_TAGS and len(offer.text) <= _LONGEST_FULL_TAG
        return f"{vehicle} {offer.text if has_room else offer.brief}"

    def _tag_image(self, vehicle: str, rect: QRectF) -> QImage:
        """Copying is several times quicker than writing each tag in each frame."""

        def paint(painter: QPainter) -> None:
            colour, own = offer_colour(self._move.offer(vehicle), self._view.colours), QRectF(QPointF(), rect.size())
            painter.setFont(ink.font(11, bold=True))
            ink.box(painter, own.adjusted(0.5, 0.5, -0.5, -0.5), self._view.colours.paper, ink.pen(colour), 4)
            ink.write(painter, own, self._tag_text(vehicle), colour)

        if vehicle not in self._tag_images:
            size, density = rect.size().toSize(), self._view.devicePixelRatioF()
            self._tag_images[vehicle] = ink.image_of(size.width(), size.height(), density, paint)
        return self._tag_images[vehicle]

    def _price_leg(self, leg: int) -> Offer:
        vehicle, number = self._legs[leg]
        later = {row.request for one in self._drives[vehicle][number:] for row in one.boarding}
        return self._move.offer_before(vehicle, later)

    def _leg_at(self, at: QPointF) -> int | None:
        """On a stop of their own route, the leg to it. Where routes share a street: their own, else the best."""
        marker = self._view.marker_at(at)
        for leg, (vehicle, number) in enumerate(self._legs):
            if vehicle in self._own and self._drives[vehicle][number].place == marker:
                return leg
        offsets = self._view.ground_at(at) - self._starts
        along = (offsets * self._steps).sum(axis=1) / np.maximum((self._steps**2).sum(axis=1), 1e-9)
        gaps = np.hypot(*(offsets - self._steps * along.clip(0, 1)[:, None]).T)
        near = np.unique(self._leg_of_step[gaps < _ROUTE_REACH_PX * self._view.camera.metres_per_px]).tolist()
        near = [leg for leg in near if self._legs[leg][0] in self._own] or near
        near.sort(key=lambda leg: badness(self._move.offer(self._legs[leg][0]).option))
        return min(near[:_MOST_ROUTES_WEIGHED], key=lambda leg: badness(self._offer_on_leg(leg).option), default=None)

    def move(self, at: QPointF) -> None:
        self._at, self._offer, self._leg = at, None, None
        if unserved_tray(self._view).contains(at):
            return
        marker = self._view.marker_at(at, ["vehicle"])
        tagged = (vehicle for vehicle, rect in self._tag_rects().items() if rect.contains(at))
        if marker is not None and marker.id in self._move.vehicles:
            self._offer = self._move.offer(marker.id)
        elif (leg := self._leg_at(at)) is not None and self._legs[leg][0] in self._own:
            self._offer, self._leg = self._offer_on_leg(leg), leg
        elif vehicle := next(tagged, None):
            self._offer = self._move.offer(vehicle)
        elif leg is not None:
            self._offer, self._leg = self._offer_on_leg(leg), leg

    def drop(self) -> None:
        if self._offer is not None or unserved_tray(self._view).contains(self._at):
            self._hand_edits.put_down(self._move, self._offer)

    def paint(self, painter: QPainter) -> None:
        view, colours, offer, tray = self._view, self._view.colours, self._offer, unserved_tray(self._view)
        text = self._move.label
        if not self._move.price_for(PRICING_IN_A_FRAME_S):
            view.update()
        if offer is not None:
            legs = self._drives.get(offer.vehicle, ())
            for leg in legs if self._leg is None else [legs[self._legs[self._leg][1]]]:
                path = ink.path_of(view.camera.to_screen(leg.line[:: 1 + len(leg.line) // 60]))
                painter.strokePath(path, ink.pen(faded(colours.text, 0.35), 9))
            text = f"{text} → {offer.vehicle}: {offer.text}"
        for vehicle, rect in self._tag_rects().items():
            painter.drawImage(rect.topLeft().toPoint(), self._tag_image(vehicle, rect))
        if offer is not None and (chosen := self._tag_rects().get(offer.vehicle)):
            ink.box(painter, chosen, None, ink.pen(offer_colour(offer, colours), 2.5), 4)
        painter.setFont(ink.font(12, bold=True))
        is_over = tray.contains(self._at)
        ink.box(painter, tray, colours.bad_ground if is_over else colours.paper, ink.pen(colours.bad, 1.6, (5, 3)), 7)
        ink.write(painter, tray, "Leave unserved", colours.bad)
        rect = symbols.tag_rect(painter, text).adjusted(0, 0, 6, 4)
        rect.setWidth(min(rect.width(), view.width() - 2 * _SIDE_PX))
        rect.moveTo(
            max(_SIDE_PX, min(self._at.x() + 12, view.width() - _SIDE_PX - rect.width())), max(0, self._at.y() - 30)
        )
        symbols.tag(painter, rect, text, offer_colour(offer, colours) if offer else colours.accent, colours)


def unserved_tray(view: MapView) -> QRectF:
    return QRectF(view.width() - 150, view.height() - 86, 140, 40)
