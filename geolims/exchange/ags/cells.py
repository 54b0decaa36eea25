"""A row's cells in the standard's units, and as numbers and dates."""

import re
from contextlib import suppress
from datetime import date
from decimal import Context, Decimal

from geolims.exchange.records import Level, Place, Problem
from geolims.sdk import InputError, Text, Translator, parse_number, settle
from geolims.sdk.ags import Definition
from geolims.sdk.conversion import UNITS, units_like
from geolims.sdk.dates import parse_date, split_time

from .dictionary import NUMERIC_KEYS, carried_in, headings_of
from .syntax import Group, Row

_ = Translator(__name__)

ASSUMED = "#"
_USED = {"LLPL_LL", "LLPL_PL", "LDEN_MC", "LDEN_DDEN", "GRAT_PERP", "SAMP_BASE"}
_USED |= {"LOCA_GL", "LOCA_NATE", "LOCA_NATN"}
_DENSEST_G_CM3 = 6
_HEAVIEST_KN_M3 = 60


def number_in(cell: str) -> Decimal | None:
    try:
        return parse_number(cell.removeprefix(ASSUMED)) if cell else None
    except InputError:
        return None


def number_of(row: Row, heading: str, problems: list[Problem]) -> Decimal | None:
    number = number_in(row[heading])
    if number is None and row[heading] not in ("", "-"):
        message = _("“{typed}” is not a number that can be used, and is left out.", typed=row[heading][:40])
        problems.append(Problem("error", message, row.place(heading)))
    return number


def date_in(cell: str) -> date | None:
    with suppress(InputError):
        return parse_date(split_time(cell)[0])
    return None


def date_of(row: Row, heading: str, problems: list[Problem]) -> date | None:
    day = date_in(row[heading])
    if day is None and row[heading]:
        message = _("“{typed}” is not a date written yyyy-mm-dd, and is left out.", typed=row[heading][:40])
        problems.append(Problem("error", message, row.place(heading)))
    return day


def standardise(group: Group, problems: list[Problem]) -> None:
    """Rewrite the rows so that those of any two files can share a column.

    A cell in a unit that we cannot convert takes that unit into its text, where nothing can mistake it for ours.
    """
    for name in group.headings:
        heading = headings_of(group.name).get(name)
        rows = [row for row in group.rows if name in row.cells]
        if heading and heading.kind == "N" and rows:
            _standardise_column(group, name, heading, rows, problems)
        elif rows and not heading and (name == "FILE_FSET" or not re.fullmatch(f"{group.name}_[A-Z0-9]{{1,4}}", name)):
            problems.append(Problem("note", _("This heading is not kept."), Place(group.name, group.line, name)))
            for row in rows:
                del row.cells[name]


def _standardise_column(group: Group, name: str, heading: Definition, rows: list[Row], problems: list[Problem]) -> None:
    def report(level: Level, message: Text) -> None:
        problems.append(Problem(level, message, Place(group.name, group.unit_line or group.line, name)))

    numbers = [(row, number) for row in rows if (number := number_in(row[name])) is not None]
    unit = group.units.get(name, "").strip("-")
    if not unit and heading.unit:
        is_weight = heading.unit == "Mg/m3" and all(_DENSEST_G_CM3 < each < _HEAVIEST_KN_M3 for _row, each in numbers)
        unit = "kN/m3" if is_weight and numbers else heading.unit
        if name in {*_USED, *NUMERIC_KEYS, *carried_in(group.name)} or unit != heading.unit:
            report("warning", _("No unit is given: the values are read as {unit}.", unit=unit))
    divisor = _divisor(unit, heading.unit)
    if divisor is None and name in NUMERIC_KEYS:
        raise InputError(_("{heading} is in {unit}, which is not read.", heading=name, unit=unit))
    if divisor not in (None, 1):
        report("note", _("Converted from {unit} to {ours}: ÷ {by}.", unit=unit, ours=heading.unit, by=divisor))
    for row, number in numbers:
        mark = ASSUMED if row[name].startswith(ASSUMED) else ""
        if divisor is None:
            row.cells[name] += f" {unit}"
        elif divisor != 1:
            digits = max(len(number.as_tuple().digits) + 1, 4)
            row.cells[name] = f"{mark}{Context(prec=digits).divide(number, divisor):f}"
        else:
            row.cells[name] = f"{mark}{number:f}"


def _divisor(given: str, standard: str) -> Decimal | None:
    """Return how many of the file's unit make one of the standard's; None if they do not convert."""
    if not standard or given.lower().replace(" ", "") == standard.lower():
        return Decimal(1)
    own = next((unit for unit in UNITS.values() if unit.ags == standard), None)
    found = next((unit for unit in units_like(own) if unit.is_spelt(given)), None) if own else None
    if own is None or found is None:
        return None
    return Decimal(f"{settle(own.per(found)).normalize():f}")  # 1000, as 1E+3 would add a digit to each quotient


def cell_of(value: object) -> str:
    if value is None:
        return ""
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
