"""A job can follow more jobs than one cell can name, as the last milestone of a large plan may."""

from wrenchtime.core.importing.projects.project_network import (
    UNIQUE_ID,
    Activity,
    Predecessor,
    ProjectNetwork,
)
from wrenchtime.core.importing.projects.remarks import Caveat
from wrenchtime.core.plan.records import Status

_MOST_CHARACTERS, _CHARACTERS_A_LAG = 24_000, 12
_LINKS_A_BUNDLE = 150


def bundle_links(network: ProjectNetwork) -> None:
    """Such a job follows a few new milestones, each of which takes over some of its links."""
    activities = []
    for activity in network.activities:
        links = activity.predecessors
        if sum(len(link.activity.name) + _CHARACTERS_A_LAG for link in links) > _MOST_CHARACTERS:
            activity.predecessors = []
            for side in "SF":
                alike = [link for link in links if link.kind[1] == side]
                for first in range(0, len(alike), _LINKS_A_BUNDLE):
                    bundle = _bundle(activity, alike[first : first + _LINKS_A_BUNDLE])
                    activity.predecessors.append(Predecessor(bundle, f"F{side}", 0.0))
                    activities.append(bundle)
            network.remark(Caveat.BUNDLED, activity.name)
        activities.append(activity)
    network.activities = activities


def _bundle(activity: Activity, links: list[Predecessor]) -> Activity:
    part = f"links {len(activity.predecessors) + 1}"
    bundle = Activity(f"{activity.name} {part}", activity.description, activity.calendar, 0)
    bundle.predecessors = [link._replace(kind=f"{link.kind[0]}S") for link in links]
    bundle.status = Status.DONE if activity.status == Status.DONE else Status.READY
    bundle.is_overhead, bundle.columns = activity.is_overhead, dict(activity.columns)
    if UNIQUE_ID in bundle.columns:
        bundle.columns[UNIQUE_ID] = f"{bundle.columns[UNIQUE_ID]} {part}"
    return bundle
