"""Finds a station or a town of the extract by name, or a point by its coordinates."""

import contextlib
from collections import Counter
from itertools import islice

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from fmt_desktop._drawing.ink import one_line
from fmt_desktop._roads.roadmap import Place
from fmt_desktop._scenario.model import Station
from fmt_desktop._tables.vocabulary.fields import folded
from fmt_desktop._tables.vocabulary.values import parse_position
from fmt_desktop._ui import widgets

_MOST_LISTED = 200


class StationSearch(QWidget):
    picked = Signal(object)
    """With the station."""

    def __init__(self) -> None:
        super().__init__()
        self._places: list[tuple[str, Place]] = []
        self._listed: list[Station] = []
        self.line = QLineEdit(placeholderText="Name, or latitude, longitude", clearButtonEnabled=True)
        self.line.setAccessibleName("Find the station")
        self.list = QListWidget()
        self.list.setAccessibleName("Stations and towns")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setMinimumHeight(70)
        self.setLayout(widgets.column(self.line, self.list))
        self.setFocusProxy(self.line)
        self.line.textChanged.connect(self._list)
        self.line.installEventFilter(self)
        self.list.itemSelectionChanged.connect(self._pick)

    def offer(self, places: list[tuple[str, Place]]) -> None:
        self._places = places
        self.line.clear()
        self._list()

    def _list(self) -> None:
        word = folded(self.line.text())
        found = list(islice(((name, place) for name, place in self._places if word in name), 10 * _MOST_LISTED))
        found.sort(key=lambda entry: (entry[1].kind != "station", not entry[0].startswith(word)))
        places = [place for _, place in found[:_MOST_LISTED]]
        namesakes = Counter((place.name, place.kind) for place in places)
        texts = [_text(place, namesakes[place.name, place.kind] > 1) for place in places]
        self._listed = [Station(name=place.name[:300], lat=place.lat, lon=place.lon) for place in places]
        with contextlib.suppress(ValueError):
            lat, lon = parse_position(self.line.text())
            self._listed, texts = [Station(lat=lat, lon=lon)], [f"The point {lat}, {lon}"]
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems(texts or ["Nothing found. Click the place on the map."])
        if len(found) > _MOST_LISTED:
            self.list.addItem("… type to find more")
        for row in range(len(self._listed), self.list.count()):
            self.list.item(row).setFlags(Qt.ItemFlag.NoItemFlags)
        self.list.blockSignals(False)

    def _pick(self) -> None:
        if self.list.selectedItems():
            self.picked.emit(self._listed[self.list.row(self.list.selectedItems()[0])])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter or Down takes the first that was found. Once one is taken, Enter goes on to the next step."""
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent) or not self._listed:
            return False
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if event.key() == Qt.Key.Key_Down or (is_enter and not self.list.selectedItems()):
            self.list.setCurrentRow(0)
            self.list.setFocus()
            return True
        return False


def _text(place: Place, has_namesake: bool) -> str:
    details = [place.kind] * (place.kind != "station") + [f"{place.lat:.2f}, {place.lon:.2f}"] * has_namesake
    return one_line(place.name[:100]) + (f"  ({', '.join(details)})" if details else "")
