from dataclasses import replace
from datetime import date, time
from xml.etree import ElementTree

import pytest
from plans import DAYS, LATES, at, job, person, plan

from wrenchtime.core import Crew, Period, PlanError, Setup, schedule, write_plan
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.records import LagHours, Purpose, Status
from wrenchtime.core.plan.rotas import Rotas
from wrenchtime.core.reports.hand_out_choice import HandOutChoice
from wrenchtime.core.reports.ms_project.project_export import ProjectExport
from wrenchtime.core.reports.report_contents import columns_to_report
from wrenchtime.core.reports.selection import Selection

JOB, HELD_BY, SPANS, RELEASE = "188743731", "188743734", "188743752", "188743945"
CREWS = [Crew("Fitter", "Days", 2), Crew("Welder", "Lates", 1)]
# As in Microsoft's schema, with the two that Project 2010 put after a task's Name.
ORDER = {
    "Project": """SaveVersion Title Subject ScheduleFromStart StartDate FinishDate CalendarUID
        DefaultStartTime DefaultFinishTime MinutesPerDay MinutesPerWeek DaysPerMonth DefaultTaskType
        DurationFormat HonorConstraints NewTasksEffortDriven SplitsInProgressTasks StatusDate
        ProjectExternallyEdited ExtendedAttributes Calendars Tasks Resources Assignments""",
    "Task": """UID ID Name Active Manual Type IsNull OutlineNumber OutlineLevel Priority Start
        Finish Duration DurationFormat Work Stop Resume EffortDriven Estimated Milestone Summary
        PercentComplete PercentWorkComplete ActualStart ActualFinish ActualDuration ActualWork
        RemainingDuration RemainingWork ConstraintType CalendarUID ConstraintDate Deadline
        IgnoreResourceCalendar Notes PredecessorLink ExtendedAttribute""",
    "Resource": "UID ID Name Type IsNull Group MaxUnits CalendarUID Notes",
    "Assignment": """UID TaskUID ResourceUID PercentWorkComplete ActualFinish ActualStart ActualWork
        Finish RemainingWork Start Stop Resume Units Work""",
}


class Exported:
    def __init__(self, made, **choice):
        export = ProjectExport(Selection(columns_to_report(made), HandOutChoice(**choice)))
        self.notes = export.notes
        self.root = ElementTree.fromstring(export.content().replace(b"xmlns=", b"was=", 1))
        self.rows = self.root.findall("Tasks/Task")
        self.tasks = {name: row for row in self.rows if (name := field(row, JOB))}
        for tag, order in ORDER.items():
            for element in self.root.iter(tag):
                places = [order.split().index(child.tag) for child in element]
                assert places == sorted(places)

    def of(self, name, tags):
        return texts(self.tasks[name], tags)

    def held(self, name):
        return (*self.of(name, "ConstraintType ConstraintDate"), field(self.tasks[name], HELD_BY))

    def links(self, name):
        names = {row.findtext("UID"): each for each, row in self.tasks.items()}
        return [
            (names[link.findtext("PredecessorUID")], *texts(link, "Type LinkLag LagFormat"))
            for link in self.tasks[name].findall("PredecessorLink")
        ]

    def calendar(self, name):
        return self.root.find(f"Calendars/Calendar[UID='{self.of(name, 'CalendarUID')[0]}']")

    def outline(self):
        return [texts(row, "ID OutlineLevel Name") for row in self.rows]


def texts(element, tags):
    return tuple(map(element.findtext, tags.split()))


def field(row, key):
    return row.findtext(f"ExtendedAttribute[FieldID='{key}']/Value")


def when(hours):
    return at(hours).isoformat()


def pieces(day):
    return [
        f"{a[:5]}-{b[:5]}"
        for t in day.iter("WorkingTime")
        for a, b in [texts(t, "FromTime ToTime")]
    ]


def week(*jobs, booked, **more):
    return plan(*jobs, booked=booked, **{"hours": 336, "crews": CREWS} | more)


def test_a_job_over_two_days_with_its_crew():
    made = Exported(
        week(job("A", 10, "Fitter 2", priority=1, due=90, deadline=99), booked={"A": 7})
    )
    assert made.of("A", "Start Finish Duration Work Deadline Priority") == (
        *(when(7), when(33), "PT10H0M0S", "PT20H0M0S", when(99), "900"),
    )
    assert made.of("A", "Type IgnoreResourceCalendar Milestone") == ("1", "1", "0")
    assert texts(made.root.find("Assignments/Assignment"), "ResourceUID Units Work") == (
        "1",
        "2",
        "PT20H0M0S",
    )
    resources = [texts(each, "Name MaxUnits") for each in made.root.iter("Resource")]
    assert (resources, made.root.find("StatusDate")) == ([("Fitter", "2"), ("Welder", "1")], None)


