"""The roads of a shift, wider where they are driven more often."""

from collections import Counter
from functools import lru_cache

import numpy as np
from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._drawing.excerpt import Excerpt

# The least share of the busiest road's drives, with a width and how strongly it is tinted.
_CLASSES = ((0, 1.6, 0.3), (0.15, 3, 0.4), (0.45, 4.6, 0.5))
_SEGMENTS_PER_PATH = 150
_SCATTER = np.array([1, 1_000_003, 1_000_003**2, 1_000_003**3])


def road_use_colour(colours: Colours, tint: float = _CLASSES[-1][2]) -> QColor:
    """Opaque, or the joints between segments would show."""
    land, accent = (np.array(QColor(one).getRgb()) for one in (colours.land, colours.accent))
    return QColor(*(land + tint * (accent - land)).round().astype(int).tolist())


def paint_road_use(painter: QPainter, camera: Camera, excerpt: Excerpt, colours: Colours) -> None:
    segments, shares = _segments(excerpt)
    pixels = camera.to_screen(segments)
    seen = ((pixels.max(axis=1) > 0) & (pixels.min(axis=1) < (camera.width, camera.height))).all(axis=1)
    classes = np.searchsorted([least for least, _, _ in _CLASSES], shares, side="right") - 1
    for number, (_, width, tint) in enumerate(_CLASSES):
        own, stroke = pixels[seen & (classes == number)], ink.pen(road_use_colour(colours, tint), width)
        for first in range(0, len(own), _SEGMENTS_PER_PATH):
            ends = own[first : first + _SEGMENTS_PER_PATH].reshape(-1, 2)
            painter.strokePath(ink.path_of(ends, np.arange(0, len(ends), 2)), stroke)


@lru_cache(maxsize=1)
def _segments(excerpt: Excerpt) -> tuple[np.ndarray, np.ndarray]:
    """Each piece of road once, with its drives either way as a share of the most."""
    legs = [leg for own in excerpt.drives.values() for leg in own if len(leg.line) > 1]
    if not legs:
        return np.empty((0, 2, 2)), np.empty(0)
    drives, lines = Counter((leg.origin, leg.place) for leg in legs), {(g.origin, g.place): g.line for g in legs}
    starts, ends = (np.concatenate([line[part] for line in lines.values()]) for part in (np.s_[:-1], np.s_[1:]))
    weights = np.repeat([drives[key] for key in lines], [len(line) - 1 for line in lines.values()])
    either_way = np.hstack([starts + ends, np.abs(starts - ends)]).round().astype(np.int64)
    _, firsts, which = np.unique(either_way @ _SCATTER, return_index=True, return_inverse=True)
    totals = np.bincount(which, weights)
    return np.stack([starts[firsts], ends[firsts]], axis=1), totals / totals.max()
