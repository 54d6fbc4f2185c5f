"""Whether a PM is in use, by its status. Overdue or Completed speaks of one turn, and it is."""

from collections import Counter

from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.importing.value_maps import Basis, Value, answer_covers
from wrenchtime.core.importing.value_words import status_meant
from wrenchtime.core.importing.vocabulary import words_for, words_in
from wrenchtime.core.plan.records import Status

ACTIVE, INACTIVE = "Active", "Inactive"


def activity_meant(text: str) -> str | None:
    words = words_in(text)
    if words & words_for("active") and words & words_for("negations"):
        return INACTIVE
    if words & words_for("inactive") or status_meant(text) == Status.CANCELLED:
        return INACTIVE
    return ACTIVE if words & words_for("active") or status_meant(text) else None


def statuses_in(table: ListTable, choices: Choices) -> dict[str, Value]:
    answers, values = choices.values.get("status", {}), {}
    for text, rows in Counter(filter(None, table.texts("status").values())).most_common():
        given = (
            means for answer, means in answers.items() if answer_covers(answer, text, "status")
        )
        chosen, known = activity_meant(next(given, "")), activity_meant(text)
        basis = Basis.CHOSEN if chosen else Basis.KNOWN if known else Basis.UNKNOWN
        values[text] = Value(text, rows, chosen or known, basis)
    return values
