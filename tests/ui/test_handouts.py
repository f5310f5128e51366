"""What leaves the desk: figures, the presentation, exports with names or without, and drivers' sheets."""

import csv
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Prices, Ref
from fmt_desktop._ui.dialogs.compare import CompareDialog
from fmt_desktop._ui.dialogs.driver_sheets import DriverSheetsDialog
from fmt_desktop._ui.dialogs.fleet import FleetDialog
from fmt_desktop._ui.dialogs.presentation import Presentation
from fmt_desktop._ui.panels.figures import FigureList
from tests.reports.outcomes import pdf_pages, pdf_text
from tests.towns import two_routes
from tests.ui.dispatcher import cells

PRICES = Prices(currency="CHF", per_km=10, fare=2)


@pytest.fixture
def me(open_window):
    scenario, plan = two_routes()
    scenario = edits.update(scenario, {Ref("request", "R4"): {"name": "Anna Meier", "phone": "555 01 23"}})
    return open_window(scenario.changed(prices=PRICES), plan=plan)


def test_all_figures_are_a_click_away_and_follow_the_prices(me):
    tiles, km = me.window.parts.summary.tiles, me.document.outcome.figures.distance_m / 1000
    me.press("All figures…")
    listed = me.dialog(FigureList)
    assert tiles.values["Cost"].text() == listed.values["Cost"].text() == f"{10 * km:.0f} CHF"
    me.document.edit("reprice", lambda scenario: scenario.changed(prices=PRICES.changed(per_km=5)))
    assert listed.values["Subsidy"].text() == f"{5 * km - 8:.0f} CHF" and not me.document.is_out_of_date
    me.document.edit("reprice", lambda scenario: scenario.changed(prices=Prices()))
    assert "Cost" not in listed.values | tiles.values and len(tiles.values) == 9


def test_present_plays_the_plan_and_tells_the_story_of_the_report(me):
    me.press("Present")
    stage = me.dialog(Presentation)
    me.settle()
    me.wait_until(lambda: stage.player.slider.value() > me.document.outcome.span_s[0])
    told = [f"{card.topic.text()} {card.headline.text()} {card.words.text()}" for card in stage.cards.values()]
    assert told[-1].startswith("What a fourth vehicle buys") and "Working it out" not in told[-1]
    QTest.keyClick(stage, Qt.Key.Key_Escape)
    me.press("Report")
    me.answer("Without names")
    me.name_file(me.folder / "report.pdf")
    text = pdf_text((me.folder / "report.pdf").read_bytes())
    assert all(point in text for point in told) and "Meier" not in text


def test_the_story_shrinks_to_fit_a_low_screen(me):
    me.press("Present")
    stage = me.dialog(Presentation)
    me.settle()
    stage.showNormal()
    stage.resize(1366, 2000)
    page = stage.story.widget()
    stage.resize(1366, page.heightForWidth(stage.story.viewport().width()) - 40)
    me.settle()
    assert stage.story.verticalScrollBar().maximum() == 0


def test_names_are_in_the_window_and_in_an_export_that_asks_for_them(me):
    table = me.tab(me.window.parts.results, "Passengers")
    assert (cells(table, "Name"), cells(table, "Phone")[3]) == (["", "", "", "Anna Meier"], "555 01 23")
    me.document.edit("rename", lambda scenario: edits.update(scenario, {Ref("request", "R1"): {"name": "Beat"}}))
    assert cells(table, "Name")[0] == "Beat"
    me.menu("File", "Export", "Passengers")
    me.answer("With names and phones")
    me.name_file(me.folder / "out.csv")
    assert (me.folder / "out.csv").read_text().splitlines()[-1].endswith("Anna Meier,555 01 23")


def test_one_driver_s_sheet_is_printed_from_the_vehicle_s_menu(me):
    me.context_menu(("vehicle", "V2"), "Print driver's sheet")
    dialog = me.dialog(DriverSheetsDialog)
    assert dialog.vehicles.currentText() == "V2: 1 trip, 1 passenger" and "no service date" in dialog.note.text()
    QTest.keyClicks(dialog.date, "someday")
    assert "is not a day" in dialog.note.text()
    dialog.date.setText("2031-03-04")
    me.press("Print…", dialog)
    printing = me.dialog(QPrintDialog)
    if not (path := printing.findChild(QLineEdit, "filename")) or not path.isEnabled():
        pytest.skip("it would go to a real printer")
    path.setText(str(me.folder / "printed.pdf"))
    me.press("Print", printing)
    me.settle()
    (page,) = pdf_pages((me.folder / "printed.pdf").read_bytes())
    assert "Vehicle V2 Tue 4 Mar 2031" in page and "Pick up Anna Meier (R4) 555 01 23" in page


