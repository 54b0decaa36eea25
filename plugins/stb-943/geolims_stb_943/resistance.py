"""The conventional design resistance R0."""

from collections import defaultdict
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from geolims.sdk import Quantity, Result, Text, Translator, Working, on_line, read_table, round_to, units
from geolims.sdk.classification import SandDensity, Soil

from .lookup import LIQUIDITY, VOID_RATIO, TableQuery, between, cited, columns_used, neighbours, report_tabulated
from .sources import SAND_RESISTANCE, SOURCES, Source

_ = Translator(__name__)

RESISTANCE = Quantity.number("r0_kpa", _("Conventional design resistance"), symbol="R_0", unit=units.KPA, step="1")
_SUBJECT = RESISTANCE.label
_LIQUIDITY_COLUMNS = (Decimal(0), Decimal(1))


class _SandCell(NamedTuple):
    void_ratio_from: Decimal
    void_ratio_to: Decimal
    resistance: Decimal
    source: Source


class _ClayeyRow(NamedTuple):
    void_ratio: Decimal
    resistances: tuple[Decimal, Decimal]  # at each of `_LIQUIDITY_COLUMNS`
    source: Source


@cache
def _sand_table() -> dict[tuple[str, str], list[_SandCell]]:
    table = defaultdict(list)
    for row in read_table(__package__, "sand_resistance.csv"):
        start, end, resistance = (Decimal(row[name]) for name in ("void_ratio_from", "void_ratio_to", "r0_kpa"))
        for moisture in row["moisture"].split():
            table[row["soil"], moisture].append(_SandCell(start, end, resistance, SOURCES[row["source"]]))
    return dict(table)


@cache
def _clayey_table() -> dict[str, list[_ClayeyRow]]:
    table = defaultdict(list)
    for row in read_table(__package__, "clayey_resistance.csv"):
        resistances = Decimal(row["r0_kpa_at_liquidity_0"]), Decimal(row["r0_kpa_at_liquidity_1"])
        table[row["soil"]].append(_ClayeyRow(Decimal(row["void_ratio"]), resistances, SOURCES[row["source"]]))
    return dict(table)


def report_resistance(result: Result, soil: Soil, void_ratio: Decimal) -> None:
    if soil.liquidity_index is not None:
        _report_clayey(result, soil, void_ratio, soil.liquidity_index)
    else:
        _report_sand(result, soil, void_ratio)


def _report_sand(result: Result, soil: Soil, void_ratio: Decimal) -> None:
    """Report a sand's R0 from table 3: one value for each range of the void ratio, with no interpolation."""
    query = TableQuery(result, _SUBJECT, SAND_RESISTANCE)
    cells = _sand_table().get((str(soil.sand_kind), str(soil.sand_moisture)))
    if cells is None or soil.sand_density is SandDensity.LOOSE:
        kind, field = (soil.sand_density, VOID_RATIO.field) if cells else (soil.sand_kind, "sand_kind")
        query.outside(_("the sand is {kind}", kind=kind), field)
        return
    used = query.within(VOID_RATIO, void_ratio, cells[0].void_ratio_from, cells[-1].void_ratio_to)
    if used is None:
        return
    query.note_edge(VOID_RATIO, void_ratio, used)
    cell = next(cell for cell in cells if used <= cell.void_ratio_to)
    report_tabulated(result, RESISTANCE, cell.resistance, cell.source)
    column = Text.plain("{start} ≤ e ≤ {end}", start=cell.void_ratio_from, end=cell.void_ratio_to)
    row = Text.join(", ", (soil.soil_type, soil.sand_kind, soil.sand_moisture))
    query.show(RESISTANCE, (), cell.source, (row, column))


def _report_clayey(result: Result, soil: Soil, void_ratio: Decimal, liquidity: Decimal) -> None:
    """Report a clayey soil's R0 from table 6: linear in the void ratio, then in the liquidity index."""
    rows = _clayey_table()[str(soil.soil_type)]
    query = TableQuery(result, _SUBJECT, rows[0].source)
    columns = [row.void_ratio for row in rows]
    used_ratio = query.within(VOID_RATIO, void_ratio, columns[0], columns[-1])
    used_liquidity = None if used_ratio is None else query.within(LIQUIDITY, liquidity, *_LIQUIDITY_COLUMNS)
    if used_ratio is None or used_liquidity is None:
        return
    query.note_edge(VOID_RATIO, void_ratio, used_ratio)
    query.note_edge(LIQUIDITY, liquidity, used_liquidity)
    before, after = neighbours(columns, used_ratio)
    source, cell = rows[after].source, (soil.soil_type, columns_used(columns, before, after))
    stiff, fluid = (
        _at_void_ratio(result, rows[before], rows[after], side, used_ratio, cited(source, cell)) for side in (0, 1)
    )
    report_tabulated(result, RESISTANCE, stiff + (fluid - stiff) * used_liquidity, source)
    step = Text.plain(
        "{a} + ({b} − {a}) · {liquidity}",
        a=_rounded_for_working(stiff),
        b=_rounded_for_working(fluid),
        liquidity=used_liquidity,
    )
    query.show(RESISTANCE, (step,), source, (soil.soil_type, Text.plain("I_L = {value}", value=used_liquidity)))


def _at_void_ratio(
    result: Result, before: _ClayeyRow, after: _ClayeyRow, side: int, void_ratio: Decimal, source: Text
) -> Decimal:
    first, second = ((row.void_ratio, row.resistances[side]) for row in (before, after))
    value = first[1] if first == second else on_line(first, second, void_ratio)
    steps = () if first == second else (between(first, second, void_ratio),)
    formula = Text.join(" = ", (RESISTANCE.symbol, *steps, Text.join(" ", (_rounded_for_working(value), units.KPA))))
    title = _("Resistance at a liquidity index of {value}", value=_LIQUIDITY_COLUMNS[side])
    result.working.append(Working(title, formula, source))
    return value


def _rounded_for_working(resistance: Decimal) -> Decimal:
    return round_to(resistance, "0.01").normalize()
