"""Taking bookings by keyboard and mouse, in each mode, and moving on to another day."""

from datetime import UTC, date, datetime

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fmt_desktop._history.log import Log
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.requests import Request
from fmt_desktop._scenario.trains import parse_trains
from fmt_desktop._scenario.values import Ref
from fmt_desktop._ui.importing.dialog import ImportDialog
from fmt_desktop._ui.jobs import live
from fmt_desktop._units import clock, parse_clock
from tests.towns import sketch, stop, vehicle
from tests.ui.dispatcher import cells

MONDAY = date(2026, 12, 21)
TAB, ENTER, DOWN, ESCAPE, SPACE = (getattr(Qt.Key, f"Key_{n}") for n in ("Tab", "Return", "Down", "Escape", "Space"))


def village(**rules):
    """One van at the station, five minutes from either stop. R1 has it from 07:55 to 08:05."""
    stops = [stop("S1", 3000, name="Mühle"), stop("S2", -3000, name="Alte Post")]
    first = Request(id="R1", stop="S1", time_s=parse_clock("8:00"))
    rules = {"one_trip": False, "max_travel_min": 10} | rules
    scenario = sketch(stops, [vehicle("V1", 0, 30, range_km=500)], [first], **rules)
    station = scenario.station.changed(trains=parse_trains("8:12 S2, 8:42 S2, 17:39/17:40 S2"))
    return scenario.changed(station=station, service_date=MONDAY)


@pytest.fixture(autouse=True)
def monday_morning(monkeypatch):
    monkeypatch.setattr(live, "now", lambda: datetime(2026, 12, 21, 7, tzinfo=UTC))


@pytest.fixture
def me(open_window):
    me = open_window(village())
    me.solve()
    return me


def form_of(me):
    return me.window.parts.booking.form


def enter(me, *keys):
    """Returns what the form then answers."""
    for key in keys:
        (QTest.keyClicks if isinstance(key, str) else QTest.keyClick)(QApplication.focusWidget(), key)
    for _ in range(2):
        me.wait_until(lambda: not form_of(me).is_asking)
        me.settle()
    return form_of(me).cards[0].headline.text() or form_of(me).cards[0].detail.text()


def test_two_people_for_the_train_and_back_by_keyboard_alone_in_one_undo_step(me):
    me.key("Ctrl+B")
    assert enter(me, "Ada <b>", TAB, "079 1", TAB, "muh", TAB, TAB, "842") == "Pickup 08:30–08:35"
    assert me.window.parts.results.isVisible() and not me.window.parts.inputs.isVisible()
    enter(me, TAB, "2", TAB, TAB, "17:39", ENTER)
    there, back = me.scenario.requests[1:]
    assert (there.name, there.phone, there.party, there.stop, there.to_train) == ("Ada <b>", "079 1", 2, "S1", "T2")
    assert (back.name, back.party, back.from_train, back.to_stop, clock(back.promised_from_s)) == (
        "Ada <b>",
        2,
        "T3",
        "S1",
        "17:41",
    )
    assert me.document.current_outcome.figures.carried == 5
    assert form_of(me).done.text() == (
        "Booked R2 and R3 for Ada <b>, 2 passengers, Mon 21 Dec: "
        "pickup 08:30–08:35 for the train 08:42 S2; back 17:41–17:46 from the train 17:39 S2."
    )
    assert form_of(me).fields.name.hasFocus() and not form_of(me).fields.origin.text()

    enter(me, "ad", DOWN, ENTER)
    fields = form_of(me).fields
    assert [box.text() for box in (fields.phone, fields.origin, fields.when)] == [
        "079 1",
        "Mühle",
        "Catch the 08:42 S2",
    ]
    enter(me, ESCAPE)
    assert me.window.parts.inputs.isVisible()
    me.undo()
    assert len(me.scenario.requests) == 1 and me.document.current_outcome.figures.carried == 1


