"""A schedule as one MS Project XML file, with what its reader should know."""

from collections import Counter
from collections.abc import Iterator
from itertools import count

from wrenchtime.core import wording
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.quantities import WORKING_DAY_HOURS
from wrenchtime.core.plan.records import Job
from wrenchtime.core.reports.ms_project import task_elements
from wrenchtime.core.reports.ms_project.calendar_elements import (
    base_calendar,
    clock,
    resource_calendar,
)
from wrenchtime.core.reports.ms_project.exported_links import Linker
from wrenchtime.core.reports.ms_project.exported_outline import sheet_rows
from wrenchtime.core.reports.ms_project.exported_tasks import TaskKind, TaskMaker
from wrenchtime.core.reports.ms_project.xml_elements import (
    LONGEST_NAME,
    Xml,
    distinct_names,
    elements,
    one_line,
)
from wrenchtime.core.reports.report_contents import title_of
from wrenchtime.core.reports.selection import Selection

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
    '<Project xmlns="http://schemas.microsoft.com/project">\n'
)
_PROJECT_2010, _LONGEST_CALENDAR_NAME, _WORK = 14, 51, 1


class ProjectExport:
    def __init__(self, selection: Selection) -> None:
        self._selection, maker = selection, TaskMaker(selection)
        self._tasks = tasks = maker.tasks()
        self._now, self._active = maker.now, [t for t in tasks if t.kind != TaskKind.LEFT_OUT]
        if not self._active:
            raise PlanError(selection.why_empty())
        self._start = min(selection.horizon.start, *(task.start for task in tasks))
        self._linker = Linker(selection, tasks, self._start)
        self._linker.link_all()
        self._rows = sheet_rows(selection.plan, tasks)
        self._uids = {row.task: row.uid for row in self._rows if row.task}
        needed = {need.crew for task in tasks for need in task.needs}
        crews = selection.outcome.model.crews
        self._crews = [c for c in crews if c.name in needed or c.name in selection.crews]
        self._crew_names = distinct_names((crew.name for crew in self._crews), LONGEST_NAME)
        self._crew_hours = [maker.hours.of(Job(needs=(Need(c.name),))) for c in self._crews]
        # The commonest is the project's own.
        used = Counter(task.hours for task in self._active if task.minutes).most_common()
        every = (*(hours for hours, _ in used), *(task.hours for task in tasks), *self._crew_hours)
        self._calendars = {hours: uid for uid, hours in enumerate(dict.fromkeys(every), 1)}
        self._usual = next(iter(self._calendars))

    @property
    def notes(self) -> list[str]:
        """What could not go out as it is."""
        left_out = [task.job.name for task in self._tasks if task.kind == TaskKind.LEFT_OUT]
        simplified = [hours.name for hours in self._calendars if hours.is_simplified]
        return [
            f"{what}: {wording.listed(list(dict.fromkeys(names)))}."
            for names, what in (
                (left_out, "Not scheduled, and so inactive tasks"),
                (self._linker.shortened, "Lags shortened, or MS Project would move the job"),
                (self._linker.doubled, "Only the tighter of two links to one job was kept"),
                (simplified, "Short breaks dropped, since a day can have only five pieces"),
            )
            if names
        ]

    def content(self) -> bytes:
        selection, day = self._selection, next(filter(None, self._usual.week))
        has_progress = self._now > selection.horizon.start or any(t.has_begun for t in self._tasks)
        is_split = any(task.waits_to_resume for task in self._tasks)
        assignments = list(self._assignments())
        project = elements(
            SaveVersion=_PROJECT_2010,
            Title=one_line(title_of(selection.outcome)),
            Subject=one_line(selection.notice(of_crews=True, of_days=True)) or None,
            ScheduleFromStart=True,
            StartDate=self._start,
            FinishDate=max(task.end for task in self._active),
            CalendarUID=self._calendars[self._usual],
            DefaultStartTime=clock(day[0][0]),
            DefaultFinishTime=clock(day[-1][1]),
            MinutesPerDay=WORKING_DAY_HOURS * 60,
            MinutesPerWeek=5 * WORKING_DAY_HOURS * 60,
            DaysPerMonth=20,
            DefaultTaskType=task_elements.FIXED_DURATION,
            DurationFormat=task_elements.IN_HOURS,
            HonorConstraints=True,
            NewTasksEffortDriven=False,
            SplitsInProgressTasks=selection.plan.settings.retained_logic or is_split,
            StatusDate=self._now if has_progress else None,
            ProjectExternallyEdited=False,
            ExtendedAttributes=task_elements.field_definitions(),
            Calendars=elements(Calendar=self._calendar_elements()),
            Tasks=elements(Task=self._task_elements()),
            Resources=elements(Resource=self._resources()) if self._crews else None,
            Assignments=elements(Assignment=assignments) if assignments else None,
        )
        return f"{_OPENING}{project}</Project>\n".encode()

    def _calendar_elements(self) -> Iterator[Xml]:
        names = distinct_names((hours.name for hours in self._calendars), _LONGEST_CALENDAR_NAME)
        for (hours, uid), name in zip(self._calendars.items(), names, strict=True):
            yield base_calendar(uid, name, hours)
        for uid, (name, hours) in enumerate(
            zip(self._crew_names, self._crew_hours, strict=True), len(self._calendars) + 1
        ):
            yield resource_calendar(uid, name, self._calendars[hours])

    def _task_elements(self) -> Iterator[Xml]:
        unused, last = count(max(row.uid for row in self._rows) + 1), 0
        for row in self._rows:
            for blank in range(last + 1, row.id):
                yield elements(UID=next(unused), ID=blank, IsNull=True)
            if task := row.task:
                yield task_elements.task_element(row, task, self._calendars[task.hours], self._uids)
            else:
                yield task_elements.summary_element(row, self._usual)
            last = row.id

    def _resources(self) -> Iterator[Xml]:
        for uid, (crew, name) in enumerate(zip(self._crews, self._crew_names, strict=True), 1):
            sizes = Counter[str]()
            for shift in crew.shifts:
                sizes[shift.row.timetable or "Always"] += shift.row.size or 0
            yield elements(
                UID=uid,
                ID=uid,
                Name=name,
                Type=_WORK,
                IsNull=False,
                Group=crew.kind,
                MaxUnits=int(crew.able.max(initial=0)),
                CalendarUID=len(self._calendars) + uid,
                Notes="; ".join(f"{shift}: {size}" for shift, size in sizes.items()),
            )

    def _assignments(self) -> Iterator[Xml]:
        crews, uids = {crew.name: uid for uid, crew in enumerate(self._crews, 1)}, count(1)
        for task, task_uid in self._uids.items():
            for crew, people in (need for need in task.needs if need.crew in crews):
                yield task_elements.assignment_element(
                    next(uids), task, task_uid, crews[crew], people
                )
