"""What the window remembers from one day to the next."""

from pathlib import Path

from PySide6.QtCore import QSettings

from wrenchtime.core.user_folders import user_folder

_MOST_RECENT = 8


def preferences() -> QSettings:
    return QSettings(str(user_folder("settings") / "window.ini"), QSettings.Format.IniFormat)


def remembered_list(key: str) -> list[str]:
    return [item for item in str(preferences().value(key, "")).split("\n") if item]


def remember_list(key: str, items: list[str]) -> None:
    preferences().setValue(key, "\n".join(items))


def recent_files() -> list[Path]:
    return [Path(name) for name in remembered_list("recent")]


def add_recent_file(path: Path) -> None:
    names = dict.fromkeys([str(path.resolve()), *remembered_list("recent")])
    remember_list("recent", list(names)[:_MOST_RECENT])
