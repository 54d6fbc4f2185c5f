from collections import Counter
from datetime import datetime

import pytest

from wrenchtime.core.importing.dates_back.date_patterns import clock_pattern, date_pattern
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.dates import parse_moment

MORNING = datetime(2027, 5, 3, 7, 30)  # A Monday.


@pytest.mark.parametrize(
    ("listed", "day_first", "expected"),
    [
        ("01.03.2027", True, "03.05.2027"),
        ("1.3.27", True, "3.5.27"),
        ("24.12.2026", True, "03.05.2027"),
        ("24/3/2027", True, "3/5/2027"),
        ("12/24/2026", False, "5/3/2027"),
        ("12/24/2026|01/02/2027", False, "05/03/2027"),
        ("3/3/2027", False, "5/3/2027"),
        ("3/2/2027 1:00 PM", False, "5/3/2027 7:30 AM"),
        ("03/02/2027 01:00:00 p. m.", True, "03/05/2027 07:30:00 a. m."),
        ("3/2/2027 1 PM", False, "5/3/2027 7:30 AM"),
        ("Mon 8/04/25", False, "Mon 5/03/27"),
        ("Qui 04/09/25 16:00", True, "Seg 03/05/27 07:30"),
        ("mar 02/03/27|mié 03/03/27", True, "lun 03/05/27"),
        ("20270301", None, "20270503"),
        ("2027-03-01T08:00:00.000Z", None, "2027-05-03T07:30:00.000Z"),
        ("2027-03-01 08:00:00+01:00", None, "2027-05-03 07:30:00+01:00"),
        ("01-Mar-27 08:00 A|02-Mar-27 08:00*", None, "03-May-27 07:30"),
        ("01-OKT-26|01-MRZ-27", None, "03-MAI-27"),
        ("01MAR2027", None, "03MAY2027"),
        ("March 22nd, 2027", None, "May 3rd, 2027"),
        ("Dienstag, 2. März 2027 8:00 Uhr", None, "Montag, 3. Mai 2027 7:30 Uhr"),
        ("2 avr. 2027 08h00", None, "3 mai 2027 07h30"),
        ("1er avril 2027", None, "3 mai 2027"),
        ("mar, 2 mar 2027|vie, 2 abr 2027", None, "lun, 3 may 2027"),
        ("terça-feira, 2 de março de 2027", None, "segunda-feira, 3 de maio de 2027"),
        ("2 maart 2027", None, "3 mei 2027"),
        ("2 giu 2027", None, "3 mag 2027"),
        ("soon|01.03.2027|02.03.2027|2027-03-01", True, "03.05.2027"),
    ],
)
def test_a_date_is_written_as_the_list_writes_its_own(listed, day_first, expected):
    pattern = date_pattern(Counter(listed.split("|")), day_first)
    assert pattern.write(MORNING) == expected
    read = parse_moment(expected, Reading(day_first))
    assert read == (MORNING if pattern.has_time else datetime(2027, 5, 3))


@pytest.mark.parametrize(
    ("moment", "expected"),
    [
        (datetime(2027, 4, 11, 0, 0), "Apr. 11th 2027 12:00 AM"),
        (datetime(2027, 4, 21, 12, 0), "Apr. 21st 2027 12:00 PM"),
        (datetime(2027, 5, 30, 23, 59), "May 30th 2027 11:59 PM"),
    ],
)
def test_noon_midnight_and_ordinals(moment, expected):
    assert date_pattern(Counter(["Jan. 2nd 2027 1:00 PM"]), None).write(moment) == expected


def test_dates_that_do_not_tell_day_from_month_give_no_pattern():
    assert date_pattern(Counter(["3/3/2027", "4/5/2027"]), None) is None


def test_a_language_is_called_a_guess_only_where_it_matters():
    pattern = date_pattern(Counter(["05-Apr-27"]), None)
    assert pattern.guessed_language(datetime(2027, 4, 6)) == ""
    assert pattern.guessed_language(MORNING) == "English"
    assert date_pattern(Counter(["05-Oct-26", "05-Aug-26"]), None).guessed_language(MORNING) == ""


@pytest.mark.parametrize(
    ("listed", "expected"),
    [
        ("140000", "073000"),
        ("1400", "0730"),
        ("14.00", "07.30"),
        ("14:00:00", "07:30:00"),
        ("9:00", "7:30"),
        ("2:00:00 PM", "7:30:00 AM"),
    ],
)
def test_a_time_is_written_as_the_list_writes_its_own(listed, expected):
    assert clock_pattern(Counter([listed])).write(MORNING) == expected
