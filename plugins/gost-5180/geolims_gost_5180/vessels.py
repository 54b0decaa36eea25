"""Checks on the numbers of tins, rings and pycnometers."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from geolims.sdk import Result, Text, Translator

from .journal import PhysicalJournal
from .parallels import Parallels

_ = Translator(__name__)

_SAME_TARE_G = Decimal("0.1")


def check_vessels(tables: Sequence[Parallels], result: Result) -> None:
    for parallels in tables:
        _check_pasted_rows(parallels, result)
        _check_weightless_tins(parallels, result)
    _check_reuse(tables, result)


def _check_pasted_rows(parallels: Parallels, result: Result) -> None:
    """Warn of a row that is entered twice: pasted twice, it would pass for a perfect parallel."""
    vessel, seen = parallels.measured.vessel, set()
    for index, row in enumerate(parallels.rows):
        if getattr(row, vessel) and tuple(row) in seen:
            message = _("No. {number} is entered twice with the same masses.", number=getattr(row, vessel))
            result.warn("repeated_row", message, field=parallels.path(index, vessel))
        seen.add(tuple(row))


def _check_weightless_tins(parallels: Parallels, result: Result) -> None:
    """Warn if every tin has a number and a tare of 0. The parallels then agree, and are all too dry."""
    rows = {index: parallels.rows[index] for index in parallels.found}
    if parallels.measured.vessel == "tin" and all(row.tin and row.tin_g == 0 for row in rows.values()):
        for index, row in rows.items():
            message = _("Tin No. {number} weighs 0 g empty, so its mass is counted as dry soil.", number=row.tin)
            result.warn("implausible", message, field=parallels.path(index, "tin_g"))


def _check_reuse(tables: Sequence[Parallels], result: Result) -> None:
    """Report a tin or ring that stands in two finished rows."""
    latest: dict[tuple[str, str], tuple[str, Any]] = {}
    for parallels in tables:
        table, vessel = parallels.measured.table, parallels.measured.vessel
        for index in parallels.found:
            row = parallels.rows[index]
            number = getattr(row, vessel)
            if not number or vessel == "pycnometer":
                continue
            if (vessel, number) in latest:
                _report_reuse(parallels, index, *latest[vessel, number], result)
            latest[vessel, number] = table, row


def _report_reuse(parallels: Parallels, index: int, other_table: str, other_row: Any, result: Result) -> None:
    """Parallels are made together. Another table may be of another day, so that is a note unless the tares differ."""
    measured, row = parallels.measured, parallels.rows[index]
    number, field = getattr(row, measured.vessel), parallels.path(index, measured.vessel)
    own_title = PhysicalJournal.quantity_of(measured.table).label  # a protocol prints the message without its cell
    if other_table == measured.table:
        if row != other_row:  # that is `repeated_row`
            message = _("No. {number} stands in two parallel determinations. Check the number.", number=number)
            result.warn("vessel_repeated", Text.join(": ", (own_title, message)), field=field)
        return
    title = PhysicalJournal.quantity_of(other_table).label
    also = Text.join(": ", (own_title, _("No. {number} also stands in “{table}”.", number=number, table=title)))
    here, there = getattr(row, measured.tare), getattr(other_row, measured.tare)
    if abs(here - there) > _SAME_TARE_G:
        tares = _("Empty, it weighs {here} g here and {there} g there.", here=here, there=there)
        result.warn("vessel_repeated", Text.join(" ", (also, tares)), field=field)
    else:
        advice = _("Check the number if both were dried at the same time.")
        result.note("vessel_repeated", Text.join(" ", (also, advice)), field=field)
