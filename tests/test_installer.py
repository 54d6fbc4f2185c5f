"""The parts that need no Wine. installer/check.py tries the rest."""

import pytest
from user_path import edited

FOLDER = r"C:\Users\Zoé M\Wrenchtime\bin"


@pytest.mark.parametrize("path", ["", r"%A%\bin;", ";".join(f"C:\\{n}" for n in range(900))])
def test_path_gains_the_folder_once_and_is_then_restored_exactly(path):
    once = edited(path, FOLDER, is_added=True)
    assert once.split(";")[-1] == FOLDER
    assert edited(once, FOLDER, is_added=True) == once
    assert edited(once, FOLDER.upper(), is_added=False) == path
