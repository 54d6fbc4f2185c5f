"""What Wrenchtime's own MS Project XML keeps in custom fields, so that it can come back."""

from dataclasses import replace
from datetime import datetime

from wrenchtime.core.importing.projects.project_network import Bound, Constraint, ProjectNetwork
from wrenchtime.core.importing.projects.remarks import Caveat
from wrenchtime.core.plan.cells import as_text

OWN_FIELDS = ("Job", "Constraint from", "Spans shutdown", "Release")


def with_own_fields(network: ProjectNetwork, *, keeps_levelling: bool) -> ProjectNetwork:
    """A plan that is brought up to date levels for itself. A new one keeps the file's dates."""
    copies = {
        each: replace(each, columns=dict(each.columns), constraints=list(each.constraints))
        for each in network.activities
    }
    network = replace(network, activities=list(copies.values()), remarks=dict(network.remarks))
    for activity in network.activities:
        activity.predecessors = [
            link._replace(activity=copies[link.activity]) for link in activity.predecessors
        ]
        name, source, spans, release = (activity.columns.pop(each, None) for each in OWN_FIELDS)
        activity.name = as_text(name) or activity.name
        activity.is_overhead = as_text(spans) in ("1", "true")
        is_levelled = source == "Schedule"
        if activity.is_overhead or (is_levelled and not keeps_levelling):
            activity.constraints = [c for c in activity.constraints if c.bound != Bound.NOT_BEFORE]
        elif is_levelled:
            network.remark(Caveat.LEVELLED, activity.name)
        if isinstance(release, datetime) and source != "Release":
            activity.constraints.append(Constraint(Bound.NOT_BEFORE, False, release))
    return network
