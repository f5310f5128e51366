"""Filtering a table that is too long to be read in one turn."""

from fmt_desktop._tables.results.columns import Column
from fmt_desktop._ui.tables.table import Table, filter_box


def test_the_filter_finds_rows_anywhere_and_follows_new_ones(qtbot):
    table = Table("Requests", [Column("Id", str)])
    box, model = filter_box(table), table.source
    for widget in (table, box):
        qtbot.addWidget(widget)
    model.show([f"R{number}" for number in range(3000)])
    qtbot.keyClicks(box, "999")
    qtbot.waitUntil(lambda: model.rows == ["R999", "R1999", "R2999"])
    model.show(["R1", "R9990"])
    assert model.rows == ["R9990"]
    box.clear()
    assert model.rows == ["R1", "R9990"]
