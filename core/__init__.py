"""Wrenchtime without its window. The names in `api` are its public API, and are found here."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wrenchtime.core.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        """On first use, so that reading the catalogue of studies for `--help` loads no numpy."""
        if name == "__all__" or not (name.startswith("_") or find_spec(f"{__name__}.{name}")):
            api = import_module(f"{__name__}.api")
            if name in (*api.__all__, "__all__"):
                return getattr(api, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__getattr__("__all__")})
