"""The words of a Repeat in seven languages, each as a letter for its sort and a value."""

import re
import unicodedata
from typing import Any, NamedTuple

from wrenchtime.core.plan.cells import CellError
from wrenchtime.core.plan.dates import MONTH_NAMED, WEEKDAY_NAMED
from wrenchtime.core.plan.quantities import METER_UNITS, UNIT_HOURS


class Token(NamedTuple):
    sort: str
    """Number, Ordinal, Last or another ordinal that can only be a day, Day (the word), another
    Unit, Frequency, Weekday, Group of weekdays, Month, Every, X for times, Since, - for a range."""
    value: Any = None


NOT_A_REPEAT = "must be a repeat, such as 3M, 2 weeks, Mon-Fri, first Monday or 1 Apr, 1 Oct"
_USE_EVERY = "goes by hours or by a meter; a Repeat goes by days, so put this in Every"

_WORDS = {
    Token("D", ("day", 1)): "d dy day days tag tage tagen tg jour jours jr jrs dia dias dag dagen "
    "gg giorno giorni",
    Token("U", ("week", 1)): "w wk wks week weeks woche wochen wch sem semaine semaines semana "
    "semanas weken settimana settimane",
    Token("U", ("week", 2)): "fortnight fortnights",
    Token("U", ("month", 1)): "m mos mth mths mons month months monat monate monaten monats mois "
    "mes meses maand maanden mnd mese mesi",
    Token("U", ("month", 3)): "q qtr quarter quarters quartal quartale quartals trimestre "
    "trimestres trimestri kwartaal",
    Token("U", ("month", 6)): "halbjahr semestre semestres semestri halfjaar",
    Token("U", ("month", 12)): "y yr yrs year years jahr jahre jahren jahres jhr ans annee annees "
    "ano anos jaar jaren anno anni",
    Token("F", ("day", 1)): "daily everyday taglich taeglich tagig taegig quotidien quotidienne "
    "journalier diario diaria diariamente dagelijks daags giornaliero giornaliera quotidiano",
    Token("F", ("week", 1)): "weekly wkly wochentlich woechentlich wochig hebdomadaire hebdo "
    "semanal semanalmente wekelijks settimanale",
    Token("F", ("week", 2)): "fortnightly zweiwochentlich vierzehntagig tweewekelijks",
    Token("F", ("month", 1)): "monthly mthly monatlich mensuel mensuelle mensual mensualmente "
    "mensal mensalmente maandelijks mensile",
    Token("F", ("month", 2)): "zweimonatlich bimestriel bimestrielle bimestral bimestrale "
    "tweemaandelijks",
    Token("F", ("month", 3)): "quarterly qtrly vierteljahrlich vierteljaehrlich quartalsweise "
    "trimestriel trimestrielle trimestral trimestrale driemaandelijks",
    Token("F", ("month", 4)): "cuatrimestral quadrimestral quadrimestrale",
    Token("F", ("month", 6)): "semiannual semiannually halbjahrlich halbjaehrlich semestriel "
    "semestrielle semestral semestrale halfjaarlijks",
    Token("F", ("month", 12)): "annual annually yearly jahrlich jaehrlich annuel annuelle anual "
    "anualmente jaarlijks annuale",
    Token("F", ("month", 24)): "biennial zweijahrlich biennal bienal biennale tweejaarlijks",
    Token("F", ("month", 36)): "triennial dreijahrlich triennal trienal triennale driejaarlijks",
    Token("G", (0, 1, 2, 3, 4)): "weekday weekdays wochentags werkdag werkdagen doordeweeks",
    Token("G", (5, 6)): "weekend weekends wochenende",
    Token("O", 1): "first erste erster ersten premier premiere primer primero primeiro primeira "
    "eerste primo prima",
    Token("O", 2): "second zweite zweiter zweiten deuxieme segundo tweede secondo seconda",
    Token("O", 3): "third dritte dritter dritten troisieme tercer tercero terceiro terceira derde "
    "terzo terza",
    Token("O", 4): "fourth vierte vierter vierten quatrieme cuarto quarto vierde",
    Token("O", 5): "fifth",
    Token("L", -1): "last letzte letzter letzten dernier derniere ultimo ultima laatste",
    Token("E"): "every each per alle jede jeden jeder jedes pro chaque tous toutes par cada todos "
    "todas todo toda por elke elk iedere ieder ogni tutti",
    Token("X"): "x times mal fois vez veces vezes keer volta volte",
    Token("S"): "from von vom ab desde vanaf dal",
    Token("-"): "to through thru till until bis au al hasta ate tot",
    Token("N", 1): "one un une una uma um een",
    Token("N", 2): "two zwei deux dos dois duas twee due",
    Token("N", 3): "three drei trois tres drie tre",
    Token("N", 4): "four vier quatre cuatro quatro quattro",
    Token("N", 5): "five funf cinq cinco vijf cinque",
    Token("N", 6): "six sechs seis zes sei",
    Token("N", 12): "twelve zwolf douze doce doze twaalf dodici",
}
_TOKENS = {word: Token("W", day) for word, day in WEEKDAY_NAMED.items()}
_TOKENS |= {f"{word}s": token for word, token in _TOKENS.items() if len(word) > 4}
_TOKENS |= {word: Token("M", month) for word, month in MONTH_NAMED.items()}
_TOKENS |= {word: token for token, words in _WORDS.items() for word in words.split()}

