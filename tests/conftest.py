import json
import os
import threading

import clocks
import pytest
from hypothesis import HealthCheck, settings

from wrenchtime.core.scheduling.search.budget import Budget

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_clocks():
    with pytest.MonkeyPatch.context() as patches:
        clocks.fix_date(patches)
        clocks.count_work_as_time(patches)
        clocks.wait_patiently(patches)
        yield


@pytest.fixture
def endless_search(monkeypatch):
    """A search gets halfway, and stays there until it is stopped."""
    spent = Budget.share_spent.fget
    halfway = property(lambda self: 1.0 if self.progress.stopped else min(spent(self), 0.5))
    monkeypatch.setattr(Budget, "share_spent", halfway)


@pytest.fixture(scope="session")
def compiled():
    from wrenchtime.core.progress import Progress
    from wrenchtime.core.scheduling.search.compilation import wait_until_compiled

    wait_until_compiled(Progress())


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """No test reads or writes the user's settings, logs or autosaves."""
    monkeypatch.setenv("WRENCHTIME_HOME", str(tmp_path / "home"))


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    for thread in set(threading.enumerate()) - before:
        thread.join(clocks.HANG_SECONDS)
        assert not thread.is_alive(), f"{thread.name} outlived its test"


@pytest.fixture
def run(capsys):
    """Run a command with --json. Gives its exit code, its object and its stderr."""
    from wrenchtime.cli import main

    def run(*arguments):
        code = main([*map(str, arguments), "--json"])
        printed = capsys.readouterr()
        return code, json.loads(printed.out), printed.err

    return run
