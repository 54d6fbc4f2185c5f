"""Giving a job to another crew or to a person: what its Needs and Assigned then become."""

from dataclasses import replace

from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.plan.people_checks import why_not_assigned
from wrenchtime.core.scheduling.model.model_builder import with_gang
from wrenchtime.core.scheduling.model.step_model import Model, Task


def needs_under(model: Model, needs: tuple[Need, ...], old: str, new: str) -> tuple[Need, ...]:
    """A job's needs once it is taken from one crew's row, or from none, to another's.

    The new crew stands in for one of its own kind: a fitter's work does not go to a crane.
    """
    kinds = {crew.name: crew.kind for crew in model.crews}
    people = dict(needs)
    if new not in kinds or new == old or (old not in people and new in people):
        return needs
    if not needs:
        return (Need(new, 1),)
    givers = (crew for crew in people if old in (crew, "") and kinds[crew] == kinds[new])
    if (giver := next(givers, None)) is None:
        return needs
    joined = Need(new, people[giver] + people.get(new, 0))
    return tuple(joined if need.crew == giver else need for need in needs if need.crew != new)


def _with_those_who_fit(
    model: Model, task: Task, needs: tuple[Need, ...], names: list[str]
) -> Task:
    """The first named have the first claim to a seat."""
    kept: tuple[str, ...] = ()
    for name in dict.fromkeys(names):
        if not why_not_assigned(model.plan, task.job.changed(needs=needs, assigned=(*kept, name))):
            kept += (name,)
    own = task.job.assigned
    return with_gang(model, task, needs, own if {*kept} == {*own} else kept)


def given_to_crew(model: Model, task: Task, old: str, new: str) -> Task:
    needs = needs_under(model, task.job.needs, old, new)
    return _with_those_who_fit(model, task, needs, [*task.job.assigned])


def why_not_given(task: Task, person: str) -> str:
    crews = " or ".join(need.crew for need in task.job.needs)
    return f"{person} cannot take {task.name}: their Skills do not include {crews}"


def given_to_person(model: Model, task: Task, old: str, new: str) -> Task | None:
    """In the place of `old`, who may be nobody. None if the new person lacks the skill.

    With no `new`, the job is no longer assigned to `old`.
    """
    person, needs = model.plan.person_named.get(new), task.job.needs
    if person and needs and dict(needs).keys().isdisjoint(person.skills):
        return None
    needs = needs or ((Need(person.trade),) if person else ())
    others = [name for name in task.job.assigned if name != old]
    given = _with_those_who_fit(model, task, needs, [new] * bool(person) + others)
    leaving = tuple(hand.index for hand in model.people if hand.name == old != new)
    return replace(given, taken_from=leaving)
