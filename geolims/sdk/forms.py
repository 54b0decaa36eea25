"""A journal's declaration as plain data: what pages, schemas and reports are made from, and what a result keeps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, Literal

from pydantic import TypeAdapter

from .text import Text

Kind = Literal["number", "integer", "text", "flag", "choice", "date", "datetime", "table"]


@dataclass(frozen=True)
class Equipment:
    """The mark of a field that holds the number of an item in the lab's equipment register.

    `kind` is the id of an `EquipmentKind`, shared or the plugin's own.
    `fills` maps sibling fields to the attributes that fill them while they are blank: `model`, `lever_ratio`,
    `mass_g`, `volume_cm3`, `height_mm`, `diameter_mm`, `calibrated_on`, `valid_until`.

    `calibration_table` names a table of the journal that receives the item's calibration points, as rows of
    `specimen` (this row's `id`), `pressure_kpa` and `deformation_mm`, unless that specimen has typed ones.
    """

    kind: str
    fills: Mapping[str, str] = field(default_factory=dict)
    calibration_table: str = ""


@dataclass(frozen=True)
class FieldSpec:
    """One header field, table or column. `geolims.sdk.field` and `table` describe the options."""

    label: Text
    name: str = ""
    kind: Kind = "text"
    required: bool = False
    default: Any = None  # as stored JSON
    symbol: str = ""
    unit: Text | None = None
    help: Text | None = None
    section: Text | None = None
    minimum: Decimal | None = None
    above: Decimal | None = None
    maximum: Decimal | None = None
    choices: Mapping[str, Text] = field(default_factory=dict)
    multiline: bool = False
    secondary: bool = False
    carry: bool = False
    refers_to: str = ""
    suggest: str = ""
    equipment: Equipment | None = None
    source: Literal["typed", "records", "lab"] = "typed"
    columns: Sequence["FieldSpec"] = ()
    readings: bool = False
    tray: bool = False
    blank_rows: int | None = None


@dataclass(frozen=True)
class Form:
    fields: Sequence[FieldSpec]

    @property
    def header(self) -> list[FieldSpec]:
        return [spec for spec in self.fields if spec.kind != "table"]

    @property
    def tables(self) -> list[FieldSpec]:
        return [spec for spec in self.fields if spec.kind == "table"]

    def get(self, name: str) -> FieldSpec | None:
        return self._by_name.get(name)

    @cached_property
    def _by_name(self) -> dict[str, FieldSpec]:
        return {spec.name: spec for spec in reversed(self.fields)}

    def dump(self) -> dict[str, Any]:
        return _adapter().dump_python(self, mode="json", exclude_defaults=True)

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "Form":
        return _adapter().validate_python(stored)


@cache
def _adapter() -> TypeAdapter[Form]:
    return TypeAdapter(Form)
