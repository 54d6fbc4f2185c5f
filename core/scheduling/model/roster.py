"""Who is on which job, over any number of pools."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from wrenchtime.core.scheduling.model.details import UNNAMED, Names, Spell
from wrenchtime.core.scheduling.model.journal import Journal
from wrenchtime.core.scheduling.model.recruiter import Recruiter
from wrenchtime.core.scheduling.model.staffing import Gang, Staffing
from wrenchtime.core.scheduling.model.step_model import Model, Task
from wrenchtime.core.scheduling.model.supply import Pool


class Roster:
    def __init__(self, model: Model, pools: Sequence[Pool], names: Names, journal: Journal) -> None:
        self._names = names
        self.staffings = [Staffing(model, pool, journal) for pool in pools]
        self.recruiters = [Recruiter(staffing, names) for staffing in self.staffings]
        self.of = {crew: each for each in self.staffings for crew in each.pool.crews}
        """By crew."""

    def __bool__(self) -> bool:
        return bool(self.staffings)

    def take_on(self, placed: Iterable[tuple[Task, int]], *, may_push: bool = True) -> None:
        placed = list(placed)
        for recruiter in self.recruiters:
            gangs = (recruiter.staffing.open_gang(task, start) for task, start in placed)
            recruiter.staff([gang for gang in gangs if gang], may_push=may_push)

    def let_go(self, task: Task) -> None:
        for staffing in self.staffings:
            staffing.close_gang(task)

    def forget_promises(self) -> None:
        for recruiter in self.recruiters:
            recruiter.forget_promises()

    def gangs_of(self, task: Task) -> list[Gang]:
        return [each.gangs[task] for each in self.staffings if task in each.gangs]

    def is_as_named(self, task: Task) -> bool:
        """Whether it has nobody whom the earlier names did not give it."""
        had = {UNNAMED, *(spell.person for spell in self._names.get(task.name, ()))}
        return all(spell.person in had for gang in self.gangs_of(task) for spell in gang.spells)

    def count_short(self) -> int:
        return sum(len(staffing.short) for staffing in self.staffings)

    def short_tasks(self) -> Iterator[Task]:
        return (gang.task for staffing in self.staffings for gang in staffing.short)

    def names(self) -> Names:
        names: dict[str, list[Spell]] = defaultdict(list)
        for staffing in self.staffings:
            for gang, spell in staffing.named_spells():
                names[gang.task.name].append(spell)
        return dict(names)
