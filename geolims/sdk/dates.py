"""The one parser of typed dates and times. It never guesses whether the day or the month comes first."""

import re
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from enum import Enum, auto

from .numbers import InputError
from .text import Translator

_ = Translator(__name__)

_YEARS = range(1900, 2200)
_FIRST_SHORT_YEAR = 70  # 70 is 1970, and 69 is 2069
_MONTHS = (
    "янв(?:ар[ья])?|jan(?:uary)?",
    "фев(?:р|рал[ья])?|feb(?:ruary)?",
    "мар(?:та?)?|mar(?:ch)?",
    "апр(?:ел[ья])?|apr(?:il)?",
    "ма[йя]|may",
    "июн[ья]?|june?",
    "июл[ья]?|july?",
    "авг(?:уста?)?|aug(?:ust)?",
    "сен(?:т|тябр[ья])?|sep(?:t|tember)?",
    "окт(?:ябр[ья])?|oct(?:ober)?",
    "ноя(?:б|бр[ья])?|nov(?:ember)?",
    "дек(?:абр[ья])?|dec(?:ember)?",
)
_DAY, _YEAR = r"(?P<day>[0-9]{1,2})", r"(?P<year>[0-9]{4}|[0-9]{2})"
_MONTH_NAME = r"(?P<month>[^\W\d_]{3,})\.?"
_YEAR_LAST = re.compile(rf"{_DAY}(?P<mark>[./-])(?P<month>[0-9]{{1,2}})(?P=mark){_YEAR}")
_FORMS = (
    re.compile(rf"(?P<year>[0-9]{{4}})(?P<mark>[./-])(?P<month>[0-9]{{1,2}})(?P=mark){_DAY}"),
    re.compile(r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})(?P<day>[0-9]{2})"),
    _YEAR_LAST,
    re.compile(rf"[«\"]?{_DAY}(?:st|nd|rd|th)?[»\"]?[ ./-]*{_MONTH_NAME}[ ,./-]*{_YEAR}"),
    re.compile(rf"{_MONTH_NAME} {_DAY}(?:st|nd|rd|th)?,? {_YEAR}"),
)
_WORD_FOR_YEAR = re.compile(r" ?г(?:ода)?\.?$")
_CLOCK = re.compile(
    r",?[ Tt](?P<hour>[0-9]{1,2})(?:(?::|(?<=[Tt][0-9]{2}))(?P<minute>[0-9]{2})|(?<=[Tt][0-9]{2}))"
    r"(?::?(?P<second>[0-9]{2})(?:[.,](?P<fraction>[0-9]+))?)? ?(?P<half>[AaPp][Mm])? ?"
    r"(?P<zone>[Zz]|(?P<sign>[+-])(?P<zone_hours>[0-9]{2})(?::?(?P<zone_minutes>[0-5][0-9]))?)?$"
)


class Order(Enum):
    """Which comes first in a date such as 01/02/2026. With full stops it is the day, unless the caller knows better."""

    DAY_FIRST = auto()
    MONTH_FIRST = auto()


def parse_date(typed: object, *, order: Order | None = None, short_year: bool = False) -> date:
    """Read `31.12.2025`, `2025-12-31` or `31 декабря 2025 г.`. Raises `InputError`.

    A year of two digits is refused without `short_year`: in a form it is likelier a slip than a custom.
    """
    text = _text_of(typed.date() if isinstance(typed, datetime) else typed)
    day = _date_in(text, order, short_year)
    if day is None:
        raise InputError(_("“{typed}” is not a date: write 31.12.2025 or 2025-12-31.", typed=text[:40]))
    return day


def parse_moment(typed: object, *, zone: tzinfo | None = None, order: Order | None = None) -> datetime:
    """Read a date with a time. One that names no zone is in `zone`, and is refused without it. Raises `InputError`."""
    text = _text_of(typed)
    day_text, clock = split_time(text)
    day = None if clock is None else _date_in(day_text, order, short_year=False)
    if day is None or clock is None or (clock.tzinfo is None and zone is None):
        if zone is None:
            raise InputError(_("“{typed}” is not a time with a zone, such as 2025-12-31T09:30+03:00.", typed=text[:40]))
        raise InputError(_("“{typed}” is not a date and time: write 31.12.2025 09:30.", typed=text[:40]))
    moment = datetime.combine(day, clock, clock.tzinfo or zone)
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        message = _(
            "The clocks were changed at {moment}: write this time with its zone, such as +03:00.", moment=moment
        )
        raise InputError(message)
    return moment


def split_time(text: str) -> tuple[str, time | None]:
    """Return a text without the time of day at its end, and that time. An impossible time stays in the text."""
    found = _CLOCK.search(text)
    if found is None:
        return text, None
    try:
        return text[: found.start()], _time_of(found)
    except ValueError:
        return text, None


def leading_numbers(text: str) -> tuple[int, int] | None:
    """Return the first two numbers of a date that ends in its year, from which a column's `Order` may be seen."""
    found = _YEAR_LAST.fullmatch(_WORD_FOR_YEAR.sub("", split_time(text)[0]))
    return (int(found["day"]), int(found["month"])) if found else None


def month_named(word: str) -> int | None:
    return next((number for number, names in enumerate(_MONTHS, 1) if re.fullmatch(names, word.lower())), None)


def _text_of(typed: object) -> str:
    return " ".join(str(typed).split())


def _date_in(text: str, order: Order | None, short_year: bool) -> date | None:
    bare = _WORD_FOR_YEAR.sub("", text)
    found = next(filter(None, (form.fullmatch(bare) for form in _FORMS)), None)
    if found is None or (len(found["year"]) == 2 and not short_year):
        return None
    year, day = int(found["year"]), int(found["day"])
    month = int(found["month"]) if found["month"].isdecimal() else month_named(found["month"]) or 0
    if len(found["year"]) == 2:
        year += 1900 if year >= _FIRST_SHORT_YEAR else 2000
    if found.re is _YEAR_LAST and order is Order.MONTH_FIRST:
        day, month = month, day
    elif found.re is _YEAR_LAST and order is None and found["mark"] != ".":
        raise InputError(_("In “{typed}” the day and the month could be either way round.", typed=text[:40]))
    try:
        return date(year, month, day) if year in _YEARS else None
    except ValueError:
        return None


def _time_of(found: re.Match[str]) -> time:
    hour = int(found["hour"])
    if found["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if found["half"].lower() == "pm" else 0)
    zone = None
    if found["zone"]:
        offset = timedelta(hours=int(found["zone_hours"] or 0), minutes=int(found["zone_minutes"] or 0))
        zone = timezone(-offset if found["sign"] == "-" else offset)
    microseconds = int((found["fraction"] or "")[:6].ljust(6, "0"))
    return time(hour, int(found["minute"] or 0), int(found["second"] or 0), microseconds, zone)
