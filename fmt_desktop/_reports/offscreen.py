"""Painting without a window."""

import os
from functools import cache

from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QFontDatabase, QGuiApplication

from fmt_desktop._errors import UserError


@cache
def start_painting() -> QCoreApplication:
    """Qt needs an application for its fonts. Only Linux needs telling that there may be no display."""
    platform = ["-platform", "offscreen"] if os.name == "posix" else []
    application = QCoreApplication.instance() or QGuiApplication(["fmt-desktop", *platform])
    if not QFontDatabase.families():
        raise UserError("No font is installed to write with. On Debian: apt install fonts-dejavu-core")
    return application
