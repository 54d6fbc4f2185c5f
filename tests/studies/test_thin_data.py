"""What few failures allow to be said, and how far advice goes on them."""

from dataclasses import replace

import numpy as np
import pytest
from plans import at, job, plan
from scipy import integrate, stats

from wrenchtime.core import Asset, Lifetime, PlanError, Routine, run_study
from wrenchtime.core.methods.life.belief import Belief
from wrenchtime.core.methods.life.maximum_likelihood import Sample
from wrenchtime.core.methods.optimisation.cadences import Cadence
from wrenchtime.core.methods.optimisation.options import Options
from wrenchtime.core.methods.optimisation.steps import reach, sure_gains
from wrenchtime.core.methods.replacement.routine_terms import terms_of
from wrenchtime.core.methods.replacement.work_history import is_failure
from wrenchtime.core.plan.routine_records import Family

STUDIES = ["optimise", "intervals", "cycle"]


def part(failures, survivors=(), every=2000, failure_cost=2000, **cells):
    cells = {"policy": "Age", "cost": 100, "asset": "Pump"} | cells
    lives = [Lifetime("R", float(age)) for age in failures]
    lives += [Lifetime("R", float(age), False) for age in survivors]
    return plan(
        routines=[Routine("R", every_hours=every, failure_cost=failure_cost, **cells)],
        lifetimes=lives,
    )


def applied(made, study="optimise"):
    return next((each.plan for each in run_study(made, study).proposals), made)


def every_after(made, study="optimise"):
    return applied(made, study).routines[0].every_hours


def evenly(life, count):
    return life.ppf((np.arange(count) + 0.5) / count)


@pytest.mark.parametrize(
    ("failures", "survivors"), [([700, 900], [1000] * 5), ([], [500] * 9), ([3, 90, 800, 2500], [])]
)
def test_the_belief_is_the_posterior(failures, survivors):
    # Weighted draws from the prior that the manual states, with scipy's likelihood.
    dice, oldest = np.random.default_rng(1), max(failures + survivors)
    shapes = dice.lognormal(np.log(1.8), 0.6, 400_000)
    scales = oldest * np.maximum(dice.gamma(1 / 3, 10, len(shapes)), 1e-30) ** (-1 / shapes)
    lives = stats.weibull_min(shapes, scale=scales)
    logs = sum(map(lives.logpdf, failures)) + sum(map(lives.logsf, survivors))
    weights = np.exp(logs - logs.max()) * (shapes > 0.25)
    sample = Sample(failures + survivors, [True] * len(failures) + [False] * len(survivors))
    drawn = Belief(sample).draws(987)
    assert np.log(drawn.shape).mean() == pytest.approx(
        np.average(np.log(shapes), weights=weights), abs=0.02
    )
    for age in (0.4 * oldest, 1.5 * oldest):
        expected = np.average(lives.cdf(age), weights=weights)
        assert drawn.failed_by(age).mean() == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize(
    ("family", "life"),
    [("Gamma", stats.gamma(3)), ("Lognormal", stats.lognorm(0.5)), ("Exponential", stats.expon())],
)
def test_the_doubt_about_a_chosen_kind_is_that_of_its_estimates(family, life):
    dice, kind = np.random.default_rng(2), Family(family)
    fits = [Sample(life.rvs(60, random_state=dice), [True] * 60).fit(kind).life for _ in range(150)]
    drawn = Belief(Sample(evenly(life, 60), [True] * 60), kind).draws(233)
    for share in (0.05, 0.7):
        spread = np.std([np.log(each.age_by_which(share)) for each in fits])
        assert np.log(drawn.age_by_which(share)).std() == pytest.approx(spread, rel=0.17)


@pytest.mark.parametrize(
    ("life", "count", "family"),
    [
        (stats.lognorm(0.8), 150, "Lognormal"),
        (stats.lognorm(0.8), 19, "Weibull"),
        (stats.gamma(2), 150, "Weibull"),
    ],
)
def test_another_kind_is_used_only_where_it_clearly_fits_better(life, count, family):
    assert Belief(Sample(evenly(life, count), [True] * count)).life.family == family


def test_two_close_failures_are_not_a_shape_of_240():
    found = run_study(part([1000, 1010]), "fit")
    (fitted,) = found.data["routines"]
    assert max(each["shape"] for each in fitted["fits"]) > 200
    low, high = fitted["used"]["shape_bounds"]
    assert 1 < low < found.proposals[0].plan.routines[0].shape < 5 < high < 15
    assert [row[1::7] for row in found.tables[0].rows] == [
        ["Weibull (used, tempered)", "too few to say"]
    ]


