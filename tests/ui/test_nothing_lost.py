import subprocess
import sys
from pathlib import Path

from PySide6.QtWidgets import QMessageBox

from fmt_desktop._paths import data_folder
from fmt_desktop._scenario import file
from tests.towns import two_routes

EDIT_AND_DIE = """
import os, signal, sys
from pathlib import Path
from fmt_desktop._ui.application import start_application
from fmt_desktop._ui.window.frame import Window

application = start_application()
window = Window(Path(sys.argv[1]), Path(sys.argv[2]))
document = window.workspace.document
document.opened.connect(lambda: document.edit("note", lambda scenario: scenario.changed(note="Hours of work")))
window.autosave.trouble.connect(lambda _: os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM)))
application.exec()
"""


def copies():
    return list((data_folder() / "unsaved").glob("*.fmt"))


def delete_a_stop(me):
    me.click(("stop", "S1"))
    me.key("Del")
    me.window.autosave.timer.setInterval(0)


def test_unsaved_work_is_offered_back_after_a_kill(open_window, tmp_path):
    file.save(mine := tmp_path / "mine.fmt", two_routes()[0])
    command = [sys.executable, "-c", EDIT_AND_DIE, mine, tmp_path / "log.sqlite"]
    assert subprocess.run(command, cwd=Path(__file__).parents[2], timeout=120).returncode
    me = open_window(focus=False)
    assert "“mine.fmt”" in me.answer("Cancel")
    me.leave()

    me = open_window(focus=False)
    me.answer("Recover")
    me.settle()
    assert (me.scenario.note, me.document.path, me.document.is_modified) == ("Hours of work", mine, True)
    assert len(copies()) == 1
    me.key("Ctrl+S")
    me.wait_until(lambda: not copies())
    assert file.load(mine).scenario.note == "Hours of work"


def test_the_work_of_a_running_copy_is_not_offered_and_a_clean_end_leaves_none(me, open_window):
    delete_a_stop(me)
    me.wait_until(copies)
    assert not open_window().window.findChildren(QMessageBox)
    me.window.close()
    me.answer("Discard")
    assert not copies()


def test_a_failing_autosave_is_shown(me):
    data_folder().mkdir(exist_ok=True)
    (data_folder() / "unsaved").touch()
    delete_a_stop(me)
    me.wait_until(me.window.autosave_notice.text)
    assert "cannot be written" in me.window.autosave_notice.toolTip()


def test_a_failing_log_leaves_the_plan_on_screen_to_be_saved_elsewhere(me, tmp_path):
    (tmp_path / "log.sqlite").mkdir()
    me.solve()
    assert "This run is not in the history" in me.answer("OK")
    me.menu("File", "Save as")
    me.name_file(tmp_path / "elsewhere.fmt")
    assert me.document.outcome.run is not None and file.load(tmp_path / "elsewhere.fmt").plan.routes == me.routes


def test_a_damaged_log_is_set_aside_with_a_message(me, tmp_path):
    me.solve()
    (tmp_path / "log.sqlite").write_bytes(b"rubbish" * 999)
    me.solve()
    assert "is set aside as log-damaged-" in me.answer("OK")
    assert [run.id for run in me.workspace.logbook.summaries] == [1]


def test_a_failed_save_keeps_the_work_marked_as_unsaved(me, tmp_path):
    delete_a_stop(me)
    me.document.path = tmp_path / "gone" / "mine.fmt"
    me.key("Ctrl+S")
    assert "mine.fmt: cannot be written" in me.answer("OK") and me.window.isWindowModified()


def test_an_unexpected_error_is_shown_and_written_down_and_the_work_survives(me):
    delete_a_stop(me)
    scenario = me.scenario
    me.window.show_fault(ZeroDivisionError("division by zero"))
    assert "errors.log" in me.answer("OK") and "ZeroDivisionError" in (data_folder() / "errors.log").read_text()
    me.settle()
    assert me.scenario is scenario and file.load(copies()[0]).scenario == scenario
