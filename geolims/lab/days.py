"""Lists of days as a manager types them: dates or ranges, then perhaps a name. With no year, it is every year."""

import re
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from geolims.sdk.dates import parse_date

_YEARS = range(2000, 2101)
_LONGEST_RANGE = timedelta(days=92)
_DAY = r"\d{4}-\d\d-\d\d|\d{1,2}\.\d{1,2}(?:\.\d{4})?"
_SPAN = re.compile(rf"({_DAY})(?:\s*[-–—]\s*({_DAY}))?(?:[\s,;]+|$)", re.ASCII)


@lru_cache(maxsize=8)
def parse_days(text: str) -> frozenset[date]:
    days: set[date] = set()
    for number, line in enumerate(text.splitlines(), start=1):
        try:
            days |= _days_in_line(" ".join(line.split()))
        except ValueError:
            message = _(
                "Line %(number)s, “%(line)s”: write a date as 31.12.2026, a day of every year as 31.12, "
                "or a range of up to three months as 01.01–08.01."
            )
            raise ValidationError(message, params={"number": number, "line": line.strip()[:60]}) from None
    return frozenset(days)


def validate_days(text: str) -> None:
    parse_days(text)


def _days_in_line(line: str) -> set[date]:
    days: set[date] = set()
    while span := _SPAN.match(line):
        days |= _days_from(span[1], span[2] or span[1])
        line = line[span.end() :]
    if (line and not days) or re.search(_DAY, line):  # a date must never pass for part of the name
        raise ValueError(line)
    return days


def _days_from(first: str, last: str) -> set[date]:
    yearly = first.count(".") == 1
    if yearly != (last.count(".") == 1):
        raise ValueError(last)
    if not yearly:
        return _between(_date(first), _date(last))
    days: set[date] = set()
    for year in _YEARS:
        with suppress(ValueError):  # 29 February
            start, end = _date(f"{first}.{year}"), _date(f"{last}.{year}")
            days |= _between(start, end if end >= start else end.replace(year=year + 1))
    if not days:
        raise ValueError(first)
    return days


def _date(text: str) -> date:
    day = parse_date(text)
    if day.year not in _YEARS:
        raise ValueError(text)
    return day


def _between(first: date, last: date) -> set[date]:
    if not timedelta(0) <= last - first <= _LONGEST_RANGE:
        raise ValueError(last)
    return {first + timedelta(days=offset) for offset in range((last - first).days + 1)}
