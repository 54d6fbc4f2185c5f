"""The `wrenchtime` command. It loads a command's code only once that command is named."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

# What each command does, and where its code is: a module here, or a study in the core.
COMMANDS = {
    "schedule": ("schedule_command", "find the cheapest schedule that the crews can work"),
    "check": ("schedule_command", "check a workbook's data and its schedule"),
    "import": ("import_command", "make or update a plan from an exported list"),
    "report": ("report_command", "write the schedule as an Excel report, a PDF or a CSV"),
    "template": ("report_command", "write a blank workbook"),
    "versions": ("versions_command", "list a workbook's earlier versions, or bring one back"),
    "why": ("studies.costs:WHY", "say why a job is where it is"),
    "costs": ("studies.costs:COSTS", "break the cost down by part, asset, crew or job"),
    "repair": ("studies.repair:REPAIR", "mend the schedule around its pins"),
    "freeze": ("studies.repair:FREEZE", "freeze the schedule as the baseline"),
    "review": ("studies.backlog_review:REVIEW", "show the backlog, what moved, and compliance"),
    "roll": ("studies.next_week:ROLL", "move on to next week"),
    "scenarios": (
        "studies.scenario_comparison:COMPARE_SCENARIOS",
        "compare the workbook's scenarios",
    ),
    "history": ("studies.failure_history:HISTORY", "derive lifetimes from past work orders"),
    "fit": ("studies.weibull_fit:FIT", "fit each routine's life to its lifetimes"),
    "intervals": ("studies.intervals:INTERVALS", "find each routine's best interval and window"),
    "availability": (
        "studies.availability:PROMISES",
        "find the interval that best keeps a promise",
    ),
    "packages": ("studies.packages:PACKAGES", "group routines with fixed limits"),
    "cycle": ("studies.cycle:CYCLE", "choose a base interval and each routine's multiple"),
    "release": ("studies.release:RELEASE", "make jobs of the routines that fall due"),
    "forecast": ("studies.release:FORECAST", "set a year of routines against the crews"),
    "opportunity": ("studies.opportunity:OPPORTUNITY", "find what is worth doing in a stop"),
    "break-in": ("studies.dispatch:BREAK_IN", "add an emergency and mend the schedule"),
    "dispatch": ("studies.dispatch:DISPATCH", "order the emergencies that are waiting"),
    "risk": ("studies.risk:RISK", "play the schedule with overruns and breakdowns"),
    "buffers": ("studies.buffers:BUFFERS", "find the gap to leave after uncertain jobs"),
    "crew-size": ("studies.crew_size:CREW_SIZE", "size each crew for its breakdowns"),
    "which-rule": ("studies.dispatch_rules:WHICH_RULE", "simulate rules for dispatching"),
    "organisation": ("studies.crew_organisation:ORGANISATION", "simulate ways to share a crew"),
    "slots": ("studies.planned_stops:SLOTS", "set an asset's stops against its defects"),
    "production": ("studies.production_run:PRODUCTION", "order a production run and its services"),
    "level": ("studies.levelling:LEVELLING", "even out the crews' loads"),
    "utilisation": (
        "studies.objective_comparison:UTILISATION",
        "show how much of the crews is used",
    ),
    "compare": (
        "studies.objective_comparison:COMPARE_OBJECTIVES",
        "compare objectives side by side",
    ),
}


def declarer(command: str) -> Any:
    """The function that declares a command's options and gives its handler."""
    module = COMMANDS[command][0]
    return import_module(f"{__name__}.{'study_command' if ':' in module else module}").declare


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
