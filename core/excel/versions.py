"""Every file that a save replaces is kept, dated, in a folder beside it."""

import re
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.excel.files import saving, write_whole
from wrenchtime.core.excel.reading import plan_from
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError

FOLDER = "Wrenchtime backups"
_RECENT, _DAYS = 10, 20
_STAMP = "%Y-%m-%d %H.%M.%S"
_KEPT_FOR_GOOD = " replaced"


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
        rf"({_KEPT_FOR_GOOD})?{re.escape(path.suffix)}",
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
            other = "" if is_known else _what_else(old, plan)
            kept = _keep(path, old, was_other=bool(other))
            warning = other and f"{path.name} held {other}. It is kept as {kept}."
            if plan:
                _keep_beside(path, old)
        write_whole(path, content)
    _thin_out(path)
    return warning


def _what_else(old: bytes, plan: Plan | None) -> str:
    """Empty if the old file is the same kind of thing, with mostly the same jobs."""
    before = plan_in(old)
    if before is None:
        return "something other than a plan" if plan and old else ""

    def work(each: Plan) -> set[tuple[str, str]]:
        return {(job.name, job.description) for job in each.jobs} | {
            (r.name, "") for r in each.routines
        }

    is_same = plan and 2 * len(work(before) & work(plan)) >= len(work(before))
    jobs = wording.counted(len(before.jobs), "job")
    return "" if is_same else f"a {'different ' * bool(plan)}plan, of {jobs}"


def _keep(path: Path, content: bytes, *, was_other: bool) -> Path:
    versions, now = versions_of(path), datetime.now().replace(microsecond=0)
    newest = versions[0] if versions else None
    if newest and newest.was_other >= was_other and newest.path.read_bytes() == content:
        return newest.path
    number = max((each.number for each in versions if each.replaced_at == now), default=0) + 1
    marks = f" ({number})" * (number > 1) + _KEPT_FOR_GOOD * was_other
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
    """Keep the latest few, the first of each of the latest days, and all that were different."""
    versions = [each for each in versions_of(path) if not each.was_other]
    first_of_day = {each.replaced_at.date(): each for each in versions}
    kept = {*versions[:_RECENT], *list(first_of_day.values())[:_DAYS]}
    for version in set(versions) - kept:
        with suppress(OSError):
            version.path.unlink()
