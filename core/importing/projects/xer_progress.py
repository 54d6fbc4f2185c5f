"""What P6 makes of progress that was reported out of turn, or ahead of the data date."""

from wrenchtime.core.importing.projects.project_network import (
    MOST_LINKS,
    Activity,
    Bound,
    Constraint,
    Predecessor,
    ProjectNetwork,
)
from wrenchtime.core.importing.projects.remarks import Caveat
from wrenchtime.core.plan.graphs import in_order
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Status


def set_aside_future_actuals(network: ProjectNetwork) -> None:
    """Taken as a fact, one such time would move Now, and hold up all the other work."""
    if not (now := network.data_date):
        return
    for activity in network.activities:
        began, left = activity.actual_start, activity.remaining_hours
        if max(began or now, activity.actual_end or now) > now:
            network.remark(Caveat.FUTURE_ACTUAL, activity.name)
            activity.actual_end = None
        if began and began > now:
            activity.actual_start = None
            if activity.status == Status.IN_PROGRESS:
                activity.status, activity.remaining_hours = Status.READY, None
                activity.hours = activity.hours if left is None else left
                activity.constraints.append(Constraint(Bound.NOT_BEFORE, False, began))


def link_past_done_work(network: ProjectNetwork) -> None:
    """With retained logic, what follows work done out of turn still waits for what that follows."""
    activities, count = network.activities, 0
    places = {each: place for place, each in enumerate(activities) if each.status == Status.DONE}
    follows = {
        place: [places[link.activity] for link in done.predecessors if link.activity in places]
        for done, place in places.items()
    }
    owed: dict[Activity, dict[Predecessor, None]] = {}
    open_ones = [each for each in activities if each not in places and not each.is_overhead]
    for activity in (*map(activities.__getitem__, in_order(follows)), *open_ones):
        links: dict[Predecessor, None] = {}
        for link in activity.predecessors:
            if link.activity in places:
                through = owed.get(link.activity, ())
                links |= {far._replace(kind=far.kind[0] + link.kind[1]): None for far in through}
                count += len(through)
            elif activity in places and not link.activity.is_overhead:
                links[link] = None
        if count > MOST_LINKS:
            raise PlanError(f"Work done out of turn makes over {MOST_LINKS:,} links, the limit.")
        if activity in places:
            owed[activity] = links
            continue
        own = set(activity.predecessors)
        if new := [link for link in links if link not in own and link.activity is not activity]:
            activity.predecessors += new
            network.remark(Caveat.THROUGH_DONE, activity.name)
