"""What every command shares: its output, its progress, Ctrl+C and its exit code."""

import errno
import io
import json
import os
import signal
import sys
import threading
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.excel.plan_reader import NotAPlanError, read_plan
from wrenchtime.core.excel.plan_writer import workbook_of
from wrenchtime.core.excel.versions import replace_keeping, versions_of, what_was_replaced
from wrenchtime.core.plan.memory_limit import OUT_OF_MEMORY
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.validation import find_problems
from wrenchtime.core.progress import CancelledError, Progress
from wrenchtime.samples import resolve

BROKEN_RULE, BAD_INPUT, INTERRUPTED = 1, 2, 130


@dataclass
class Answer:
    data: dict[str, Any]
    lines: list[str]
    exit_code: int = 0


Handler = Callable[[Namespace, Progress], Answer]


def run_command(
    name: str,
    about: str,
    declare: Callable[[str, ArgumentParser], Handler],
    arguments: Sequence[str],
) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A Windows pipe cannot take every letter.
            stream.reconfigure(errors="backslashreplace")
    parser = ArgumentParser(
        prog=f"wrenchtime {name}", description=f"{about[0].upper()}{about[1:]}."
    )
    handler = declare(name, parser)
    parser.add_argument(
        "--json", action="store_true", help="print one JSON object and nothing else"
    )
    options = parser.parse_args(arguments)
    try:
        with _progress() as progress:
            answer = handler(options, progress)
    except (PlanError, MemoryError) as failure:
        error = failure if isinstance(failure, PlanError) else PlanError(OUT_OF_MEMORY)
        print(error, file=sys.stderr)
        answer = Answer({"error": str(error), "problems": as_json(error.problems)}, [], BAD_INPUT)
    except (CancelledError, KeyboardInterrupt):
        print("Stopped.", file=sys.stderr)
        answer = Answer({"error": "Stopped."}, [], INTERRUPTED)
    text = (
        json.dumps(answer.data, indent=1, default=str) if options.json else "\n".join(answer.lines)
    )
    try:
        print(text, end="\n" * bool(text), flush=True)
    except OSError as error:
        # The reader, such as `head`, has had enough. Windows says so with EINVAL.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return answer.exit_code


@contextmanager
def _progress() -> Iterator[Progress]:
    """Progress on stderr. A first Ctrl+C asks the work to stop; a second ends the program."""
    shown = ""

    def report(share: float, text: str) -> None:
        nonlocal shown
        line = (
            f"\r{f'{text} {share:.0%}' if share else text:<60}"
            if sys.stderr.isatty()
            else f"{text}\n"
        )
        if line != shown:
            with suppress(OSError):  # Work goes on when nobody is reading its progress.
                print(shown := line, end="", file=sys.stderr, flush=True)

    def interrupt(*_: object) -> None:
        if progress.stopped:
            raise KeyboardInterrupt
        progress.stop.set()

    progress = Progress(on_report=report)
    is_main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, interrupt) if is_main else None
    try:
        yield progress
    finally:
        if is_main:
            signal.signal(signal.SIGINT, before)
        if shown.startswith("\r"):
            print(f"\r{'':<60}\r", end="", file=sys.stderr)


def as_json(problems: Sequence[Problem]) -> list[dict[str, Any]]:
    return [
        {"sheet": p.sheet, "row": p.row, "column": p.column, "value": p.value, "message": str(p)}
        for p in problems
    ]


def add_plan_argument(parser: ArgumentParser) -> None:
    parser.add_argument("plan", metavar="IN", type=resolve, help="a workbook, or sample:week")


def add_output_argument(parser: ArgumentParser, about: str, *, required: bool = False) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", type=Path, required=required, help=about)


def not_negative(kind: type[int] | type[float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not 0 <= kind(text) < float("inf"):
            raise ArgumentTypeError(f"{text} must be 0 or more")
        return kind(text)

    return number


def read(path: Path) -> Plan:
    try:
        return read_plan(path)
    except NotAPlanError:
        if replaced := what_was_replaced(path):
            warn([f"{replaced} `wrenchtime versions` can put it back."])
        raise


def open_plan(path: Path) -> Plan:
    """Read a plan, and pass its warnings on."""
    plan = read(path)
    warn([str(problem) for problem in find_problems(plan) if problem.is_warning])
    return plan


def warn(warnings: Sequence[str], most: int = 20) -> None:
    for warning in warnings[:most]:
        print(f"Warning: {warning}", file=sys.stderr)
    if len(warnings) > most:
        print(f"Warning: and {len(warnings) - most:,} more.", file=sys.stderr)


def check_output(path: Path | None) -> None:
    """Refuse a hopeless OUT before the work is done, and not after."""
    if path and path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise PlanError(f"{path.name}: a plan is an Excel workbook, so OUT must end in .xlsx.")
    if path and not path.resolve().parent.is_dir():
        raise PlanError(f"Cannot save {path.name}: there is no folder {path.parent}.")


def save(plan: Plan, path: Path | None) -> list[str]:
    if path is None:
        return []
    workbook = workbook_of(plan, path.suffix)
    warn([f"{path.name} does not keep {loss}." for loss in workbook.losses])
    is_replacing = path.is_file()
    if warning := replace_keeping(path, workbook.content, plan):
        warn([warning])
    elif workbook.losses and is_replacing:
        warn([f"The file as it was is kept as {each.path}." for each in versions_of(path)[:1]])
    return [f"Saved {path}"]


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """A table for the terminal, under its header: text on the left, figures on the right."""
    columns = []
    for cells in zip(*rows, strict=True):
        pad = str.rjust if wording.are_figures(cells[1:]) else str.ljust
        columns.append([pad(cell, max(map(len, cells))) for cell in cells])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
