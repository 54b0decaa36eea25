"""Each property is the mean of its parallel determinations."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from geolims.sdk import Quantity, Result, Text, Translator, mean, slips

from . import formulas
from .journal import PhysicalJournal
from .measured import Property, measured_properties
from .parallels import Parallels, check_parallels, likely_slip
from .plausibility import check_plausibility
from .vessels import check_vessels

_ = Translator(__name__)

NON_PLASTIC = Quantity.phrase("non_plastic", _("Non-plastic"))


def calculate(journal: PhysicalJournal) -> Result:
    result = Result()
    tables = [_report(each, getattr(journal, each.table), result) for each in measured_properties(journal)]
    check_vessels(tables, result)
    _report_plasticity(journal, result)
    check_plausibility(journal, tables, result)
    return result


def _report(measured: Property, rows: Sequence[Any], result: Result) -> Parallels:
    values = [measured.determine(row, f"{measured.table}.{index}", result) for index, row in enumerate(rows)]
    parallels = Parallels(measured, rows, values)
    found = list(parallels.found.values())
    if result.report(measured.quantity, mean(found) if found else None) is not None:
        result.rely_on(formulas.FORMULAS)
        _explain_impossible_rows(parallels, result)
        check_parallels(parallels, result)
        _tabulate(measured, rows, values, result)
    return parallels


def _explain_impossible_rows(parallels: Parallels, result: Result) -> None:
    """Move the error of an impossible row to the cell whose slip explains it, and offer the value."""
    for place, finding in enumerate(result.findings):
        table, *cell = finding.field.split(".")
        is_impossible = finding.code in ("impossible_masses", "temperature_out_of_range")
        if is_impossible and table == parallels.measured.table and cell:
            result.findings[place] = slips.explained(finding, likely_slip(parallels, [int(cell[0])]))


def _tabulate(measured: Property, rows: Sequence[Any], values: Sequence[Decimal | None], result: Result) -> None:
    model = type(rows[0])
    columns = [
        model.quantity_of(name) for name in model.model_fields if any(getattr(row, name) is not None for row in rows)
    ]
    cells = [[*(getattr(row, each.key) for each in columns), value] for row, value in zip(rows, values, strict=True)]
    title = PhysicalJournal.quantity_of(measured.table).label
    result.tabulate(measured.table, title, [*columns, replace(measured.quantity, key="value")], cells)


def _report_plasticity(journal: PhysicalJournal, result: Result) -> None:
    liquid, plastic = result["liquid_limit_pct"], result["plastic_limit_pct"]
    result.report(NON_PLASTIC, False if journal.non_plastic is None and plastic is not None else journal.non_plastic)
    problem: Text | None = None
    if journal.non_plastic and journal.plastic_limit:
        problem = _("The soil is marked non-plastic, yet it has weighings for the plastic limit.")
    elif liquid is not None and plastic is not None and plastic >= liquid:
        problem = _("The plastic limit, {wp} %, is not below the liquid limit, {wl} %.", wp=plastic, wl=liquid)
    if problem:
        result.error("limits_contradict", problem, field="plastic_limit")
    for table, limit in (("liquid_limit", liquid), ("plastic_limit", plastic)):
        if limit == 0:
            result.error("impossible_masses", _("A plasticity limit cannot be zero."), field=table)
