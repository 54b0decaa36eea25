"""Filling a journal's blanks from the sample, the lab's settings and the equipment register. Typed values win."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from geolims.sdk import Equipment, Method
from geolims.sdk.cells import is_blank
from geolims.sdk.forms import FieldSpec, Form
from geolims.sdk.parsing import clean_cells

Typed = Mapping[str, Any]


@dataclass(frozen=True)
class Supplied:
    """What was at hand for a journal's blanks. A result keeps it, so it can be filled in the same way for ever."""

    from_sample: Typed = field(default_factory=dict)
    from_lab: Typed = field(default_factory=dict)
    equipment: Sequence[Typed] = ()


@dataclass(frozen=True)
class EquipmentMention:
    declared: Equipment
    number: str
    cells: Any  # the header or row that names it
    path: str

    @property
    def key(self) -> tuple[str, str]:
        return self.declared.kind, self.number


def offered(method: Method, names: Sequence[str], known: Typed, typed: Typed) -> dict[str, Any]:
    """Return the known values for those of `names` that are blank, where the journal's field can hold them."""
    form = method.form
    fitting: dict[str, Any] = {}
    for name in names:
        spec, value = form.get(name), known.get(name)
        if spec is None or value is None or _is_filled(typed.get(name)):
            continue
        if isinstance(value, list):
            value = [{column.name: row.get(column.name) for column in spec.columns} for row in value]
        cleaned, problems = clean_cells([spec], {name: value})
        if not problems:
            fitting |= cleaned
    return fitting


def is_same(spec: FieldSpec, first: Any, second: Any) -> bool:
    """Tell whether two stored values are the same: 20 is 20.0, and the order of rows carries no meaning."""
    return _comparable(spec, first) == _comparable(spec, second)


def _comparable(spec: FieldSpec, value: Any) -> object:
    if spec.kind == "table":
        return {tuple(_comparable(column, row.get(column.name)) for column in spec.columns) for row in value}
    return Decimal(value) if spec.kind == "number" and value is not None else value


def equipment_mentions(form: Form, typed: Typed) -> Iterator[EquipmentMention]:
    places = [(form.header, typed, "")]
    for table in form.tables:
        if columns := [column for column in table.columns if column.equipment]:
            places += [(columns, row, f"{table.name}.{index}.") for index, row in enumerate(typed.get(table.name, []))]
    for specs, cells, path in places:
        for spec in specs:
            if spec.equipment and not is_blank(cells.get(spec.name)):
                yield EquipmentMention(spec.equipment, str(cells[spec.name]).strip(), cells, path + spec.name)


def filled_in(form: Form, typed: Typed, supplied: Supplied) -> dict[str, Any]:
    """Return the journal with its blanks filled, as its method calculates it.

    Rows that nothing can be filled into are shared with `typed`.
    """
    fillable = {table.name for table in form.tables if any(column.equipment for column in table.columns)}
    journal = {**typed, **supplied.from_sample, **supplied.from_lab}
    for name, value in journal.items():
        if isinstance(value, list):
            journal[name] = [dict(row) for row in value] if name in fillable else list(value)
    register = {(item["kind"], item["number"]): item for item in supplied.equipment}
    for mention in list(equipment_mentions(form, journal)):
        item = register.get(mention.key, {})
        for name, attribute in mention.declared.fills.items():
            if attribute in item and is_blank(mention.cells.get(name)):
                mention.cells[name] = item[attribute]
        if mention.declared.calibration_table and not is_blank(mention.cells.get("id")):
            _add_calibration(journal, mention, item.get("points", []))
    return journal


def _add_calibration(journal: dict[str, Any], mention: EquipmentMention, points: Sequence[Typed]) -> None:
    specimen = str(mention.cells["id"]).strip()
    rows = journal.setdefault(mention.declared.calibration_table, [])
    if all(str(row.get("specimen")).strip() != specimen for row in rows):
        rows += [{"specimen": specimen, **point} for point in points]


def _is_filled(value: object) -> bool:
    if isinstance(value, list):
        return any(not is_blank(cell) for row in value for cell in row.values())
    return not is_blank(value)
