"""The parts that need no Wine. installer/check.py tries the rest."""

import re

import pytest
from downloads import ROOT
from payload import SEARCH_PATH
from user_path import edited

from wrenchtime.gui.application import APPLICATION_ID

FOLDER = r"C:\Users\Zoé M\Wrenchtime\bin"


@pytest.mark.parametrize("path", ["", r"%A%\bin;", ";".join(f"C:\\{n}" for n in range(900))])
def test_path_gains_the_folder_once_and_is_then_restored_exactly(path):
    once = edited(path, FOLDER, is_added=True)
    assert once.split(";")[-1] == FOLDER
    assert edited(once, FOLDER, is_added=True) == once
    assert edited(once, FOLDER.upper(), is_added=False) == path


def test_the_runtime_has_its_own_packages_and_does_not_import_site():
    assert SEARCH_PATH.splitlines() == ["python311.zip", ".", r"Lib\site-packages"]


def test_the_shortcut_has_the_windows_application_id():
    script = (ROOT / "installer" / "wrenchtime.nsi").read_text(encoding="utf-8")
    assert f'!define APPLICATION_ID "{APPLICATION_ID}"' in script
    assert re.search(r'CreateShortcut (".*?") .*\n +!insertmacro SetApplicationId \1', script)
