"""Figures as they read in a sentence."""

import re
from collections.abc import Sequence

_FIGURE = re.compile(r"[+−-]?\d[\d,.]*(%|(:\d\d)? h)?( (±|to) .*)?")


def money(amount: float) -> str:
    """Whole units, except where the cents are most of it."""
    digits = 2 if 0.005 <= abs(amount) < 10 else 0
    return f"{round(amount, digits) + 0.0:,.{digits}f}".replace("-", "−")


def signed_money(amount: float) -> str:
    return ("+" if amount >= 0.005 else "") + money(amount)


def clock(seconds: int) -> str:
    """A length of time as 0:10, 36:00 or 0:01:40."""
    minutes, rest = divmod(abs(seconds), 60)
    return f"{'-' * (seconds < 0)}{minutes // 60}:{minutes % 60:02}" + f":{rest:02}" * bool(rest)


def recurring_hours(amount: float, *, step_seconds: int = 60) -> str | None:
    """0:10 for a whole number of steps whose decimals would never end. None for 1.5 or 0.17."""
    if not abs(amount) < 1e6:
        return None
    seconds = round(amount * 3600 / step_seconds) * step_seconds
    # A file may have cut the decimals short. Only multiples of 9 seconds have decimals that end.
    is_whole = abs(amount - seconds / 3600) < 1e-6 / 60 * step_seconds
    return clock(seconds) if is_whole and seconds % 9 else None


def hours(amount: float) -> str:
    if abs(amount) < 100:
        fives = round(amount * 12) / 12  # Totals come rounded, and their 0.17 is ten minutes.
        if on_the_clock := recurring_hours(fives if round(fives, 2) == amount else amount):
            return f"{on_the_clock} h"
    digits = 0 if abs(amount) >= 100 else 2 if abs(amount) < 10 else 1
    return f"{round(amount, digits):,.10g} h"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def people(count: int, crew: str) -> str:
    """3 Welders, but 3 MEC1: only what looks like an English trade takes a plural."""
    is_trade = crew.isascii() and crew.endswith(("er", "or", "ic", "an", "ane", "ist", "ech"))
    return counted(count, crew, "" if is_trade else crew)


def listed(names: Sequence[str], most: int = 3) -> str:
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def are_figures(cells: Sequence[str]) -> bool:
    """Whether a column of a table is mostly numbers, and so reads best set to the right."""
    return 2 * sum(bool(_FIGURE.fullmatch(cell)) for cell in cells) > sum(map(bool, cells))
