"""The sheet's columns, and what a sample puts in them, in the active language."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import IntEnum
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from geolims.lab.language import current_language, localised
from geolims.registry.plugins import registry
from geolims.reports.sample_values import Entry, Item
from geolims.samples.models import Sample
from geolims.sdk import Basis, Quantity, properties
from geolims.sdk.results import Table, Value

from .fractions import fractions_of
from .notes import INTERPOLATED, marks_of

PHYSICAL = (
    properties.WATER_CONTENT,
    properties.DENSITY,
    properties.PARTICLE_DENSITY,
    properties.DRY_DENSITY,
    properties.VOID_RATIO,
    properties.SATURATION,
    properties.LIQUID_LIMIT,
    properties.PLASTIC_LIMIT,
    properties.PLASTICITY_INDEX,
    properties.LIQUIDITY_INDEX,
)
_PHYSICAL_PLACES = {quantity.key: place for place, quantity in enumerate(PHYSICAL)}
_PHYSICAL_STEPS = {quantity.key: quantity.step for quantity in PHYSICAL}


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
            _("Physical properties"),
            _("Mechanical properties"),
            _("Classification"),
            localised(Basis.TABULATED),
            localised(Basis.INDICATIVE),
        )
        return titles[self]


@dataclass(frozen=True, order=True)
class SummaryColumn:
    """They sort as they stand on the sheet. One that `is_remark` says what its neighbour's values hold for."""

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


def fields_of(entry: Entry) -> Iterator[tuple[SummaryColumn, Field]]:
    yield from _identity(entry.sample)
    for item in entry.items:
        reported, marks = item.reported, marks_of(item, entry)
        if isinstance(reported, Table):
            yield from _grading(reported, marks) if item.key == "grading" else ()
        elif _is_shown(item, reported, entry):
            column, quantity = _column(item, reported.quantity, entry), reported.quantity
            if quantity.numeric:
                value: Decimal | str = _padded(reported.value, _PHYSICAL_STEPS.get(item.key))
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
    """With at least the places of `step`, as a spreadsheet drops the zero of 23.0. Nothing is rounded."""
    return value + 0 * step if step else value


def _grading(table: Table, marks: str) -> Iterator[tuple[SummaryColumn, Field]]:
    for fraction in fractions_of(table):
        field = Field(fraction.share_pct, marks + (INTERPOLATED if fraction.is_interpolated else ""))
        yield SummaryColumn(Section.GRADING, fraction.place, "grading", fraction.label), field


def _is_shown(item: Item, value: Value, entry: Entry) -> bool:
    """The classes that a classification gives or takes are in the name already."""
    if value.value is None or value.value is False:
        return False
    if value.quantity.numeric or item.key == properties.NAME.key:
        return True
    classifier = entry.state.classifier
    is_named = classifier is not None and properties.NAME.key in entry.state.derived
    return not (classifier and is_named and (item.stored is None or item.key in classifier.needs))


def _column(item: Item, quantity: Quantity, entry: Entry) -> SummaryColumn:
    section = _section(item, entry)
    place: tuple[float, ...] = (len(PHYSICAL),)
    if section is Section.PHYSICAL and item.key in _PHYSICAL_PLACES:
        # Each source words these in its own way, and they must share a column.
        place, quantity = (_PHYSICAL_PLACES[item.key],), PHYSICAL[_PHYSICAL_PLACES[item.key]]
    elif section is Section.PHYSICAL and (spec := properties.entered_properties().get(item.key)):
        quantity = replace(quantity, label=spec.label, symbol=spec.symbol, unit=spec.unit)
    elif section is not Section.PHYSICAL:
        place = _method_places().get(item.key, (float("inf"),))
    return SummaryColumn(
        section, place, item.key, localised(quantity.label), quantity.symbol, localised(quantity.unit or "")
    )


def _section(item: Item, entry: Entry) -> Section:
    if not item.is_measured:
        return Section.TABULATED if item.reported.basis == Basis.TABULATED else Section.INDICATIVE
    if item.key == properties.NAME.key:
        return Section.NAME
    if item.stored is None or item.key in _PHYSICAL_PLACES or properties.entered_properties().get(item.key):
        return Section.PHYSICAL
    grading = entry.state.properties.get("grading")
    comes_with_grading = grading and grading.journal_id and grading.journal_id == item.stored.journal_id
    return Section.PHYSICAL if comes_with_grading else Section.MECHANICAL


def _method_places() -> dict[str, tuple[float, ...]]:
    """So that one method's results stand together, in its own order."""
    keys = (key for method in registry().methods.values() for key in method.provides)
    return {key: (place,) for place, key in enumerate(dict.fromkeys(keys))}
