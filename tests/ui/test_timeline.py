"""A shift on the timeline: looking at it, and editing it by hand."""

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from fmt_desktop._scenario import edits, file
from fmt_desktop._scenario.model import Ref
from fmt_desktop._scenario.shift import Break
from fmt_desktop._ui.jobs import hand_edits
from fmt_desktop._units import parse_clock as at
from tests.towns import small_shift, vehicle
from tests.ui.gestures import Pointer, one_undo_step


@pytest.fixture
def me(open_window, tmp_path):
    file.save(tmp_path / "shift.fmt", *small_shift())
    return open_window(tmp_path / "shift.fmt")


@pytest.fixture
def timeline(me):
    return Pointer(me)


def rides(me):
    return {row.request: (row.vehicle, row.pickup_s) for row in me.document.outcome.report.passengers}


def selected(me):
    return {ref.id for ref in me.document.selection}


def charges(me):
    return [(event.start_s, event.end_s) for event in me.document.outcome.events["V1"] if event.kind == "charging"]


def test_looking_selecting_and_zooming(me, timeline):
    trip = timeline.at("V1", at("7:33"), 0.2)
    assert timeline.tip(trip)[1:] == ["07:30  S1: R1 <b>Ann, R2 on", "07:35  Station: R1 <b>Ann, R2 off"]
    assert timeline.tip(timeline.at("V1", at("9:25"), 0.8))[0].startswith("V1 charges at Station from 09:10 to 09:40")
    assert timeline.tip(QPointF(timeline.layout.x_of(at("9:00")), timeline.layout.trains.center().y()))[1] == "Met: R3"
    timeline.click(trip)
    assert selected(me) == {"R1", "R2"}
    timeline.click(timeline.name("V2"), Qt.KeyboardModifier.ControlModifier)
    assert selected(me) == {"R1", "R2", "V2"}
    timeline.wheel(trip, 7)
    assert timeline.layout.time_at(trip.x()) == pytest.approx(at("7:33"), abs=1)
    assert [chip.text for chip in timeline.layout.chips("V1")] == ["R1 <b>Ann", "R2"]
    timeline.click(timeline.chip("R2"))
    me.key("Right")
    assert selected(me) == {"R3"} and timeline.layout.sees(at("8:55"), at("8:55"))
    me.key("Up")
    assert selected(me) == {"R4"}
    me.key("Home")
    assert not timeline.editor.is_zoomed

    timeline.drag(timeline.on_axis(at("7:20")), timeline.on_axis(at("8:00")))
    assert me.document.span_s == pytest.approx((at("7:20"), at("8:00")), abs=20)
    timeline.click(timeline.on_axis(at("7:32")))
    assert me.document.span_s is None and me.document.time_s == pytest.approx(at("7:32"), abs=20)


def test_a_short_trip_is_captioned_and_a_break_long_after_the_work_is_left_out(me, timeline):
    timeline.editor.box.setXRange(at("7:00"), at("10:00"), padding=0)
    layout = timeline.layout
    assert all(chip.rect.right() <= layout.x_of(at("7:35")) for chip in layout.chips("V1")[:2])
    assert next(layout.captions("V1"))[1] == "R1, R2"
    late = {Ref("vehicle", "V2"): {"breaks": [Break(start_s=at("15:00"), end_s=at("15:30"))]}}
    me.document.edit("rest", lambda scenario: edits.update(scenario, late))
    me.press("Keep routes")
    me.settle()
    assert at("10:30") < timeline.layout.lanes.span_s[1] < at("11:00")


def test_many_vehicles_scroll_to_the_selected_one(me, timeline):
    more = [vehicle(f"W{number}", 100) for number in range(200)]
    me.document.edit("add", lambda scenario: edits.add(scenario, "vehicle", *more))
    me.press("Keep routes")
    me.settle()
    assert rides(me)["R3"] == ("V1", at("8:53")) and len(timeline.layout.vehicles_in_view) < 10
    me.document.select([Ref("vehicle", "W150")])
    assert timeline.layout.rows.contains(timeline.layout.row("W150"))


