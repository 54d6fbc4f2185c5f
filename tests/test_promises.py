"""What a release has promised. The files in fixtures/ are added to, and never changed."""

import json
from argparse import ArgumentParser
from dataclasses import replace
from functools import cache
from pathlib import Path

import openpyxl
import pytest

import wrenchtime.core
from wrenchtime.cli import declarer
from wrenchtime.core import find_problems, read_plan, write_plan
from wrenchtime.core.plan.plan import SHEETS

FIXTURES = Path(__file__).with_name("fixtures")
RELEASED = json.loads((FIXTURES / "interface.json").read_text(encoding="utf-8"))


@cache
def filled_cells(path):
    cells = set()
    for sheet in openpyxl.load_workbook(path):
        headers, *rows = sheet.values
        for number, row in enumerate(rows):
            pairs = zip(headers, row, strict=True)
            place = row[0] if sheet.title == "Settings" else number
            cells |= {(sheet.title, place, header, v) for header, v in pairs if v is not None}
    return cells


@pytest.mark.parametrize(
    "saved", sorted(FIXTURES.glob("format-*.xlsx")), ids=lambda path: path.stem
)
def test_a_workbook_of_each_format_opens_whole(saved, tmp_path):
    plan = read_plan(saved)
    assert find_problems(plan) == []
    # Written without its source, it holds only what was understood.
    write_plan(replace(plan, source=None), tmp_path / "again.xlsx")
    assert filled_cells(saved) - filled_cells(tmp_path / "again.xlsx") == set()


def test_the_fixtures_fill_every_column_of_every_sheet():
    filled = {
        (sheet, place if sheet == "Settings" else header)
        for saved in FIXTURES.glob("format-*.xlsx")
        for sheet, place, header, _ in filled_cells(saved)
    }
    assert {(sheet.name, c.header) for sheet in SHEETS for c in sheet.columns} - filled == set()


def test_a_list_kept_by_an_earlier_release_still_takes_its_dates(run, tmp_path):
    run("dates", FIXTURES / "format-2-imported.xlsx", "-o", tmp_path / "out.csv", "--changed")
    assert (tmp_path / "out.csv").read_text().splitlines()[1:] == [
        "0071;0010;Isolate;MECH;2;Open;05.04.2027 07:00;05.04.2027 09:00"
    ]


def test_released_names_are_still_exported():
    assert set(RELEASED["names"]) <= set(wrenchtime.core.__all__)


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_released_flags_are_still_taken(command):
    declarer(command)(command, parser := ArgumentParser(add_help=False))
    assert set(RELEASED["flags"][command].split()) <= set(parser._option_string_actions)


@pytest.mark.parametrize("command", RELEASED["keys"])
def test_released_json_keys_are_still_printed(command, run, compiled, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name, *options = command.split()
    own = {"dates": "2-imported"} | dict.fromkeys(("shorten", "finish-by", "s-curve"), "7")
    saved = f"format-{own.get(name, 1)}.xlsx"
    code, printed, _ = run(name, FIXTURES / saved, *options)
    assert code == 0
    assert set(RELEASED["keys"][command].split()) <= set(printed)


def test_an_import_still_prints_its_released_keys(run, tmp_path):
    (tmp_path / "list.csv").write_text("Order,Description,Duration\n1,Grease,2\n")
    _, printed, _ = run("import", tmp_path / "list.csv", "-o", tmp_path / "out.xlsx")
    assert set(RELEASED["import keys"].split()) <= set(printed)
