"""What import-linter cannot hold about the layout."""

import tomllib
from collections import Counter
from importlib.metadata import requires
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from wrenchtime.core.studies.catalogue import STUDIES, Place
from wrenchtime.gui.tabs import TABS

ROOT = Path(__file__).parent.parent
SOURCES = [path for top in ("cli", "core", "gui") for path in (ROOT / top).rglob("*.py")]


def test_no_two_files_share_a_name():
    counts = Counter(path.name for path in SOURCES)
    assert [name for name, count in counts.items() if count > 1] == ["__init__.py"]


def test_every_folder_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {".".join(["wrenchtime", *path.parent.relative_to(ROOT).parts]) for path in SOURCES}
    assert folders <= set(listed)


def test_the_catalogue_has_each_study_once_and_in_its_own_file():
    files = {path.stem for path in (ROOT / "core/studies").glob("*.py")} - {"__init__", "catalogue"}
    homes = [entry.load().solve.__module__.rpartition(".")[2] for entry in STUDIES.values()]
    assert homes == [entry.load.__name__ for entry in STUDIES.values()]
    assert sorted(homes) == sorted(files)


def test_every_page_and_study_has_its_page_of_the_manual():
    helped = [*STUDIES.values(), *(page for pages in TABS.values() for page in pages)]
    assert [each.title for each in helped if not (ROOT / f"docs/{each.manual}.md").exists()] == []


def test_the_window_offers_each_study_where_the_catalogue_says(qtbot):
    from wrenchtime.gui.window import MainWindow

    qtbot.addWidget(window := MainWindow())
    offered = {tab: [page.title for page in pages] for tab, pages in TABS.items()}
    for menu, commands in window.board.commands.menus().items():
        offered[menu] = [title.removesuffix("…") for title in commands]
    assert set(Place) <= offered.keys()
    for entry in STUDIES.values():
        assert {place for place in Place if entry.title in offered[place]} >= set(entry.places)


def test_the_lock_has_every_dependency_and_theirs():
    """A fresh environment is made from the lock alone, so a gap shows on no developer's machine."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    locked = {canonicalize_name(line.partition("==")[0]) for line in lines if "==" in line}
    wanted, found = [*project["dependencies"], *project["optional-dependencies"]["dev"]], set()
    while wanted:
        each = Requirement(wanted.pop())
        name = canonicalize_name(each.name)
        if name not in found and (not each.marker or each.marker.evaluate({"extra": ""})):
            found.add(name)
            wanted += requires(name) or []
    assert found - locked == set()