def test_a_time_that_cannot_be_had_is_not_booked_and_the_nearest_are_taken_by_key_or_click(me):
    me.press("Book")
    assert enter(me, ENTER).startswith("Where from?") and form_of(me).fields.origin.hasFocus()
    assert enter(me, "post", ENTER, TAB, "8:00", ENTER) == "No pickup then" and len(me.scenario.requests) == 1
    assert enter(me, Qt.Key.Key_PageUp) == "Pickup 07:50–07:55"
    form_of(me).fields.when.selectAll()
    assert enter(me, "25:99", TAB).startswith("“25:99” is not a time")
    form_of(me).fields.when.setFocus(Qt.FocusReason.TabFocusReason)
    enter(me, "800", TAB)
    me.press("Ready at 08:11: pickup 08:11–08:16  (PgDn)")
    enter(me, ENTER)
    assert clock(me.document.current_outcome.passengers["R2"].pickup_s) == "08:11"


def test_the_rule_of_one_trip_is_lifted_from_the_form(open_window):
    me = open_window(village(one_trip=True), plan={"V1": ("R1",)})
    me.key("Ctrl+B")
    assert enter(me, TAB, TAB, "alte", TAB, TAB, "9", TAB) == "No pickup then"
    me.press("Allow many trips", form_of(me))
    assert enter(me) == "Pickup 09:00–09:05" and not me.scenario.rules.one_trip


def test_a_request_is_changed_with_a_swap_and_a_point_from_the_map(me):
    me.document.select([Ref("request", "R1")])
    me.key("Ctrl+Shift+E")
    me.key("Alt+X")
    me.press("To a point on the map")
    me.click(me.at(("stop", "S1")) + QPoint(-90, 40))
    enter(me, ENTER)
    (request,) = me.scenario.requests
    assert (request.from_station, request.to_lat is not None, clock(request.promised_from_s)) == ("main", True, "08:00")
    assert me.document.undo_action == "change R1" and me.document.current_outcome.figures.carried == 1
    assert me.window.parts.inputs.isVisible()


def test_a_repeat_and_a_booking_for_tomorrow_come_due_when_the_date_moves_on(me):
    me.key("Ctrl+B")
    plan = me.document.outcome
    enter(me, TAB, TAB, "post", TAB, TAB, "8:00", TAB, TAB, TAB, TAB, "tom", ENTER)
    assert me.document.current_outcome is plan and "Tue 22 Dec: pickup 08:00" in form_of(me).done.text()
    enter(me, TAB, TAB, "post", TAB, TAB, "by 930", TAB, TAB, TAB, TAB, TAB, SPACE, TAB, SPACE, ENTER)
    enter(me, ESCAPE)
    table = me.window.parts.inputs.tables["request"]
    me.tab(me.window.parts.inputs, "Requests")
    assert cells(table, "Repeats") == ["", "", "Mon Tue"] and list(me.document.current_outcome.passengers) == [
        "R1",
        "R3",
    ]
    me.type_in_cell(table, 0, "Name", "Ada")
    assert not me.document.is_out_of_date
    me.press("Tomorrow")
    me.solve()
    assert list(me.document.outcome.passengers) == ["R2", "R3"] and Ref("stop", "S1") not in me.document.layout.waiting
    assert [table.source.ink(row) is not None for row in table.source.rows] == [True, False, False]
    assert cells(table, "Day")[0] == "Mon 21 Dec 2026"


def test_without_a_plan_booking_makes_one_and_in_simulate_it_only_adds(open_window):
    me = open_window(village())
    me.key("Ctrl+B")
    enter(me, TAB, TAB, "post", TAB, TAB, "9", ENTER)
    assert me.document.current_outcome.figures.carried == 2
    me.key("Ctrl+2")
    enter(me, TAB, TAB, "post", TAB, TAB, "10", ENTER)
    assert me.scenario.requests[-1].promise_s is None and form_of(me).done.text().startswith("Added to the table: R3")


def test_a_booking_that_takes_a_whole_vehicle_names_the_rule_and_offers_to_lift_it(open_window):
    town = village(one_trip=True, max_travel_min=30).changed(requests=[Request(id="R1", stop="S1")])
    me = open_window(edits.add(town, "vehicle", town.vehicles[0].changed(id="V2")))
    me.solve()
    me.key("Ctrl+B")
    card = form_of(me).cards[0]
    assert enter(me, TAB, TAB, "alte", TAB, TAB, "752").startswith("Pickup 07:52")
    assert "because each vehicle may make only one trip" in card.detail.text()
    me.press("Allow many trips", card)
    assert enter(me).startswith("Pickup 07:52") and not card.lift.isVisible() and not me.scenario.rules.one_trip


