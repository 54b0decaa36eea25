"""From what was typed to a method's journal, with every problem placed at its field."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from .cells import dump_cell, is_blank, parse_cell
from .findings import Finding, Level
from .forms import FieldSpec, Form
from .journals import Row, form_of, row_model
from .numbers import InputError
from .stored_rows import StoredRow
from .text import Text, Translator

_ = Translator(__name__)

INVALID = "invalid_input"
INCOMPLETE = "incomplete_row"

J = TypeVar("J", bound=Row)
# By table, row for row: the parsed row where it is known to have no fault of its own, else None.
SoundRows = Mapping[str, Sequence[Row | None]]


def clean_cells(specs: Sequence[FieldSpec], typed: object, path: str = "") -> tuple[dict[str, Any], list[Finding]]:
    """Return a header or a row as stored JSON without its blanks, and an error for each cell that cannot be read.

    Tables are cleaned row by row and keep their length, so a finding's path points at what was typed.
    """
    return _clean_cells(specs, typed, path, {})


def _clean_cells(
    specs: Sequence[FieldSpec], typed: object, path: str, sound: SoundRows
) -> tuple[dict[str, Any], list[Finding]]:
    if not isinstance(typed, Mapping):
        return {}, [_invalid(path.rstrip("."), _("Named fields are expected here."))]
    by_name = {spec.name: spec for spec in specs}
    cleaned: dict[str, Any] = {}
    problems: list[Finding] = []
    for name, value in typed.items():
        spec = by_name.get(name)
        if spec is None:
            problems.append(_invalid(f"{path}{name}", _("The journal has no field “{name}”.", name=str(name)[:60])))
        elif is_blank(value):
            continue
        elif spec.kind != "table":
            try:
                cleaned[name] = dump_cell(parse_cell(spec, value))
            except InputError as error:
                problems.append(_invalid(f"{path}{name}", Text.join(": ", (spec.label, error.message))))
        elif isinstance(value, list):
            cleaned[name] = rows = list(value)
            for index, known in enumerate(sound.get(name) or [None] * len(rows)):
                if known is None:
                    rows[index], found = clean_cells(spec.columns, rows[index], f"{path}{name}.{index}.")
                    problems += found
        else:
            problems.append(_invalid(f"{path}{name}", _("A list of rows is expected here.")))
    return cleaned, problems


@dataclass
class Parsed(Generic[J]):
    """A parsed journal, with the findings about what was typed.

    `journal` is None when a cell cannot be read: a default in its place would give a wrong result.
    Blank and incomplete rows are left out of `journal`; `typed_rows` has the typed position of each row that is in.
    """

    journal: J | None
    findings: list[Finding]
    typed_rows: dict[str, list[int]] = field(default_factory=dict)

    def placed(self, finding: Finding) -> Finding:
        """Return a finding about `journal`, pointed at the row as it was typed."""
        name, _dot, rest = finding.field.partition(".")
        row, dot, column = rest.partition(".")
        positions = self.typed_rows.get(name, [])
        if not row.isdigit() or int(row) >= len(positions):
            return finding
        return replace(finding, field=f"{name}.{positions[int(row)]}{dot}{column}")


def parse_journal(model: type[J], typed: object) -> Parsed[J]:
    form = form_of(model)
    sound = _sound_rows(model, typed)
    cleaned, findings = _clean_cells(form.fields, typed, "", sound)
    findings = findings or _dangling_references(form, cleaned)
    if findings:
        return Parsed(None, findings)
    parsed: Parsed[J] = Parsed(None, findings)
    for spec in form.tables:
        rows = cleaned.get(spec.name, [])
        known = sound.get(spec.name) or [None] * len(rows)
        parsed.typed_rows[spec.name] = kept = [
            index
            for index, row in enumerate(rows)
            if known[index] is not None or (row and _is_complete(spec, index, row, findings))
        ]
        cleaned[spec.name] = [rows[index] if known[index] is None else known[index] for index in kept]
    try:
        parsed.journal = model.model_validate(cleaned)
    except ValidationError as failure:
        for error in failure.errors():
            cause = error.get("ctx", {}).get("error")
            message = cause.message if isinstance(cause, InputError) else Text.plain(error["msg"])
            findings.append(parsed.placed(_invalid(".".join(map(str, error["loc"])), message)))
    return parsed


def _sound_rows(model: type[Row], typed: object) -> SoundRows:
    if not isinstance(typed, Mapping):
        return {}
    sound = {}
    for name, kind in _tables_parsed_by_row(model).items():
        rows = typed.get(name)
        if isinstance(rows, list):
            sound[name] = [_sound_row(kind, row) for row in rows]
    return sound


def _sound_row(kind: type[Row], row: object) -> Row | None:
    """Return the parsed form of a stored row that has no fault; None for any other row."""
    if type(row) is not StoredRow:
        return None
    return row.parsed.get(kind) or _parse_alone(kind, row)


@cache
def _tables_parsed_by_row(model: type[Row]) -> dict[str, type[Row]]:
    """Return the row models of the tables whose rows can be parsed one by one.

    These are the tables of readings, unless the journal has validators of its own, which may expect raw cells.
    """
    declared = model.__pydantic_decorators__
    if declared.model_validators or declared.field_validators or declared.root_validators or declared.validators:
        return {}
    names = [table.name for table in form_of(model).tables if table.readings]
    return {name: row_model(model, name) for name in names if len(model.model_fields[name].metadata) == 1}


def _parse_alone(kind: type[Row], row: StoredRow) -> Row | None:
    """Parse a stored row, and remember the outcome on it.

    None for a row with any fault: it is then read as a typed one is, which names the fault and its place.
    """
    columns = form_of(kind).fields
    cleaned, problems = clean_cells(columns, row)
    if row and not problems and cleaned == row and not _first_missing(columns, row):
        with suppress(Exception):
            row.parsed[kind] = kind.model_validate(cleaned)
    return row.parsed.get(kind)


def _first_missing(columns: Sequence[FieldSpec], row: Mapping[str, Any]) -> FieldSpec | None:
    return next((column for column in columns if column.required and column.name not in row), None)


def _is_complete(table: FieldSpec, index: int, row: Mapping[str, Any], findings: list[Finding]) -> bool:
    missing = _first_missing(table.columns, row)
    if missing:
        message = _("{column}: not filled in, so the row is left out of the calculation.", column=missing.label)
        findings.append(Finding(Level.ERROR, INCOMPLETE, message, field=f"{table.name}.{index}.{missing.name}"))
    return missing is None


def _dangling_references(form: Form, cleaned: Mapping[str, Any]) -> list[Finding]:
    problems = []
    for table in form.tables:
        for column in (column for column in table.columns if column.refers_to):
            target_name, _dot, key = column.refers_to.partition(".")
            target = form.get(target_name)
            known = {None, *(row.get(key) for row in cleaned.get(target_name, []))}
            rows = cleaned.get(table.name, [])
            if known.issuperset([row.get(column.name) for row in rows]):
                continue
            for index, row in enumerate(rows):
                if target and row.get(column.name) not in known:
                    message = _("“{value}” is not in the table “{table}”.", value=row[column.name], table=target.label)
                    problems.append(_invalid(f"{table.name}.{index}.{column.name}", message))
    return problems


def _invalid(path: str, message: Text) -> Finding:
    return Finding(Level.ERROR, INVALID, message, field=path)
