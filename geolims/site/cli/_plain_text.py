"""Laying out a result as plain text for a terminal."""

from collections.abc import Iterator, Sequence
from textwrap import wrap

from geolims.sdk import Basis, Quantity, Result, Text, Translator
from geolims.sdk.results import Table

_ = Translator(__name__)

_HEADING_WIDTH = 16


def result_lines(result: Result, language: str) -> Iterator[str]:
    for basis in Basis:
        values = [item for item in result.values.values() if item.basis == basis and item.value is not None]
        tables = [table for table in result.tables.values() if table.basis == basis and table.rows]
        if values or tables:
            yield from ("", basis.label.render(language))
        names = [_name(item.quantity, language) for item in values]
        width = max(map(len, names), default=0)
        for name, item in zip(names, values, strict=True):
            remark = f"  ({item.remark.render(language)})" if item.remark else ""
            yield f"  {name:<{width}}  {item.quantity.show(item.value, language)}{remark}"
        for table in tables:
            yield from _table_lines(table, language)
    if result.findings or result.unverified:
        yield ""
    for finding in result.findings:
        place = "; ".join(filter(None, (finding.clause, finding.field)))
        line = Text.join(": ", (finding.level.label, finding.message)).render(language)
        yield f"{line} [{place}]" if place else line
    for table_used in result.unverified:
        caution = _(
            "Not verified against the standard: {title} ({source})", title=table_used.title, source=table_used.source
        )
        yield caution.render(language)


def aligned(rows: Sequence[Sequence[str]], *, right: bool = False) -> Iterator[str]:
    """Yield each row as a line, with the cells padded so that the columns line up."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pad = str.rjust if right else str.ljust
    for row in rows:
        yield "  ".join(map(pad, row, widths)).rstrip()


def _name(quantity: Quantity, language: str) -> str:
    name = f"{quantity.label.render(language)} {quantity.symbol}".strip()
    return f"{name}, {quantity.unit.render(language)}" if quantity.unit else name


def _table_lines(table: Table, language: str) -> Iterator[str]:
    columns = [column for column in table.columns if any(row[column.key] is not None for row in table.rows)]
    if not columns:
        return
    headings = [wrap(_name(column, language), _HEADING_WIDTH, break_long_words=False) for column in columns]
    depth = max(map(len, headings))
    bottom_aligned = [[""] * (depth - len(lines)) + lines for lines in headings]
    rows: list[Sequence[str]] = list(zip(*bottom_aligned, strict=True))
    rows += [[column.show(row[column.key], language) for column in columns] for row in table.rows]
    yield from ("", f"  {table.title.render(language)}")
    yield from (f"  {line}" for line in aligned(rows, right=True))
    if table.remark:
        yield f"  {table.remark.render(language)}"
