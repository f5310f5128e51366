"""A plan's map, as an image and on a page."""

from PySide6.QtCore import QBuffer

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import LIGHT
from fmt_desktop._drawing.map_image import map_image
from fmt_desktop._drawing.picture import Layout, Picture
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._reports.pages import WIDTH, Pages
from fmt_desktop._roads.projection import Points


def map_png(outcome: Outcome) -> bytes:
    buffer, picture = QBuffer(), Picture(Layout(outcome.scenario), outcome)
    map_image(Camera(1280, 900).fitted(picture.extent(), 60), picture, LIGHT, 2).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def draw_map(pages: Pages, picture: Picture, extent: Points, height: int, density: float = 2.5) -> None:
    rect = pages.block(height, gap=10)
    pages.painter.drawImage(rect, map_image(Camera(WIDTH, height).fitted(extent, 56), picture, LIGHT, density))
    ink.box(pages.painter, rect, None, ink.pen(LIGHT.rule))
