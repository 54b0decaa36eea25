"""The sheet's columns, and what a sample puts in them, in the active language."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import IntEnum
from functools import lru_cache
from math import inf
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from geolims.journals.project_states import ListedSample
from geolims.journals.state import ValueInUse
from geolims.lab.language import current_language, localised
from geolims.registry.plugins import catalogue, registry
from geolims.samples.models import Sample
from geolims.sdk import Basis, PropertyGroup, Quantity, properties
from geolims.sdk.catalogue import Catalogue
from geolims.sdk.results import Table, Value

from .fractions import fractions_of
from .notes import INTERPOLATED, marks_of


class Section(IntEnum):
    IDENTITY = 0
    GRADING = 1
    PHYSICAL = 2
    MECHANICAL = 3
    NAME = 4
    TABULATED = 5
    INDICATIVE = 6

    @property
    def is_measured(self) -> bool:
        return self < Section.TABULATED

    @property
    def title(self) -> str:
        titles = (
            _("Sample"),
            _("Grading, %, by particle size in mm"),
            localised(PropertyGroup.PHYSICAL),
            localised(PropertyGroup.MECHANICAL),
            _("Classification"),
            localised(Basis.TABULATED),
            localised(Basis.INDICATIVE),
        )
        return titles[self]


@dataclass(frozen=True, order=True)
class SummaryColumn:
    """A column of the sheet; they sort as they stand. One that `is_remark` holds its neighbour's conditions."""

    section: Section
    place: tuple[float, ...]
    key: str
    label: str
    symbol: str = ""
    unit: str = ""
    is_remark: bool = False

    @property
    def for_remarks(self) -> "SummaryColumn":
        return replace(self, is_remark=True)


class Field(NamedTuple):
    value: Decimal | str
    marks: str = ""


def fields_of(listed: ListedSample) -> Iterator[tuple[SummaryColumn, Field]]:
    yield from _identity(listed.sample)
    for item in listed.state.in_use.values():
        reported, marks = item.reported, marks_of(item, listed)
        if isinstance(reported, Table):
            yield from _grading(reported, marks) if item.key == "grading" else ()
        elif _is_shown(item, reported, listed):
            column, quantity = _column(item, reported.quantity), reported.quantity
            if quantity.numeric:
                value: Decimal | str = _padded(reported.value, _step_of(item))
            else:
                value = quantity.show(reported.value, current_language())
            yield column, Field(value, marks)
            if item.is_measured and reported.remark:
                yield column.for_remarks, Field(localised(reported.remark))


def _identity(sample: Sample) -> Iterator[tuple[SummaryColumn, Field]]:
    base = sample.depth_base_m if sample.depth_base_m != sample.depth_m else None
    facts = (
        (_("Lab number"), sample.lab_number),
        (pgettext("summary sheet", "Sample number"), sample.reference),
        (pgettext("summary sheet", "Borehole or pit"), sample.location.name if sample.location else ""),
        (pgettext("summary sheet", "Depth, m"), _depth(sample.depth_m)),
        (pgettext("summary sheet", "Depth to, m"), _depth(base)),
    )
    for place, (label, value) in enumerate(facts):
        if value is not None and value != "":
            yield SummaryColumn(Section.IDENTITY, (place,), "", label), Field(value)


def _depth(depth_m: Decimal | None) -> Decimal | None:
    return None if depth_m is None else _padded(depth_m, Decimal("0.1"))


def _padded(value: Decimal, step: Decimal | None) -> Decimal:
    """Give a value at least the places of `step`, as a spreadsheet drops the zero of 23.0. Nothing is rounded."""
    return value + 0 * step if step else value


def _grading(table: Table, marks: str) -> Iterator[tuple[SummaryColumn, Field]]:
    for fraction in fractions_of(table):
        field = Field(fraction.share_pct, marks + (INTERPOLATED if fraction.is_interpolated else ""))
        yield SummaryColumn(Section.GRADING, fraction.place, "grading", fraction.label), field


def _is_shown(item: ValueInUse, value: Value, listed: ListedSample) -> bool:
    """Tell whether a value gets a cell. The classes that a classification gives or takes are in the name already."""
    if value.value is None or value.value is False:
        return False
    if value.quantity.numeric or item.key == properties.NAME.key:
        return True
    classifier = listed.state.classifier
    is_named = classifier is not None and listed.state.name is not None
    return not (classifier and is_named and (item.stored is None or item.key in classifier.needs))


def _step_of(item: ValueInUse) -> Decimal | None:
    declared = catalogue().get(item.key)
    return declared.quantity.step if declared and item.is_measured else None


def _column(item: ValueInUse, quantity: Quantity) -> SummaryColumn:
    if item.is_measured and item.key in catalogue():
        quantity = catalogue()[item.key].quantity  # each source has its own wording, and they must share a column
    place = _places(catalogue()).get(item.key, inf)
    label, unit = localised(quantity.label), localised(quantity.unit or "")
    return SummaryColumn(_section(item), (place,), item.key, label, quantity.symbol, unit)


@lru_cache(maxsize=1)
def _places(declared: Catalogue) -> dict[str, int]:
    """Number the keys in the catalogue's order, and then in that of the methods that provide them."""
    provided = (key for method in registry().methods.values() for key in method.provides)
    return {key: place for place, key in enumerate(dict.fromkeys([*declared, *provided]))}


def _section(item: ValueInUse) -> Section:
    if not item.is_measured:
        return Section.TABULATED if item.reported.basis == Basis.TABULATED else Section.INDICATIVE
    if item.key == properties.NAME.key:
        return Section.NAME
    if declared := catalogue().get(item.key):
        return Section.PHYSICAL if declared.group is PropertyGroup.PHYSICAL else Section.MECHANICAL
    return Section.PHYSICAL if item.stored is None else Section.MECHANICAL
