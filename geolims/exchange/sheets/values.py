"""One cell as a number, an interval or a date."""

import re
from datetime import date, timedelta
from decimal import Decimal

from geolims.sdk import InputError, parse_number
from geolims.sdk.dates import Order, month_named, parse_date, split_time

from .grid import Cell
from .messages import _

_BLANK = re.compile(
    r"[-‐-―−_.*xх\s]*|н[/.] ?[до]\.?|нет(?: данных)?|не опр\w*\.?|n/?a|n\.?[/.]?[dt]\.?|not tested|null|none|nan", re.I
)
_NUMERIC = re.compile(r"[-+−<>~#']?\s*[.,]?\d[\d\s.,;/%…÷eE+‐-―-]*[мm]?\*?")
NON_PLASTIC = re.compile(r"n[./]?p\.?|н[./]?п\.?|не ?пласт\w*\.?|non.?plastic", re.I)
DITTO = re.compile(r"[-–— ]*(?:[\"«»“”„〃]+|//|''|то же|тоже|ditto)[-–— ]*", re.I)
THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_INTERVAL = re.compile(r"(?:от |from )?([\d.,]+) ?(?:[-‐-―−÷…]+|\.\.\.?|до|to) ?([\d.,]+)", re.I)
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９．，", "0123456789.,")
_EXCEL_EPOCH = date(1899, 12, 30)


def is_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(text))


def is_numeric(cell: Cell) -> bool:
    return bool(_NUMERIC.fullmatch(cell.strip())) if isinstance(cell, str) else True


def readings_of(text: str) -> list[Decimal]:
    """Return the numbers in a cell, usually one. `3;3;3,5` and `4 4 3.5` are three, `1 950` is one."""
    text = text.translate(_WIDE_DIGITS).lstrip("'").removesuffix("%").strip()
    if re.fullmatch(r"\d{4}-\d\d-\d\d.*", text) or day_and_month(text):
        raise InputError(_("“{typed}” is a date: the spreadsheet changed what was typed. Retype it.", typed=text))
    try:
        return [parse_number(text)]
    except InputError as error:
        pieces = [piece for piece in re.split(r"[;/\s]+", text) if piece]
        try:
            return [parse_number(piece.rstrip(",")) for piece in pieces or [text]]
        except InputError:
            raise error from None


def interval_of(text: str) -> list[Decimal]:
    """Read a cell as one depth, or as the top and the base of an interval."""
    text = re.sub(r" ?[мm]\.?$", "", text)
    if found := _INTERVAL.fullmatch(text):
        return [parse_number(found[1]), parse_number(found[2])]
    depths = readings_of(text)
    return depths if len(depths) == 1 else [parse_number(text)]


def day_and_month(cell: Cell) -> tuple[int, int] | None:
    """Return the day and month of a date, or of `01.окт` and `1-Oct`, as Excel saves one in a CSV; else None."""
    if isinstance(cell, date):
        return cell.day, cell.month
    found = re.fullmatch(r"(\d{1,2})[.-]([^\W\d]{3})", str(cell))
    month = month_named(found[2]) if found else None
    return (int(found[1]), month) if found and month else None


def date_of(text: str, order: Order) -> date:
    """Read a date as sheets have them: perhaps with a time, a year of two digits, or as Excel's count of days."""
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):
        return _EXCEL_EPOCH + timedelta(days=int(text[:5]))
    return parse_date(split_time(text)[0], order=order, short_year=True)