def test_only_what_links_do_not_explain_is_held():
    jobs = (
        job("first", 8),
        job("next", 2, after="first"),
        job("levelled", 2, after="first", release=20),
        job("released", release=40),
        job("pinned", pinned_start=80),
        job("lagged", after="first FS+10wh", release=20),
    )
    booked = {"first": 7, "next": 31, "levelled": 33, "released": 55, "pinned": 80, "lagged": 57}
    made = Exported(week(*jobs, booked=booked))
    assert [made.held(name) for name in booked] == [
        ("0", None, None),
        ("0", None, None),
        ("4", when(33), "Schedule"),
        ("4", when(55), "Release"),
        ("2", when(80), "Pinned start"),
        ("4", when(20), "Release"),
    ]
    assert field(made.tasks["levelled"], RELEASE) == when(20)


def test_links_of_every_kind_with_both_kinds_of_lag():
    after = "A FS+2wh; B SS+3; C FF-1.5wh; D SF"
    made = Exported(
        week(*map(job, "ABCD"), job("E", after=after), booked=dict.fromkeys("ABCD", 7) | {"E": 31})
    )
    assert made.links("E") == [
        ("A", "1", "1200", "5"),
        ("B", "3", "1800", "6"),
        ("C", "0", "-900", "5"),
        ("D", "2", "0", "5"),
    ]
    assert made.notes == []


def test_of_two_links_to_one_job_the_tighter_stays():
    made = Exported(week(job("A", 6), job("B", 2, after="A SS; A FF"), booked={"A": 7, "B": 11}))
    assert (made.links("B"), len(made.notes)) == ([("A", "0", "0", "5")], 1)


def test_a_lag_on_other_hours_is_cut_to_keep_the_date():
    # Six of the fitter's hours pass from 08:00 to 14:00, and none of the welder's before 15:00.
    jobs = job("A"), job("B", 1, "Welder 1", "A FS+6wh")
    made = Exported(
        week(*jobs, booked={"A": 7, "B": 15}, settings={"lags_follow": LagHours.JOB_BEFORE})
    )
    assert made.links("B") == [("A", "1", "0", "5")]
    assert made.notes == ["Lags shortened, or MS Project would move the job: B."]


def test_a_milestone_stays_in_closed_time():
    jobs = job("A", 8), job("M", 0, "", "A FS+3", timetable="Days"), job("N", 0, "", "A FS+8wh")
    made = Exported(week(*jobs, booked={"A": 7, "M": 18, "N": 39}))
    assert made.of("M", "Start Finish Milestone") == (when(18), when(18), "1")
    assert [made.calendar(name).findtext("Name") for name in "MN"] == ["Round the clock", "Days"]


def test_nights_are_cut_at_midnight_and_a_holiday_is_an_exception():
    nights = Period("Nights", frozenset(range(5)), time(22), time(6))
    holiday = Period("Days", first_day=date(2027, 4, 6), last_day=date(2027, 4, 7), open=False)
    jobs = job("A", 8, "", timetable="Nights"), job("B")
    made = Exported(
        week(*jobs, booked={"A": 22, "B": 7}, timetables=(DAYS, LATES, nights, holiday))
    )
    assert list(map(pieces, made.calendar("A").iter("WeekDay"))) == [
        [],
        ["22:00-00:00"],
        *[["00:00-06:00", "22:00-00:00"]] * 4,
        ["00:00-06:00"],
    ]
    closed = ("2027-04-06T00:00:00", "2027-04-07T23:59:00", "0")
    for path in ("Exceptions/Exception", "WeekDays/WeekDay[DayType='0']"):
        found = made.calendar("B").findall(path)
        assert [texts(e, "TimePeriod/FromDate TimePeriod/ToDate DayWorking") for e in found] == [
            closed
        ]


def test_a_rota_is_open_on_its_own_days():
    pattern = Rotas().parse("2 on, 4 off", Reading())
    rota = Period("Rota", start=time(6), end=time(18), first_day=date(2027, 3, 1), pattern=pattern)
    made = Exported(
        week(job("A", 30, "", timetable="Rota"), booked={"A": 6}, timetables=(DAYS, LATES, rota))
    )
    calendar = made.calendar("A")

    def hours_on(day):
        for each in calendar.iter("Exception"):
            first, last = texts(each, "TimePeriod/FromDate TimePeriod/ToDate")
            if first <= when(24 * day) <= last:
                return pieces(each)
        return pieces(calendar.find(f"WeekDays/WeekDay[DayType='{(day + 1) % 7 + 1}']"))

    assert [day for day in range(20) if hours_on(day) == ["06:00-18:00"]] == [
        0,
        1,
        6,
        7,
        12,
        13,
        18,
        19,
    ]
    assert any(pieces(day) for day in calendar.findall("WeekDays/WeekDay")[:7])


