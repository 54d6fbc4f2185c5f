"""Dates, clock times and weekdays, as people type them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from wrenchtime.core.plan.cells import AmbiguousCellError, Cell, CellError, Reading, as_text, plain

DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
EVERY_DAY = frozenset(range(7))
FIRST_YEAR, LAST_YEAR = 1950, 2200


def _numbered(lines: Iterable[str], first: int) -> dict[str, int]:
    return {word: number for number, line in enumerate(lines, first) for word in line.split()}


MONTH_NAMED = _numbered(
    (
        "jan january januar janner janv janvier ene enero janeiro januari gen gennaio",
        "feb february februar fev fevr fevrier febrero fevereiro februari febbraio",
        "mar march marz maerz mrz mars marzo marco mrt maart",
        "apr april avr avril abr abril aprile",
        "may mai mayo maio mei mag maggio",
        "jun june juni juin junio junho giu giugno",
        "jul july juli juil juillet julio julho lug luglio",
        "aug august aou aout ago agosto augustus",
        "sep sept september septembre septiembre set setembro settembre",
        "oct october okt oktober octobre octubre out outubro ott ottobre",
        "nov november novembre noviembre novembro",
        "dec december dez dezember decembre dic diciembre dezembro dicembre",
    ),
    first=1,
)
WEEKDAY_NAMED = _numbered(
    (
        "mo mon monday montag lun lundi lunes seg segunda ma maandag lunedi",
        "tu tue tues tuesday di dienstag mar mardi martes ter terca dinsdag martedi",
        "we wed wednesday mi mittwoch mer mercredi mie miercoles qua quarta wo woensdag mercoledi",
        "th thu thur thurs thursday do donnerstag jeu jeudi jue jueves "
        "qui quinta donderdag gio giovedi",
        "fr fri friday freitag ven vendredi vie viernes sex sexta vr vrijdag venerdi",
        "sa sat saturday samstag sam samedi sab sabado za zaterdag sabato",
        "su sun sunday so sonntag dim dimanche dom domingo zo zondag domenica",
    ),
    first=0,
)
_DAY_GROUPS = {"daily": range(7), "all": range(7), "weekdays": range(5), "weekend": (5, 6)}
# "A" is how P6 marks an actual date.
_FILLERS = {
    "de",
    "del",
    "of",
    "at",
    "um",
    "a",
    "t",
    "st",
    "nd",
    "rd",
    "th",
    "er",
    "uhr",
    "as",
    "feira",
}
_TIME = re.compile(
    r"(?<![\d:])(\d{1,2})(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?=\s*[ap]\.?\s?m\b))"
    r"\s*(?:([ap])\.?\s?m\b\.?)?\s*(?:z\b|utc\b|[+-]\d\d:?\d\d$)?",
    re.IGNORECASE,
)
_NO_DATE = re.compile(r"00[./]00[./]0000|0{8}|n/?[av]|nd|-+", re.IGNORECASE)
_NOT_A_DATE = "must be a date, such as 2027-03-01 or 2027-03-01 07:00"
_EXCEL_EPOCH = datetime(1899, 12, 30)


def _split_time(text: str) -> tuple[str, timedelta | None]:
    match = _TIME.search(text)
    if not match:
        return text, None
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    if half := match.group(4):
        hour = hour % 12 + 12 * (half.lower() == "p") if hour <= 12 else 99
    if (hour, minute, second) > (24, 0, 0) or minute > 59 or second > 59:
        raise CellError("has a time of day that does not exist")
    rest = f"{text[: match.start()]} {text[match.end() :]}"
    return rest, timedelta(hours=hour, minutes=minute, seconds=second)


def _real_date(year: str, month: int | str, day: str) -> date | None:
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    try:
        return date(century + int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None


def _readings(text: str) -> tuple[date | None, date | None]:
    """The date read day first and month first. They are equal where order is no question."""
    tokens = re.findall(r"\d+|[^\W\d]+", plain(text))
    numbers = [token for token in tokens if token.isdecimal()]
    words = [token for token in tokens if not token.isdecimal()]
    if any(w not in MONTH_NAMED and w not in WEEKDAY_NAMED and w not in _FILLERS for w in words):
        return None, None
    months = [MONTH_NAMED[word] for word in words if word in MONTH_NAMED]
    only = None
    if len(numbers) == 1 and len(numbers[0]) == 8:
        only = _real_date(numbers[0][:4], numbers[0][4:6], numbers[0][6:])
    elif len(numbers) == 2 and months:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        only = _real_date(year, months[-1], day)
    elif len(numbers) == 3 and len(numbers[0]) == 4:
        only = _real_date(*numbers)
    elif len(numbers) == 3:
        first, second, year = numbers
        by_day, by_month = _real_date(year, second, first), _real_date(year, first, second)
        if by_day and re.search(r"\d\. ?\d+\. ?\d", text):
            return by_day, None  # Nobody who writes dots puts the month first.
        named = [WEEKDAY_NAMED[word] for word in words if word in WEEKDAY_NAMED]
        if named and by_day and by_month and by_day.weekday() != by_month.weekday():
            return (
                by_day if by_day.weekday() == named[0] else None,
                by_month if by_month.weekday() == named[0] else None,
            )
        return by_day, by_month
    return only, only


def day_first_in(cells: Iterable[Cell]) -> bool | None:
    """Whether these cells put the day first. None if they do not tell, or disagree."""
    shown = set()
    for text in {_TIME.sub(" ", cell) for cell in cells if isinstance(cell, str)}:
        by_day, by_month = _readings(text)
        if (by_day is None) != (by_month is None):
            shown.add(by_month is None)
    return shown.pop() if len(shown) == 1 else None


def has_time_of_day(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(_TIME.search(cell) or re.fullmatch(r"\s*\d{5}[.,]0*[1-9]\d*\s*", cell))
    if isinstance(cell, datetime):
        return cell.time() != time()
    return isinstance(cell, float) and not cell.is_integer()


def parse_moment(cell: Cell, reading: Reading) -> datetime | None:
    """A wall-clock moment; None for the ways in which systems write "no date"."""
    if isinstance(cell, str):
        text = as_text(cell)
        if _NO_DATE.fullmatch(text):
            return None
        if re.fullmatch(r"\d{5}([.,]\d+)?", text):
            cell = float(text.replace(",", "."))
        else:
            cell = _parse_moment_text(text, reading)
    if isinstance(cell, int | float) and 0 < cell < 2_958_465:
        cell = _EXCEL_EPOCH + timedelta(days=cell)
    elif isinstance(cell, int | float):
        cell = _parse_moment_text(as_text(cell), reading)
    if not isinstance(cell, date):
        raise CellError(_NOT_A_DATE)
    if not FIRST_YEAR <= cell.year <= LAST_YEAR:
        raise CellError(f"must be a date between {FIRST_YEAR} and {LAST_YEAR}")
    if not isinstance(cell, datetime):
        return datetime.combine(cell, time())
    return (cell + timedelta(milliseconds=500)).replace(microsecond=0, tzinfo=None)


def _parse_moment_text(text: str, reading: Reading) -> datetime:
    rest, clock = _split_time(text)
    if reading.week_from and (weekday := WEEKDAY_NAMED.get(plain(rest))) is not None:
        named = reading.week_from + timedelta(days=(weekday - reading.week_from.weekday()) % 7)
        return datetime.combine(named, time()) + (clock or timedelta())
    by_day, by_month = _readings(rest)
    if reading.year and not (by_day or by_month):
        by_day, by_month = _readings(f"{rest} {reading.year}")
    if by_day and by_month and by_day != by_month:
        if reading.day_first is None:
            raise AmbiguousCellError(
                f"could be {by_day.day} {by_day:%B} or {by_month.day} {by_month:%B}; "
                f"write {by_day} or {by_month}"
            )
        by_day = by_day if reading.day_first else None
    day = by_day or by_month
    if day is None or day.year > LAST_YEAR:
        raise CellError(_NOT_A_DATE)
    return datetime.combine(day, time()) + (clock or timedelta())


def parse_clock(cell: Cell) -> time:
    """A time of day. 24:00 is midnight."""
    since_midnight = None
    if isinstance(cell, datetime):
        cell = cell.time()
    if isinstance(cell, time):
        since_midnight = datetime.combine(date.min, cell) - datetime.min
    elif isinstance(cell, date) and cell.year <= 1900:
        since_midnight = timedelta()
    elif isinstance(cell, timedelta):
        since_midnight = cell
    elif isinstance(cell, int | float) and 0 <= cell <= 24:
        since_midnight = timedelta(days=cell) if cell < 1 else timedelta(hours=cell)
    elif isinstance(cell, str):
        text = re.sub(r"^(\d\d?)\.?(\d\d)$", r"\1:\2", as_text(cell))
        rest, clock = _split_time(re.sub(r"^(\d\d?) ?h?$", r"\1:00", text))
        since_midnight = None if plain(rest) not in ("", "uhr") else clock
    if since_midnight is None or not timedelta() <= since_midnight <= timedelta(days=1):
        raise CellError("must be a time of day, such as 07:00")
    minutes = round(since_midnight / timedelta(minutes=1))
    return time(*divmod(minutes % 1440, 60))


def parse_weekdays(cell: Cell) -> frozenset[int]:
    days: set[int] = set()
    for part in re.split(r"[,;/+&]", as_text(cell)):
        words = [word for word in plain(part).split() if word != "to"]
        if len(words) == 1 and words[0] in _DAY_GROUPS:
            days.update(_DAY_GROUPS[words[0]])
        elif any(word not in WEEKDAY_NAMED for word in words):
            raise CellError("must be days of the week, such as Mon-Fri or Sat,Sun")
        elif len(words) == 2 and re.search(r"[-–—]|\bto\b", part):
            first, last = (WEEKDAY_NAMED[word] for word in words)
            days.update((first + n) % 7 for n in range((last - first) % 7 + 1))
        else:
            days.update(WEEKDAY_NAMED[word] for word in words)
    if not days:
        raise CellError("must be days of the week, such as Mon-Fri or Sat,Sun")
    return frozenset(days)


def show_weekdays(days: frozenset[int]) -> str:
    parts = []
    for run in re.finditer("1+", "".join(str(int(day in days)) for day in range(7))):
        names = DAY_NAMES[run.start() : run.end()]
        parts.append(f"{names[0]}-{names[-1]}" if len(names) > 2 else ",".join(names))
    return ",".join(parts)


def short_day(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def short_moment(moment: datetime) -> str:
    """A moment as it reads in a sentence: Tue 2 Mar 07:00."""
    return f"{moment:%a} {moment.day} {moment:%b %H:%M}"
