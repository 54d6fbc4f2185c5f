import json
import os
import threading

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def compiled():
    from wrenchtime.core.progress import Progress
    from wrenchtime.core.scheduling.search.warmup import wait_until_compiled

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
        thread.join(5)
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
