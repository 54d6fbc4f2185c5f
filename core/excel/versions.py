"""Every file that a save replaces is kept, dated, in a folder beside it."""

import re
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.excel.grids import open_package
from wrenchtime.core.excel.plan_reader import plan_from
from wrenchtime.core.excel.safe_writes import saving, write_whole
from wrenchtime.core.plan.plan import HIDDEN_SHEETS, TABLES, Plan
from wrenchtime.core.plan.problems import PlanError

FOLDER = "Wrenchtime backups"
_RECENT, _DAYS, _OTHERS = 10, 20, 50
_STAMP = "%Y-%m-%d %H.%M.%S"
_OTHER = " replaced"


class Version(NamedTuple):
    replaced_at: datetime
    number: int
    """Among those of one second."""
    path: Path
    was_other: bool
    """Whether what replaced it was no later state of the same plan."""


def versions_of(path: Path) -> list[Version]:
    """The newest first."""
    path = path.resolve()
    name = re.compile(
        rf"{re.escape(path.stem)} (\d{{4}}-\d\d-\d\d \d\d\.\d\d\.\d\d)(?: \((\d+)\))?"
        rf"({_OTHER})?{re.escape(path.suffix)}",
        re.IGNORECASE,
    )
    found = []
    with suppress(OSError):
        for file in (path.parent / FOLDER).iterdir():
            with suppress(ValueError):
                if match := name.fullmatch(file.name):
                    when = datetime.strptime(match[1], _STAMP)
                    found.append(Version(when, int(match[2] or 1), file, bool(match[3])))
    return sorted(found, reverse=True)


def plan_in(content: bytes) -> Plan | None:
    try:
        return plan_from(content, "")
    except PlanError:
        return None


def contents_of(version: Version) -> str:
    """In a few words, to choose a version by."""
    try:
        plan = plan_in(version.path.read_bytes())
    except OSError:
        return "cannot be read"
    if plan is None:
        return "no plan"
    booked = sum(bool(booking.start) for booking in plan.schedule)
    start = f", from {plan.settings.start:%Y-%m-%d}" if plan.settings.start else ""
    other = "; replaced by something else" * version.was_other
    return f"{wording.counted(len(plan.jobs), 'job')}, {booked:,} scheduled{start}{other}"


def replace_keeping(
    path: Path, content: bytes, plan: Plan | None = None, *, is_known: bool = False
) -> str:
    """Save a plan, or something else such as a report. Raises PlanError.

    Gives a warning if what it replaced was something different. `is_known` spares the check, for
    a file that is known to be an earlier state of this plan.
    """
    path, warning = path.resolve(), ""
    with saving(path):
        if path.is_file() and (old := path.read_bytes()) != content:
            is_known = is_known or bool(plan and plan.source and plan.source.content == old)
            other = "" if is_known else _what_else(old, content, plan)
            kept = _keep(path, old, was_other=bool(other))
            warning = other and f"{path.name} held {other}. It is kept as {kept}."
            if plan:
                _keep_beside(path, old)
        write_whole(path, content)
    _thin_out(path)
    return warning


def _what_else(old: bytes, new: bytes, plan: Plan | None) -> str:
    """Empty if the new file is, by all signs, a later state of the old one."""
    before = plan_in(old)
    if before is None:
        return "something other than a plan" if plan and old else ""

    def work(each: Plan) -> set[tuple[str, str]]:
        return {(job.name, job.description) for job in each.jobs} | {
            (r.name, "") for r in each.routines
        }

    jobs = wording.counted(len(before.jobs), "job")
    if not plan or 2 * len(work(before) & work(plan)) < len(work(before)):
        return f"a {'different ' * bool(plan)}plan, of {jobs}"
    was, now = (package.sheets() if package else {} for package in map(open_package, (old, new)))
    lost = [title for title in was if title not in now]
    if not plan.source:  # Made afresh, as by an import, it has none of the planner's edits.
        lost += [s.name for s in TABLES if before.records(s) not in ((), plan.records(s))]
    hidden = {sheet.name for sheet in HIDDEN_SHEETS}
    lost = [name for name in dict.fromkeys(lost) if name not in hidden]
    return f"a plan of {jobs}, with its own {wording.listed(lost, 6)}" if lost else ""


def what_was_replaced(path: Path) -> str:
    """For a file that is no plan: a sentence if it has taken the place of one."""
    latest = next((each for each in versions_of(path) if each.was_other), None)
    with suppress(OSError):
        if latest and plan_in(latest.path.read_bytes()):
            when = f"{latest.replaced_at:%Y-%m-%d %H:%M}"
            return f"{path.name} held a plan until {when}, and that plan is kept."
    return ""


def _keep(path: Path, content: bytes, *, was_other: bool) -> Path:
    versions, now = versions_of(path), datetime.now().replace(microsecond=0)
    newest = versions[0] if versions else None
    if newest and newest.was_other >= was_other and newest.path.read_bytes() == content:
        return newest.path
    number = max((each.number for each in versions if each.replaced_at == now), default=0) + 1
    marks = f" ({number})" * (number > 1) + _OTHER * was_other
    kept = path.parent / FOLDER / f"{path.stem} {now:{_STAMP}}{marks}{path.suffix}"
    try:
        kept.parent.mkdir(exist_ok=True)
    except (PermissionError, FileExistsError):
        raise PlanError(
            f'Cannot save {path.name}: the folder "{FOLDER}" cannot be made beside it, to keep the '
            "old file in. Save it somewhere else."
        ) from None
    write_whole(kept, content, like=path)
    return kept


def _keep_beside(path: Path, content: bytes) -> None:
    """A plan's last version is also name.backup.xlsx, where people and scripts look for it."""
    beside = path.with_name(f"{path.stem}.backup{path.suffix}")
    with suppress(OSError):  # It may be open in Excel, and the dated copy is safe already.
        if beside.is_file():
            there = beside.read_bytes()
            if not any(each.path.read_bytes() == there for each in versions_of(path)[:3]):
                _keep(beside, there, was_other=True)
        write_whole(beside, content, like=path)


def _thin_out(path: Path) -> None:
    """Keep the latest few, the first of each of the latest days, and those that were different."""
    versions = versions_of(path)
    states = [each for each in versions if not each.was_other]
    others = [each for each in versions if each.was_other]
    first_of_day = {each.replaced_at.date(): each for each in states}
    kept = {*states[:_RECENT], *list(first_of_day.values())[:_DAYS], *others[:_OTHERS]}
    for version in set(versions) - kept:
        with suppress(OSError):
            version.path.unlink()