def test_a_day_has_at_most_five_pieces():
    rows = [Period("Odd", start=time(hour), end=time(hour + 1)) for hour in (0, 3, 5, 9, 12, 15)]
    made = Exported(
        week(job("A", 3, "", timetable="Odd"), booked={"A": 0}, timetables=(DAYS, LATES, *rows))
    )
    assert pieces(made.calendar("A").find("WeekDays/WeekDay"))[:2] == ["00:00-01:00", "03:00-06:00"]
    assert (made.of("A", "Finish Duration"), len(made.notes)) == ((when(6), "PT4H0M0S"), 1)


def test_progress():
    jobs = (
        job("old", status=Status.DONE, actual_start=-900, actual_end=-899),
        job("done", 2, status=Status.DONE, actual_start=7, actual_end=10),
        job("going", 10, actual_start=11),
        job("paused", 6, actual_start=13, remaining_hours=2),
    )
    booked = week(*jobs, booked={"going": 33, "paused": 55}, settings={"now": at(33)})
    made = Exported(booked)
    tags = "ActualStart ActualFinish ActualDuration RemainingDuration PercentComplete"
    assert made.of("done", tags) == (when(7), when(10), "PT3H0M0S", "PT0H0M0S", "100")
    assert made.of("going", tags) == (when(11), None, "PT6H0M0S", "PT4H0M0S", "60")
    assert made.of("paused", "Stop Resume Finish") == (when(33), when(55), when(57))
    assert (made.held("going")[0], made.held("paused")) == ("0", ("6", when(57), "Schedule"))
    assert (made.root.findtext("StatusDate"), "old" in made.tasks) == (when(33), False)
    whole = Exported(booked.with_settings(purpose=Purpose.SHUTDOWN))
    assert whole.root.findtext("StartDate") == whole.of("old", "Start")[0] == when(-900)


def test_overheads_set_ups_and_jobs_left_out():
    jobs = (
        job("A", 2, setup="Scaffold"),
        job("boss", 99, after="A SS", is_overhead=True),
        job("held", status=Status.WAITING),
    )
    setups = [Setup("Scaffold", duration_hours=1, take_down_hours=1)]
    timed = plan(*jobs, setups=setups, settings={"setups_take_time": True})
    made = Exported(schedule(timed, method="priority").plan)
    assert [row[1] for row in made.outline()] == ["1", "1", "1", "2", "2", "1", "2"]
    assert (made.links("A")[0][0], made.links("Set-up 1.1 down")[0][0]) == ("Set-up 1.1 up", "A")
    assert (made.links("boss"), field(made.tasks["boss"], SPANS)) == ([], "1")
    assert made.of("boss", "Work") == ("PT0H0M0S",)
    assert made.of("held", "Active Notes") == ("0", "Not scheduled: its status is Waiting.")


def outline_of(**own):
    jobs = [job(name, extra=extra) for name, extra in own.items()]
    return Exported(week(*jobs, booked=dict.fromkeys(own, 7))).outline()


def test_the_outline_goes_by_wbs_or_else_by_order():
    assert [row[1:] for row in outline_of(A={"Order": "7"}, B={}, C={"Order": "7"})] == [
        *(("1", "7"), ("2", "A"), ("2", "C"), ("1", "B")),
    ]
    levels = {"WBS": "1.1", "WBS 1": "Boiler", "WBS 2": "Drum"}
    assert [row[1:] for row in outline_of(A=levels, B={"WBS 1": "Boiler"})] == [
        *(("1", "Boiler"), ("2", "Drum"), ("3", "A"), ("2", "B")),
    ]
    coded = {"WBS Name": "Drum", "WBS Code": "P.2"}
    assert [row[2] for row in outline_of(A=coded, B=coded)] == ["P", "P.2 Drum", "A", "B"]
    assert [row[2] for row in outline_of(A={"WBS": "1.1"}, B={"WBS": "1.2"})] == ["1", "A", "B"]


def test_numbered_jobs_keep_their_ids_where_the_rows_allow():
    under = {"WBS 1": "Boiler"}
    assert outline_of(**{"2": under, "4": under}) == [
        *(("1", "1", "Boiler"), ("2", "2", "2"), ("3", None, None), ("4", "2", "4")),
    ]
    for names in (("1", "2"), ("5", "3"), ("2", "400000")):
        assert [row[0] for row in outline_of(**dict.fromkeys(names, under))] == ["1", "2", "3"]


