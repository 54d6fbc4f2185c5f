"""Costs per hour as the yearly sums that a planner thinks in."""

from wrenchtime.core import wording
from wrenchtime.core.methods.replacement.cost_curves import per_year
from wrenchtime.core.plan.plan import Plan


def in_currency(plan: Plan, amount: float) -> str:
    return f"{wording.money(amount)} {plan.settings.currency}".rstrip()


def against_today(plan: Plan, subject: str, rate: float, today: float | None) -> str:
    cost = f"{subject} {in_currency(plan, per_year(rate))} a year"
    if today is None:
        return f"{cost}."
    if abs(today - rate) <= 1e-6 * today:
        return f"{cost}, the same as today."
    change = f"{wording.money(per_year(abs(today - rate)))} {'less' if rate < today else 'more'}"
    return f"{cost}: {change} than today's {wording.money(per_year(today))}."


def gap_in_words(rate: float, bound: float) -> str:
    gap = 1 - bound / rate if rate else 0
    return f"Nothing could be more than {gap:.2%} cheaper" if gap >= 5e-5 else "Nothing is cheaper"
