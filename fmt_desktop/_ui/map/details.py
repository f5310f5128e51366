"""The card that tells about the marker under the pointer."""

from collections import Counter

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.picture import Picture
from fmt_desktop._scenario.model import STATION, Charger, Vehicle
from fmt_desktop._scenario.requests import Request, dropoff_place, pickup_place
from fmt_desktop._scenario.rides import time_text
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui.map.view import MapView
from fmt_desktop._units import clock, counted, distance, minutes

_WIDEST_PX = 300
_MOST_LINES = 9


def details(picture: Picture, ref: Ref) -> list[str]:
    """A heading, and lines under it."""
    item, outcome = picture.layout.scenario.find(ref), picture.current
    if ref.kind == "charger":
        lines = [item.name or f"Charger {item.id}", _plugs(item)]
    elif ref.kind == "vehicle":
        lines = _vehicle(picture, item)
    elif ref.kind in ("request", "dropoff"):
        lines = _request(picture, item)
    elif ref.kind == "disruption":
        state = f"{item.speed_percent}% of the usual speed" if item.speed_percent else "Closed"
        lines = [item.name or item.id, state]
    else:
        waiting = picture.layout.waiting.get(ref, [])
        if ref.kind == "station":
            lines = _station(picture, ref)
        else:
            lines = [f"{item.name} ({item.id})" if item.name else item.id, *["Closed"] * item.closed]
        if waiting or ref.kind == "stop":
            lines.append(f"{counted(sum(request.party for request in waiting), 'passenger')} waiting")
        rows = [outcome.passengers[request.id] for request in waiting] if outcome else []
        for vehicle, count in Counter(row.vehicle for row in rows for _ in range(row.party)).items():
            first_s = min(row.pickup_s or 0 for row in rows if row.vehicle == vehicle)
            lines.append(f"{vehicle} takes {count} at {clock(first_s, exact=True)}" if vehicle else f"{count} unserved")
    if picture.access is not None and ref in picture.access.off_road:
        lines.insert(1, picture.access.off_road[ref])
    return lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"]


def _plugs(charger: Charger) -> str:
    return f"{counted(charger.plugs, 'plug')} of {charger.kw:g} kW"


def _station(picture: Picture, ref: Ref) -> list[str]:
    scenario, outcome = picture.layout.scenario, picture.current
    station = scenario.find(ref)
    lines = [station.label + " (main)" * (ref == STATION and bool(scenario.other_stations))]
    lines += [counted(len(station.trains), "train")] * bool(station.trains)
    lines += (_plugs(charger) for charger in scenario.chargers if charger.place == ref)
    if outcome is not None and ref == STATION:
        lines.append(f"{counted(outcome.report.figures.carried, 'passenger')} brought here")
    return lines


def _vehicle(picture: Picture, vehicle: Vehicle) -> list[str]:
    lines = [f"Vehicle {vehicle.id}", f"{counted(vehicle.seats, 'seat')}, {vehicle.range_km:g} km of range"]
    lines += [counted(vehicle.wheelchair_places, "wheelchair place")] * bool(vehicle.wheelchair_places)
    lines += ["Out of service"] * (not vehicle.in_service) + ["Its route is held"] * (vehicle.held_route is not None)
    if (outcome := picture.current) is not None:
        for row in outcome.report.vehicles:
            if row.vehicle == vehicle.id and row.arrival_s is not None:
                lines.append(f"{counted(row.load, 'passenger')} from {counted(row.stops, 'stop')}")
                lines.append(f"{distance(row.distance_m)}, at the station {clock(row.arrival_s, exact=True)}")
            elif row.vehicle == vehicle.id:
                lines.append("Not used in this plan")
        lines += (row.message for row in outcome.report.violations if row.vehicle == vehicle.id and row.is_broken_limit)
    return lines


def _request(picture: Picture, request: Request) -> list[str]:
    scenario = picture.layout.scenario
    party = counted(request.party, "passenger") + f", {counted(request.wheelchairs, 'wheelchair')}" * bool(
        request.wheelchairs
    )
    lines = [f"Request {request.id}", party]
    for word, place in (("From", pickup_place(request)), ("To", dropoff_place(request))):
        if place.kind in ("stop", "station") and (end := scenario.find(place)) is not None:
            lines.append(f"{word} {end.label}")
    lines += filter(None, [time_text(scenario, request)])
    if picture.current is not None:
        row = picture.current.passengers[request.id]
        if row.pickup_s is None:
            return [*lines, row.reason or ""]
        lines.append(f"{row.vehicle} picks up at {clock(row.pickup_s, exact=True)}")
        lines.append(f"Waits {minutes(row.wait_s or 0)}, rides {minutes(row.ride_s or 0)}")
    return lines


def paint_details(painter: QPainter, view: MapView, ref: Ref) -> None:
    heading, *lines = map(ink.one_line, details(view.picture, ref))
    at, colours = QPointF(*view.camera.to_screen(view.picture.layout.point(ref))), view.colours
    painter.setFont(ink.font(12))
    flags = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
    body = painter.boundingRect(QRectF(0, 0, _WIDEST_PX, 1000), flags, "\n".join(lines))
    painter.setFont(ink.font(12, bold=True))
    width = min(_WIDEST_PX, max(body.width(), painter.fontMetrics().horizontalAdvance(heading) + 2))
    card = beside(at, width + 18, (body.height() if lines else 0) + 30, view)
    ink.box(painter, card, colours.paper, ink.pen(colours.rule), 6)
    ink.write(painter, QRectF(card.left() + 9, card.top() + 5, width, 18), heading, colours.text, ink.LEFT)
    painter.setFont(ink.font(12))
    painter.setPen(QColor(colours.text))
    painter.drawText(QRectF(card.left() + 9, card.top() + 23, width + 1, body.height()), flags, "\n".join(lines))


def beside(at: QPointF, width: float, height: float, view: MapView) -> QRectF:
    """A place for a card next to a marker, inside the view."""
    left = at.x() + 16 if at.x() + 20 + width < view.width() else at.x() - 16 - width
    return QRectF(max(4, left), max(4, min(at.y() - 14, view.height() - height - 24)), width, height)