@pytest.mark.parametrize("most_at_once", [100, 0], ids=["at once", "on a thread"])
def test_dragging_trips_and_requests(me, timeline, monkeypatch, most_at_once):
    monkeypatch.setattr(hand_edits, "_MOST_REQUESTS_AT_ONCE", most_at_once)
    before, trip = me.document.state, timeline.at("V1", at("7:33"), 0.2)
    timeline.drag(trip, timeline.name("V2"), midway=lambda: QTest.keyClick(timeline.editor, Qt.Key.Key_Escape))
    assert me.document.state is before
    with one_undo_step(me):
        said = timeline.drag(trip, timeline.at("V2", at("7:53")))
    assert said == "2 requests → V2 at 07:50: +40.0 min, −3.0 km"
    assert rides(me) == {
        "R1": ("V2", at("7:50")),
        "R2": ("V2", at("7:50")),
        "R3": ("V1", at("8:53")),
        "R4": (None, None),
    }
    refused = timeline.chip("R4")
    timeline.drag(refused, QPointF(refused.x(), timeline.name("V1").y()))
    assert rides(me)["R4"] == ("V1", at("8:00"))
    said = timeline.drag(timeline.at("V1", at("8:56"), 0.2), timeline.at("V2", at("9:06")))
    assert said == "R3 → V2 at 09:03: R3 10 min late" and Ref("request", "R3") in me.document.outcome.in_breach
    assert [call.is_missed for call in timeline.layout.lanes.trains] == [True]
    timeline.drag(timeline.at("V2", at("9:06"), 0.2), timeline.at(None, at("9:06")))
    assert rides(me)["R3"] == (None, None) and not me.document.outcome.in_breach


def test_what_was_placed_by_hand_is_kept_by_planning_around_it(me, timeline):
    timeline.click(timeline.chip("R4"))
    me.key("Ctrl+M")
    me.choose("V2")
    me.key("Ctrl+Right")
    assert rides(me)["R4"] == ("V2", at("8:05"))
    with one_undo_step(me):
        me.press("Re-plan around my edits")
    assert not me.document.outcome.by_hand and rides(me)["R4"] == ("V2", at("8:05"))
    assert "R4: Pinned to V2 and to 08:05" in timeline.tip(timeline.at("V2", at("8:07"), 0.2))
    me.key("Ctrl+K")
    me.solve()
    assert rides(me)["R4"][1] == at("8:00")


def test_planning_around_edits_keeps_a_charge_and_says_what_it_did_not_keep(me, timeline):
    timeline.drag(timeline.at("V1", at("9:25"), 0.8), timeline.at("V1", at("8:15"), 0.8))
    timeline.drag(timeline.at("V1", at("8:56"), 0.2), timeline.at("V2", at("9:06")))
    charge = me.document.outcome.charge_at("V1", at("8:15"))
    me.press("Re-plan around my edits")
    me.settle()
    assert charge and me.document.outcome.charge_at("V1", at("8:15")) == charge
    assert me.banner == "Pinned to the vehicle only, and so moved: R3 from 09:03 to 08:53."
    assert "R3: Pinned to V2 only: the time may change" in timeline.tip(timeline.at("V2", at("8:56"), 0.2))


def test_del_deletes_only_what_was_clicked(me, timeline):
    before, status = me.document.state, me.window.statusBar().currentMessage
    for spot in (timeline.at("V1", at("7:33"), 0.2), timeline.at("V1", at("8:20"))):
        timeline.click(spot)
        me.key("Del")
        assert me.document.state is before and me.banner.startswith("Nothing was deleted")
    timeline.click(timeline.at("V1", at("10:05"), 0.2))
    me.key("Del")
    assert not me.scenario.vehicles[0].breaks and status().startswith("Deleted a break of V1")
    timeline.click(timeline.at("V1", at("9:25"), 0.8))
    me.key("Del")
    me.key("Del")
    assert not charges(me) and len(me.scenario.vehicles) == 2 and status().startswith("Deleted a charge of V1")
    timeline.menu(timeline.at("V1", at("7:33"), 0.2), "Delete 2 requests")
    assert [one.id for one in me.scenario.requests] == ["R3", "R4"] and status().startswith("Deleted 2 requests.")
    timeline.click(timeline.name("V2"))
    me.key("Del")
    assert [one.id for one in me.scenario.vehicles] == ["V1"] and status().startswith("Deleted V2.")


