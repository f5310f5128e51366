"""A whole map: ground, plan, scale bar and credit."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.basemap import paint_basemap, round_length
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.legend import legend_rect, paint_legend
from fmt_desktop._drawing.overlay import paint_overlay
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._drawing.placement import FEW_VEHICLES
from fmt_desktop._scenario.model import Scenario


def map_image(camera: Camera, picture: Picture, colours: Colours, density: float) -> QImage:
    def paint(painter: QPainter) -> None:
        paint_basemap(painter, camera, picture.layout.scenario.road_map, colours)
        placement = paint_overlay(painter, camera, picture, colours, covered=map_furniture(camera, picture))
        paint_legend(painter, camera, placement, colours)
        paint_scale_and_credit(painter, camera, picture.layout.scenario, colours)

    return ink.image_of(camera.width, camera.height, density, paint)


def map_furniture(camera: Camera, picture: Picture) -> list[QRectF]:
    """Where the scale bar, the credit and the legend lie."""
    top, may_be_crowded = camera.height - 20, len(picture.layout.scenario.vehicles) > FEW_VEHICLES
    return [
        QRectF(0, top, 180, 20),
        QRectF(camera.width - 230, top, 230, 20),
        legend_rect(camera, picture, is_crowded=may_be_crowded),
    ]


def paint_scale_and_credit(painter: QPainter, camera: Camera, scenario: Scenario, colours: Colours) -> None:
    painter.setFont(ink.font(11))
    advance, ground, bottom = painter.fontMetrics().horizontalAdvance, faded(colours.paper, 0.85), camera.height
    metres = round_length(120 * camera.metres_per_px)
    length, text = metres / camera.metres_per_px, f"{metres:g} m" if metres < 1000 else f"{metres / 1000:g} km"
    ink.box(painter, QRectF(0, bottom - 20, length + advance(text) + 24, 20), ground)
    stroke = ink.pen(colours.text, 1.3)
    ink.line(painter, 8, bottom - 7, 8 + length, bottom - 7, stroke)
    for x in (8, 8 + length):
        ink.line(painter, x, bottom - 12, x, bottom - 7, stroke)
    ink.write(painter, QRectF(length + 15, bottom - 20, 60, 20), text, colours.text, ink.LEFT)

    credit = "No map: travel is in straight lines" if scenario.road_map is None else scenario.road_map.about.credit
    width = min(advance(credit) + 14, max(0, camera.width - 190))
    rect = QRectF(camera.width - width, bottom - 20, width, 20)
    ink.box(painter, rect, ground)
    ink.write(painter, rect, credit, colours.quiet)
