"""Invented workbooks with random mixes of what planners put in them, and random edits to them.

What a saved workbook must hold is said here in terms of the jobs, and read back with openpyxl.
"""

import random
import re
import warnings
import zipfile
from base64 import b64decode
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from io import BytesIO

import openpyxl
import xlsxwriter
from openpyxl.utils import get_column_letter, range_boundaries

from wrenchtime.core import Job

PIXEL = b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="
)
HEADERS = ("Job", "Duration (h)", "Asset", "Parts", "Twice", "Running", "Spill", "Count")
RATES = [["Fitter", 50], ["Sparks", 60], ["Rigger", 70]]
FEATURES = (
    "title table totals neighbour below footer merged shared clock rules notes pictures spill "
    "arrays chart filter"
)


@dataclass
class Recipe:
    features: set[str]
    top: int
    """The header's row, from 0, as are the other places here."""
    left: int
    jobs: list[str]
    assets: list[str] = field(default_factory=list)

    def has(self, *features):
        return self.features.issuperset(features)


def recipe_for(seed):
    dice = random.Random(seed)
    features = {name for name in FEATURES.split() if dice.random() < 0.5}
    # Excel allows neither in a table.
    features -= {"merged", "spill", "filter"} if "table" in features else set()
    jobs = [f"J{n}" for n in range(dice.choice([1, 2, 3, 5, 8]))]
    top = 2 if "title" in features else 0
    assets = [f"Pump {n // 3}" for n in range(len(jobs))]
    return Recipe(features, top, dice.choice([0, 0, 1]), jobs, assets)


def parts_of(name):
    return 100 + int(name[1:])


def write_theirs(recipe, path):
    with xlsxwriter.Workbook(path) as book:
        sheet, mine = book.add_worksheet("Jobs"), book.add_worksheet("My sums")
        _write_jobs(recipe, book, sheet)
        _write_around(recipe, book, sheet, mine)
    if recipe.has("shared") and len(recipe.jobs) > 1:
        _share_formulas(recipe, path)


def _letters(recipe):
    return {h: get_column_letter(recipe.left + n + 1) for n, h in enumerate(HEADERS)}


def _write_jobs(recipe, book, sheet):
    at, top, left, count = _letters(recipe), recipe.top, recipe.left, len(recipe.jobs)
    first, last, parts = top + 2, top + 1 + count, at["Parts"]
    sheet.write_row(top, left, HEADERS)
    if recipe.has("table"):
        columns = [{"header": header} for header in HEADERS]
        columns[0]["total_string"], columns[3]["total_function"] = "Total", "sum"
        options = {"name": "Backlog", "columns": columns, "total_row": recipe.has("totals")}
        sheet.add_table(top, left, last - 1 + recipe.has("totals"), left + 7, options)
        if recipe.has("totals"):  # With the table's name, as Excel writes it.
            sheet.write_formula(f"{parts}{last + 1}", "=SUBTOTAL(109,Backlog[Parts])", None, 1)
    elif recipe.has("totals"):
        sheet.write(f"{at['Job']}{last + 1}", "Total")
        sheet.write_formula(f"{parts}{last + 1}", f"=SUM({parts}{first}:{parts}{last})", None, 1)
    if recipe.has("filter"):
        sheet.autofilter(top, left, last - 1, left + 7)
    clock = book.add_format({"num_format": "[h]:mm"}) if recipe.has("clock") else None
    if recipe.has("spill"):
        spill = f"{at['Spill']}{first}:{at['Spill']}{last}"
        sheet.write_array_formula(spill, f"{{={parts}{first}:{parts}{last}+1}}", None, 101)
    for row, name in enumerate(recipe.jobs, first):
        sheet.write_row(row - 1, left, [name, None, recipe.assets[row - first], parts_of(name)])
        sheet.write(row - 1, left + 1, 2 / 24 if clock else 2, clock)
        twice = f"=SUM({parts}{row}:INDEX({parts}{row}:{parts}{row},1))*2"
        sheet.write_formula(row - 1, left + 4, twice, None, 2 * parts_of(name))
        sheet.write_formula(row - 1, left + 5, f"=SUM({parts}${first}:{parts}{row})", None, row)
        if recipe.has("spill") and row > first:
            sheet.write(row - 1, left + 6, parts_of(name) + 1)
        if recipe.has("arrays"):
            more = f"{{=SUM(IF({parts}${first}:{parts}${last}>={parts}{row},1,0))}}"
            sheet.write_array_formula(row - 1, left + 7, row - 1, left + 7, more, None, 1)
        if recipe.has("notes"):
            sheet.write_comment(row - 1, left, f"about {name}")
        if recipe.has("pictures"):
            picture = {"image_data": BytesIO(PIXEL), "description": name}
            sheet.insert_image(row - 1, left + 3, "pixel.png", picture)
    for start in range(first, last, 3) if recipe.has("merged") else ():
        area = f"{at['Asset']}{start}:{at['Asset']}{min(start + 2, last)}"
        sheet.merge_range(area, recipe.assets[start - first], book.add_format())


