"""Repeats and spans in the Routines table."""

from datetime import date, datetime

import pytest
from plans import plan
from PySide6.QtWidgets import QApplication, QListWidget

from wrenchtime.core import Routine
from wrenchtime.core.plan.plan import ROUTINES
from wrenchtime.core.plan.repeat_preview import preview


def routines_table(hands, *routines):
    hands.open(plan(routines=routines))
    editor = hands.window.editor(ROUTINES)
    hands.click_cell(editor.view, 0, "Repeat")
    return editor


def test_the_next_dates_follow_the_typing_and_the_cursor(hands):
    editor = routines_table(hands, Routine("R", last_done=datetime(2027, 2, 10, 9)))
    dates = "Wed 24 Feb 2027, Wed 10 Mar 2027 and Wed 24 Mar 2027"
    hands.type("2")
    assert "needs a unit" in editor._hint.text()
    hands.type("W")
    assert dates in editor._hint.text() and hands.plan.routines[0].repeat is None
    hands.press("Return")
    assert dates not in editor._hint.text()
    hands.press("Up")
    assert dates in editor._hint.text()
    hands.type("daily")
    hands.press("Esc")
    assert dates in editor._hint.text()


def test_the_drop_down_offers_examples(hands):
    routines_table(hands, Routine("R"))
    hands.press("Alt+Down")
    names = QApplication.activePopupWidget().findChild(QListWidget)
    names.itemClicked.emit(names.currentItem())
    assert hands.plan.routines[0].repeat.text == "weekly"


@pytest.mark.parametrize(
    ("fields", "days"),
    [
        ({}, "Mon 1 Mar 2027, Thu 1 Apr 2027 and Sat 1 May 2027, counting from Start"),
        ({"first_due": date(2027, 3, 9)}, "Tue 9 Mar 2027, Fri 9 Apr 2027 and Sun 9 May"),
        ({"first_due": date(2027, 3, 9), "last_done": datetime(2027, 3, 9, 8)}, "Fri 9 Apr"),
        ({"last_done": datetime(2027, 1, 31)}, "Sun 28 Feb 2027, Sun 28 Mar 2027"),
        ({"first_due": date(2027, 1, 9), "last_done": datetime(2027, 2, 12)}, "Fri 12 Mar"),
        (
            {
                "first_due": date(2027, 1, 9),
                "last_done": datetime(2027, 2, 12),
                "counts_from": "Calendar",
            },
            "Tue 9 Mar 2027, Fri 9 Apr",
        ),
    ],
)
def test_what_the_dates_count_from(fields, days):
    assert preview(plan(), Routine("R", **fields), "1M").startswith(f"next on {days}")


def test_a_week_typed_over_168_hours_is_an_edit(hands):
    editor = routines_table(hands, Routine("R", every_hours=168))
    hands.click_cell(editor.view, 0, "Every (h)")
    hands.type("1 week")
    hands.press("Return")
    assert editor.model.cell_of(0, "Every (h)").data() == "1 week"


def test_a_block_is_pasted_in_its_headers_units_and_sorts_by_length(hands):
    editor = routines_table(hands, Routine("R"))
    block = "Every (months)\tRoutine\tDuration (days)\n3\tA\t2\n900 h\tB\t1\n1\tC\t1\n"
    QApplication.clipboard().setText(block)
    hands.press("Ctrl+V")
    assert [(r.every_hours, r.duration_hours) for r in hands.plan.routines] == [
        (2191.5, 16),
        (900, 8),
        (730.5, 8),
    ]
    editor.model.sorting = ("Every (h)", False)
    editor.model.refilter()
    assert editor.model.shown == [2, 1, 0]


def test_a_weekday_typed_alone_is_that_day_of_the_first_week(hands):
    editor = routines_table(hands, Routine("R"))
    hands.click_cell(editor.view, 0, "Last done")
    hands.type("Tue 12:00")
    hands.press("Return")
    assert hands.plan.routines[0].last_done == datetime(2027, 3, 2, 12)
