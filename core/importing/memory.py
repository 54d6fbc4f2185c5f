"""Remembers the planner's choices for a list, to be used on the next one with the same headers."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from wrenchtime.core.excel.files import write_safely
from wrenchtime.core.folders import user_folder
from wrenchtime.core.importing.table import Choices, Table
from wrenchtime.core.importing.vocabulary import ROLES

_REMEMBERED = ("roles", "day_first", "decimal_comma", "default_hours", "unit_hours")


def _file_for(table: Table) -> Path:
    digest = hashlib.sha256("\n".join(sorted(table.headers)).encode(errors="replace")).hexdigest()
    return user_folder("imports") / f"{digest[:16]}.json"


def remember(table: Table, choices: Choices) -> None:
    path = _file_for(table)
    write_safely(path, json.dumps({name: getattr(choices, name) for name in _REMEMBERED}).encode())


def recall(table: Table, choices: Choices) -> Choices:
    """The choices, with any that are open filled in from last time."""
    try:
        saved: dict[str, Any] = json.loads(_file_for(table).read_bytes())
        roles = {header: role for header, role in saved["roles"].items() if role in ("", *ROLES)}
        answers = {name: saved[name] for name in _REMEMBERED if getattr(choices, name) is None}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return choices
    return replace(choices, roles=roles | dict(choices.roles), **answers)
