"""Which work order each job belongs to."""

import re
from collections.abc import Iterable

from wrenchtime.core.plan.cells import as_text, plain
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job

_OPERATION = re.compile(r"(.*\d{3})[-/]\d{3}0(?:-\d+)?")
_ORDER_WORDS = re.compile(r"\b(order|wo|orden|ordem|ordre|ordine|auftrags?|in list)")
_TEXT_WORDS = re.compile(r"descr|text|libelle|designation|bezeichnung|omschrijving")


def orders_of(plan: Plan) -> dict[str, str]:
    """By job: as imported, or as typed in a column Order, or else its id less a -0010."""
    imported = {row.job: row.order for row in plan.imported}

    def order(job: Job) -> str:
        if known := imported.get(job.name) or as_text(job.extra.get("Order")):
            return known
        return found[1] if (found := _OPERATION.fullmatch(job.name)) else job.name

    return {job.name: order(job) for job in plan.jobs}


def order_text(job: Job) -> str:
    """What the whole order is called, where the list had a column for that."""
    headers = (
        h for h in job.extra if _ORDER_WORDS.search(plain(h)) and _TEXT_WORDS.search(plain(h))
    )
    return next((as_text(job.extra[header]) for header in headers), "")


def split_orders(plan: Plan, scheduled: Iterable[str], left_out: Iterable[str]) -> list[str]:
    """Those with some operations scheduled and some not, as when an isolation stays on."""
    orders = orders_of(plan)
    unfinished = {orders[job] for job in left_out}
    return list(dict.fromkeys(orders[job] for job in scheduled if orders[job] in unfinished))
