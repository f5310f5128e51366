"""The address of a routing service, and a test of it."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QLayout, QLineEdit, QWidget

from fmt_desktop._errors import UserError
from fmt_desktop._planning.service_check import try_service
from fmt_desktop._ui import widgets
from fmt_desktop._ui.dialogs.base import Dialog
from fmt_desktop._ui.document import Document
from fmt_desktop._ui.jobs.workers import Worker

_ABOUT = (
    "An OSRM server of your own can give travel times with traffic. It is sent the coordinates of the station, stops,"
    " vehicles and requests. Its address stays on this computer, and is never saved in a scenario.\n\n"
    "A scenario with closed or slowed roads is still planned on the built-in roads."
)
_WIDTH = 460


class RoutingDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        document: Document,
        worker: Worker,
        address: str,
        is_on: bool,
        chosen: Callable[[str, bool], object],
    ) -> None:
        super().__init__(parent, "Routing service")
        self._document, self._worker, self._chosen = document, worker, chosen
        self.is_on = QCheckBox("Take travel times from a &routing service")
        self.is_on.setChecked(is_on)
        self.address = QLineEdit(address, placeholderText="http://localhost:5000", maxLength=500)
        caption = widgets.label("&Address")
        caption.setBuddy(self.address)
        self.message = widgets.label(wrap=True)
        self.message.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        about = widgets.label(_ABOUT, "quiet", wrap=True)
        about.setFixedWidth(_WIDTH)
        test = widgets.button("Test", self._test, "Ask it for a table and a route at this scenario's station")
        ok = widgets.button("OK", self._apply)
        ok.setDefault(True)
        buttons = widgets.row(None, widgets.button("Cancel", self.reject), ok)
        entry = widgets.row(caption, self.address, test)
        layout = widgets.column(about, self.is_on, entry, self.message, buttons, margin=14, spacing=10)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self.setLayout(layout)
        self.address.setFocus()
        self.address.textEdited.connect(self._edited)
        self.finished.connect(worker.cancel)

    def _edited(self, text: str) -> None:
        self._worker.cancel()
        self.is_on.setChecked(bool(text.strip()))
        self._say("")

    def _say(self, text: str, role: str = "") -> None:
        self.message.setText(text)
        widgets.set_role(self.message, role)

    def _checked_address(self) -> str | None:
        from fmt_desktop._roads.server.connection import clean_address  # ssl is slow to import

        try:
            if self.address.text().strip():
                return clean_address(self.address.text())
            self._say("Enter the server's address first.", "bad")
        except UserError as error:
            self._say(str(error), "bad")
        return None

    def _test(self) -> None:
        if address := self._checked_address():
            scenario = self._document.scenario
            self._say(f"Asking {address}…", "quiet")
            self._worker.replace(
                lambda job: try_service(address, scenario, job.checkpoint),
                lambda text: self._say(text, "good"),
                lambda text: self._say(text, "bad"),
            )

    def _apply(self) -> None:
        is_on = self.is_on.isChecked()
        address = self._checked_address() if is_on else self.address.text().strip()
        if address is not None:
            self.accept()
            self._chosen(address, is_on)
