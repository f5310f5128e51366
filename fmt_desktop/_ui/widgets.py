"""Small widgets. Qt guesses whether a text is markup; these never let it."""

import html
from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QSpinBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """`role` names a look in the style sheet."""
    result = QLabel()
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setText(text)
    result.setWordWrap(wrap)
    result.setProperty("role", role)
    return result


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def tooltip(*lines: str, heading: str = "") -> str:
    parts = [f"<b>{html.escape(heading)}</b>"] if heading else []
    is_short = all(len(line) < 70 for line in lines)
    body = "<br>".join([*parts, *map(html.escape, lines)])
    return f"<p style='white-space:{'pre' if is_short else 'pre-wrap'}'>{body}</p>"


def menu_text(text: str) -> str:
    """An ampersand would mark a shortcut key, and a tab would begin a column."""
    return " ".join(text.replace("&", "&&").split())


def button(text: str, pressed: Callable[[], object], tip: str = "", role: str = "") -> QPushButton:
    result = QPushButton(text)
    result.setAutoDefault(False)
    result.setToolTip(tip)
    result.setProperty("role", role)
    result.clicked.connect(lambda: pressed())
    return result


def tool_button(action: QAction, *, with_text: bool = False, role: str = "") -> QToolButton:
    result = QToolButton()
    result.setDefaultAction(action)
    result.setProperty("role", role)
    result.setAccessibleName(action.iconText())
    if with_text:
        result.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return result


def make_action(
    parent: QWidget,
    text: str,
    triggered: Callable[[], object] | None = None,
    keys: Sequence[str | QKeySequence.StandardKey] = (),
    tip: str = "",
) -> QAction:
    action = QAction(text, parent)
    sequences = [s for k in keys for s in ([QKeySequence(k)] if isinstance(k, str) else QKeySequence.keyBindings(k))]
    action.setShortcuts(list({sequence.toString(): sequence for sequence in sequences}.values()))
    shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(tooltip(*filter(None, [tip]), heading=action.iconText() + (f"  ({shortcut})" if keys else "")))
    action.setStatusTip(tip)
    if triggered is not None:
        action.triggered.connect(lambda: finish_typing())
        action.triggered.connect(lambda: triggered())
    parent.addAction(action)
    return action


def finish_typing() -> None:
    """A shortcut moves no focus, so what is typed but not yet entered would be passed over."""
    box = QApplication.focusWidget()
    if isinstance(box, QAbstractSpinBox):
        box.interpretText()
    elif isinstance(box, QLineEdit) and box.isModified():
        viewport = box.parentWidget()
        if isinstance(table := viewport and viewport.parentWidget(), QAbstractItemView):
            table.setFocus()
        else:
            box.editingFinished.emit()


def spin_box(low: int, high: int, value: int, suffix: str = "", tip: str = "") -> QSpinBox:
    box = QSpinBox()
    box.setRange(low, high)
    box.setValue(value)
    box.setSuffix(suffix)
    box.setToolTip(tip)
    return box


Part = QWidget | QLayout | None


def row(*parts: Part, margin: int = 0, spacing: int = 6, grow: Part = None) -> QBoxLayout:
    """None stands for a stretch. `grow` is the part that gets the spare room."""
    return _filled(QHBoxLayout(), parts, margin, spacing, grow)


def column(*parts: Part, margin: int = 0, spacing: int = 6, grow: Part = None) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin, spacing, grow)


def _filled(layout: QBoxLayout, parts: Sequence[Part], margin: int, spacing: int, grow: Part) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, part is grow)
        else:
            layout.addWidget(part, part is grow)
    return layout


def fill_screen(window: QWidget) -> None:
    """All of a small screen, and most of a large one."""
    room = window.screen().availableGeometry()
    window.resize(min(room.width(), 1680), min(room.height(), 1000))
    if room.width() <= 1680:
        window.setWindowState(Qt.WindowState.WindowMaximized)


def ask(parent: QWidget, title: str, text: str, choices: dict[str, Callable[[], object]]) -> None:
    """The first choice is the default. Cancel is added, and does nothing."""
    box = _message_box(parent, QMessageBox.Icon.Question, title, text)
    for number, (name, chosen) in enumerate(choices.items()):
        choice = box.addButton(
            name, QMessageBox.ButtonRole.DestructiveRole if number else QMessageBox.ButtonRole.AcceptRole
        )
        box.finished.connect(lambda _, choice=choice, chosen=chosen: box.clickedButton() is choice and chosen())
        if not number:
            box.setDefaultButton(choice)
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.open()


def tell(parent: QWidget, title: str, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning) -> None:
    if not any(box.isVisible() and box.text() == text for box in parent.findChildren(QMessageBox)):
        _message_box(parent, icon, title, text).open()


def _message_box(parent: QWidget, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setIcon(icon)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text)
    return box