def _write_around(recipe, book, sheet, mine):
    at, top, left = _letters(recipe), recipe.top, recipe.left
    first, last, parts = top + 2, top + 1 + len(recipe.jobs), at["Parts"]
    every = f"Jobs!${parts}${first}:${parts}${last}"
    mine.write_formula("A1", f"=SUM({every})", None, 1)
    book.define_name("AllParts", f"={every}")
    mine.write_formula("A2", "=SUM(AllParts)", None, 1)
    rates = {"columns": [{"header": "Trade"}, {"header": "Priority"}], "data": RATES}
    if recipe.has("title"):
        sheet.write_row(0, left, ["Backlog", *[None] * 10, "Updated on Friday"])
    if recipe.has("neighbour"):
        sheet.add_table(top + 1, left + 9, top + 4, left + 10, rates | {"name": "Beside"})
        mine.write_formula("A3", f"=Jobs!{get_column_letter(left + 11)}{top + 4}", None, 60)
    if recipe.has("footer"):
        sheet.write(last + 2, left + 3, "Signed")
    if recipe.has("below"):
        sheet.add_table(last + 6, left + 7, last + 9, left + 8, rates | {"name": "Below"})
    if recipe.has("rules"):
        criteria = f"=${parts}{first}>AVERAGE(${parts}${first}:${parts}${last})"
        rule = {"type": "formula", "criteria": criteria, "format": book.add_format({"bold": 1})}
        sheet.conditional_format(first - 1, left, last - 1, left + 3, rule)
        check = {"validate": "custom", "value": f"={parts}{first}>0"}
        sheet.data_validation(first - 1, left + 3, last + 20, left + 3, check)
    if recipe.has("chart"):
        chart = book.add_chart({"type": "column"})
        chart.add_series({"values": f"={every}"})
        mine.insert_chart("C2", chart)


def _share_formulas(recipe, path):
    """As Excel saves a formula that was filled down."""
    column, first = _letters(recipe)["Twice"], recipe.top + 2
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def shared(match):
        ref = f'ref="{column}{first}:{column}{first + len(recipe.jobs) - 1}"'
        is_first = int(match[2]) == first
        formula = (
            f'<f t="shared" {ref} si="0">{match[3]}</f>' if is_first else '<f t="shared" si="0"/>'
        )
        return match[1] + formula

    xml = parts["xl/worksheets/sheet1.xml"].decode()
    xml = re.sub(rf'(<c r="{column}(\d+)"[^>]*>)<f>([^<]*)</f>', shared, xml)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (parts | {"xl/worksheets/sheet1.xml": xml}).items():
            archive.writestr(name, content)


def edited(plan, dice):
    """The plan after a few edits. Each new job has Parts, as the old ones do."""
    jobs = list(plan.jobs)
    for _ in range(dice.randint(1, 4)):
        place = dice.randrange(len(jobs)) if jobs else 0
        kind = dice.choice(["add", "append", "delete", "delete first", "type", "column", "move"])
        if kind in ("add", "append") or not jobs:
            name = f"N{dice.randrange(10**6)}"
            new = Job(name, duration_hours=1.5, asset="Fan", extra={"Parts": parts_of(name)})
            jobs.insert(place if kind == "add" else len(jobs), new)
        elif kind.startswith("delete"):
            del jobs[0 if kind == "delete first" else place]
        elif kind == "type":
            typed = dice.choice([{"asset": "Kiln"}, {"asset": ""}, {"duration_hours": 26.25}])
            jobs[place] = jobs[place].changed(**typed)
        elif kind == "column":
            typed = dice.choice(
                [{"due": datetime(2027, 3, 2, 9)}, {"priority": 2, "keep_out": True}]
            )
            jobs[place] = jobs[place].changed(**typed)
        else:
            jobs.insert(dice.randrange(len(jobs)), jobs.pop(place))
    return replace(plan, jobs=tuple(jobs))


def _load(path, **how):
    with warnings.catch_warnings(action="ignore"):
        return openpyxl.load_workbook(path, **how)


def _cells(sheet, ref):
    return [[cell.value for cell in row] for row in sheet[ref]]


