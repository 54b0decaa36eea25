"""A first reading of a logger's headings, which the user then corrects. What is in doubt is left unset."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import zip_longest
from typing import Any

from geolims.exchange.sheets.grid import Grid
from geolims.sdk.cells import fold, is_blank
from geolims.sdk.forms import FieldSpec

from .content import cell_at, is_empty
from .conversions import units_for
from .values import heading_of, is_moment

HEADING_WITHIN = 100
_NAME_AND_UNIT = re.compile(r"(.+?)\s*(?:[(\[]([^()\[\]]+)[)\]]|,\s*([^,]+))")
_LAST_WORD = re.compile(r"(.+)[\s_/]+(\S+)")
_VALUE = re.compile(r"[-+−]?[.,]?\d[\d\s.,:/+TZeE-]*(?:[AP]M)?")
_DAY = re.compile(r"\d{1,4}[./-]\d{1,2}[./-]\d{1,4}")
_DATED_TIME = re.compile(r"\d[\sT_,]+\d{1,2}:\d\d")
_STAMP_HEADING = re.compile(r"time.?stamp|date.{0,5}time|дата.{0,5}время|метка времени", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AP]M)?")


@dataclass(frozen=True)
class Source:
    """Where a journal's column comes from: a column of the file in some unit, or one value for every row."""

    column: int | None = None
    unit: str = ""
    constant: str = ""


@dataclass(frozen=True)
class Layout:
    """Where the readings are in a logger's file.

    Rows and columns count from 0. `clock` has the time of day, where `timestamp` has only the date.
    """

    heading_row: int
    first_row: int
    last_row: int | None = None
    sources: dict[str, Source] = field(default_factory=dict)
    timestamp: int | None = None
    clock: int | None = None
    date_order: str = ""
    start: datetime | None = None


def guess_layout(grid: Grid, table: FieldSpec, heading_row: int | None = None) -> Layout:
    top = _heading_row(grid, table) if heading_row is None else heading_row
    first = _first_row(grid, top)
    sample = next((row for row in grid.rows[first:] if not is_empty(row)), [])
    timestamp, clock = _time_columns(sample)
    titles = ["" if index in (timestamp, clock) else each for index, each in enumerate(titles_of(grid, top))]
    found = {spec.name: _matches(spec, titles) for spec in table.columns}
    claimed = [source.column for sources in found.values() for source in sources]
    sure = {name: each[0] for name, each in found.items() if len(each) == 1 and claimed.count(each[0].column) == 1}
    if timestamp is None:
        timestamp = _unreadable_time_column(sample, titles, claimed)
    return Layout(top, first, sources=sure, timestamp=timestamp, clock=clock)


def titles_of(grid: Grid, top: int) -> list[str]:
    """Return the title of each column. A row of units under the headings is joined to them."""
    width = max(map(len, grid.rows[top : top + HEADING_WITHIN]), default=0)
    rows = grid.rows[top : _first_row(grid, top)] if top >= 0 else []
    parts = list(zip_longest(*rows, [None] * width))
    return [", ".join(str(cell).strip() for cell in cells if not is_blank(cell)) for cells in parts]


def match_count(grid: Grid, table: FieldSpec) -> int:
    return len(guess_layout(grid, table).sources)


def _has_values(row: Sequence[Any]) -> bool:
    return any(not is_blank(cell) and (not isinstance(cell, str) or _VALUE.fullmatch(cell.strip())) for cell in row)


def _first_row(grid: Grid, top: int) -> int:
    below = grid.rows[top + 1] if 0 <= top < len(grid.rows) - 1 else []
    return top + (2 if not is_empty(below) and not _has_values(below) else 1)


def _heading_row(grid: Grid, table: FieldSpec) -> int:
    """Return the index of the row of headings, or -1 if the file has none.

    Of the rows with no values in them, it is the one that names most columns; else the widest.
    """

    def score(index: int) -> tuple[int, int]:
        titles = [str(cell).strip() for cell in grid.rows[index] if not is_blank(cell)]
        return sum(bool(_matches(spec, titles)) for spec in table.columns), len(titles)

    rows = enumerate(grid.rows[:HEADING_WITHIN])
    return max((index for index, row in rows if not is_empty(row) and not _has_values(row)), key=score, default=-1)


def _time_columns(row: Sequence[Any]) -> tuple[int | None, int | None]:
    def only(columns: list[int]) -> int | None:
        return columns[0] if len(columns) == 1 else None

    texts = [str(cell_at(row, index)).strip() for index in range(len(row))]
    if moments := [index for index, cell in enumerate(row) if is_moment(cell)]:
        return only(moments), None
    day = only([index for index, cell in enumerate(row) if isinstance(cell, date) or _DAY.fullmatch(texts[index])])
    clock = only([index for index, text in enumerate(texts) if _TIME_OF_DAY.fullmatch(text)])
    return (day, clock) if day is not None and clock is not None else (None, None)


def _unreadable_time_column(row: Sequence[Any], titles: Sequence[str], claimed: Sequence[int | None]) -> int | None:
    """Find a column that looks like a timestamp and cannot be read as one.

    It is then chosen, and so refused with its cause. Left out, it would give every reading the time of the upload.
    """
    for index, (cell, title) in enumerate(zip_longest(row, titles, fillvalue="")):
        text = "" if is_blank(cell) else str(cell).strip()
        is_day = isinstance(cell, date) or _DAY.fullmatch(text)
        is_dated = _DATED_TIME.search(text) or _STAMP_HEADING.search(title)
        if is_dated and not is_day and not is_moment(cell) and index not in claimed:
            return index
    return None


def _matches(spec: FieldSpec, titles: Sequence[str]) -> list[Source]:
    units = ((column, _stated_unit(spec, title)) for column, title in enumerate(titles) if title)
    return [Source(column, unit) for column, unit in units if unit is not None]


def _stated_unit(spec: FieldSpec, title: str) -> str | None:
    """Return the code of the unit that a heading states for this column.

    None when the heading is not this column's; empty when it is, but names no unit that is known.
    """
    units = units_for(spec)
    stem, _mark, suffix = spec.name.rpartition("_")
    key_has_unit = bool(units) and (units[0].is_spelt(suffix) or suffix == "pct")
    if _comparable(title) in map(_comparable, heading_of(spec).dump().values()):
        return units[0].code if units else ""
    if key_has_unit and fold(title) == spec.name:
        return units[0].code
    names = {
        _comparable(name) for name in (spec.name, *spec.label.dump().values(), stem if key_has_unit else spec.name)
    }
    if _comparable(title) in names or title == spec.symbol:
        return ""
    for pattern in (_NAME_AND_UNIT, _LAST_WORD):
        if found := pattern.fullmatch(title):
            name, stated = found[1].strip(), found[found.lastindex or 0]
            unit = next((unit.code for unit in units if unit.is_spelt(stated)), "")
            if _comparable(name) in names and (unit or pattern is _NAME_AND_UNIT):
                return unit
            if unit and spec.symbol and _comparable(name) == _comparable(spec.symbol):
                return unit
    return None


def _comparable(text: str) -> str:
    return re.sub(r"[\s_№#]", "", fold(text))
