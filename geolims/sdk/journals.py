"""Declaring a journal: pydantic models whose fields carry labels, units and ranges."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field
from pydantic.fields import FieldInfo

from . import units
from .cells import dump_cell
from .forms import Equipment, FieldSpec, Form, Kind
from .quantities import Quantity
from .text import Choice, Text, Translator

_ = Translator(__name__)

REQUIRED: Any = ...
_KINDS: dict[type, Kind] = {
    Decimal: "number",
    int: "integer",
    str: "text",
    bool: "flag",
    date: "date",
    datetime: "datetime",
}


@dataclass(frozen=True, eq=False)
class _Declared:
    spec: FieldSpec


def field(
    label: Text,
    *,
    default: Any = None,
    symbol: str = "",
    unit: Text | None = None,
    help: Text | None = None,
    section: Text | None = None,
    minimum: str | int | None = None,
    above: str | int | None = None,
    maximum: str | int | None = None,
    multiline: bool = False,
    secondary: bool = False,
    carry: bool = False,
    refers_to: str = "",
    suggest: str = "",
    equipment: Equipment | None = None,
    source: Literal["typed", "records", "lab"] = "typed",
) -> Any:
    """Declare a header field or a column.

    Its annotation gives its kind: Decimal, int, str, bool, date, datetime or a Choice.

    default: `REQUIRED` for a column without which its row means nothing.
    minimum, above, maximum: the physically possible range. A standard's limits are checks, not ranges.
    section: the heading that the field stands under.
    secondary: seldom filled, so pages fold it away.
    carry: a new row starts with the value of the row above.
    refers_to: a column of another table that lists the allowed values, as `specimens.id`.
    suggest: the sample property that a new row starts with.
    source: `lab` is set once for the whole lab by its manager; `records` is known to the LIMS, which does not ask.
    """
    low, over, high = (None if limit is None else Decimal(limit) for limit in (minimum, above, maximum))
    spec = FieldSpec(
        label,
        symbol=symbol,
        unit=unit,
        help=help,
        section=section,
        minimum=low,
        above=over,
        maximum=high,
        multiline=multiline,
        secondary=secondary,
        carry=carry,
        refers_to=refers_to,
        suggest=suggest,
        equipment=equipment,
        source=source,
    )
    return _declare(Field(default), spec)


def table(
    label: Text,
    *,
    readings: bool = False,
    tray: bool = False,
    blank_rows: int | None = None,
    help: Text | None = None,
    section: Text | None = None,
    secondary: bool = False,
    source: Literal["typed", "lab"] = "typed",
) -> Any:
    """Declare a flat table, annotated `list[SomeRow]`.

    readings: its rows are observations. Each is kept with its author and time, and corrected only with a reason.
    tray: its readings can also be entered for many samples in one grid. A row comes back to that grid while a column
        is blank, unless the column is secondary, has a default or is filled from the equipment register. If the
        result has a table of the same key, row for row, its further columns are shown beside the rows.
    blank_rows: how many rows the blank journal prints, the known ones included.
    """
    if tray and not readings:
        raise TypeError("only a table of readings can have a tray")
    if blank_rows is not None and blank_rows < 1:
        raise TypeError("blank_rows must be at least 1")
    spec = FieldSpec(
        label,
        help=help,
        section=section,
        secondary=secondary,
        source=source,
        readings=readings,
        tray=tray,
        blank_rows=blank_rows,
    )
    return _declare(Field(default_factory=list), spec)


def _declare(info: Any, spec: FieldSpec) -> Any:
    info.metadata.append(_Declared(spec))
    return info


class Row(BaseModel):
    """One row of a journal's table."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def spec_of(cls, name: str) -> FieldSpec:
        """Return a field's declaration, to ask for it in an `Action`."""
        spec = form_of(cls).get(name)
        if spec is None:
            raise KeyError(f"{cls.__name__} has no field {name!r}")
        return spec

    @classmethod
    def quantity_of(cls, name: str) -> Quantity:
        """Return a field's or table's label, symbol and unit, to name it in a finding or repeat it in a result."""
        spec = cls.spec_of(name)
        numeric = spec.kind == "number"
        return Quantity(name, spec.label, spec.symbol, spec.unit, numeric=numeric, choices=spec.choices)


_RECORD = _("Sample")
_TEST = _("Test")


class Journal(Row):
    """The header that every journal has. A method adds its own fields and tables, none of them required."""

    organisation: str | None = field(_("Laboratory"), section=_RECORD, source="records")
    client: str | None = field(_("Client"), section=_RECORD, source="records")
    site: str | None = field(_("Site"), section=_RECORD, source="records")
    structure: str | None = field(_("Structure"), section=_RECORD, source="records")
    location: str | None = field(_("Borehole or pit"), section=_RECORD, source="records")
    depth_m: Decimal | None = field(_("Sampling depth"), unit=units.M, minimum=0, section=_RECORD, source="records")
    geological_unit: str | None = field(_("Geological unit"), section=_RECORD, source="records")
    lab_number: str | None = field(_("Lab number"), section=_RECORD, source="records")
    soil_name: str | None = field(_("Soil name"), section=_RECORD, source="records")
    sampled_on: date | None = field(_("Date of sampling"), section=_RECORD, source="records")
    received_on: date | None = field(_("Date of receipt"), section=_RECORD, source="records")
    performer: str | None = field(_("Tested by"), section=_TEST, source="records")
    checker: str | None = field(_("Checked by"), section=_TEST, source="records")
    started_on: date | None = field(_("Test started"), section=_TEST)
    finished_on: date | None = field(_("Test finished"), section=_TEST)
    departures: str | None = field(_("Departures from the method"), section=_TEST, multiline=True, secondary=True)
    remarks: str | None = field(_("Remarks"), section=_TEST, multiline=True, secondary=True)


@cache
def form_of(model: type[Row]) -> Form:
    return Form([_spec_of(model, name, info) for name, info in model.model_fields.items()])


def row_model(model: type[Row], table_name: str) -> type[Row]:
    return get_args(model.model_fields[table_name].annotation)[0]


def _spec_of(model: type[Row], name: str, info: FieldInfo) -> FieldSpec:
    declared = next((item.spec for item in info.metadata if isinstance(item, _Declared)), None)
    if declared is None:
        raise TypeError(f"{model.__name__}.{name} must be declared with field() or table()")
    if get_origin(info.annotation) is list:
        return replace(declared, name=name, kind="table", columns=form_of(row_model(model, name)).fields)
    kind: Any = info.annotation
    optional = get_origin(kind) in (Union, UnionType)
    if optional:
        kind = next(option for option in get_args(kind) if option is not NoneType)
    if info.default is None and not optional:
        raise TypeError(f"{model.__name__}.{name} needs a default, default=REQUIRED, or `| None` in its annotation")
    required = info.is_required()
    spec = replace(declared, name=name, required=required, default=None if required else dump_cell(info.default))
    if isinstance(kind, type) and issubclass(kind, Choice):
        return replace(spec, kind="choice", choices={choice.value: choice.label for choice in kind})
    if kind not in _KINDS:
        raise TypeError(f"{model.__name__}.{name}: a journal cannot hold {kind!r}")
    return replace(spec, kind=_KINDS[kind])