_ARTICLES = "the|on|am|le|el|il|op de"
_OF = "of|du|de|des|del|van|im"
_FILLERS = re.compile(rf"{_ARTICLES}|{_OF}|[,-]|in|by|a|les|la|los|las|os|as|op|om|em|no|na|i|da")
_DAY_OF = re.compile(rf"in\b|((day|tag|jour|dia|dag|giorno) )?({_OF}|in the|in each|in every)\b")
_SHORT_DAYS = "lun|mer|mie|jeu|jue|gio|ven|vie|sam|sab|dim|dom"
# Each rewrites a phrase in words that stand alone.
_PHRASES = (
    (r"(\d) ?[ºª°]|(\d)(?:st|nd|rd|th|er|re|ere|eme|e|ste|de|o)\b|(\d)\.(?!\d)", r"\1\2\3th "),
    (r"\b(?:half|semi)[ -]?(?:year(?:ly)?|annual(?:ly)?)\b", "semiannual"),
    (r"\b(?:every other|(?:every )?alternate) (?=mon(?!th)|tue|wed|thu|fri|sat|sun)", "2 weeks "),
    (r"\b(?:every other|(?:every )?alternate)\b", "every 2 "),
    (r"\b(?:once|einmal)\b", "1 x"),
    (r"\b(?:twice|zweimal)\b", "2 x"),
    (r"\b(?:month[ -]end|monatsende)\b", "last day"),
    (r"\b(?:end of|ende|fin de|fin du|fim de|fim do|eind|fine)\b(?! sema| sett)", "last day "),
    (r"\b(?:jours? ouvres?|dias? ute?i[ls]|entre semana|en semaine)\b", "weekdays"),
    (r"[ -]feiras?\b", ""),
    (r"\bt/m\b|\btot en met\b", "-"),
    (r"\b(?:and|und|et|y(?= \w)(?<=[^\d] y)|e|en)\b|(?<=\d) y (?=\d)|[;/&+]", " , "),
    # Words with two meanings, told by their neighbours.
    (r"\bsegunda (?=segunda|terca|quarta|quinta|sexta)", "second "),
    (r"\b(?:do|di) (?=mes|ogni|cada)|(?:(?<=[a-z]{4} )|(?<=\d ))di (?=[a-z]{5})", "of "),
    (rf"\b({_SHORT_DAYS})(\W+| a | au )mar\b|\bmar(?=\W+(?:{_SHORT_DAYS})\b)", r"\1\2tue"),
    (r"(?<=\d)[ -]?(?:mo|mon)\b", " months"),
    (r"(?<![a-z])(?:a|an)$", " year"),
    (r"\bal?(?= (?:cada|mes|ano|anno|dia|giorno))|\ball['’]|\balla\b", " "),
)
_TWO_MEANINGS = {
    r"bi[ -]?(weekly|semanal|settimanale|hebdo\w*)": "twice a week or every two weeks; "
    "write Mon, Thu or 2W",
    r"bi[ -]?(monthly|mensu\w+|mensal|mensile)": "twice a month or every two months; "
    "write 1st, 15th or 2M",
    r"bi[ -]?(s?ann?u\w+|yearly)": "twice a year or every two years; write 6M or 2Y",
    r"quin[cz]enal|quindicinale|semi[ -]?monthly": "twice a month or every two weeks; "
    "write 1st, 15th or 2W",
    r"summer|winter|spring|autumn|fall|season\w*|sommer|fruhling|fruhjahr|herbst|ete|hiver|"
    r"printemps|automne|verano|invierno|primavera|otono|verao|inverno|outono|zomer|lente|herfst|"
    r"estate|autunno": "other months in each place; name them, as in weekly Apr-Oct",
    r"(work(ing)?|business) ?days?|werktag\w*|arbeitstag\w*|ouvrables?|laborables?|feriali|"
    r"lavorativ\w+": "five days a week or more; write Mon-Fri, Mon-Sat or first weekday",
    r"\d+ ?j": "days or years; write D or Y",
    r"\d+ ?t": "days or quarters; write D or Q",
    r"\d+ ?s": "weeks or half-years; write W or M",
    r"\d+[.,]\d{3}": "a thousand times as much; write it with no mark",
}
_BY_THE_HOUR = re.compile(r"hourly|shifts?|shiftly|stundlich|schicht|turno|poste|ploeg")