def test_the_plan_can_be_edited_after_a_quick_undo_and_redo(me, timeline):
    timeline.menu(timeline.at("V1", at("7:33"), 0.2), "Hold trip")
    me.document.undo()
    me.document.redo()
    me.settle()
    assert me.workspace.hand_edits.footing()


def test_holding_and_pinning_keep_the_times(me, timeline):
    timeline.drag(timeline.at("V1", at("7:33"), 0.2), timeline.at("V1", at("7:43")))
    events = me.document.outcome.report.events
    with one_undo_step(me):
        timeline.menu(timeline.at("V1", at("7:43"), 0.2), "Hold trip")
    timeline.menu(timeline.at("V1", at("8:56"), 0.2), "Pin to vehicle")
    assert me.scenario.vehicles[0].held_trips == (("R1", "R2", "R1", "R2"),) and me.scenario.pins()["R3"] == "V1"
    assert me.document.current_outcome.report.events == events
    me.solve()
    assert me.document.undo_action == "solve" and rides(me)["R1"] == rides(me)["R2"] == ("V1", at("7:30"))
    timeline.menu(timeline.at("V1", at("7:33"), 0.2), "Release trip")
    assert me.scenario.pins() == {"R3": "V1"}


def test_moving_resizing_removing_and_adding_a_charge_and_moving_a_break(me, timeline):
    with one_undo_step(me):
        timeline.drag(timeline.at("V1", at("9:25"), 0.8), timeline.at("V1", at("8:15"), 0.8))
    assert charges(me) == [(at("8:00"), at("8:30"))]
    timeline.drag(
        timeline.at("V1", at("8:30"), 0.8) - QPointF(1, 0), timeline.at("V1", at("8:40"), 0.8) - QPointF(1, 0)
    )
    assert charges(me) == [(at("8:00"), at("8:40"))]
    timeline.menu(timeline.at("V1", at("8:20"), 0.8), "Delete this charge")
    timeline.menu(timeline.at("V1", at("10:10:30")), "Add a charge at 10:10")
    assert charges(me) == [(at("10:10"), at("10:40"))]
    with one_undo_step(me):
        timeline.drag(timeline.at("V1", at("10:05"), 0.2), timeline.at("V1", at("7:10"), 0.2))
    assert [(pause.start_s, pause.end_s) for pause in me.scenario.vehicles[0].breaks] == [(at("7:05"), at("7:35"))]
    assert rides(me)["R1"] == ("V1", at("7:40")) and not me.document.current_outcome.in_breach


def test_a_simulation_cannot_be_dragged_until_it_is_made_the_plan(me, timeline):
    me.press("Simulate")
    me.key("F5")
    me.settle()
    simulated, (own, pickup_s) = me.document.state, rides(me)["R4"]
    assert timeline.drag(timeline.at(own, pickup_s + 150, 0.2), timeline.at(None, pickup_s)) is None
    assert me.document.state is simulated and "Use as the plan" in me.banner
    me.press("Use as the plan")
    me.settle()
    assert me.document.mode == "plan" and me.document.outcome.report.events == simulated.simulation.report.events


def test_a_live_shift_marks_the_present_and_cannot_be_dragged(me, timeline, wall_clock):
    me.workspace.live.start()
    me.wait_until(lambda: me.document.live and me.document.time_s)
    wall_clock(hours=5)
    me.wait_until(lambda: me.document.time_s >= at("12:00"))
    me.settle()
    assert timeline.layout.sees(at("12:00"), at("12:00"))
    assert [call.time_s for call in timeline.layout.lanes.trains] == [at("9:00")]
    timeline.click(timeline.on_axis(at("8:00")))
    assert me.document.time_s >= at("12:00")
    assert timeline.drag(timeline.at("V1", at("10:15"), 0.2), timeline.at("V1", at("11:15"))) is None
    assert "live shift cannot be edited" in me.banner
