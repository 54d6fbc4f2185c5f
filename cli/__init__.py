"""The `wrenchtime` command. It loads a command's code only once that command is named."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from wrenchtime.core.studies.catalogue import STUDIES

# Each command's module in this folder, and what it does.
COMMANDS = {
    "schedule": ("schedule_command", "find the cheapest schedule that the crews can work"),
    "check": ("schedule_command", "check a workbook's data and its schedule"),
    "import": ("import_command", "make or update a plan from an exported list"),
    "report": ("report_command", "write the schedule as an Excel report, a PDF or a CSV"),
    "dates": ("dates_command", "write the imported list again, with the schedule's dates in it"),
    "template": ("report_command", "write a blank workbook"),
    "versions": ("versions_command", "list a workbook's earlier versions, or bring one back"),
    **{command: ("study_command", entry.about) for command, entry in STUDIES.items()},
}


def declarer(command: str) -> Any:
    """The function that declares a command's options and gives its handler."""
    return import_module(f"{__name__}.{COMMANDS[command][0]}").declare


def _window_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<14}{about}" for name, (_, about) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="wrenchtime",
        usage="wrenchtime [FILE]\n       wrenchtime COMMAND ... [--json]",
        description="Plans plant maintenance. With no command, it opens the window.",
        epilog=f"commands (each has its own --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="?", help="a plan, a list to import, or sample:week")
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if arguments and arguments[0] in COMMANDS:
        from wrenchtime.cli.runner import run_command

        name = arguments[0]
        return run_command(name, COMMANDS[name][1], declarer(name), arguments[1:])
    parser = _window_parser()
    if len(arguments) > 1 and not arguments[0].startswith("-"):
        parser.error(f"{arguments[0]} is not a command; choose from {', '.join(COMMANDS)}")
    options = parser.parse_args(arguments)
    if options.version:
        from importlib.metadata import version

        print(f"wrenchtime {version('wrenchtime')}")
        return 0

    from wrenchtime.gui.application import open_window
    from wrenchtime.samples import resolve

    return open_window(resolve(options.file) if options.file else None)
