"""A project file that cannot be read is refused in words, and one that can makes a valid plan."""

import random
import re

import pytest
from project_files import FULL_XER, FULL_XML, activity, after, imported, mspdi, task, xer

from wrenchtime.core import PlanError, find_problems
from wrenchtime.core.importing.projects import mspdi_calendars, mspdi_reader, xer_tables
from wrenchtime.core.importing.projects.project_formats import is_project_file

OLE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600)
ODD = (
    *("", "0", "1", "2", "4", "-1", "-7.5", "1e9", "1e-9", "9999999", "nan", "inf", "9" * 400, "²"),
    *("A", "x;y", "a, b", "=1+1", "\x00", "\t", "\n", "(", "|", "<", "&amp;", "%T", "Y", "FS+1"),
    *("1901-01-01 00:00", "2199-12-31 23:59", "0001-01-01T00:00:00", "2027-02-30 08:00"),
    *("2027-03-05T03:07:00", "PT9999999H", "PT0H0M1S", "24:00", "00:00", "TT_LOE", "TK_Active"),
)


def mutated(text, rng):
    """With a few values, lines or bytes changed."""
    for _ in range(rng.randint(1, 4)):
        lines, how = text.split("\n"), rng.random()
        spots = list(re.finditer(r"(?<=[\t>|])[^\t<>|()\r\n]+", text))
        if how < 0.7 and spots:
            spot = rng.choice(spots)
            new = rng.choice(ODD) if how < 0.5 else rng.choice(spots)[0]
            text = text[: spot.start()] + new + text[spot.end() :]
        elif how < 0.95:
            line = lines.pop(rng.randrange(len(lines)))
            for _ in range(rng.randrange(3)):
                lines.insert(rng.randint(0, len(lines)), line)
            text = "\n".join(lines)
        else:
            text = text[: rng.randint(len(text) // 2, len(text))]
    content = bytearray(text.encode())
    if content and rng.random() < 0.1:
        content[rng.randrange(len(content))] = rng.randrange(256)
    return bytes(content)


@pytest.mark.parametrize("file", [FULL_XER, FULL_XML], ids=["xer", "xml"])
def test_mutated_files(file):
    read = 0
    for seed in range(250):
        try:
            plan = imported(mutated(file, random.Random(seed))).plan
        except PlanError:
            continue
        read += 1
        assert [str(each) for each in find_problems(plan) if not each.is_warning] == [], seed
    assert 50 < read < 240


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        (FULL_XER, "\t4.5\t", "\tsoon\t", '"soon" in remain_drtn_hr_cnt is not a number'),
        (FULL_XER, "\t4.5\t", "\tnan\t", "must be from"),
        (FULL_XER, "2027-03-09 16:00", "09/03/2027", "is not a date"),
        (FULL_XER, "PR_FF", "PR_XX", "must be PR_FS"),
        (FULL_XER, "Prüfen", "Prü\t\t\t\t\t\t\t\t\t\t\tfen", "more fields"),
        (FULL_XER, "f|12:00", "f|noon", "not two times of day"),
        (FULL_XML, "PT16H0M0S</Dur", "two days</Dur", "is not a duration"),
        (FULL_XML, "Prüfen", "R & D", "The XML is damaged"),
        (FULL_XML, "Prüfen", "&secret;", "undefined entity"),
        (FULL_XML, "<Project ", '<!DOCTYPE Project [<!ENTITY a "b">]><Project ', "DOCTYPE"),
        (FULL_XML, "<Priority>", "<a>" * 50, "40 deep"),
    ],
    ids=lambda value: value[:12],
)
def test_a_refusal_names_the_line(file, old, new, words):
    line = file[: file.index(old)].count("\n") + 1
    with pytest.raises(PlanError, match=f"line {line}: .*{words}"):
        imported(file.replace(old, new, 1))


def test_limits(monkeypatch):
    monkeypatch.setitem(xer_tables._MOST_ROWS_OF, "TASK", 2)
    monkeypatch.setattr(mspdi_reader, "MOST_LINKS", 3)
    monkeypatch.setattr(mspdi_calendars, "MOST_EXCEPTION_DAYS", 10)
    halves = task(1), task(2, level=2), task(3, level=2), task(4, 8, after(1))
    crossed = mspdi(*halves, task(5, level=2), task(6, level=2))
    for file in (xer(*map(activity, "ABC")), crossed, FULL_XML):
        with pytest.raises(PlanError, match=r"line \d+: .*over the limit"):
            imported(file)


def test_a_file_that_was_cut_short_says_so_first():
    assert "cut short" in imported(FULL_XER[: FULL_XER.index("%T\tTASKPRED")]).doubts[0]


def test_a_line_break_inside_a_name():
    job = imported(xer(activity("A", 5, task_name="Open\r\ndrum"))).plan.jobs[0]
    assert (job.description, job.duration_hours) == ("Open drum", 5)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("plan.mpp", OLE, "Save As, and the type XML"),
        ("plan.xls", OLE + b"MSProject.MPP14", "Save As, and the type XML"),
        ("plan.txt", b"MPX,Microsoft Project for Windows,4.0", "Save As, and the type XML"),
        ("plan.xml", b"<?xml version='1.0'?><APIBusinessObjects><Project/>", "Primavera PM (XER)"),
        ("plan.xer", b"Order,Hours\n1,2\n", "line 1 lacks ERMHDR"),
        ("plan.xml", b"<Project><Name>Empty</Name></Project>", "no active tasks"),
    ],
    ids=lambda value: str(value)[:8],
)
def test_other_formats_are_told_what_to_do(name, content, words, run, tmp_path):
    (tmp_path / name).write_bytes(content)
    code, answer, errors = run("import", tmp_path / name)
    assert code == 2
    assert words in f"{answer}{errors}"


def test_a_workbook_with_a_project_embedded_is_no_project_file(tmp_path):
    path = tmp_path / "list.xls"
    path.write_bytes(OLE + "Workbook\0".encode("utf-16-le") + b"MSProject.MPP14")
    assert not is_project_file(path)
