"""Remembers the planner's choices for a list, to be used on the next one with the same headers."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from wrenchtime.core.excel.files import write_safely
from wrenchtime.core.folders import user_folder
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.table import Table
from wrenchtime.core.importing.vocabulary import ROLES

_ANSWERS = ("day_first", "decimal_comma", "default_hours", "unit_hours", "links_operations")
# The first release had one role for a list's start, and called its time column by this name.
_RENAMED_ROLES = {"release_time": "listed_start_time"}


def _file_for(table: Table) -> Path:
    digest = hashlib.sha256("\n".join(sorted(table.headers)).encode(errors="replace")).hexdigest()
    return user_folder("imports") / f"{digest[:16]}.json"


def remember(table: Table, choices: Choices) -> None:
    saved = {name: getattr(choices, name) for name in ("roles", "values", *_ANSWERS)}
    saved["unused_roles"] = sorted(choices.unused_roles)
    write_safely(_file_for(table), json.dumps(saved).encode())


def recall(table: Table, choices: Choices) -> Choices:
    """The choices, with any that are open filled in from last time."""
    try:
        saved: dict[str, Any] = json.loads(_file_for(table).read_bytes())
        roles = {header: _RENAMED_ROLES.get(role, role) for header, role in saved["roles"].items()}
        roles = {header: role for header, role in roles.items() if role in ("", *ROLES)}
        answers: dict[str, Any] = {
            name: saved.get(name) for name in _ANSWERS if getattr(choices, name) is None
        }
        answers["unused_roles"] = frozenset(saved.get("unused_roles", ())) - {
            *choices.roles.values()
        }
        values = {
            kind: dict(saved.get("values", {}).get(kind, {})) | dict(choices.values.get(kind, {}))
            for kind in {*saved.get("values", {}), *choices.values}
        }
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return choices
    return replace(choices, roles=roles | dict(choices.roles), values=values, **answers)
