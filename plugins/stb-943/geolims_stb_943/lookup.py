"""Finding a value in the plugin's tables, and saying how it was found."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from geolims.sdk import Basis, Point, Quantity, Result, Text, Translator, Working

from .sources import Source

_ = Translator(__name__)


class Index(NamedTuple):
    """What a table is entered with: its name in a finding, and the field that the finding points to."""

    name: Text
    field: str


VOID_RATIO = Index(_("the void ratio"), "density_g_cm3")
LIQUIDITY = Index(_("the liquidity index"), "water_content_pct")


def report_tabulated(result: Result, quantity: Quantity, raw: Decimal, source: Source) -> Decimal:
    if source.unverified:
        result.rely_on(source.unverified)
    return result.report(quantity, raw, basis=Basis.TABULATED, remark=source.title)


def neighbours(columns: Sequence[Decimal], void_ratio: Decimal) -> tuple[int, int]:
    """Return the columns on both sides of a void ratio that is within the table; one twice where it is met exactly."""
    after = next(index for index, column in enumerate(columns) if column >= void_ratio)
    return (after if columns[after] == void_ratio else after - 1), after


def between(first: Point, second: Point, x: Decimal) -> Text:
    """Write out a linear interpolation with its numbers put in."""
    template = "{y0} + ({y1} − {y0}) · ({x} − {x0}) / ({x1} − {x0})"
    return Text.plain(template, x=x, x0=first[0], y0=first[1], x1=second[0], y1=second[1])


@dataclass(frozen=True)
class TableQuery:
    """One query of a table. `subject` names its values in notes."""

    result: Result
    subject: Text
    source: Source

    def within(self, index: Index, value: Decimal, first: Decimal, last: Decimal) -> Decimal | None:
        """Return the number to enter the table with: its edge for a better soil, and None beyond its weak end."""
        if value > last:
            reason = _("{index} {value} is above its last value, {limit}", index=index.name, value=value, limit=last)
            self.outside(reason, index.field)
            return None
        return max(value, first)

    def note_edge(self, index: Index, value: Decimal, used: Decimal) -> None:
        if used != value:
            message = _(
                "{subject}: {index} {value} is below the table's first value, so {limit} is used (the safe side).",
                subject=self.subject,
                index=index.name,
                value=value,
                limit=used,
            )
            self.result.note("table_edge_used", message, clause=self.source.clause, field=index.field)

    def outside(self, reason: Text, field: str) -> None:
        message = _(
            "{subject}: the table gives no value: {reason}. {table}.",
            subject=self.subject,
            reason=reason,
            table=self.source.title,
        )
        self.result.note("outside_table", message, clause=self.source.clause, field=field)

    def show(self, quantity: Quantity, steps: Sequence[object], source: Source, cell: Sequence[object]) -> None:
        """Add a line of working that ends in the reported value."""
        answer = Text.join("" if quantity.key.endswith("_deg") else " ", (self.result[quantity.key], quantity.unit))
        formula = Text.join(" = ", (quantity.symbol, *steps, answer))
        self.result.working.append(Working(quantity.label, formula, cited(source, cell)))


def cited(source: Source, cell: Sequence[object]) -> Text:
    return Text.join(": ", (source.title, Text.join("; ", cell)))


def columns_used(columns: Sequence[Decimal], before: int, after: int) -> Text:
    if before == after:
        return Text.plain("e = {e}", e=columns[after])
    return _("e = {first} and {second}", first=columns[before], second=columns[after])