@pytest.mark.parametrize("study", STUDIES)
def test_lives_cut_off_before_they_wear_out_do_not_end_the_routine(study):
    dice, life, ratios = np.random.default_rng(3), stats.weibull_min(3, scale=5000), []

    def cost(age):
        return (100 + 4900 * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0]

    for lives in life.rvs((12, 30), random_state=dice):
        made = part(lives[lives < 2000], [2000] * sum(lives >= 2000), failure_cost=5000)
        if made.lifetimes[0].failed:
            ratios.append(cost(every_after(applied(made, "fit"), study)) / cost(2000))
    assert len(ratios) > 6 and max(ratios) <= 1


@pytest.mark.parametrize("study", STUDIES)
def test_equal_lives_are_wear_out(study):
    made = part([100] * 8)
    assert 60 < every_after(made, study) < 100
    assert run_study(made, "fit").data["routines"][0]["wear_out"]


@pytest.mark.parametrize("study", STUDIES)
def test_no_sign_of_wear_in_fifteen_lives_keeps_todays_interval(study):
    assert (
        every_after(part(evenly(stats.weibull_min(1.1, scale=6000), 15), failure_cost=5000), study)
        == 2000
    )


def test_thin_data_takes_one_step_and_the_next_only_on_more_lives():
    once = applied(part([900, 1100, 1300]))
    assert (once.routines[0].every_hours, every_after(once)) == (672, 672)  # Half of 1,300.
    assert "has taken its step" in run_study(once, "optimise").tables[0].rows[0][-1]
    more = replace(once, lifetimes=(*once.lifetimes, Lifetime("R", 800)))
    assert 336 <= every_after(more) < 672


@pytest.mark.parametrize(
    ("failures", "survivors", "every", "expected"),
    [
        ([], [2000] * 30, 2000, (2000, 3000)),
        ([], [100] * 3, 2000, (2000, 2000)),
        ([900], [1000, 5000, 9000], 700, (350, 1400)),
        ([900], [1000, 5000, 9000], 1200, (600, 1500)),
        ([900] * 5, [1000] * 50, 1000, (0, 2000)),
        (range(800, 820), [1000] * 50, 1000, (0, 2500)),
        (range(800, 809), [], 1000, (0, 1612)),
        (range(800, 810), [], 1000, (0, np.inf)),
        ([2800, 3000, 3400], [], 8000, (1700, 8000)),
        ([100, 110], [], 8000, (2000, 8000)),
        ([], [900], None, (np.inf, np.inf)),
        ([900], [], None, (0, np.inf)),
    ],
)
def test_how_far_one_review_may_go(failures, survivors, every, expected):
    assert reach(terms_of(part(failures, survivors, every))[0]) == expected


def test_a_part_that_never_fails_is_let_run_a_step_longer():
    made = part([], [2000] * 300)
    assert every_after(made) == 2688  # 16 weeks, the last round figure within half as long again.
    assert "thin data" in run_study(made, "optimise").tables[0].rows[0][-1]


def test_a_longer_interval_is_never_credited_with_fewer_failures():
    ages = evenly(stats.weibull_min(0.5, scale=3000), 60)
    found = run_study(part(ages, every=500), "optimise").data
    assert found["routines"][0]["interval"] is None
    assert found["cost_parts"]["failures"] == pytest.approx(found["today_cost_parts"]["failures"])
    assert found["yearly_cost"] == pytest.approx(8766 * 2000 / ages.mean(), rel=0.02)


def test_lives_that_point_beyond_one_step_are_not_passed_over_in_silence():
    found = run_study(part([100, 110], every=8000), "optimise")
    assert found.tables[0].rows[0][-1].startswith("Its few lives point to 3")


def test_failure_words_that_match_nothing_are_named_and_stop_nothing_else():
    waiting = part([], failure_words="belt", duration_hours=1, last_done=at(-1990)).routines[0]
    other = part([900] * 9)
    made = replace(
        other, routines=(other.routines[0].changed(duration_hours=1), waiting.changed(name="W"))
    )
    for study in STUDIES:
        found = run_study(made, study)
        assert "pick out no Done job on their asset: W." in str(found.notes)
        assert found.proposals[0].plan.routines[1] == made.routines[1]
    assert "W" in [each.routine for each in applied(made, "release").jobs]
    with pytest.raises(PlanError, match='Failure words: "belt" picks out no Done job'):
        run_study(plan(routines=[waiting]), "intervals")


