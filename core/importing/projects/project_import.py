"""A project file's whole way into a plan, and the account of it."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from wrenchtime.core import wording
from wrenchtime.core.garbage_collection import without_collecting_garbage
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.doubts import Doubt
from wrenchtime.core.importing.plan_merge import Merge
from wrenchtime.core.importing.projects import project_memory
from wrenchtime.core.importing.projects.own_export import with_own_fields
from wrenchtime.core.importing.projects.project_doubts import project_doubts, remark_line
from wrenchtime.core.importing.projects.project_formats import read_project
from wrenchtime.core.importing.projects.project_merge import ProjectMerger
from wrenchtime.core.importing.projects.project_network import ALL_PROJECTS, ProjectNetwork
from wrenchtime.core.importing.projects.project_plan import ProjectPlan, plan_of
from wrenchtime.core.importing.projects.remarks import Omission
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Status


@dataclass(frozen=True)
class ProjectImport:
    project: ProjectPlan
    merge: Merge
    choices: Choices
    renumbered: dict[str, str]
    updates: list[str]
    doubts: list[Doubt]

    @property
    def plan(self) -> Plan:
        return self.merge.plan

    @cached_property
    def work_hours(self) -> float:
        jobs = self.project.plan.jobs
        return sum(job.work_hours for job in jobs if job.is_open_work)

    @property
    def headline(self) -> str:
        network, jobs = self.project.network, self.project.plan.jobs
        links = wording.counted(sum(len(job.after) for job in jobs), "link")
        return (
            f"From {network.program}: {wording.counted(len(jobs), 'job')} imported "
            f"({wording.hours(self.work_hours)} of work left), with {links}."
        )

    @property
    def omissions(self) -> list[str]:
        remarks = self.project.network.remarks
        return [remark_line(what, remarks[what]) for what in Omission if what in remarks]

    @cached_property
    def notes(self) -> list[str]:
        """What was done as a matter of course."""
        network, own, horizon = self.project.network, self.project.plan, horizon_of(self.plan)
        statuses = Counter(job.status for job in own.jobs).most_common()
        notes = [f"Project: {network.title[:200]}."] * bool(network.title)
        notes.append(f"{', '.join(f'{status}: {count:,}' for status, count in statuses)}.")
        now = f" Now is {self.plan.settings.now:%Y-%m-%d %H:%M}." if self.plan.settings.now else ""
        notes.append(
            f"The schedule runs from {horizon.start:%Y-%m-%d} to {horizon.end:%Y-%m-%d} in steps "
            f"of {horizon.step_minutes} minutes.{now} Change that in Settings."
        )
        if ends := [job.listed_end for job in own.jobs if job.listed_end and not job.is_overhead]:
            notes.append(f"The file's own finish is {max(ends):%Y-%m-%d %H:%M}, for comparing.")
        counts = {
            "Summary tasks, which became WBS columns": network.summaries,
            "Level-of-effort jobs, which span the others": sum(j.is_overhead for j in own.jobs),
            "Jobs with an earliest date, as Release": sum(bool(j.release) for j in own.jobs),
            "Jobs with a latest date, as Due": sum(bool(j.due) for j in own.jobs),
            "Jobs that need no crew": sum(
                not (j.needs or j.is_closed or j.is_overhead) and j.hours_left > 0 for j in own.jobs
            ),
            "Jobs whose id changed with the file's numbering": len(self.renumbered),
        }
        notes += [f"{what}: {count:,}." for what, count in counts.items() if count]
        names = {
            "Timetables": [row.name for row in own.timetables],
            "Own columns": [header for job in own.jobs for header in job.extra],
        }
        for what, each in names.items():
            notes += [f"{what}: {wording.listed(list(dict.fromkeys(each)), 12)}."] * bool(each)
        if self.choices.unlimited_crews and own.crews:
            notes.append("Crews are unlimited: each is large enough to do all its jobs at once.")
        return [*notes, *self.updates]

    @cached_property
    def account(self) -> dict[str, list[str]]:
        merge, named = self.merge, self.plan.job_named
        sections = {"The plan": self.notes, "Not carried over": self.omissions}
        if merge.is_update:
            sections |= {
                "New": [f"{job} {named[job].description}" for job in merge.new],
                "Changed": [f"{job}: {'; '.join(each)}" for job, each in merge.changed.items()],
                "Your edits, kept": [
                    f"{job}: {'; '.join(each)}" for job, each in merge.kept.items()
                ],
                "Gone from the file": [
                    f"{j} (its Status is {named[j].status})" for j in merge.gone
                ],
            }
        return {heading: lines for heading, lines in sections.items() if lines}


@without_collecting_garbage()
def network_in(path: Path, choices: Choices, into: Plan | None) -> ProjectNetwork:
    """Of several projects, an update takes the one that it took before."""
    network = read_project(path, choices)
    last = project_memory.recalled(into, project_memory.FILE).get("project") if into else None
    is_offered = len(network.projects) > 1 and last in (*network.projects, ALL_PROJECTS)
    if is_offered and not choices.project:
        return read_project(path, replace(choices, project=last))
    return network


def is_next_file_of(plan: Plan, network: ProjectNetwork) -> bool:
    """By what its jobs are called: any two projects have a task 1, or an activity A1000."""
    known = {job.description for job in plan.jobs}
    shared = sum(each.description in known for each in network.activities)
    return 2 * shared > min(len(plan.jobs), len(network.activities))


@without_collecting_garbage()
def project_import(
    network: ProjectNetwork, choices: Choices, into: Plan | None, gone: Status | None
) -> ProjectImport:
    if into:
        choices = replace(choices, purpose=choices.purpose or into.settings.purpose, start=None)
    if network.is_own_export:
        network = with_own_fields(network, keeps_levelling=not into)
    project = plan_of(network, choices)
    merger = ProjectMerger(project, choices, into)
    merge = merger.merge(gone)
    doubts = project_doubts(project, merge.plan, choices)
    return ProjectImport(project, merge, choices, merger.renames, merger.notes, doubts)
