"""What a calculation gives. A result carries its own labels and units, so it can be shown without its plugin."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from .figures import Figure
from .findings import Finding, Level
from .quantities import Cell, Quantity
from .text import Choice, Text, Translator

_ = Translator(__name__)

T = TypeVar("T")


class Basis(Choice):
    MEASURED = "measured", _("Test results")
    TABULATED = "tabulated", _("Tabulated values, not measured")
    INDICATIVE = "indicative", _("Indicative values, not measured")


@dataclass(frozen=True)
class Value:
    quantity: Quantity
    value: Any  # a reported `Cell`
    basis: Basis = Basis.MEASURED
    remark: Text | None = None  # what the value holds for, or the table that it comes from


@dataclass(frozen=True)
class Table:
    key: str
    title: Text
    columns: Sequence[Quantity]
    rows: Sequence[Mapping[str, Any]]  # reported `Cell`s by column key
    basis: Basis = Basis.MEASURED
    remark: Text | None = None
    in_protocol: bool = True  # False for bench aids and workings that only the journal shows


@dataclass(frozen=True)
class Working:
    """One line of a calculation that a reader can repeat by hand. An underscore starts a subscript."""

    title: Text
    formula: Text  # with the numbers put in, and the answer
    source: Text | None = None  # the clause, or the table and cell


@dataclass(frozen=True)
class Unverified:
    """A table or rule that could not be checked against its standard. Reports say so until the lab has checked it."""

    key: str
    title: Text
    source: Text


@dataclass
class Result:
    values: dict[str, Value] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    working: list[Working] = field(default_factory=list)
    unverified: list[Unverified] = field(default_factory=list)

    def report(self, quantity: Quantity, raw: T, *, basis: Basis = Basis.MEASURED, remark: Text | None = None) -> T:
        """Add a value, rounding it. Returns the reported value: name classes and enter tables with that."""
        reported = quantity.reported(raw)
        self.values[quantity.key] = Value(quantity, reported, basis, remark)
        return reported

    def tabulate(
        self,
        key: str,
        title: Text,
        columns: Sequence[Quantity],
        rows: Iterable[Sequence[Cell | int]],
        *,
        basis: Basis = Basis.MEASURED,
        remark: Text | None = None,
        in_protocol: bool = True,
    ) -> None:
        """Add a table from unrounded rows, each with its cells in the order of `columns`."""
        reported = [
            {column.key: column.reported(cell) for column, cell in zip(columns, row, strict=True)} for row in rows
        ]
        self.tables[key] = Table(key, title, columns, reported, basis, remark, in_protocol)

    def error(self, code: str, message: Text, *, clause: str = "", field: str = "") -> None:
        self.findings.append(Finding(Level.ERROR, code, message, clause, field))

    def warn(self, code: str, message: Text, *, clause: str = "", field: str = "") -> None:
        self.findings.append(Finding(Level.WARNING, code, message, clause, field))

    def note(self, code: str, message: Text, *, clause: str = "", field: str = "") -> None:
        self.findings.append(Finding(Level.NOTE, code, message, clause, field))

    def rely_on(self, unverified: Unverified) -> None:
        if all(known.key != unverified.key for known in self.unverified):
            self.unverified.append(unverified)

    def __getitem__(self, key: str) -> Any:
        """Return a reported value by its key; None when there is none."""
        if key in self.values:
            return self.values[key].value
        if hasattr(self, key):  # a Django template tries `result["findings"]` before `result.findings`
            raise KeyError(key)
        return None

    def codes(self, level: Level | None = None) -> set[str]:
        return {finding.code for finding in self.findings if level in (None, finding.level)}

    @property
    def has_errors(self) -> bool:
        return bool(self.codes(Level.ERROR))

    def dump(self) -> dict[str, Any]:
        """Return the stored form: JSON with every text in every language."""
        return _adapter().dump_python(self._with_cells(Quantity.dump), mode="json", exclude_defaults=True)

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "Result":
        return _adapter().validate_python(stored)._with_cells(Quantity.load)

    def summary(self, language: str) -> dict[str, Any]:
        """Return `values`, `tables` and `findings` as programs read them: classes as codes, numbers as JSON numbers."""

        def plain(_quantity: Quantity, cell: Cell) -> object:
            if isinstance(cell, Decimal):
                return _json_number(cell)
            return cell.render(language) if isinstance(cell, Text) else cell

        converted = self._with_cells(plain)
        return {
            "values": {key: value.value for key, value in converted.values.items()},
            "tables": {key: table.rows for key, table in converted.tables.items()},
            "findings": [
                {
                    **vars(finding),
                    "level": finding.level.value,
                    "message": finding.message.render(language),
                    "likely": _json_number(finding.likely),
                }
                for finding in self.findings
            ],
        }

    def _with_cells(self, convert: Any) -> "Result":
        def converted(table: Table) -> Table:
            rows = [{column.key: convert(column, row[column.key]) for column in table.columns} for row in table.rows]
            return replace(table, rows=rows)

        values = {key: replace(item, value=convert(item.quantity, item.value)) for key, item in self.values.items()}
        return replace(self, values=values, tables={key: converted(table) for key, table in self.tables.items()})


@cache
def _adapter() -> TypeAdapter[Result]:
    return TypeAdapter(Result)


def _json_number(number: Decimal | None) -> int | float | None:
    if number is None:
        return None
    return int(number) if number == number.to_integral_value() else float(number)