def test_a_gain_is_the_less_of_its_mean_and_what_four_draws_in_five_give():
    gains = np.array([np.arange(11), [-100, *[5] * 10]], float).T
    assert sure_gains(np.zeros(11), -gains) == pytest.approx([2, -50 / 11])


@pytest.mark.parametrize("first", ["fit", "intervals", "optimise"])
@pytest.mark.parametrize("is_marked", [True, False])
def test_a_fit_follows_its_data(first, is_marked):
    fitted = applied(part([1500, 1800, 2000, 2100, 2400, 2600]), first)
    assert (fitted.routines[0].life_from, fitted.routines[0].scale_hours > 2000) == (
        "Lifetimes",
        True,
    )
    routine = fitted.routines[0] if is_marked else fitted.routines[0].changed(life_from=None)
    early = (Lifetime("R", age) for age in evenly(stats.norm(400, 50), 200))
    after = applied(replace(fitted, routines=(routine,), lifetimes=(*fitted.lifetimes, *early)))
    assert after.routines[0].mean_life_hours == pytest.approx(450, rel=0.06)


def test_a_life_that_is_typed_over_is_kept_and_its_lifetimes_speak_up():
    fitted = applied(part([1500, 1800, 2000, 2100, 2400, 2600]), "fit")
    for scale, is_doubted in ((2300, False), (9000, True)):
        typed = replace(fitted, routines=(fitted.routines[0].changed(scale_hours=scale),))
        found = run_study(typed, "optimise")
        after = found.proposals[0].plan.routines[0]
        assert (after.scale_hours, after.life_from) == (scale, None)
        assert found.data["routines"][0]["evidence"] == "Typed life"
        assert ("against the typed life" in str(found.notes)) == is_doubted
        assert "replaces the life that was typed" in run_study(typed, "fit").notes[0]


def test_a_chosen_kind_is_kept_through_later_fits():
    once = applied(part(evenly(stats.weibull_min(4, scale=900), 12), life="Lognormal"), "fit")
    assert (once.routines[0].life, applied(once, "fit")) == ("Lognormal", once)
    assert applied(once).routines[0].life == "Lognormal"


def done(name, hour, kind="Corrective", text="", **cells):
    return job(
        name, asset="Pump", status="Done", actual_start=hour, type=kind, description=text, **cells
    )


HISTORY = (
    done("A", -2400, "Preventive", routine="R"),
    done("B", -1680, text="Seal leaking"),
    done("C", -1200, text="Lamp out"),
    done("D", -960, "Preventive", "Seal greased", routine="Grease"),
    done("E", -720, None, routine="R"),
    done("F", -240, text="Lamp out"),
)


def lives_in(made):
    return [(life.job, life.age_hours, life.failed) for life in applied(made).lifetimes]


def test_a_fit_does_not_outlive_the_words_that_it_came_from():
    fitted = applied(replace(part([], failure_words="seal"), jobs=HISTORY[1:3]))
    fitted = applied(replace(fitted, jobs=(*fitted.jobs, done("G", 0, text="seal"))))
    assert fitted.routines[0].life_from
    changed = replace(fitted, routines=(fitted.routines[0].changed(failure_words="belt"),))
    assert run_study(changed, "optimise").data["routines"][0]["evidence"] == "None"


def test_the_bother_of_a_change_is_a_share_of_the_mean_cost():
    options = Options(np.array([1.0, 2.0]), np.zeros(2), np.array([[100.0, 90], [300, 290]]))
    assert options.costs(Cadence(1, None, ""), np.array([100.0, 300])) == pytest.approx([0, -8])


def test_failure_words_and_its_own_turns_make_its_lives():
    made = replace(part([], failure_words="seal"), jobs=HISTORY)
    assert lives_in(made) == [("A", 720, True), ("B", 960, False), ("E", 480, False)]
    assert "Apply adds 3 lives" in str(run_study(made, "optimise").notes)
    # The first job is archived, and a new failure is reported.
    later = replace(applied(made), jobs=(*HISTORY[1:], done("G", -120, text="SEAL")))
    assert lives_in(later) == [("A", 720, True), ("B", 960, False), ("E", 600, True)]
    narrowed = replace(later, routines=(later.routines[0].changed(failure_words="lamp"),))
    assert [life[0] for life in lives_in(narrowed)] == ["A", "E", "C", "F"]


def test_an_assets_only_routine_takes_all_its_repairs_and_says_so():
    made = replace(part([]), jobs=HISTORY, assets=(Asset("Pump", running_hours=84),))
    assert [life[1:] for life in lives_in(made)] == [
        (360, True),
        (240, True),
        (240, False),
        (240, True),
    ]
    assert "every repair on its asset" in str(run_study(made, "optimise").notes)


