"""Stops coloured by how long passengers waited there in a shift."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._scenario.model import Ref

WIDEST_RADIUS = 17
_RAMP = ("#f7e27a", "#f5a742", "#d9534f", "#7a1f6b")  # darker and larger with the wait, so it reads without colour


def shift_picture(outcome: Outcome) -> Picture:
    waits_s = {
        one.stop: math.inf if one.mean_wait_s is None else one.mean_wait_s
        for one in outcome.stops
        if one.refused or one.mean_wait_s is not None
    }
    return Picture(Layout(outcome.scenario), playing=True, waits_s=waits_s)


def _step_min(waits_s: Mapping[str, float]) -> int:
    longest_s = max(filter(math.isfinite, waits_s.values()), default=0)
    return max(1, math.ceil(longest_s / 60 / len(_RAMP)))


def paint_waits(painter: QPainter, camera: Camera, picture: Picture, colours: Colours) -> None:
    waits_s = picture.waits_s or {}
    step_s = 60 * _step_min(waits_s)
    for stop, wait_s in sorted(waits_s.items(), key=lambda entry: entry[1]):
        x, y = camera.to_screen(picture.layout.point(Ref("stop", stop))).tolist()
        if wait_s == math.inf:
            ink.disc(painter, x, y, WIDEST_RADIUS - 4, None, ink.pen(colours.bad, 2.5))
            continue
        level = int(min(wait_s / step_s, len(_RAMP) - 1))
        ink.disc(
            painter,
            x,
            y,
            WIDEST_RADIUS - 2 * (len(_RAMP) - 1 - level),
            faded(_RAMP[level], 0.8),
            ink.pen(colours.paper),
        )


def paint_wait_legend(painter: QPainter, camera: Camera, picture: Picture, colours: Colours) -> None:
    if not picture.waits_s:
        return
    step, left = _step_min(picture.waits_s), camera.width - 104
    rows = len(_RAMP) + (math.inf in picture.waits_s.values())
    ink.box(painter, QRectF(left, 8, 96, 24 + 16 * rows), faded(colours.paper, 0.9), ink.pen(colours.rule), 5)
    painter.setFont(ink.font(11, bold=True))
    ink.write(painter, QRectF(left + 8, 11, 84, 16), "Mean wait", colours.text, ink.LEFT)
    painter.setFont(ink.font(11))
    for level, colour in enumerate(_RAMP):
        text = f"{level * step}–{(level + 1) * step} min" if colour != _RAMP[-1] else f"{level * step}+ min"
        ink.disc(painter, left + 13, 36 + 16 * level, 5, colour, None)
        ink.write(painter, QRectF(left + 23, 28 + 16 * level, 70, 16), text, colours.text, ink.LEFT)
    if rows > len(_RAMP):
        ink.disc(painter, left + 13, 20 + 16 * rows, 4, None, ink.pen(colours.bad, 2))
        ink.write(painter, QRectF(left + 23, 12 + 16 * rows, 70, 16), "All refused", colours.text, ink.LEFT)
