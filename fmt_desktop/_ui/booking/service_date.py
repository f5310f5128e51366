"""The day that is planned, and the ways to another."""

from datetime import date, timedelta
from functools import partial

from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QCalendarWidget, QMenu, QSizePolicy, QWidget, QWidgetAction

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.days import day_text
from fmt_desktop._ui import widgets
from fmt_desktop._ui.jobs import live
from fmt_desktop._ui.workspace import Workspace


class ServiceDate(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._document, action = workspace.document, partial(widgets.make_action, self)
        self.before = action("The day &before", partial(self._step, -1), ["Alt+PgUp"])
        self.after = action("The day &after", partial(self._step, 1), ["Alt+PgDown"])
        self.today = action("To&day", lambda: self._go(live.now().date()))
        self.tomorrow = action("&Tomorrow", lambda: self._go(live.now().date() + timedelta(1)), tip="Plan tomorrow")
        self.choose = action("Service date", self._pop_up, tip="Only the requests that are due on it are planned")
        self.along = action("Take one-off bookings a&long", tip="To the next date that you choose; else they stay")
        self.along.setCheckable(True)
        self.no_date = action("&No date", lambda: self._go(None), tip="Every request in the table is then due")
        self.menu_actions = [self.today, self.tomorrow, self.before, self.after, self.along, self.no_date]
        for each, icon in ((self.before, "chevron-left"), (self.after, "chevron-right"), (self.choose, "calendar")):
            workspace.theme.give_icon(each, icon)
        self.button = widgets.tool_button(self.choose, with_text=True, role="date")
        self.button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        steps = map(widgets.tool_button, (self.before, self.after))
        tomorrow = widgets.tool_button(self.tomorrow, with_text=True, role="mode")
        self.setLayout(widgets.row(self.button, None, *steps, tomorrow, margin=4, spacing=2))
        self._document.changed.connect(self._refresh)
        self._refresh()

    def _step(self, days: int) -> None:
        day = self._document.scenario.service_date or live.now().date()
        self._go(date.fromordinal(min(max(day.toordinal() + days, 1), date.max.toordinal())))

    def _go(self, day: date | None) -> None:
        change = partial(edits.on_date, day=day, with_bookings=self.along.isChecked())
        self._document.edit("change the service date", change)
        self.along.setChecked(False)

    def _pop_up(self) -> None:
        menu, calendar = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        day = self._document.scenario.service_date or live.now().date()
        calendar.setSelectedDate(QDate(day.year, day.month, day.day))
        calendar.setMinimumSize(300, 230)
        calendar.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)

        def take(chosen: QDate) -> None:
            menu.close()
            self._go(date(chosen.year(), chosen.month(), chosen.day()))

        calendar.clicked.connect(take)
        calendar.activated.connect(take)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addActions([holder, self.today, self.along, self.no_date])
        menu.popup(self.button.mapToGlobal(self.button.rect().bottomLeft()))
        calendar.setFocus()

    def _refresh(self) -> None:
        day, today = self._document.scenario.service_date, live.now().date()
        near = {today: " (today)", today + timedelta(1): " (tomorrow)"}.get(day or date.min, "")
        self.choose.setText(day_text(day) + near if day else "No service date")
        for action in (self.choose, *self.menu_actions):
            action.setEnabled(self._document.mode != "live")
