"""Writes the manual's two reference pages from the column and command declarations."""

from argparse import ArgumentParser
from pathlib import Path

from wrenchtime.cli import COMMANDS, declarer
from wrenchtime.core.plan.assumed_costs import BUILT_IN_PRIORITIES
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.columns import Column
from wrenchtime.core.plan.plan import PRIORITIES, SHEETS
from wrenchtime.core.plan.value_kinds import Hours
from wrenchtime.core.studies.catalogue import STUDIES

DOCS = Path(__file__).resolve().parent.parent / "docs"
MADE_BY = "<!-- Written by tools/make_reference.py. -->\n"
WORKBOOK = """# The workbook

A plan is one Excel workbook. Row 1 of each sheet holds the headers, in any order; Settings has a
row for each setting instead. A missing sheet is empty and a missing column blank. Only `Job` and
`Duration (h)` are needed to schedule. Lists in a cell use `;`. Your own sheets and columns stay.
Each column of hours has its [kind of time](repeats.md#kinds-of-time), which says how long a day is.
"""
COMMAND_LINE = """# Command line

`wrenchtime [FILE]` opens the window. In a checkout, write `python dev.py run` for `wrenchtime`.

Most commands take a workbook, or `sample:week` or `sample:shutdown`. A study only prints its answer
until `-o OUT` writes the plan with the answer applied; `--adopt NAME` picks among several answers.
`--json` prints one object and nothing else, and progress goes to stderr. Ctrl+C stops a search
and keeps its best.

The exit code is 0 when all is well, 1 when `check` finds a broken rule, and 2 for bad input, which
is named by sheet, row, column and value. Defaults are in brackets.
"""


def _table(headers: list[str], rows: list[list[str]]) -> str:
    lines = (headers, ["---"] * len(headers), *rows)
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def _time_of(column: Column) -> str:
    return f" *{column.kind.time.capitalize()} time.*" if isinstance(column.kind, Hours) else ""


def _about(column: Column) -> str:
    choices, default = column.kind.choices(), as_text(column.kind.to_cell(column.default))
    about = column.help + f" One of: {', '.join(choices)}." * (len(choices) > 2)
    about += _time_of(column)
    return about + (" Must be filled in." if column.required else f" ({default})" * bool(default))


def workbook() -> str:
    parts = [MADE_BY, WORKBOOK]
    for sheet in SHEETS:
        rows = [[column.header, _about(column)] for column in sheet.columns]
        parts += [f"## {sheet.name}\n", f"{sheet.help}\n", _table(["Column", "Means"], rows)]
    costs = [[row.text(column) for column in PRIORITIES.columns] for row in BUILT_IN_PRIORITIES]
    parts += ["## Built-in costs\n", _table([each.header for each in PRIORITIES.columns], costs)]
    return "\n".join(parts)


def commands() -> str:
    parts = [MADE_BY, COMMAND_LINE]
    for name, (_, about) in COMMANDS.items():
        declarer(name)(name, parser := ArgumentParser(add_help=False))
        parts += [f"## {name}\n", f"{about[0].upper()}{about[1:]}.\n"]
        lines = []
        asked = STUDIES[name].load().question.columns() if name in STUDIES else ()
        times = {column.field: _time_of(column) for column in asked}
        for option in parser._actions:
            value = option.metavar or "|".join(map(str, option.choices or ()))
            usage = " ".join([*option.option_strings[:1], str(value)]).strip()
            about = (option.help or "").replace("%%", "%")
            about += times.get(option.dest, "")
            needed = " (required)" * (option.required and bool(option.option_strings))
            if option.dest not in ("plan", "adopt"):
                lines.append(f"- `{usage}`{needed} {about}".rstrip())
        parts += ["\n".join(lines) + "\n"] * bool(lines)
    return "\n".join(parts)


PAGES = {"workbook.md": workbook, "commands.md": commands}

if __name__ == "__main__":
    for page, text in PAGES.items():
        (DOCS / page).write_text(text(), encoding="utf-8", newline="\n")
