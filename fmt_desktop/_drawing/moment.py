"""Vehicles and passengers at one moment of a plan."""

from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink, symbols
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._drawing.routes import route_colour
from fmt_desktop._planning.playback import Moment
from fmt_desktop._scenario.model import Ref

_MOST_NAMED = 25


def paint_moment(
    painter: QPainter, camera: Camera, picture: Picture, moment: Moment, recent_s: float, colours: Colours
) -> None:
    layout = picture.layout
    pixels = camera.to_screen(layout.points).tolist()

    def tag(text: str, x: float, y: float, colour: str | QColor) -> None:
        painter.setFont(ink.font(11, bold=True))
        rect = symbols.tag_rect(painter, text)
        symbols.tag(painter, rect.translated(x, y - rect.height() / 2), text, colour, colours)

    for place, count in moment.waiting.items():
        x, y = pixels[layout.index[place]]
        if place.kind == "stop":
            symbols.stop(painter, x, y, count, colours)
        elif place.kind != "station":
            symbols.passenger(painter, x, y, colours.text, colours)
    for place, (_, since_s) in moment.boarding.items():
        x, y = pixels[layout.index[place]]
        ink.disc(
            painter, x, y, 12 + 16 * since_s / recent_s, None, ink.pen(faded(colours.good, 1 - since_s / recent_s), 3)
        )
    for vehicle in layout.scenario.vehicles:
        colour, position = route_colour(picture, vehicle.id, colours), moment.positions.get(vehicle.id)
        if position is None:
            x, y = pixels[layout.index[Ref("vehicle", vehicle.id)]]
            symbols.vehicle(
                painter, x, y, colour if vehicle.in_service else QColor(colours.quiet), colours, hollow=True
            )
        else:
            x, y = camera.to_screen(position).tolist()
            symbols.vehicle(painter, x, y, colour, colours)
            name = vehicle.id[:12] * (len(layout.scenario.vehicles) <= _MOST_NAMED)
            if text := " · ".join(filter(None, [name, str(moment.aboard[vehicle.id] or "")])):
                tag(text, x + symbols.VEHICLE_RADIUS, y, colours.text if moment.aboard[vehicle.id] else colour)
    for ref in (ref for ref in layout.index if ref.kind in ("station", "charger")):
        x, y = pixels[layout.index[ref]]
        if ref.kind == "station":
            symbols.station(painter, x, y, colours)
        tallies = (
            (moment.arrived[ref], "arrived", colours.good),
            (moment.waiting[ref], "waiting", colours.text),
            (moment.charging[ref], "charging", colours.warning),
        )
        for line, (count, word, ground) in enumerate(tally for tally in tallies if tally[0]):
            tag(f"{count:,} {word}", x - 30, y + 26 + 18 * line, ground)
