"""A small week with one of each awkward job, and ways to read what is printed of it."""

from datetime import time

import pypdf
from plans import DAYS, job, plan

from wrenchtime.core import Asset, Crew, Period

NIGHTS = Period("Nights", frozenset(range(5)), time(22), time(6))


def awkward_week():
    """Fitters and the welder work Mon-Fri 07:00-15:00, and the oiler 22:00-06:00."""
    return plan(
        job("long", 10, "Fitter 2", asset="P1", stops_asset=True, priority=3, description="Strip"),
        job("both", 2, "Fitter 1; Welder 1", asset="P1", stops_asset=True, priority=1),
        job("night", 3, "Oiler 1", priority=2, description="Grease"),
        job("dawn", 1, "Oiler 1", priority=2),
        job("cure", 4, "", priority=2),
        job("gate", 0, "", priority=2),
        job("over", 5, priority=2, asset="Fan", stops_asset=True),
        job("left", 1, "Welder 1", priority=1),
        hours=168,
        crews=[Crew("Fitter", "Days", 3), Crew("Welder", "Days", 1), Crew("Oiler", "Nights", 1)],
        timetables=[DAYS, NIGHTS],
        assets=[Asset("P1", "Days", description="Feed pump", location="Cellar")],
        # Mon 07:00, Tue 09:00, Tue 23:00, Wed 04:00, Wed 08:00, End, and Fri 13:00.
        booked={"long": 7, "both": 33, "night": 47, "dawn": 52, "cure": 56, "gate": 168}
        | {"over": 109},
        settings={"carry_over": True},
    )


def busy_week(count, name="J{:03}".format, **fields):
    """One job starts in each hour of Mon-Fri 07:00-15:00, in turn. Every tenth takes 2 hours."""
    jobs = [job(name(n), 1 + (n % 10 == 0), **fields) for n in range(count)]
    booked = {each.name: 24 * (n % 5) + 7 + n // 5 % 7 for n, each in enumerate(jobs)}
    return plan(*jobs, hours=168, crews=[Crew("Fitter", "Days", 99)], booked=booked)


def pdf_pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]
