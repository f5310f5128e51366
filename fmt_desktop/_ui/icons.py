"""Material Design Icons, from the font that QtAwesome ships.

Importing that package would load every Qt class and seven fonts, which is an eighth of the program's start.
"""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QIcon, QPainter, QPixmap

from fmt_desktop._drawing import ink

_SIZES_PX = (16, 20)


@cache
def _font() -> tuple[str, dict[str, str]]:
    """Its family, and the code point of each name."""
    package = find_spec("qtawesome")
    assert package is not None and package.origin is not None
    folder = Path(package.origin).with_name("fonts")
    number = QFontDatabase.addApplicationFont(str(max(folder.glob("materialdesignicons6-*.ttf"))))
    codes = json.loads(max(folder.glob("materialdesignicons6-*charmap*.json")).read_bytes())
    return QFontDatabase.applicationFontFamilies(number)[0], codes


def icon(name: str, colour: str, on: str, disabled: QColor) -> QIcon:
    result = QIcon()
    for size in _SIZES_PX:
        result.addPixmap(_glyph(name, size, QColor(colour)))
        result.addPixmap(_glyph(name, size, QColor(on)), QIcon.Mode.Normal, QIcon.State.On)
        result.addPixmap(_glyph(name, size, disabled), QIcon.Mode.Disabled)
    return result


def _glyph(name: str, size: int, colour: QColor) -> QPixmap:
    family, codes = _font()
    font = QFont(family)
    font.setPixelSize(round(0.9 * size))
    font.setStyleStrategy(QFont.StyleStrategy.NoFontMerging)

    def paint(painter: QPainter) -> None:
        painter.setFont(font)
        painter.setPen(colour)
        painter.drawText(QRectF(0, 0, size, size), ink.CENTRE, chr(int(codes[name], 16)))

    density = max(screen.devicePixelRatio() for screen in QGuiApplication.screens())
    return QPixmap.fromImage(ink.image_of(size, size, density, paint))
