"""The service date, and under it either the scenario's tables or the booking form."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QMenu, QStackedLayout, QWidget

from fmt_desktop._scenario import rides
from fmt_desktop._ui import widgets
from fmt_desktop._ui.booking.box import SuggestingBox
from fmt_desktop._ui.booking.form import BookingForm
from fmt_desktop._ui.booking.service_date import ServiceDate
from fmt_desktop._ui.map.editor import MapEditor
from fmt_desktop._ui.map.tool import Tool
from fmt_desktop._ui.workspace import Workspace


class BookingPanel(QWidget):
    def __init__(self, window: QWidget, workspace: Workspace, tables: QWidget, view: MapEditor) -> None:
        super().__init__()
        self._document, self._tables, self._view = workspace.document, tables, view
        self.date, self.form = ServiceDate(workspace), BookingForm(workspace)
        self._pages = QStackedLayout()
        self.setLayout(widgets.column(self.date, self._pages, spacing=0, grow=self._pages))
        for page in (tables, self.form):
            self._pages.addWidget(page)
        self.book = widgets.make_action(
            window, "&Book…", self.open, ["Ctrl+B"], "Take a booking, and see what can be promised"
        )
        self.change = widgets.make_action(
            window, "Change the boo&king…", self._change, ["Ctrl+Shift+E"], "In the booking form"
        )
        workspace.theme.give_icon(self.book, "phone-plus-outline")
        self.date_menu = QMenu("Service &date", window)
        self.date_menu.addActions(self.date.menu_actions)
        self.form.closed.connect(self.close_form)
        self.form.fields.pick_asked.connect(self._pick)
        self._document.opened.connect(self.close_form)
        for signal in (self._document.changed, self._document.selection_changed):
            signal.connect(self._refresh)
        self._refresh()

    @property
    def is_open(self) -> bool:
        return self._pages.currentWidget() is self.form

    def open(self) -> None:
        """What has been typed for a new booking stays."""
        is_under_way = self.is_open and self.form.fields.edited is None
        self._show_form()
        if is_under_way:
            self.form.fields.name.setFocus()
        else:
            self.form.begin()

    def open_at(self, place: rides.End) -> None:
        """With this as the pickup; or as the destination, if that is what the form lacks."""
        self.open()
        fields = self.form.fields
        is_the_end = fields.origin.value not in (None, place) and fields.destination.value is None
        self.put(fields.destination if is_the_end else fields.origin, place)

    def _change(self) -> None:
        if len(requests := self._document.selected("request")) == 1:
            self._show_form()
            self.form.begin(self._document.layout.requests[requests[0]])

    def _show_form(self) -> None:
        if (dock := self.parentWidget()) is not None:
            dock.show()
        self._pages.setCurrentWidget(self.form)

    def close_form(self) -> None:
        if self.is_open:
            self._stop_picking()
            self.form.inquiries.cancel()
            self._pages.setCurrentWidget(self._tables)
            self._view.setFocus()

    def _pick(self, box: SuggestingBox) -> None:
        self._stop_picking()
        self._view.use(_PickTool(self._view, self, box))
        self._view.setFocus()
        self.form.cards[0].say("Click a stop or any point on the map. Esc goes back to the form.")

    def _stop_picking(self) -> None:
        if isinstance(tool := self._view.tool, _PickTool):
            tool.end()

    def put(self, box: SuggestingBox, place: rides.End) -> None:
        fields = self.form.fields
        fields.put_place(box, place)
        box.taken.emit()
        (fields.when if fields.destination.value else fields.destination).setFocus()

    def _refresh(self) -> None:
        self.change.setEnabled(self._document.mode != "live" and len(self._document.selected("request")) == 1)


class _PickTool(Tool):
    """For one click, after which the tool before it is back."""

    def __init__(self, view: MapEditor, panel: BookingPanel, box: SuggestingBox) -> None:
        super().__init__(view, view.workspace)
        self._editor, self._panel, self._box, self._before = view, panel, box, view.tool
        self._is_over = False

    def click(self, at: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        self.end()
        self._panel.put(self._box, self.view.marker_at(at, ["stop", "station"]) or self.point_at(at))

    def escape(self) -> bool:
        if not self._is_over:
            self.end()
            self._box.setFocus()
            self._box.changed.emit()
        return True

    def end(self) -> None:
        self._is_over = True
        self._editor.use(self._before)
