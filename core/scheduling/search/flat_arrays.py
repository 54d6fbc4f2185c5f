"""Ways to lay things out as flat arrays, which is all that compiled code can read."""

from collections.abc import Iterable
from typing import Any

import numpy as np

Array = Any
"""A numpy array. Compiled code reads a record's fields as attributes, which mypy cannot follow."""

NEVER = 2**29
NOBODY = -1


def record(*, floats: str = "", ints: str = "", flags: str = "") -> np.dtype[np.void]:
    groups = ((floats, "f8"), (ints, "i4"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


def records(dtype: np.dtype[np.void], rows: list[dict[str, Any]]) -> Array:
    return np.array([tuple(row[name] for name in dtype.names or ()) for row in rows], dtype)


def rows_of(rows: list[Array], width: int) -> Array:
    return np.array(rows, np.int32).reshape(len(rows), width)


def extend(flat: list[Any], items: Iterable[Any]) -> tuple[int, int]:
    """Append the items and give their slice."""
    first = len(flat)
    flat.extend(items)
    return first, len(flat)
