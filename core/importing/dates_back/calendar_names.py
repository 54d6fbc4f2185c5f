"""Names of months and weekdays, in the language and the manner of those that a list has."""

from collections.abc import Collection
from typing import NamedTuple

from wrenchtime.core.plan.cells import plain

# fmt: off
_MONTHS = {
    "English": (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "jan feb mar apr may jun jul aug sept oct nov dec",
        "january february march april may june july august september october november december"),
    "German": (
        "jan feb mär apr mai jun jul aug sep okt nov dez",
        "jan feb mrz apr mai jun jul aug sep okt nov dez",
        "jan feb märz apr mai juni juli aug sept okt nov dez",
        "januar februar märz april mai juni juli august september oktober november dezember"),
    "French": (
        "janv févr mars avr mai juin juil août sept oct nov déc",
        "jan fév mar avr mai juin juil aoû sep oct nov déc",
        "janvier février mars avril mai juin juillet août septembre octobre novembre décembre"),
    "Spanish": (
        "ene feb mar abr may jun jul ago sep oct nov dic",
        "ene feb mar abr may jun jul ago sept oct nov dic",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"),
    "Portuguese": (
        "jan fev mar abr mai jun jul ago set out nov dez",
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro"),
    "Dutch": (
        "jan feb mrt apr mei jun jul aug sep okt nov dec",
        "januari februari maart april mei juni juli augustus september oktober november december"),
    "Italian": (
        "gen feb mar apr mag giu lug ago set ott nov dic",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre "
        "dicembre"),
}
_WEEKDAYS = {
    "English": (
        "mon tue wed thu fri sat sun",
        "mo tu we th fr sa su",
        "mon tues wed thurs fri sat sun",
        "monday tuesday wednesday thursday friday saturday sunday"),
    "German": (
        "mo di mi do fr sa so",
        "montag dienstag mittwoch donnerstag freitag samstag sonntag"),
    "French": (
        "lun mar mer jeu ven sam dim",
        "lundi mardi mercredi jeudi vendredi samedi dimanche"),
    "Spanish": (
        "lun mar mié jue vie sáb dom",
        "lunes martes miércoles jueves viernes sábado domingo"),
    "Portuguese": (
        "seg ter qua qui sex sáb dom",
        "segunda-feira terça-feira quarta-feira quinta-feira sexta-feira sábado domingo",
        "segunda terça quarta quinta sexta sábado domingo"),
    "Dutch": (
        "ma di wo do vr za zo",
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"),
    "Italian": (
        "lun mar mer gio ven sab dom",
        "lunedì martedì mercoledì giovedì venerdì sabato domenica"),
}
# fmt: on

Seen = Collection[tuple[int, str]]
"""Names as a list writes them, each with its number from 0."""


class Names(NamedTuple):
    language: str
    names: list[str]
    unsure: frozenset[str]
    """The names that another language, which fits the list as well, has otherwise."""


def is_month(word: str, month: int) -> bool:
    return _is_among(_MONTHS, word, month - 1)


def is_weekday(word: str) -> bool:
    return any(_is_among(_WEEKDAYS, word, number) for number in range(7))


def _is_among(table: dict[str, tuple[str, ...]], word: str, number: int) -> bool:
    lines = (line for lines in table.values() for line in lines)
    return any(plain(line.split()[number]) == plain(word) for line in lines)


def names_like(months: Seen, weekdays: Seen) -> tuple[Names, Names]:
    """All the months and weekdays, in the language that fits most of those seen."""

    def fit(language: str) -> int:
        pairs = ((_MONTHS, months), (_WEEKDAYS, weekdays))
        return sum(max(_matches(line, seen) for line in each[language]) for each, seen in pairs)

    best = max(map(fit, _MONTHS))
    languages = [language for language in _MONTHS if fit(language) == best]
    return _names(_MONTHS, months, languages), _names(_WEEKDAYS, weekdays, languages)


def _matches(line: str, seen: Seen) -> int:
    return sum(plain(line.split()[number]) == plain(word) for number, word in seen)


def _names(table: dict[str, tuple[str, ...]], seen: Seen, languages: list[str]) -> Names:
    first, *others = (_spelt_like(table[language], seen) for language in languages)
    unsure = (a for other in others for a, b in zip(first, other, strict=True) if a != b)
    return Names(languages[0], first, frozenset(unsure))


def _spelt_like(lines: tuple[str, ...], seen: Seen) -> list[str]:
    names = max(lines, key=lambda line: _matches(line, seen)).split()
    words = [word for _, word in seen]
    if any(word.endswith(".") for word in words):  # Only a name that is cut short has the dot.
        whole = lines[-1].split()
        names = [name + "." * (name != full) for name, full in zip(names, whole, strict=True)]
    if all(word.isupper() for word in words):
        names = [name.upper() for name in names]
    elif not all(word.islower() for word in words):
        names = [name.capitalize() for name in names]
    as_seen = dict(seen)
    return [as_seen.get(number, name) for number, name in enumerate(names)]
