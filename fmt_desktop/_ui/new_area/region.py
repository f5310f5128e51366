"""The picture of a whole extract, wherever its streets have not been read."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.labels import Labeller
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._ui.new_area.extract import Region

_DOTS_AT_ONCE = 4_000
_MOST_PLACES = 150
# In the order in which they get room: type size, and the metres to a pixel up to which they are named.
_PLACES = {"town": (14, 400), "station": (12, 120), "village": (11, 60)}


def paint_region(
    region: Region,
    scenario: Scenario,
    colours: Colours,
    painter: QPainter,
    camera: Camera,
    checkpoint: Callable[[], None],
) -> None:
    def visible(lon_lat: Points) -> tuple[np.ndarray, Points]:
        pixels = camera.to_screen(scenario.projection.to_metres(lon_lat))
        shown = camera.sees(pixels)
        if scenario.road_map is not None:
            low, high = np.reshape(scenario.road_map.about.bounds, (2, 2))
            shown &= ((lon_lat < low) | (lon_lat > high)).any(axis=1)
        return np.flatnonzero(shown), pixels

    shown, pixels = visible(region.dots)
    painter.setPen(ink.pen(faded(colours.quiet, 0.28), 1.6))
    for start in range(0, len(shown), _DOTS_AT_ONCE):
        checkpoint()
        x, y = pixels[shown[start : start + _DOTS_AT_ONCE]].T.copy()
        painter.drawPointsNp(x, y)
    labeller = Labeller()
    if scenario.station is not None:  # its marker and name are painted over this
        x, y = camera.to_screen(scenario.in_metres([scenario.station]))[0]
        labeller.reserve(QRectF(x - 16, y - 16, 120, 32))
    for kind, (size, farthest) in _PLACES.items():
        places = [place for _, place in region.places if place.kind == kind]
        shown, pixels = visible(np.array([(place.lon, place.lat) for place in places]).reshape(-1, 2))
        is_station = kind == "station"
        painter.setFont(ink.font(size, bold=kind != "village"))
        for x, y in pixels[shown].tolist() if is_station else ():
            ink.disc(painter, x, y, 4 if len(shown) < _MOST_PLACES else 2.5, colours.accent, ink.pen(colours.paper))
        for index in shown[:: 1 + len(shown) // _MOST_PLACES] if camera.metres_per_px <= farthest else ():
            checkpoint()
            (x, y), colour = pixels[index], colours.accent if is_station else colours.text
            labeller.label(painter, colours.land, places[index].name, x, y, 6 * is_station, colour)
