from pathlib import Path

import pytest
from dated_lists import orders_plan
from PySide6.QtWidgets import QFileDialog

from wrenchtime.core import write_plan
from wrenchtime.samples import sample_path


@pytest.fixture
def names(monkeypatch):
    """The names to give the file dialog in turn. And what it was asked to suggest."""
    given, asked = [], []

    def choose(_parent, _title, suggested, kinds):
        asked.append((Path(suggested).name, kinds.split(";;")[0]))
        return str(given.pop(0)), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", choose)
    return given, asked


def test_the_dialog_tells_what_it_will_fill_and_saves_the_changed_rows(hands, names, tmp_path):
    write_plan(orders_plan(), tmp_path / "plan.xlsx")
    hands.window.filing.open(tmp_path / "plan.xlsx")
    given, asked = names
    given += [tmp_path / "plan.xlsx", tmp_path / "out"]

    def answer(dialog):
        hands.wait_for(dialog.worker)
        assert dialog.headline.text() == "list.csv: 3 rows, 1 changed."
        assert dialog.columns.text() == "Start → Start date\nEnd → Finish date"
        assert "closed work: 1 row" in dialog.notes.text()
        hands.click_button("Changed rows only (1)", dialog)
        hands.click_button("Save", dialog)
        hands.wait_for(dialog.writer)
        assert "is the plan itself" in dialog.complaint.text()
        hands.click_button("Save", dialog)
        hands.wait_for(dialog.writer)
        assert not dialog.isVisible()

    hands.in_dialog(answer)
    hands.menu("Send dates back")
    assert asked[0] == ("list dates.csv", "CSV (*.csv)")
    assert (tmp_path / "out.csv").read_text().splitlines()[1:] == [
        "0071;0010;Isolate;MECH;2;Open;05.04.2027 07:00;05.04.2027 09:00"
    ]


def test_a_plan_that_was_never_imported_is_told_what_to_do(hands):
    hands.window.filing.open(sample_path("week"))

    def answer(dialog):
        hands.wait_for(dialog.worker)
        assert "Import the list" in dialog.complaint.text()
        assert not dialog.saver.isEnabled()
        hands.click_button("Cancel", dialog)

    seen = hands.in_dialog(answer)
    hands.menu("Send dates back")
    assert seen
