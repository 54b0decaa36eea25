"""The normative cohesion, friction angle and deformation modulus."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache

from geolims.sdk import Quantity, Result, Text, Translator, on_line, read_table, units
from geolims.sdk.classification import Soil

from .conditions import outside_clayey_rows
from .journal import ClassificationJournal, TableLookup
from .lookup import LIQUIDITY, VOID_RATIO, TableQuery, between, columns_used, neighbours, report_tabulated
from .sources import SOURCES, STRENGTH, Source

_ = Translator(__name__)

STRENGTH_AND_STIFFNESS = (
    Quantity.number("cohesion_kpa", _("Cohesion"), symbol="c_n", unit=units.KPA, step="0.1"),
    Quantity.number("friction_angle_deg", _("Angle of internal friction"), symbol="φ_n", unit=units.DEGREE, step="0.1"),
    Quantity.number("modulus_mpa", _("Deformation modulus"), symbol="E", unit=units.MPA, step="0.1"),
)
_SUBJECT = Text.plain("c, φ, E")


@dataclass
class _Row:
    source: Source
    void_ratios: list[Decimal] = field(default_factory=list)
    cells: list[list[Decimal]] = field(default_factory=list)  # each in the order of `STRENGTH_AND_STIFFNESS`


@cache
def _table() -> dict[str, dict[Decimal, _Row]]:
    """Return the table's rows by soil and by highest liquidity index; a sand has one row."""
    table: dict[str, dict[Decimal, _Row]] = defaultdict(dict)
    for line in read_table(__package__, "strength.csv"):
        for soil in line["soil"].split():
            row = table[soil].setdefault(Decimal(line["liquidity_to"] or 0), _Row(SOURCES[line["source"]]))
            row.void_ratios.append(Decimal(line["void_ratio"]))
            row.cells.append([Decimal(line[quantity.key]) for quantity in STRENGTH_AND_STIFFNESS])
    return dict(table)


def report_strength(result: Result, journal: ClassificationJournal, soil: Soil, void_ratio: Decimal) -> None:
    query = TableQuery(result, _SUBJECT, STRENGTH)
    rows = _table()[str(soil.sand_kind or soil.soil_type)]
    liquidity = soil.liquidity_index or Decimal(0)
    used_liquidity = query.within(LIQUIDITY, liquidity, Decimal(0), max(rows))
    if used_liquidity is None:
        return
    highest = min(bound for bound in rows if used_liquidity <= bound)
    row = rows[highest]
    used_ratio = query.within(VOID_RATIO, void_ratio, row.void_ratios[0], row.void_ratios[-1])
    if used_ratio is None:
        return
    obstacles = [] if soil.sand_kind else list(outside_clayey_rows(journal, soil))
    for obstacle in obstacles:
        message = _("No tabulated c, φ and E are given: {reason}.", reason=obstacle.reason)
        result.note("table_conditions", message, clause=STRENGTH.clause, field=obstacle.field)
    if obstacles:
        return
    query.note_edge(VOID_RATIO, void_ratio, used_ratio)
    query.note_edge(LIQUIDITY, liquidity, used_liquidity)
    row_name = Text.join(", ", (soil.soil_type, soil.sand_kind or _liquidity_range(list(rows), highest)))
    _report_row(query, row, row_name, used_ratio, journal.table_lookup)


def _report_row(query: TableQuery, row: _Row, row_name: Text, void_ratio: Decimal, lookup: TableLookup) -> None:
    before, after = neighbours(row.void_ratios, void_ratio)
    if lookup is TableLookup.NEXT_COLUMN:
        before = after
    cell = (row_name, columns_used(row.void_ratios, before, after))
    for index, quantity in enumerate(STRENGTH_AND_STIFFNESS):
        first, second = ((row.void_ratios[column], row.cells[column][index]) for column in (before, after))
        value = second[1] if before == after else on_line(first, second, void_ratio)
        report_tabulated(query.result, quantity, value, row.source)
        query.show(quantity, () if before == after else (between(first, second, void_ratio),), row.source, cell)


def _liquidity_range(bounds: list[Decimal], highest: Decimal) -> Text:
    lower = [bound for bound in bounds if bound < highest]
    if lower:
        return Text.plain("{low} < I_L ≤ {high}", low=max(lower), high=highest)
    return Text.plain("0 ≤ I_L ≤ {high}", high=highest)