def tokens_of(text: str) -> list[Token]:
    """Raises CellError for a word that is unknown, or has two meanings."""
    letters = unicodedata.normalize("NFKD", re.sub("[ºª]", "°", text.casefold()))
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    text = " ".join(re.sub(r"[‐-―−]", "-", text).replace("(s)", "s").split())
    for pattern, plainer in _PHRASES:
        text = re.sub(pattern, plainer, text)
    words = re.findall(r"\d+th|\d*\.\d+|\d+(?:,\d+)?|[^\W\d_]+|[^\s.():]", text)
    if any(_counts_hours_or_use(word) for word in words):
        raise CellError(_USE_EVERY)
    for pattern, meanings in _TWO_MEANINGS.items():
        if re.search(rf"\b(?:{pattern})\b", text):
            raise CellError(f"could mean {meanings}")
    tokens: list[Token] = []
    for place, word in enumerate(words):
        before, after = " ".join(words[:place]), " ".join(words[place + 1 :])
        if word[-1].isdecimal():
            tokens.append(_number(word, before, after))
        elif word[0].isdecimal():
            tokens.append(Token("O", float(word.removesuffix("th"))))
        elif word in ("-", "a") and _joins(tokens, after):
            tokens.append(Token("-"))
        elif word in _TOKENS:
            tokens.append(_TOKENS[word])
        elif not _FILLERS.fullmatch(word):
            raise CellError(NOT_A_REPEAT)
        # Every 15th of the month is not every 15th month.
        if tokens and tokens[-1].sort == "O" and _DAY_OF.match(after):
            tokens[-1] = tokens[-1]._replace(sort="L")
    return tokens


def _counts_hours_or_use(word: str) -> bool:
    is_short = UNIT_HOURS.get(word, 24) <= 1 and word not in _TOKENS
    return is_short or word in METER_UNITS or bool(_BY_THE_HOUR.fullmatch(word))


def _sort_of_first(words: str) -> str:
    return _TOKENS.get(words.partition(" ")[0], Token("?")).sort


def _number(word: str, before: str, after: str) -> Token:
    """In "le 15" and "15 du mois" it is a day of the month."""
    is_day = re.search(rf"\b({_ARTICLES})$", before) or re.match(rf"({_OF})\b", after)
    is_counted = _sort_of_first(after) in "DUFX"
    return Token("O" if is_day and not is_counted else "N", float(word.replace(",", ".")))


def _joins(tokens: list[Token], after: str) -> bool:
    """Whether a dash makes a range. That of 6-monthly, 1-Apr or weekly - Mon does not."""
    last = tokens[-1].sort if tokens else "-"
    return last in "WM-" or (last in "NOL" and _sort_of_first(after) not in "DUFM")
