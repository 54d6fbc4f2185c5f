from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import QDate, Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.records import Crew, Objective, Purpose, Status
from wrenchtime.core.plan.template import new_plan
from wrenchtime.gui.help_viewer import Manual
from wrenchtime.gui.importing.overheads_panel import IN_TURN, OVERHEAD
from wrenchtime.gui.importing.proposal import Answers, propose
from wrenchtime.gui.tabs import TABS

LIST = (
    "Order,Text,Trade,Allow,Start,Status,Asset,Asset name\n"
    "1,Grease,Fitter,2,3/2/27,Open,77,Bag maker\n2,Align,Fitter,3,3/4/27,ZQ,77,Bag maker\n"
    "3,<b>Weld</b>,Fitter,,3/4/27,Open,,\n"
)


def pick(hands, wizard, picker, text):
    assert picker.findText(text) >= 0
    picker.setCurrentText(text)
    picker.textActivated.emit(text)
    hands.wait_for(wizard.worker)


def finish(hands, wizard):
    hands.wait_for(wizard.worker)
    for _ in range(4 - wizard.pages.currentIndex()):
        hands.click(wizard.next)


def test_the_wizard_asks_lets_a_guess_be_fixed_and_remembers(hands, window, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(LIST)

    def first_time(wizard):
        hands.wait_for(wizard.worker)
        assert "3 February or 2 March" in wizard.complaint.text()
        assert not wizard.next.isEnabled()
        pick(hands, wizard, wizard.columns.answers["day_first"], "Month first")
        assert "Could Allow be the duration?" in wizard.account.toPlainText()
        pick(hands, wizard, wizard.columns.pickers["duration_hours"], "Allow")
        assert wizard.columns.meanings.item(2, 2).text().startswith("2 → 2 h")
        assert '"ZQ" (1)' in wizard.account.toPlainText()
        wizard.account.anchorClicked.emit(QUrl("status"))
        assert wizard.values.isVisible()
        pick(hands, wizard, wizard.values.pickers["status", "ZQ"], "Waiting")
        assert "ZQ" not in wizard.account.toPlainText()
        hands.click(wizard.next)
        assert wizard.plan.aims[Purpose.WEEK].isChecked()
        wizard.plan.start.setDate(QDate(2027, 3, 1))
        wizard.plan.crew_sizes["Fitter"].setValue(4)
        finish(hands, wizard)

    hands.in_dialog(first_time)
    window.filing.open(path)
    plan = hands.plan
    assert [(j.duration_hours, j.status) for j in plan.jobs] == [
        (2, Status.READY),
        (3, Status.WAITING),
        (2.5, Status.READY),
    ]
    assert (plan.crews[0].size, plan.crews[0].has_assumed_size) == (4, False)
    assert (plan.settings.start, plan.settings.end) == (datetime(2027, 3, 1), datetime(2027, 3, 8))

    def next_week(wizard):
        hands.wait_for(wizard.worker)
        assert wizard.is_update
        pick(hands, wizard, wizard.plan.gone, "Mark them done")
        finish(hands, wizard)

    path.write_text(LIST.splitlines()[0] + "\n2,Align,Fitter,5,3/4/27,ZQ,77,Bag maker\n")
    hands.in_dialog(next_week)
    window.filing.import_list(path)
    assert [(j.duration_hours, j.status) for j in hands.plan.jobs[:2]] == [
        (2, Status.DONE),
        (5, Status.WAITING),
    ]
    assert window.document.history.undoText() == "Import"


def test_a_shutdown_is_offered_round_the_clock_and_a_meaning_can_have_no_column(
    hands, window, tmp_path
):
    path = tmp_path / "list.csv"
    path.write_text("Order,Text,Hours,Trade,Work center\n1,Open,30,Fitter,M1\n")

    def answer(wizard):
        hands.wait_for(wizard.worker)
        pick(hands, wizard, wizard.columns.pickers["crew"], "(none)")
        wizard.pages.setCurrentIndex(2)
        wizard.plan.aims[Purpose.SHUTDOWN].click()
        hands.wait_for(wizard.worker)
        assert "round the clock" in wizard.plan.shifts.currentText()
        finish(hands, wizard)

    hands.in_dialog(answer)
    window.filing.open(path)
    crew = hands.plan.crews[0]
    assert (crew.name, crew.timetable) == ("Maintenance", "Continuous")
    assert hands.plan.settings.objective == Objective.FINISH


def test_guesses_and_asset_names_show_in_the_window(hands, window, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(LIST.replace("Allow", "Hours").replace("3/2/27", "3/22/27"))
    hands.in_dialog(lambda wizard: finish(hands, wizard))
    window.filing.open(path)
    model = window.editor(JOBS).view.sheet_model
    italic = [model.cell_of(row, "Duration (h)").data(Qt.ItemDataRole.FontRole) for row in (0, 2)]
    assert (italic[0], italic[1].italic()) == (None, True)
    asset = model.cell_of(0, "Asset")
    assert (asset.data(), asset.data(Qt.ItemDataRole.EditRole)) == ("Bag maker (77)", "77")
    hands.schedule()
    hands.click_button("Gantt")
    hands.choose(window.board.gantt_pane.group_by, "Asset")
    assert window.board.gantt.scene.groups[0].title == "Bag maker (77)"
    assert "1 assumed duration" in window.board.side.measures.toPlainText()


@pytest.mark.parametrize(
    ("kind", "page"),
    [
        ("Work to do", "importing.md"),
        ("Routines (PMs)", "importing-routines.md"),
        ("People (a roster)", "importing-people.md"),
    ],
)
def test_f1_reaches_the_page_for_what_the_list_is(hands, window, tmp_path, kind, page):
    (path := tmp_path / "list.csv").write_text(LIST)
    pages = []

    def ask(wizard):
        hands.wait_for(wizard.worker)
        pick(hands, wizard, wizard.columns.kind, kind)
        hands.press("F1")
        pages.append(wizard.findChild(Manual).browser.source().fileName())
        wizard.findChild(Manual).close()
        wizard.reject()

    hands.in_dialog(ask)
    window.filing.open(path)
    assert pages == [page]


PMS = "PM No,Asset,Task,Frequency,Allow\nP1,Fan,Oil it,3M,2\nP2,Fan,Wash it,biweekly,3\n"


def test_a_list_of_pms_is_offered_as_routines_and_settled(hands, window, tmp_path):
    (path := tmp_path / "pms.csv").write_text(PMS)

    def answer(wizard):
        hands.wait_for(wizard.worker)
        assert wizard.columns.kind.currentText() == "Routines (PMs)"
        pick(hands, wizard, wizard.columns.pickers["duration_hours"], "Allow")
        assert '"biweekly" could mean' in wizard.account.toPlainText()
        wizard.account.anchorClicked.emit(QUrl("frequency"))
        edit = wizard.frequencies.meanings["biweekly"]
        assert edit.isVisible()
        QTest.keyClicks(edit, "2")
        edit.editingFinished.emit()
        assert wizard.frequencies.complaint.text() == '"2" has no unit.'
        QTest.keyClicks(edit, "W")
        edit.editingFinished.emit()
        finish(hands, wizard)

    hands.in_dialog(answer)
    window.filing.open(path)
    routines = [(str(r.repeat), r.duration_hours) for r in hands.plan.routines]
    assert (routines, hands.plan.jobs) == ([("3 months", 2), ("2 weeks", 3)], ())


def test_the_planner_can_say_that_they_are_jobs_and_is_believed_next_time(hands, window, tmp_path):
    (path := tmp_path / "pms.csv").write_text(PMS)

    def as_jobs(wizard):
        hands.wait_for(wizard.worker)
        pick(hands, wizard, wizard.columns.pickers["first_due"], "Allow")
        pick(hands, wizard, wizard.columns.kind, "Work to do")
        finish(hands, wizard)

    def next_time(wizard):
        hands.wait_for(wizard.worker)
        assert wizard.columns.kind.currentText() == "Work to do"
        wizard.reject()

    hands.in_dialog(as_jobs)
    window.filing.import_list(path)
    assert (len(hands.plan.jobs), hands.plan.routines) == (2, ())
    hands.in_dialog(next_time)
    window.filing.import_list(path)


def test_the_routines_table_imports_in_one_undo_step(hands, window, tmp_path, monkeypatch):
    (path := tmp_path / "tasks.csv").write_text("Asset,Task\nFan,Oil it\n")
    window.filing.new()
    before = hands.plan
    monkeypatch.setattr(window.filing, "choose_to_read", lambda _: path)
    tab = window.tabs.widget(1 + list(TABS).index("Routines"))
    window.tabs.setCurrentWidget(tab)
    buttons = tab.show_page(1).findChildren(QPushButton)
    hands.in_dialog(lambda wizard: finish(hands, wizard))
    hands.click(next(each for each in buttons if each.text() == "Import…"))
    assert [r.name for r in hands.plan.routines] == ["Fan: Oil it"]
    window.document.history.undo()
    assert hands.plan == before


def test_a_roster_is_settled_and_imported_in_one_undo_step(hands, window, tmp_path, monkeypatch):
    (path := tmp_path / "staff.csv").write_text("Name,Trade,Shift\nAnn,Millwright,Night\n")
    window.document.open(before := replace(new_plan(), crews=(Crew("MECH", "Days", 3),)), "Plan")
    monkeypatch.setattr(window.filing, "choose_to_read", lambda _: path)

    def settle(wizard):
        hands.wait_for(wizard.worker)
        wizard.account.anchorClicked.emit(QUrl("skill"))
        assert wizard.skills.isVisible()
        pick(hands, wizard, wizard.skills.pickers["skill", "Millwright"], "MECH")
        edit = wizard.skills.pickers["timetable", "Night"].lineEdit()
        QTest.keyClicks(edit, "Mon-Fri 22:00")
        QTest.keyClick(edit, Qt.Key.Key_Return)
        assert "There is no timetable" in wizard.skills.complaint.text()
        QTest.keyClicks(edit, "-06:00")
        QTest.keyClick(edit, Qt.Key.Key_Return)
        hands.wait_for(wizard.worker)
        assert wizard.skills.isVisible()
        wizard.account.anchorClicked.emit(QUrl("replaces_crews"))
        assert wizard.staffing.crews.item(0, 3).text() == "Your 3 as well"
        assert wizard.staffing.replaces.isVisible()
        wizard.staffing.replaces.click()
        finish(hands, wizard)

    hands.in_dialog(settle)
    window.filing.import_people()
    assert [(p.skills, p.timetable) for p in hands.plan.people] == [(("MECH",), "Night")]
    assert hands.plan.crews == ()
    window.document.history.undo()
    assert hands.plan == before


def test_a_dropped_roster_is_offered_as_people_and_a_backlog_joins_it(hands, window, tmp_path):
    (roster := tmp_path / "staff.csv").write_text("Name,Trade\nAnn Lee,Fitter\n")
    (backlog := tmp_path / "list.csv").write_text(
        "Order,Text,Hours,Trade,Lead\n1,Oil,2,Fitter,Ann Lee\n"
    )
    for path in (roster, backlog):
        hands.in_dialog(lambda wizard: finish(hands, wizard))
        window.filing.open(path)
    assert [job.assigned for job in hands.plan.jobs] == [("Ann Lee",)]


def test_overheads_and_single_orders_are_ticked(hands, window, tmp_path):
    path = tmp_path / "shutdown.csv"
    path.write_text(
        "Order,Operation,Text,Hours\n1,10,Open,4\n1,20,Close,4\n2,10,Site supervision,80\n"
        "2,20,Gas watch,80\n3,10,Crane hire,8\n4,10,Strip,2\n4,20,Paint,2\n"
    )

    def answer(wizard):
        hands.wait_for(wizard.worker)
        wizard.account.anchorClicked.emit(QUrl("overheads"))
        panel = wizard.plan.overheads
        assert panel.isVisible()
        assert panel.tree.topLevelItem(0).checkState(OVERHEAD) == Qt.CheckState.Checked
        pick(hands, wizard, wizard.plan.operations, "In any order")
        for name, column, state in (
            ("2-10", OVERHEAD, Qt.CheckState.Checked),
            ("2-20", OVERHEAD, Qt.CheckState.Unchecked),
            ("2", OVERHEAD, Qt.CheckState.Checked),
            ("4", IN_TURN, Qt.CheckState.Checked),
        ):
            panel.items[name].setCheckState(column, state)
            hands.wait_for(wizard.worker)
        panel.find_box.setText("CRANE")
        assert list(panel.items) == ["3-10"]
        panel.items["3-10"].setCheckState(OVERHEAD, Qt.CheckState.Checked)
        finish(hands, wizard)

    hands.in_dialog(answer)
    window.filing.open(path)
    assert [job.name for job in hands.plan.jobs if job.is_overhead] == ["2-10", "2-20", "3-10"]
    assert [job.name for job in hands.plan.jobs if job.after] == ["4-20"]


def test_the_wizards_account_counts_a_shutdowns_completed_row_as_imported(tmp_path):
    path = tmp_path / "shutdown.csv"
    path.write_text("Job,Duration (h),After,Status\nOpen,4,,Done\nRepair,12,Open,Ready\n")
    made = propose(path, Answers(), None, None)
    assert made.headline.endswith("(12 h of work; 1 job done or cancelled), 0 skipped.")
    assert not made.skipped


def test_each_columns_drop_down_fills_its_cell(hands, window, tmp_path, qtbot):
    path = tmp_path / "list.csv"
    path.write_text("Order,Text,Hours\n1,Grease,2\n")
    widths = set()

    def look(wizard):
        hands.wait_for(wizard.worker)
        for picker in wizard.columns.pickers.values():
            picker.offer({"(none)": "", "Other": "Other"}, "")
        qtbot.wait(50)  # Qt resizes them on a timer.
        widths.update(picker.width() for picker in wizard.columns.pickers.values())
        wizard.reject()

    hands.in_dialog(look)
    window.filing.open(path)
    assert len(widths) == 1 and min(widths) > 250
