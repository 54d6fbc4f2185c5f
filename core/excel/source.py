"""Where everything stood in a workbook when it was opened."""

from dataclasses import dataclass, field
from functools import cached_property

from wrenchtime.core.excel.layout import Layout
from wrenchtime.core.excel.package import Package
from wrenchtime.core.excel.staleness import Feed, Feeds, stale_columns
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import Problem


@dataclass(eq=False)
class Source:
    content: bytes | None = None
    """The file itself, if it is of a kind that can be saved into."""
    layouts: dict[str, Layout] = field(default_factory=dict)
    setting_rows: dict[str, int] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    losses: list[str] = field(default_factory=list)
    """What any save will lose."""
    has_formulas: bool = False
    """On any of the plan's sheets."""
    _last_asked: tuple[Plan, list[Feed]] | None = None

    @cached_property
    def _feeds(self) -> Feeds:
        return Feeds(Package(self.content), self.layouts, self.setting_rows)

    def stale_in(self, plan: Plan) -> list[Feed]:
        """The plan's values that come from formulas whose inputs have changed."""
        if not (self.content and self.has_formulas):
            return []
        asked = self._last_asked
        if not asked or asked[0] is not plan:
            self._last_asked = asked = plan, self._feeds.stale_in(plan)
        return asked[1]

    def warnings_for(self, plan: Plan) -> list[Problem]:
        return [*self.notes, *stale_columns(plan, self.stale_in(plan))]