def test_all_sheets_are_saved_with_the_service_date(me):
    me.document.edit("date", lambda scenario: scenario.changed(service_date=date(2031, 3, 5)))
    me.menu("File", "Print drivers' sheets")
    me.press("Save as PDF…", me.dialog(DriverSheetsDialog))
    me.name_file(me.folder / "sheets.pdf")
    pages = pdf_pages((me.folder / "sheets.pdf").read_bytes())
    assert [f"Vehicle {name} Wed 5 Mar 2031" in page for name, page in zip(("V1", "V2"), pages, strict=True)] == [1, 1]


def test_how_many_vehicles_says_what_the_next_buys_and_is_exported(me):
    me.press("How many vehicles?")
    dialog = me.dialog(FleetDialog)
    for box, value in ((dialog.fewest, 2), (dialog.most, 4), (dialog.draws, 1)):
        box.setValue(value)
    me.press("Run", dialog)
    me.settle()
    costs = list(map(int, cells(dialog.table, "Cost")))
    assert cells(dialog.table, "Fleet") == ["", "as now", ""]
    words = dialog.step_words.text()
    assert words == "A fourth vehicle changes nothing for the passengers. It costs the same." and costs[1] == costs[2]
    me.click_cell(dialog.table, 1, "Cost")
    assert dialog.step_words.text().startswith("A third vehicle")
    for button, name in (("Save table (CSV)…", "fleets.csv"), ("Save report (PDF)…", "fleets.pdf")):
        me.press(button, dialog)
        me.name_file(me.folder / name)
    rows = csv.DictReader((me.folder / "fleets.csv").read_text("utf-8-sig").splitlines())
    assert [round(float(row["Cost"])) for row in rows] == costs
    assert words in pdf_text((me.folder / "fleets.pdf").read_bytes())


def test_how_many_vehicles_runs_on_the_table_of_the_plan_and_says_so(open_window):
    scenario, plan = two_routes()
    me = open_window(scenario.changed(shift=scenario.shift.changed(demand="generator")), plan=plan)
    me.press("How many vehicles?")
    dialog = me.dialog(FleetDialog)
    dialog.source.setCurrentText("Invented")
    assert dialog.basis.text().startswith("Runs on 5 days of invented requests")
    dialog.reject()
    me.press("How many vehicles?")
    dialog = me.dialog(FleetDialog)
    for box in (dialog.fewest, dialog.most):
        box.setValue(3)
    me.press("Run", dialog)
    me.settle()
    dialog.draws.setValue(3)
    assert dialog.basis.text() == "Runs on the 4 passengers in the Requests table."
    assert cells(dialog.table, "Carried") == ["4.0"] and "one trip for each vehicle" in dialog.method.text()


def test_a_cost_names_its_hours_and_the_vehicles_that_are_paid_unused(me):
    tiles = me.window.parts.summary.tiles
    assert tiles.about_cost.text() == f"Paid: {me.document.outcome.figures.paid_s / 3600:.1f} h, only the trips"
    dear = PRICES.changed(per_vehicle_hour=1000, per_km=1000)
    me.document.edit("reprice", lambda s: s.changed(prices=dear, requests=s.requests[:1]))
    me.workspace.planner.lift_one_trip()
    me.settle()
    assert tiles.about_cost.text().endswith("h on duty, with 2 unused vehicles")
    assert "with 2 unused vehicles" in tiles.values["Cost"].parent().toolTip()
    assert "CHF" in tiles.values["Per passenger"].text() + tiles.changes["Per passenger"].text()


def test_a_plan_is_compared_with_a_simulation(me):
    me.solve()
    me.workspace.planner.simulate()
    me.settle()
    me.key("F9")
    dialog = me.dialog(CompareDialog)
    assert {"Carried", "Cost"} < set(cells(dialog.figures, "Figure")) and "–" not in cells(dialog.figures, "A")
    me.tab(dialog.tabs, "What differed")
    assert (cells(dialog.inputs, "A"), cells(dialog.inputs, "B")) == (["One trip"], ["Simulated shift"])
    QTest.keyClick(dialog, Qt.Key.Key_Escape)
    assert cells(me.tab(me.window.parts.results, "History").table, "Kind") == ["Simulated shift", "One trip"]
