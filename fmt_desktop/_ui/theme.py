"""Light and dark, and the icons that follow them."""

from functools import cache
from string import Template

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtGui import QAction, QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from fmt_desktop._drawing.colours import DARK, LIGHT, Colours, faded, ink_on
from fmt_desktop._paths import resource
from fmt_desktop._ui import icons

_Role = QPalette.ColorRole


class Theme(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, settings: QSettings) -> None:
        super().__init__(parent)
        self._settings = settings
        system = "dark" if QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else "light"
        self.is_dark = settings.value("theme", system) == "dark"
        self._icons: list[tuple[QAction, str]] = []
        self._apply()

    @property
    def colours(self) -> Colours:
        return DARK if self.is_dark else LIGHT

    def set_dark(self, is_dark: bool) -> None:
        self.is_dark = is_dark
        self._settings.setValue("theme", "dark" if is_dark else "light")
        self._apply()
        for action, name in self._icons:
            action.setIcon(self.icon(name))
        self.changed.emit()

    def icon(self, name: str) -> QIcon:
        return icons.icon(name, self.colours.text, self.colours.accent, faded(self.colours.quiet, 0.45))

    def alarm_icon(self, is_on: bool) -> QIcon:
        return _alarm_icon(self.colours) if is_on else QIcon()

    def give_icon(self, action: QAction, name: str) -> None:
        """For an action that lives as long as the window."""
        self._icons.append((action, name))
        action.setIcon(self.icon(name))

    def _apply(self) -> None:
        colours, application = self.colours, QApplication.instance()
        assert isinstance(application, QApplication)
        palette = QPalette(QColor(colours.paper), QColor(colours.window))
        for colour, roles in {
            colours.text: (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText, _Role.HighlightedText),
            colours.paper: (_Role.Base, _Role.ToolTipBase),
            colours.stripe: (_Role.AlternateBase,),
            colours.chosen: (_Role.Highlight,),
            colours.accent: (_Role.Link, _Role.Accent),
            colours.quiet: (_Role.PlaceholderText,),
        }.items():
            for role in roles:
                palette.setColor(role, QColor(colour))
        for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, role, faded(colours.quiet, 0.6))
        names = vars(colours) | {"on_accent": ink_on(QColor(colours.accent)).name()}
        sheet = Template(resource("style.qss").read_text(encoding="utf-8")).substitute(names)
        if application.styleSheet() != sheet:
            application.setStyle("Fusion")
            application.setPalette(palette)
            application.setStyleSheet(sheet)


@cache
def _alarm_icon(colours: Colours) -> QIcon:
    return icons.icon("alert-circle", colours.bad, colours.bad, faded(colours.bad, 0.45))