def test_live_bookings_are_logged_with_their_caller_and_promise(me):
    me.key("Ctrl+3")
    me.window.parts.booking.open_at(Ref("stop", "S2"))
    assert enter(me) == "Press Go live first, or book in Plan."
    me.press("Go live")
    me.wait_until(lambda: me.workspace.live.session)
    form_of(me).fields.name.setFocus()
    assert enter(me, "Ada") == "Pickup 07:00–07:06" and [r.id for r in me.scenario.requests] == ["R1"]
    assert me.window.parts.summary.answer.text() == "Took 1 request along from the table."
    form_of(me).fields.weekdays[0].click()
    enter(me, ENTER)
    assert me.window.parts.summary.tiles.values["Carried"].parent().name.text() == "Accepted"
    _, logged = Log(me.workspace.logbook.path).live.unfinished().scenario.requests
    row = me.document.outcome.passengers["L1-1"]
    assert (logged.id, logged.name) == ("L1-1", "Ada")
    assert logged.promised_from_s <= row.pickup_s <= logged.promised_until_s
    repeat = me.document.state.scenario.requests[-1]
    assert (repeat.name, repeat.weekdays, repeat.day) == ("Ada", (0,), date(2026, 12, 22))


@pytest.mark.parametrize(
    ("choice", "ids", "words"),
    [
        ("Take them along", ["R1", "R2"], "Took 2 requests along from the table; 1 lay in the past."),
        ("Take only today's", ["R2"], "Took 1 request along from the table; 1 lay in the past."),
        ("Start empty", [], "Took 0 requests along from the table."),
    ],
)
def test_going_live_from_another_date_asks_what_to_take_along(open_window, choice, ids, words):
    todays = (Request(id=f"R{n}", stop="S2", time_s=hour * 3600, day=MONDAY) for n, hour in ((2, 9), (3, 6)))
    me = open_window(edits.add(village(), "request", *todays).changed(service_date=date(2026, 12, 22)))
    me.press("Live")
    me.press("Go live")
    me.answer(choice)
    me.wait_until(lambda: me.workspace.live.session)
    assert list(me.document.outcome.passengers) == ids and me.window.parts.summary.answer.text() == words


def test_several_days_are_imported_and_names_are_exported_only_on_request(me, tmp_path):
    rows = "id,Name,Stop,Date,Time\nA,Ada,Mühle,2026-12-21,9:00\nB,Bo,Mühle,2026-12-22,9:00\n"
    (source := tmp_path / "week.csv").write_text(rows, encoding="utf-8")
    me.window.parts.importer.preview(source)
    dialog = me.dialog(ImportDialog)
    me.settle()
    QTest.keyClick(dialog.answers.boxes["day"], Qt.Key.Key_End)
    me.settle()
    QTest.mouseClick(dialog.take, Qt.MouseButton.LeftButton)
    me.settle()
    assert [(r.name, r in me.scenario.due) for r in me.scenario.requests] == [("Ada", True), ("Bo", False)]
    for choice, has_names in (("Leave them out", False), ("Include them", True)):
        me.menu("File", "Export", "Export requests")
        me.answer(choice)
        me.name_file(path := tmp_path / f"{choice}.csv")
        assert ("Ada" in path.read_text(encoding="utf-8")) == has_names


def test_columns_of_places_stay_legible_and_follow_their_panel(open_window):
    name = "Schaanwald, Industriestrasse"
    me = open_window(edits.update(village(), {Ref("stop", "S1"): {"name": name}}))
    me.tab(me.window.parts.inputs, "Requests")
    table = me.window.parts.inputs.tables["request"]
    advance = table.fontMetrics().horizontalAdvance
    assert table.columnWidth(1) > advance(name[:14])
    me.window.resizeDocks(me.window.docks[:1], [620], Qt.Orientation.Horizontal)
    me.wait_until(lambda: table.columnWidth(1) > advance(name) + 14)