def check_saved(recipe, plan, path):
    """The planner's own cells, rules and ranges are about the same jobs as before."""
    book = _load(path)
    sheet, at, names = book["Jobs"], _letters(recipe), [job.name for job in plan.jobs]
    first, parts = recipe.top + 2, at["Parts"]
    last = first + max(len(names), 1) - 1
    every = f"Jobs!${parts}${first}:${parts}${last}"
    assert book["My sums"]["A1"].value == f"=SUM({every})"
    assert book.defined_names["AllParts"].value == every
    for row, job in enumerate(plan.jobs, first):
        _check_row(recipe, sheet, job, row, (first, last))
    _check_tables(recipe, book, last)
    everything = [cell.value for row in sheet.iter_rows() for cell in row]
    assert everything.count("Signed") == recipe.has("footer")
    assert everything.count("Updated on Friday") == recipe.has("title")
    if recipe.has("totals"):
        assert sheet[f"{at['Job']}{last + 1}"].value == "Total"
        assert (
            recipe.has("table")
            or sheet[f"{parts}{last + 1}"].value == f"=SUM({parts}{first}:{parts}{last})"
        )
    if recipe.has("spill") and len(recipe.jobs) > 1:
        spill = sheet[f"{at['Spill']}{first}"].value
        assert (spill.text, range_boundaries(spill.ref)[3]) == (
            f"={parts}{first}:{parts}{last}+1",
            last,
        )
    if recipe.has("rules"):
        _check_rules(recipe, sheet, first, last)
    with zipfile.ZipFile(path) as archive:
        if recipe.has("chart"):
            assert every in archive.read("xl/charts/chart1.xml").decode().replace(
                f"${first}<", f"${first}:${parts}${first}<"
            )
        if recipe.has("pictures"):
            drawing = archive.read("xl/drawings/drawing1.xml").decode()
            found = re.findall(r'<xdr:from>.*?<xdr:row>(\d+)<.*?descr="(\w+)"', drawing)
            rows = {name: first - 1 + n for n, name in enumerate(names) if name in recipe.jobs}
            assert {name: int(row) for row, name in found} == rows


def _check_row(recipe, sheet, job, row, span):
    at, (first, last) = _letters(recipe), span
    cell, parts = {h: sheet[f"{letter}{row}"] for h, letter in at.items()}, at["Parts"]
    assert (cell["Job"].value, cell["Parts"].value) == (job.name, parts_of(job.name))
    hours = timedelta(hours=job.duration_hours) if recipe.has("clock") else job.duration_hours
    assert cell["Duration (h)"].value == hours
    assert cell["Twice"].value == f"=SUM({parts}{row}:INDEX({parts}{row}:{parts}{row},1))*2"
    assert cell["Running"].value == f"=SUM({parts}${first}:{parts}{row})"
    if recipe.has("arrays"):
        more = f"=SUM(IF({parts}${first}:{parts}${last}>={parts}{row},1,0))"
        assert (cell["Count"].value.text, cell["Count"].value.ref) == (
            more,
            cell["Count"].coordinate,
        )
    note = cell["Job"].comment and cell["Job"].comment.text
    assert note == (
        f"about {job.name}" if recipe.has("notes") and job.name in recipe.jobs else None
    )


def _check_tables(recipe, book, last):
    sheet = book["Jobs"]
    headers = [cell.value for cell in sheet[recipe.top + 1][recipe.left :]]
    width = [*headers, None].index(None)
    ours = (recipe.left + 1, recipe.top + 1, recipe.left + width, last)
    for table in sheet.tables.values():
        header, *rows = _cells(sheet, table.ref)
        assert header == [column.name for column in table.tableColumns]
        assert len({each.casefold() for each in header}) == len(header)
        if table.name == "Backlog":
            assert range_boundaries(table.autoFilter.ref) == ours
            assert range_boundaries(table.ref) == (*ours[:3], last + recipe.has("totals"))
        else:
            assert [[row[0], row[-1]] for row in rows] == RATES
    assert len(sheet.tables) == sum(map(recipe.has, ("table", "neighbour", "below")))
    if recipe.has("filter"):
        assert range_boundaries(sheet.auto_filter.ref) == ours
    if recipe.has("neighbour"):
        assert sheet[book["My sums"]["A3"].value.removeprefix("=Jobs!")].value == 60


def _check_rules(recipe, sheet, first, last):
    parts = _letters(recipe)["Parts"]
    for each in sheet.conditional_formatting:
        assert range_boundaries(str(each.sqref))[1::2] == (first, last)
        average = f"AVERAGE(${parts}${first}:${parts}${last})"
        assert each.rules[0].formula == [f"${parts}{first}>{average}"]
    assert len(sheet.conditional_formatting) == 1
    (check,) = sheet.data_validations.dataValidation
    _, top, _, bottom = range_boundaries(str(check.sqref))
    assert (top, bottom >= last, check.formula1) == (first, True, f"{parts}{first}>0")


def check_values(recipe, plan, path):
    """For a workbook that a spreadsheet program has worked out afresh."""
    book, at = _load(path, data_only=True), _letters(recipe)
    parts = [parts_of(job.name) for job in plan.jobs]
    sheet, mine = book["Jobs"], book["My sums"]
    assert [mine["A1"].value, mine["A2"].value] == [sum(parts)] * 2
    assert mine["A3"].value == (60 if recipe.has("neighbour") else None)
    for n, own in enumerate(parts):
        expected = {"Twice": 2 * own, "Running": sum(parts[: n + 1])}
        if recipe.has("spill") and len(recipe.jobs) > 1:
            expected["Spill"] = own + 1
        if recipe.has("arrays"):
            expected["Count"] = sum(each >= own for each in parts)
        assert {h: sheet[f"{at[h]}{recipe.top + 2 + n}"].value for h in expected} == expected
    if recipe.has("totals") and parts:
        assert sheet[f"{at['Parts']}{recipe.top + 2 + len(parts)}"].value == sum(parts)
