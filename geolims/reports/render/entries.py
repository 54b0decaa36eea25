"""What was typed into a journal, ready to print."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from geolims.sdk import Quantity, Text, Translator
from geolims.sdk.forms import FieldSpec, Form
from geolims.sdk.text import display

from .facts import Instrument, Subject
from .grids import Grid, Part, PrintedColumn, fit_to_page
from .thinning import grid_of_printed_rows, printed_rows

_ = Translator(__name__)

_LOADERS: dict[str, Any] = {"number": Decimal, "date": date.fromisoformat, "datetime": datetime.fromisoformat}
_SHORT_FACT_LETTERS = 20
_BLANK_ROWS = 12
_BLANK_ROWS_WHEN_WIDE = 4
_BLANK_ROWS_OF_STEPS = 60


@dataclass(frozen=True)
class Fact:
    """A labelled line of a document's header. `options` are boxes to tick on a blank journal."""

    label: str
    value: str
    options: Sequence[str] = ()
    wide: bool = False

    @property
    def short(self) -> bool:
        """Whether it fits in half a line."""
        return not self.wide and len(self.value or "    ".join(self.options)) <= _SHORT_FACT_LETTERS


def heading(spec: FieldSpec | Quantity, language: str) -> str:
    """Return a label with its symbol and unit, such as `Dry density ρ_d, g/cm³`."""
    name = f"{spec.label.render(language)} {spec.symbol}".strip()
    unit = spec.unit.render(language).replace(" ", "\u00a0") if spec.unit else ""
    return f"{name}, {unit}" if unit else name


def entered(spec: FieldSpec, cells: Mapping[str, Any]) -> Any:
    """Return the value that the calculation used: the typed one, or else the default."""
    stored = cells.get(spec.name, spec.default)
    if stored is None:
        return None
    if spec.kind == "choice":
        return spec.choices.get(stored, stored)
    try:
        return _LOADERS[spec.kind](str(stored)) if spec.kind in _LOADERS else stored
    except (ValueError, ArithmeticError):
        return stored  # printed as typed; the result's own error says what is wrong with it


def header_fact(spec: FieldSpec, inputs: Mapping[str, Any], language: str, *, blank: bool = False) -> Fact:
    """Return a header field as a printed line. A flag or a choice with no value gets boxes to tick."""
    value = entered(spec, inputs) if spec.name in inputs or not blank else None
    if value is None or (value is False and spec.name not in inputs):
        options = [_("yes"), _("no")] if spec.kind == "flag" else spec.choices.values()
        return Fact(heading(spec, language), "", [option.render(language) for option in options], wide=spec.multiline)
    return Fact(heading(spec, language), display(value, language), wide=spec.multiline)


def filled_grid(table: FieldSpec, inputs: Mapping[str, Any], language: str) -> Grid:
    """Return a journal's table as it was filled in, without the columns and rows in which nothing was typed."""
    rows = [row for row in inputs.get(table.name, []) if row]
    carried = [spec.name for spec in table.columns if spec.carry]
    printed = printed_rows(len(rows), [[row.get(name) for name in carried] for row in rows])
    columns = [
        _column(spec, [display(entered(spec, rows[index]), language) for index in printed], language)
        for spec in table.columns
        if any(spec.name in row for row in rows)
    ]
    return grid_of_printed_rows(table.name, table.label.render(language), columns, printed, len(rows), language)


def blank_grid(table: FieldSpec, inputs: Mapping[str, Any], language: str) -> Grid:
    """Return a journal's table with the rows that are already known, followed by empty rows to write in."""
    known = [row for row in inputs.get(table.name, []) if row]

    def parts(empty_rows: int) -> list[Part]:
        columns = []
        for spec in table.columns:
            cells = [display(entered(spec, row), language) if spec.name in row else "" for row in known]
            columns.append(_column(spec, cells + [""] * empty_rows, language))
        return fit_to_page(columns)

    # Readings that carry a cell from the row above come many to a step.
    stepwise = table.readings and any(spec.carry for spec in table.columns)
    if table.blank_rows:
        printed = parts(table.blank_rows - len(known))
    elif stepwise:
        printed = parts(_BLANK_ROWS_OF_STEPS)
    else:
        printed = parts(_BLANK_ROWS - len(known))
        if len(printed) > 1:
            printed = parts(_BLANK_ROWS_WHEN_WIDE - len(known))
    legend = [
        Text.join(": ", (spec.label, Text.join("; ", spec.choices.values()))).render(language) + "."
        for spec in table.columns
        if spec.choices
    ]
    return Grid(table.name, table.label.render(language), printed, legend)


def calibration_tables(form: Form) -> set[str]:
    specs = [*form.header, *(column for table in form.tables for column in table.columns)]
    return {spec.equipment.calibration_table for spec in specs if spec.equipment}


def subject_in(form: Form, inputs: Mapping[str, Any]) -> Subject:
    """Return the client's and the sample's details as the journal's own fields have them."""
    names = {field.name for field in fields(Subject)}
    records = [spec for spec in form.header if spec.source == "records" and spec.name in names & inputs.keys()]
    return Subject(**{spec.name: entered(spec, inputs) for spec in records})


def equipment_in(form: Form, inputs: Mapping[str, Any]) -> list[Instrument]:
    """Return the instruments that the journal's own fields name, each once."""
    found = list(_instruments(form.header, inputs))
    for table in form.tables:
        found += [item for row in inputs.get(table.name, []) for item in _instruments(table.columns, row)]
    return list(dict.fromkeys(found))


def uses_equipment(form: Form) -> bool:
    return bool(calibration_tables(form))


def place_of(form: Form, path: str) -> Text | None:
    """Return a field's place in words, such as `Readings, row 4` for `readings.3.dial1_mm`; None outside a table."""
    name, _dot, rest = path.partition(".")
    table, row = form.get(name), rest.partition(".")[0]
    return _("{table}, row {row}", table=table.label, row=int(row) + 1) if table and row.isdigit() else None


def _column(spec: FieldSpec, cells: Sequence[str], language: str) -> PrintedColumn:
    return PrintedColumn(heading(spec, language), cells, typed=spec.kind == "text", prose=spec.multiline)


def _instruments(specs: Sequence[FieldSpec], cells: Mapping[str, Any]) -> Iterator[Instrument]:
    for spec in specs:
        if spec.equipment is None:
            continue
        fills = spec.equipment.fills
        known = {fills[other.name]: entered(other, cells) for other in specs if other.name in fills}
        if spec.name in cells or known.get("model") or known.get("calibrated_on"):
            yield Instrument(
                name=Text.join(
                    " ", filter(None, (_EQUIPMENT.get(spec.equipment.kind, spec.label), known.get("model")))
                ),
                number=str(cells.get(spec.name, "")),
                calibrated_on=known.get("calibrated_on"),
                valid_until=known.get("valid_until"),
            )


_EQUIPMENT = {
    "oedometer": _("Oedometer"),
    "cone": _("Cone"),
    "balance": _("Balance"),
    "oven": _("Drying oven"),
    "sieves": _("Sieves"),
    "hydrometer": _("Hydrometer"),
    "tin": _("Tin"),
    "ring": _("Ring"),
    "pycnometer": _("Pycnometer"),
}