def test_unique_ids_are_kept_and_never_repeat():
    jobs = [
        job(name, extra={"Unique ID": uid}) for name, uid in zip("ABC", (40, 7, 7), strict=True)
    ]
    made = Exported(week(*jobs, booked=dict.fromkeys("ABC", 7)))
    assert [made.of(name, "UID")[0] for name in "ABC"] == ["40", "41", "42"]


def test_text_stays_text():
    text = "</Name><b>&amp; bell\x07\nmore\ufffe" + "x" * 300
    crews = [Crew("E[1]", size=1), Crew("E(1)", size=1)]
    made = Exported(plan(job("A&<", 1, "E[1] 1", description=text), crews=crews, booked={"A&<": 0}))
    name, notes = made.of("A&<", "Name Notes")
    assert (name[:29], len(name)) == ("</Name><b>&amp; bell␇ more\ufffdxx", 255)
    assert notes == text.replace("\x07", "␇").replace("\ufffe", "\ufffd")
    assert [each.findtext("Name") for each in made.root.iter("Resource")] == ["E(1)", "E(1) #2"]


def test_filters_leave_jobs_out_and_the_rest_in_place():
    done = job("D", 1, "Welder 1", status=Status.DONE, actual_start=15, actual_end=16)
    jobs = job("A", 1, "Welder 1"), job("B", after="A"), done
    whole = week(*jobs, booked={"A": 16, "B": 31})
    for choice in ({"crews": ("Fitter",)}, {"days": (date(2027, 3, 2),)}):
        made = Exported(whole, **choice)
        assert (list(made.tasks), made.held("B")) == (["B"], ("4", when(31), "Schedule"))
    with pytest.raises(PlanError, match="no scheduled work"):
        Exported(whole, days=(date(2027, 3, 4),))
    named = replace(whole, jobs=jobs[:2], crews=CREWS[:1], people=(person("Ann", "Welder"),))
    assert list(Exported(schedule(named, method="priority").plan, people=("Ann",)).tasks) == ["A"]


def test_the_command(run, tmp_path):
    source, out = tmp_path / "plan.xlsx", tmp_path / "out.XML"
    write_plan(week(job("A"), job("B"), booked={"A": 7}), source)
    code, said, _ = run("report", source, "-o", out)
    assert (code, said["notes"]) == (0, ["Not scheduled, and so inactive tasks: B."])
    assert ElementTree.parse(out).getroot().tag == "{http://schemas.microsoft.com/project}Project"
    assert run("report", source, "-o", out, "--sheets", "day")[0] == 2


def test_hours_are_those_of_the_schedules_own_steps():
    # On a grid from 06:30, only 07:30 to 14:30 lies wholly in the shift.
    made = Exported(week(job("A"), booked={"A": 7.5}, settings={"start": at(6.5)}))
    assert pieces(made.calendar("A").find("WeekDays/WeekDay[DayType='2']")) == ["07:30-14:30"]


def test_neither_a_finish_nor_past_work_is_trusted_to_place_a_start():
    done = job("D", status=Status.DONE, actual_start=-58, actual_end=-57)
    jobs = done, job("A", after="D"), job("M", 0, "", "A FF"), job("B", after="A FF+2wh")
    made = Exported(week(*jobs, booked={"A": 7, "M": 8, "B": 9}))
    assert [made.held(name)[0] for name in "AMB"] == ["4", "4", "4"]
    assert made.links("A") == [("D", "1", "0", "5")]


def test_a_pin_holds_its_date_with_its_lag_whole():
    made = Exported(week(job("A"), job("B", after="A FS+5wh", pinned_start=9), booked={"A": 7}))
    assert (made.links("B"), made.notes) == ([("A", "1", "3000", "5")], [])


def test_work_pinned_where_nobody_could_do_it_goes_by_the_clock():
    once = Period("Once", first_day=date(2027, 3, 1), last_day=date(2027, 3, 1))
    pinned = job("A", 3, "", timetable="Once", pinned_start=50)
    made = Exported(week(pinned, booked={}, timetables=(DAYS, LATES, once)))
    assert made.of("A", "Finish Duration") == (when(53), "PT3H0M0S")


def test_work_that_is_nearly_done_is_not_finished():
    going = job("A", 300, "", actual_start=0, remaining_hours=1)
    made = Exported(week(going, booked={"A": 299}, settings={"now": at(299)}))
    assert made.of("A", "PercentComplete ActualFinish") == ("99", None)


def test_a_resource_has_its_crews_hours():
    root = Exported(week(job("A"), booked={"A": 7})).root
    calendars = {each.findtext("UID"): each for each in root.iter("Calendar")}
    own = [calendars[each.findtext("CalendarUID")] for each in root.iter("Resource")]
    bases = [calendars[each.findtext("BaseCalendarUID")] for each in own]
    assert [pieces(base)[0] for base in bases] == ["07:00-15:00", "15:00-23:00"]