def test_repairs_are_not_shared_out_by_guesswork_nor_turns_taken_alone():
    one = replace(part([]), jobs=HISTORY)
    typed = one.routines[0].changed(name="S", life="Exponential", scale_hours=900)
    found = run_study(replace(one, routines=(*one.routines, typed)), "optimise")
    assert "until Failure words says which are whose: R." in str(found.notes)
    assert [each["routine"] for each in found.data["not_reviewed"]] == ["R"]
    with pytest.raises(PlanError, match="or its lives in Lifetimes"):
        run_study(replace(one, jobs=(HISTORY[0], HISTORY[4])), "optimise")


def test_typed_lifetimes_and_patched_parts_are_left_alone():
    typed = replace(part([500, 600], failure_words="seal"), jobs=HISTORY)
    assert applied(typed).lifetimes == typed.lifetimes
    with pytest.raises(PlanError, match="or its lives in Lifetimes"):
        run_study(replace(part([], policy="Minimal repair"), jobs=HISTORY), "optimise")


@pytest.mark.parametrize(
    ("words", "found"),
    [
        ("air", "A"),
        ("tooth; teeth", "CD"),
        ("tooth; teeth -check", "C"),
        ("new tooth", "C"),
        ("-repair", "ACD"),
        ("滤芯", "B"),
    ],
)
def test_how_words_pick_jobs_out(words, found):
    texts = "AIRBAG burst", "Repair 空气滤芯", "Fit new L/H tooth", "Check teeth"
    jobs = [
        done(name, -100 * n, text=text)
        for n, (name, text) in enumerate(zip("ABCD", texts, strict=True))
    ]
    made = replace(
        part([], failure_words=words), jobs=(*jobs, done("End", 50, "Preventive", routine="X"))
    )
    rows = run_study(made, "optimise").tables[-1].rows
    assert ("".join(sorted(row[1] for row in rows)), rows[0][4]) == (found, "a failure")


@pytest.mark.parametrize("study", STUDIES)
def test_a_history_without_its_turns_never_lengthens_a_routine(study):
    failures = tuple(done(f"F{n}", -1000 * n * (n + 1), text="seal") for n in range(15))
    made = replace(part([], every=1500, failure_cost=120, failure_words="seal"), jobs=failures)
    assert every_after(made, study) == 1500
    hours = range(-209_500, 0, 1500)
    turns = tuple(done(f"T{hour}", hour, "Preventive", routine="R") for hour in hours)
    assert every_after(replace(made, jobs=failures + turns), study) > 1500


def test_a_first_failure_is_not_taken_for_none_and_restarts_the_age():
    jobs = done("F", -4000, text="seal"), done("Other", 0)
    found = run_study(
        replace(part([], failure_words="seal", failure_cost=150), jobs=jobs), "optimise"
    )
    after = found.proposals[0].plan.routines[0]
    assert (after.every_hours, after.last_done, after.scale_hours) == (2000, at(-4000), None)
    assert found.tables[0].rows[0][-1] == "It has failed once, at an age that is not known."


@pytest.mark.parametrize(("later", "last"), [(8000, ("E", 8720, False)), (9000, ("E", 480, False))])
def test_an_asset_that_left_the_records_does_not_go_on_surviving(later, last):
    elsewhere = job("Z", asset="Fan", status="Done", actual_start=later)
    assert lives_in(replace(part([], failure_words="seal"), jobs=(*HISTORY, elsewhere)))[-1] == last


def test_the_open_jobs_of_a_routine_that_ends_are_named():
    made = part([], life="Exponential", scale_hours=9000)
    made = replace(made, jobs=(job("Open", routine="R"), job("Old", routine="R", status="Done")))
    assert run_study(made, "optimise").notes[1].endswith("until you cancel them: Open.")


def test_history_applied_twice_changes_nothing():
    once = run_study(plan(*HISTORY), "history", words="lamp", until=at(0)).proposals[0].plan
    assert [(x.job, x.age_hours) for x in once.lifetimes] == [("C", 960), ("F", 240)]
    assert run_study(once, "history", words="lamp", until=at(0)).proposals[0].plan == once


@pytest.mark.parametrize(
    ("kind", "routine", "counts"),
    [(None, "", True), ("Corrective", "R", True), (None, "R", False), ("Preventive", "", False)],
)
def test_a_failure_is_any_job_but_a_preventive_one_or_a_bare_turn(kind, routine, counts):
    assert is_failure(job("J", type=kind, routine=routine)) == counts
