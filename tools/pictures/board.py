"""The pictures of a week: the board, its people and its editors."""

from dataclasses import replace
from datetime import time

from pictures.camera import answer, open_sample, save

from wrenchtime.core import Need
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.rota_presets import ROTA_PRESETS
from wrenchtime.core.studies import catalogue
from wrenchtime.gui.window import MainWindow


def take(window: MainWindow) -> None:
    open_sample(window, "week")
    save(window, "board")

    board = window.board
    board.controls.by_person.click()
    save(window, "people")
    board.controls.by_person.click()
    assert board.outcome
    sharing = (task for task in board.outcome.occupancy.placed() if task.setups and task.stops)
    board.go_to(max(sharing, key=lambda task: task.length).name)
    board.side.show_why()
    save(window, "why")

    dialog = board.commands.open_study(catalogue.break_in)
    form, needs = dialog.frame.form, (Need("Mechanic", 2),)
    form.fill(replace(form.record(), description="Filler jammed", hours=3, needs=needs))
    answer(dialog.frame)
    save(dialog, "break-in")
    dialog.reject()

    plan, rota = window.document.plan, ROTA_PRESETS["2 days, 2 nights, 4 off"]
    first = horizon_of(plan).start.date()
    rows = rota.rows(rota.team_names("Team"), first, time(6), first)
    window.document.apply("Rota", replace(plan, timetables=(*rows, *plan.timetables)))
    window.show_page("Timetables")
    save(window, "rota")
