"""A row's status, from all that a list says about how far its work has come."""

import re

from wrenchtime.core.importing.column_profiles import date_in
from wrenchtime.core.importing.list_cells import CellReader
from wrenchtime.core.importing.value_maps import Basis, Value
from wrenchtime.core.importing.value_words import status_meant
from wrenchtime.core.importing.vocabulary import words_for, words_in
from wrenchtime.core.plan.records import Status

CLOSED = (Status.DONE, Status.CANCELLED)
STATUS_SIGNS = frozenset(
    ("status", "operation_status", "user_status", "percent_complete", "done", "actual_end")
)
"""A list with none of these roles cannot tell open work from closed."""


class StatusReader:
    def __init__(self, reader: CellReader, maps: dict[str, dict[str, Value]]) -> None:
        self._reader, self._table, self._maps = reader, reader.table, maps
        shares = self._table.cells("percent_complete")
        self._has_fractions = all(cell <= 1 for cell in shares if isinstance(cell, int | float))

    def _value(self, row: int, role: str) -> Value | None:
        return self._maps[role].get(self._table.text(row, role)) if role in self._maps else None

    def status(self, row: int) -> Status:
        reader, stated = self._reader, self._stated(row)
        if self._is_struck_out(row) and stated != Status.DONE:
            return Status.CANCELLED
        if stated in CLOSED:
            return Status(stated)
        if self.share_done(row) >= 1 or reader.is_yes(row, "done"):
            return Status.DONE
        if stated is None and self._has_ended(row):
            reader.tally["done by their end"] += 1
            return Status.DONE
        if held := self._by_user_status(row):
            return held
        if stated in (None, Status.READY) and self.share_done(row):
            return Status.IN_PROGRESS
        return stated or (Status.DONE if reader.choices.is_history else Status.READY)

    def _stated(self, row: int) -> Status | None:
        """An operation's own status outranks its order's, unless that forbids all work on it."""
        own, order = (self._value(row, role) for role in ("operation_status", "status"))
        status: Status | None = own.meaning if own else None
        orders: Status | None = order.meaning if order else None
        if status is None or not order:
            return status or orders
        is_shut = orders == Status.DONE and words_in(order.text) & words_for("closing")
        is_barred = is_shut or orders in (Status.CANCELLED, Status.WAITING)
        return orders if is_barred and status not in CLOSED else status

    def is_own(self, row: int) -> bool:
        """Whether the row's progress is its own, and not only its order's."""
        return bool(self._value(row, "operation_status") or self.share_done(row))

    def _by_user_status(self, row: int) -> Status | None:
        """These are the plant's own codes. Only the first, which is the stage, can close a job."""
        for role in ("operation_user_status", "user_status"):
            value = self._value(row, role)
            if not value or value.meaning in (None, Status.READY):
                continue
            is_stage = not value.text.isupper() or status_meant(value.text.split()[0]) in CLOSED
            if value.basis == Basis.CHOSEN or (
                is_stage and value.basis == Basis.KNOWN and value.meaning in CLOSED
            ):
                return Status(value.meaning)
            if value.meaning in (Status.WAITING, Status.CANCELLED):
                return Status.WAITING
        return None

    def _is_struck_out(self, row: int) -> bool:
        reader, text = self._reader, self._table.text(row, "cancelled")
        is_cancelled = re.search(r"[^\W0]", text) and reader.is_yes(row, "cancelled") is not False
        return bool(is_cancelled) or reader.is_yes(row, "active") is False

    def _has_ended(self, row: int) -> bool:
        cell = self._table.cell(row, "actual_end")
        return cell is not None and date_in(cell) is not None

    def share_done(self, row: int) -> float:
        match = re.fullmatch(r"(\d+(?:[.,]\d+)?)\s*%?", self._table.text(row, "percent_complete"))
        if not match:
            return 0
        is_text = isinstance(self._table.cell(row, "percent_complete"), str)
        return float(match[1].replace(",", ".")) / (
            1 if self._has_fractions and not is_text else 100
        )
