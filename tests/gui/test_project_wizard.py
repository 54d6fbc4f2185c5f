from project_files import FULL_XER, activity, p6_project, xer
from PySide6.QtCore import QDate
from PySide6.QtWidgets import QLabel


def test_a_project_file_is_imported_and_then_updates_the_plan(hands, window, tmp_path):
    path = tmp_path / "boiler.xer"
    path.write_text(FULL_XER, encoding="utf-8")

    def first_time(wizard):
        hands.wait_for(wizard.worker)
        assert "Level-of-effort jobs" in wizard.account.toPlainText()
        assert not wizard.project.isVisible()
        hands.click(wizard.unlimited)
        hands.wait_for(wizard.worker)
        assert wizard.crews.sizes["Fitter"].text() == "4 (no limit)"
        wizard.crews.sizes["Fitter"].setValue(6)
        assert not wizard.importer.isEnabled()
        hands.wait_for(wizard.worker)
        hands.click(wizard.importer)

    def next_week(wizard):
        hands.wait_for(wizard.worker)
        assert wizard.is_update
        hands.click(wizard.importer)

    hands.in_dialog(first_time)
    window.filing.open(path)
    path.write_text(FULL_XER.replace("\t4.5\t", "\t2\t"), encoding="utf-8")
    hands.in_dialog(next_week)
    window.filing.import_list(path)
    assert (hands.plan.crews[0].size, hands.plan.job_named["B"].remaining_hours) == (6, 2)


def test_another_project_and_start_can_be_chosen(hands, window, tmp_path):
    path, projects = tmp_path / "site.xer", [p6_project(), p6_project(2, "Kiln")]
    path.write_text(xer(activity("A"), activity("B"), activity("K", proj_id=2), PROJECT=projects))

    def choose(wizard):
        hands.wait_for(wizard.worker)
        wizard.project.textActivated.emit("Kiln (1 activity)")
        hands.wait_for(wizard.worker)
        wizard.start.setDate(QDate(2027, 4, 5))
        hands.wait_for(wizard.worker)
        hands.click(wizard.importer)

    hands.in_dialog(choose)
    window.filing.open(path)
    assert ([job.name for job in hands.plan.jobs], hands.plan.settings.start.month) == (["K"], 4)


def test_an_mpp_is_told_to_be_saved_as_xml(window, tmp_path):
    path = tmp_path / "plan.mpp"
    path.write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(2048))
    for command in (window.filing.open, window.filing.import_list):
        window.banner.say("")
        command(path)
        assert any("XML Format" in each.text() for each in window.banner.findChildren(QLabel))
