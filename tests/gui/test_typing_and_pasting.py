"""What is shown, edited, copied or filled down reads back as the same value."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import pytest
from plans import at, job, plan
from PySide6.QtCore import QDate, QLocale, QMimeData, Qt
from PySide6.QtWidgets import QApplication, QCalendarWidget

from wrenchtime.core import Absence, Link
from wrenchtime.core.plan.cells import Notation
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import ABSENCES, JOBS, SETTINGS
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Hours, Number
from wrenchtime.core.studies.common.study import Table
from wrenchtime.core.views.crew_days import CrewDays
from wrenchtime.gui.board.job_text import job_card
from wrenchtime.gui.editors.form import Form
from wrenchtime.gui.studies.study_tables import table_view

SHIFT = Qt.KeyboardModifier.ShiftModifier
SATURDAY = datetime(2027, 3, 6)
OWN = {
    "Weight": 1.125,
    "Third": 1 / 3,
    "Code": "007",
    "Part": "1.125",
    "Seen": date(2027, 3, 2),
    "Read": datetime(2027, 3, 2),
    "Call": time(2, 30, 15),
    "Took": timedelta(hours=26, seconds=5),
    "Permit": False,
    "Note": '"Big" valve\tand\nseal',
}


@pytest.fixture
def use_locale(monkeypatch):
    return lambda name: monkeypatch.setattr(QLocale, "system", lambda: QLocale(name))


def jobs_view(hands, *jobs, **settings):
    hands.open(plan(*jobs, hours=168, settings=settings))
    return hands.window.editor(JOBS).view


def shown(view, row, header):
    return view.sheet_model.cell_of(row, header).data()


def paste(hands, text, html=""):
    data = QMimeData()
    data.setText(text)
    data.setHtml(html)
    QApplication.clipboard().setMimeData(data)
    hands.press("Ctrl+V")


@pytest.mark.parametrize("locale", ["en_US", "de_DE", "fr_FR"])
@pytest.mark.parametrize("how", ["paste", "fill down", "paste as text"])
def test_a_row_is_carried_whole(hands, use_locale, locale, how):
    use_locale(locale)
    # Text has only 15 digits, and cannot say that 1.125 is text.
    own = OWN | ({"Third": 0.5, "Part": "A1"} if how == "paste as text" else {})
    cost = 2.5 if how == "paste as text" else 2 / 3
    fields = {"late_cost": 1.125, "early_cost": cost, "due": 120, "release": 24, "extra": own}
    first = job("A", 7 / 6, after="C SS+0:10", description="1.125", **fields)
    view = jobs_view(hands, first, job("B"), job("C"), whole_days=True)
    hands.click_cell(view, 0, "Description")
    hands.click_cell(view, how == "fill down", "Note", SHIFT)
    if how == "fill down":
        hands.press("Ctrl+D")
    else:
        hands.press("Ctrl+C")
        hands.click_cell(view, 1, "Description")
        hands.press("Ctrl+V") if how == "paste" else paste(hands, QApplication.clipboard().text())
    second = hands.plan.jobs[1]
    assert second == first.changed(name="B")
    assert {h: type(c) for h, c in second.extra.items()} == {h: type(c) for h, c in own.items()}


def test_numbers_are_shown_edited_and_copied_with_the_machines_mark(hands, use_locale):
    use_locale("de_DE")
    first = job("A", 1 / 6, after="B SS+0:10", late_cost=1.125, extra={"Weight": 2.5})
    view = jobs_view(hands, first, job("B", 1.5))
    cells = [shown(view, 0, h) for h in ("Duration (h)", "After", "Late cost/h", "Weight")]
    assert cells == ["0:10", "B SS+0:10", "1,125", "2,5"]
    hands.click_cell(view, 0, "Late cost/h")
    hands.press("F2", "End", "Backspace")
    hands.type("6\n")
    assert hands.plan.jobs[0].late_cost == 1.126
    hands.click_cell(view, 0, "Duration (h)")
    hands.click_cell(view, 1, "Duration (h)", SHIFT)
    hands.press("Ctrl+C")
    assert QApplication.clipboard().text() == "0:10\n1,5\n"
    assert "<td>0,166666666666667</td>" in QApplication.clipboard().mimeData().html()


def test_text_and_numbers_keep_their_kind_in_another_own_column(hands):
    view = jobs_view(hands, job("A", extra={"Code": "12", "Weight": 5.0}))
    hands.click_cell(view, 0, "Code")
    hands.press("Ctrl+C")
    hands.click_cell(view, 0, "Weight")
    hands.press("Ctrl+V")
    assert hands.plan.jobs[0].extra == {"Code": "12", "Weight": "12"}


def test_an_untouched_editor_fills_the_selection_with_every_digit(hands):
    view = jobs_view(hands, job("A"), job("B", late_cost=2 / 3))
    hands.click_cell(view, 0, "Late cost/h")
    hands.click_cell(view, 1, "Late cost/h", SHIFT)
    hands.press("F2", "Ctrl+Return")
    assert [each.late_cost for each in hands.plan.jobs] == [2 / 3, 2 / 3]


@pytest.mark.parametrize(
    ("locale", "rows", "hours"),
    [
        ("de_DE", "A\t1.125\nB\t2.5", 1.125),
        ("en_US", "A\t1,125\nB\t2,5", 1.125),
        ("de_DE", "A\t1.125\nB\t2", 1125),
        ("de_DE", "A\t1,125\t2.5\nB\t2\t1.5", 1.125),  # A description is no evidence,
        ("en_US", "A\t1.125\t\t02.03.2027\nB\t2", 1.125),  # nor is a date.
    ],
)
def test_a_blocks_own_decimal_mark_counts(hands, use_locale, locale, rows, hours):
    use_locale(locale)
    hands.click_cell(jobs_view(hands), 0, "Job")
    paste(hands, "Job\tDuration\tDescription\tSeen\n" + rows)
    assert hands.plan.jobs[0].duration_hours == hours


def test_settings_and_forms_keep_their_numbers(hands, window, use_locale):
    @dataclass(frozen=True)
    class Question(Record):
        cost: float = column("Cost", Number(), "", 1.125)
        share: float = column("Share", Number(), "", 1 / 3)
        hours: float = column("Hours", Hours(Time.WORKING), "", 1 / 6)

    use_locale("de_DE")
    hands.open(plan(settings={"move_cost": 1.125}))
    window.go_to(SETTINGS, 0, "Move cost")
    hands.press("Ctrl+C")
    window.go_to(SETTINGS, 0, "Delay weight")
    hands.press("Ctrl+V")
    assert (QApplication.clipboard().text(), hands.plan.settings.delay_weight) == ("1,125\n", 1.125)
    form = Form(window.document, Question(), Question.columns(), 1)
    assert (form.fields["cost"].text(), form.fields["hours"].text()) == ("1,125", "0:10")
    assert form.record() == Question()
    form.fields["cost"].setText("2,125")
    assert form.record() == Question(cost=2.125)


def test_a_studys_figures_are_copied_for_a_decimal_comma(window):
    view = table_view(Table("", ["Job", "Cost"], [["1.10", "−1,234.5"]]), Notation(True))
    view.actions()[0].trigger()
    assert QApplication.clipboard().text() == "Job\tCost\n1.10\t-1234,5\n"


def test_a_stray_quote_shifts_no_row(hands):
    hands.click_cell(jobs_view(hands), 0, "Job")
    paste(hands, 'A\t"Big valve\r\nB\tPipe 3"\r\nC\t"Seal"\r\n')
    texts = [(each.name, each.description) for each in hands.plan.jobs]
    assert texts == [("A", '"Big valve'), ("B", 'Pipe 3"'), ("C", '"Seal"')]
    hands.click_cell(hands.window.editor(JOBS).view, 0, "Description")
    paste(hands, '"Old\nPipe 2"\n', '<table><tr><td>"Old</td></tr><tr><td>Pipe 2"</td></table>')
    assert [each.description for each in hands.plan.jobs] == ['"Old', 'Pipe 2"', '"Seal"']


@pytest.mark.parametrize(("is_on", "text"), [(True, "2027-03-05"), (False, "2027-03-06 00:00")])
def test_a_bare_date_runs_through_its_day(hands, window, is_on, text):
    view = jobs_view(hands, job("A"), job("B"), job("C"), whole_days=is_on)
    hands.click_cell(view, 0, "Due")
    hands.type("2027-03-05\t2027-03-05 00:00\n")
    assert (hands.plan.jobs[0].due, hands.plan.jobs[0].deadline) == (SATURDAY, at(96))
    assert shown(view, 0, "Due") == text
    hands.press("Ctrl+D", "Ctrl+C", "Down", "Ctrl+V", "Alt+Down")
    hands.click_button("Set", QApplication.activePopupWidget())
    assert [each.due for each in hands.plan.jobs] == [SATURDAY] * 3
    outcome = window.document.outcome
    due = "Due Fri 5 Mar ·" if is_on else "Due Sat 6 Mar 00:00 ·"
    assert due in "|".join(job_card(CrewDays.of(outcome), outcome.model.tasks[0]))

    window.document.apply("", hands.plan.with_settings(whole_days=not is_on))
    assert {text, shown(view, 0, "Due")} == {"2027-03-05", "2027-03-06 00:00"}


def test_the_picker_gives_a_whole_day_though_the_plan_starts_at_seven(hands):
    hands.click_cell(jobs_view(hands, job("A"), start=at(7)), 0, "Due")
    hands.press("Alt+Down")
    QApplication.activePopupWidget().findChild(QCalendarWidget).setSelectedDate(QDate(2027, 3, 5))
    hands.click_button("Set", QApplication.activePopupWidget())
    assert hands.plan.jobs[0].due == SATURDAY


def test_leave_to_friday_has_the_person_away_on_friday(hands, window):
    hands.open(plan(job("A"), hours=168, booked={"A": 106}))  # Friday 10:00.
    assert not window.document.outcome.breaches
    hands.click_cell(window.editor(ABSENCES).view, 0, "Crew")
    hands.type("Fitter\t2027-03-01\t2027-03-05\n")
    assert hands.plan.absences == (Absence("Fitter", at(0), SATURDAY),)
    assert [breach.job for breach in window.document.outcome.breaches] == ["A"]


def test_a_lag_is_edited_as_it_is_shown(hands):
    view = jobs_view(hands, job("A", after="B SS-0:20"), job("B"), job("C"))
    hands.click_cell(view, 0, "After")
    hands.press("F2", "End")
    hands.type("; C\n")
    assert hands.plan.jobs[0].after == (Link("B", "SS", -1 / 3), Link("C"))


def test_a_column_of_codes_says_nothing_about_decimals(hands, use_locale):
    use_locale("de_DE")
    hands.click_cell(jobs_view(hands, job("A", extra={"WBS": "1.1"})), 1, "Job")
    paste(hands, "Job\tDuration\tWBS\nB\t1,125\t1.2\n")
    assert (hands.plan.jobs[1].duration_hours, hands.plan.jobs[1].extra) == (1.125, {"WBS": "1.2"})


def test_a_blocks_own_order_of_dates_counts(hands, use_locale):
    use_locale("en_US")
    hands.click_cell(jobs_view(hands, job("A"), job("B")), 0, "Due")
    paste(hands, "5/3/27\n16/3/27\n")
    assert hands.plan.jobs[0].due == SATURDAY


def test_a_copied_row_is_never_taken_for_headers(hands):
    view = jobs_view(hands, job("Job", description="Duration"))
    hands.click_cell(view, 0, "Job")
    hands.click_cell(view, 0, "Description", SHIFT)
    hands.press("Ctrl+C", "Down", "Home", "Ctrl+V")
    assert [each.description for each in hands.plan.jobs] == ["Duration", "Duration"]
