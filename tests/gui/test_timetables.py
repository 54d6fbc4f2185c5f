from datetime import date, time

from plans import DAYS, LATES, at, plan
from PySide6.QtWidgets import QCheckBox

from wrenchtime.core import Crew, Period
from wrenchtime.core.plan.rota_presets import ROTA_PRESETS
from wrenchtime.core.plan.rotas import Rota
from wrenchtime.gui import theme


def new_rota(hands, page, title, for_every_team):
    def answer(dialog):
        dialog.findChild(QCheckBox).setChecked(for_every_team)
        hands.click_button("OK", dialog)

    hands.in_dialog(answer)
    next(each for each in page.new_menu.actions() if each.text().endswith(title)).trigger()


def test_a_rota_is_added_for_each_team_and_drawn_as_a_month(hands, window, monkeypatch):
    hands.open(plan())
    page = window.show_page("Timetables")
    assert not page.hours.month.isVisible()
    new_rota(hands, page, "2 days, 2 nights, 4 off", for_every_team=True)
    assert (page.name, page.names.count(), page.hours.month.isVisible()) == ("Rota A", 6, True)
    assert page.hours._hint.text() == "42 h a week on average."
    painted = hands.painted(page.hours.month, monkeypatch)
    assert "|2  |06:00 – 18:00|3  |18:00 – 06:00|4  |18:00 – 06:00|5  |6  |" in painted
    hands.click_button("Later")
    assert (page.hours.month.days[0].day, len(page.hours.month.days)) == (date(2027, 4, 1), 30)
    added = hands.plan
    new_rota(hands, page, "4 on, 4 off", for_every_team=True)
    assert hands.plan is added and "already" in window.statusBar().currentMessage()
    window.document.history.undo()
    assert hands.plan.timetables == (DAYS, LATES)


def test_hours_that_are_all_dated_open_as_a_month(hands, window):
    block = Period("T", start=time(6), end=time(18), first_day=date(2027, 3, 2))
    hands.open(plan(timetables=[block.changed(last_day=date(2027, 3, 5))]))
    page = window.show_page("Timetables")
    assert (page.hours.month.isVisible(), page.hours._month_name.text()) == (
        True,
        "March 2027: 48 h",
    )


def test_public_holidays_close_the_crews_timetables_but_not_their_rotas(hands, window):
    rota = ROTA_PRESETS["2-2-3"].rows(["Rota"], date(2027, 3, 1), time(6), date(2027, 3, 1))
    lates = LATES.changed(first_day=date(2027, 3, 1), pattern=Rota.of((True,) * 7 + (False,) * 7))
    crews = [Crew("Fitter", name, 1) for name in ("Lates", "Rota")]
    hands.open(plan(crews=crews, timetables=[DAYS, lates, *rota]))
    page, listed = window.show_page("Timetables"), []

    def answer(dialog):
        dialog.country.setCurrentText("Scotland")
        listed.extend([dialog.place.region, dialog.for_all_crews.text()])
        dialog.country.setCurrentText("United Kingdom")
        listed.append(dialog.region.currentText())
        dialog.region.setCurrentText("Wales")
        listed.append(dialog.coming.item(1).text())
        hands.click_button("OK", dialog)

    hands.in_dialog(answer)
    hands.click_button("Public holidays")
    assert listed == ["SCT", "Also for Lates", "England", "Mon 29 Mar 2027: Easter Monday"]
    added = [(row.name, row.public_holidays.text) for row in hands.plan.timetables[3:]]
    assert added == [(name, "United Kingdom, Wales") for name in ("Days", "Lates")]
    assert page.hours.month.days[25][1:] == ([], "Good Friday")


def test_a_rota_begun_in_mid_month_is_drawn_whole_at_its_own_hours(hands, window):
    hands.open(plan(hours=504, settings={"start": at(336)}))
    page = window.show_page("Timetables")
    hands.in_dialog(lambda _: hands.type("\t\t07:30\n"))
    page.add_rota("4 on, 4 off")
    days = page.hours.month.days  # A cycle begins on the 15th, so also on the 7th and 27 February.
    assert [each.day.day for each in days if each.shifts][:6] == [1, 2, 7, 8, 9, 10]
    assert days[0].shifts == [(450, 1170)]


def test_holidays_for_one_timetable_stand_under_their_weekdays(hands, window):
    hands.open(plan(crews=[Crew("Fitter", "Lates", 1)]))
    page = window.show_page("Timetables")

    def answer(dialog):
        dialog.country.setCurrentText("Germany")
        dialog.for_all_crews.setChecked(False)
        hands.click_button("OK", dialog)

    hands.in_dialog(answer)
    hands.click_button("Public holidays")
    assert [row.name for row in hands.plan.timetables] == ["Days", "Lates", "Days"]
    window.document.apply("Edit", hands.plan.with_settings(step_minutes=30))
    hands.click_button("Later")
    hands.click_button("Later")
    month = page.hours.month
    picture = month.grab().toImage()
    tops = (picture.pixelColor((2 * n + 1) * picture.width() // 14, 45).name() for n in (0, 5))
    assert month.isVisible()  # 1 May 2027 is a Saturday.
    assert [colour == theme.current().warning_wash for colour in tops] == [False, True]
