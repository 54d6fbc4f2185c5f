from plans import job, plan, workbook
from PySide6.QtWidgets import QFileDialog

from wrenchtime.core import read_plan, write_plan
from wrenchtime.core.excel.versions import replace_keeping
from wrenchtime.core.plan.plan import JOBS


def test_an_earlier_version_opens_as_a_copy_and_replaces_nothing(hands, window, tmp_path):
    path = tmp_path / "plan.xlsx"
    for names in ("AB", "ABC", "ABCD"):
        write_plan(plan(*map(job, names)), path)
    window.filing.open(path)

    def choose_the_oldest(dialog):
        hands.wait_for(dialog.worker)
        holds = [dialog.list.topLevelItem(n).text(1)[:6] for n in range(2)]
        assert holds == ["3 jobs", "2 jobs"]
        dialog.list.setFocus()
        hands.press("Down")
        hands.click_button("Open a copy", dialog)

    hands.in_dialog(choose_the_oldest)
    hands.menu("Earlier versions")
    assert (hands.plan.ids(JOBS), window.document.path) == (["A", "B"], None)
    assert not window.document.history.isClean()
    assert len(read_plan(path).jobs) == 4


def test_saving_over_a_different_plan_says_so_and_leads_to_it(hands, window, tmp_path, monkeypatch):
    write_plan(plan(job("Theirs")), path := tmp_path / "plan.xlsx")
    hands.open(plan(job("Mine")))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    hands.press("Ctrl+S")
    hands.in_dialog("Open a copy")
    hands.click_button("Earlier versions")
    assert hands.plan.ids(JOBS) == ["Theirs"]


def test_a_plan_that_a_report_replaced_is_offered_and_put_back(hands, window, tmp_path):
    write_plan(plan(job("Mine")), path := tmp_path / "plan.xlsx")
    replace_keeping(path, workbook(tmp_path / "report.xlsx", Gantt=[["Monday"]]).read_bytes())

    def look_at_versions(question):
        hands.click_button("Earlier versions", question)
        hands.in_dialog("Open a copy")

    hands.in_dialog(look_at_versions)
    window.filing.open(path)
    hands.click_button("Put this back")
    assert (read_plan(path).ids(JOBS), window.document.path) == (["Mine"], path)


def test_put_this_back_is_not_offered_for_the_next_plan(hands, window, tmp_path):
    for names in ("AB", "ABC"):
        write_plan(plan(*map(job, names)), path := tmp_path / "plan.xlsx")
    hands.in_dialog("Open a copy")
    window.filing.open_earlier(path)
    assert window.banner.isVisible()
    window.document.history.setClean()
    hands.menu("New")
    assert (hands.plan.jobs, window.banner.isVisible()) == ((), False)
