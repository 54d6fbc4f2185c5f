import errno
import io
import subprocess
import sys

import openpyxl
import pytest
from plans import at, job, plan, workbook

from wrenchtime.cli import main
from wrenchtime.core import read_plan, write_plan

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.mark.parametrize("sample", ["week", "shutdown"])
def test_a_sample_is_scheduled_and_then_passes_the_check(run, tmp_path, sample):
    out = tmp_path / "out.xlsx"
    code, result, _ = run("schedule", f"sample:{sample}", "-o", out, "--iterations", 5000)
    assert code == 0
    assert {"total", "parts", "left_out", "finish_hours", "objective", "bound"} <= result.keys()
    assert result["objective"] < result["priority_rule"]["objective"]
    code, checked, _ = run("check", out)
    assert (code, checked["problems"], checked["total"]) == (0, [], result["total"])


def test_job_and_duration_are_enough_and_the_horizon_is_written_down(run, tmp_path):
    source = workbook(tmp_path / "in.xlsx", Jobs=[["Job", "Duration (h)"], ["A", 1.5], [7, 2]])
    code, result, _ = run("schedule", source, "-o", source, "--iterations", 100)
    settings = read_plan(source).settings
    assert (code, result["left_out"], settings.step_minutes) == (0, 0, 30)
    assert (settings.start.weekday(), (settings.end - settings.start).days) == (0, 7)
    assert dict(openpyxl.load_workbook(source)["Settings"].values)["Format"] == 1


def test_every_problem_is_listed_at_once_and_nothing_is_overwritten(run, tmp_path):
    source = workbook(
        tmp_path / "bad.xlsx",
        Settings=[["Setting", "Value"], ["Start", at(24)], ["End", at(0)]],
        Jobs=[
            ["Job", "Duration (h)", "Needs", "After"],
            ["A", "two", "Weldr 1", "C"],
            ["B", 1, None, "A"],
            [],
            ["C", -1, None, "B"],
            ["D", 1],
            ["D", 1],
        ],
        Crews=[["Crew", "Size"], ["Welder", 1.5]],
        Setups=[["Setup", "Parent"], ["X", "Y"], ["Y", "X"]],
    )
    out = tmp_path / "out.xlsx"
    out.write_text("precious")
    code, result, printed = run("schedule", source, "-o", out)
    assert (code, out.read_text()) == (2, "precious")
    assert [(p["sheet"], p["row"], p["column"], p["value"]) for p in result["problems"]] == [
        ("Settings", 3, "End", "2027-03-01 00:00"),
        ("Jobs", 2, "Duration (h)", "two"),
        ("Jobs", 2, "Needs", "Weldr 1"),
        ("Jobs", 2, "After", "C"),
        ("Jobs", 5, "Duration (h)", "-1"),
        ("Jobs", 7, "Job", "D"),
        ("Crews", 2, "Size", "1.5"),
        ("Setups", 2, "Parent", "Y"),
    ]
    assert "A → C → B → A" in printed
    assert "did you mean Welder?" in printed


@pytest.mark.parametrize(
    "content", [b"", b"hello", b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0", None]
)
def test_what_is_not_a_workbook_is_named(run, tmp_path, content):
    path = tmp_path / "plan.xlsx"
    if content is not None:
        path.write_bytes(content)
    code, result, _ = run("check", path)
    assert code == 2
    assert "plan.xlsx" in result["error"]


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        (plan(job("A", 2), job("B"), booked={"A": 0, "B": 1}), "overloads Fitter"),
        (plan(job("A", pinned_start=1), job("B", pinned_start=1)), "overloads Fitter"),
        (plan(job("A"), job("B", after="A"), booked={"B": 1}), "follows A, which is left out"),
        (plan(job("A", deadline=4), booked={"A": 6}), "ends after its Deadline"),
        (plan(job("A"), booked={"A": 99}), "outside the horizon"),
        (plan(job("A", pinned_start=2), booked={"A": 3}), "is pinned to"),
    ],
)
def test_check_exits_1_on_a_broken_rule(run, tmp_path, broken, words):
    write_plan(broken, tmp_path / "plan.xlsx")
    code, result, _ = run("check", tmp_path / "plan.xlsx")
    assert code == 1
    assert words in result["problems"][0]["message"]


def test_the_text_answer_says_that_a_saving_rests_on_assumed_costs(capsys):
    assert main(["schedule", "sample:week", "--iterations", "2000"]) == 0
    printed = capsys.readouterr().out
    assert "less than by priority number" in printed
    assert "a score, not money" in printed


@pytest.mark.parametrize(
    ("statement", "unloaded"),
    [
        ("import wrenchtime.cli", {"numpy", "PySide6"}),
        ("import wrenchtime.core", {"numba", "PySide6", "scipy"}),
    ],
)
def test_heavy_libraries_load_on_first_use(statement, unloaded):
    program = f"{statement}, sys; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert unloaded.isdisjoint(loaded.stdout.split())


def test_a_reader_that_stops_early_causes_no_traceback():
    command = [sys.executable, "-m", "wrenchtime.cli", "review", "sample:week"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_closed_pipe_as_windows_reports_it_ends_quietly_too(monkeypatch, tmp_path):
    class Closed(io.FileIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with Closed(tmp_path / "pipe", "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert main(["versions", str(tmp_path / "plan.xlsx")]) == 0
