import os
import signal
import sys

import pytest

from wrenchtime.core import Progress, milp
from wrenchtime.core.hidden_process import HiddenProcess
from wrenchtime.core.user_folders import user_folder


def logged():
    log = user_folder("logs") / "errors.log"
    return log.read_text() if log.exists() else ""


def test_a_crash_is_logged_once_with_its_traceback():
    process = HiddenProcess(milp.answer_on_stdout)  # It is given no question to read.
    assert [process.wait(Progress()), process.wait(Progress())] == [False, False]
    assert logged().count("milp.answer_on_stdout ended with exit code 1") == 1
    assert "EOFError" in logged()


def test_a_hard_crash_is_logged_too():
    assert not HiddenProcess(os.abort).wait(Progress())
    assert "Fatal Python error" in logged()


def test_a_good_end_is_not_logged():
    assert (HiddenProcess(sys.exit).wait(Progress()), logged()) == (True, "")


@pytest.mark.skipif(not hasattr(signal, "pause"), reason="needs a call that never returns")
def test_stopping_it_is_no_crash():
    process = HiddenProcess(signal.pause)
    (progress := Progress()).stop.set()
    assert not process.wait(progress)
    process.end()
    assert (process.wait(Progress()), logged()) == (False, "")
