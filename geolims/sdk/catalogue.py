"""The catalogue of sample properties: what each one is, for typing in, import, export and statistics."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from decimal import Decimal
from functools import cached_property

from .ags import PROPERTY_GROUPS, AgsHeading, fault_of, group_of
from .findings import Finding, Level
from .forms import FieldSpec, Form, Kind
from .parsing import INVALID
from .quantities import Quantity
from .text import Choice, Text, Translator
from .units import FRACTION

_ = Translator(__name__)

_KEY = re.compile(r"[a-z][a-z0-9_]{0,47}")
# A sample's record, and a row of an export, hold these beside the properties.
_TAKEN_KEYS = {
    *("project", "reference", "lab_number", "location", "unit", "kind", "depth_m", "depth_base_m", "description"),
    *("sampled_on", "received_on", "status", "revision", "remarks", "source_methods", "not_measured", "unapproved"),
}
_CONDITIONS = "_conditions"


class PropertyGroup(Choice):
    PHYSICAL = "physical", _("Physical properties")
    MECHANICAL = "mechanical", _("Mechanical properties")


class SafeSide(Choice):
    """On which side of the mean a cautious design value lies."""

    LOWER = "lower", _("lower")
    UPPER = "upper", _("upper")
    BOTH = "both", _("both")


@dataclass(frozen=True, eq=False)
class Property:
    """A property of samples. docs/plugins/reference.md describes the options."""

    quantity: Quantity
    _keywords: KW_ONLY
    group: PropertyGroup = PropertyGroup.MECHANICAL
    minimum: str | int | None = None
    above: str | int | None = None
    maximum: str | int | None = None
    conditions: Text | None = None
    safe_side: SafeSide | None = SafeSide.BOTH
    signed: bool = False
    entered: bool = True
    headings: Sequence[str] = ()
    ags: str = ""
    charted: bool = False
    _field: FieldSpec | None = None  # for one that a journal's field already declares

    @property
    def key(self) -> str:
        return self.quantity.key

    @cached_property
    def field(self) -> FieldSpec:
        """The field that it is typed into, which also checks its range."""
        if self._field:
            return self._field
        quantity = self.quantity
        kind: Kind = "text"
        if quantity.numeric:
            kind = "number"
        elif quantity.choices:
            kind = "choice"
        spec = FieldSpec(quantity.label, self.key, kind, symbol=quantity.symbol, unit=quantity.unit)
        low, over, high = (None if each is None else Decimal(each) for each in (self.minimum, self.above, self.maximum))
        return replace(spec, minimum=low, above=over, maximum=high, choices=quantity.choices)

    @cached_property
    def fields(self) -> list[FieldSpec]:
        """The property's own field, and one for its conditions if it has any."""
        if self.conditions is None:
            return [self.field]
        label = _("{name}: conditions", name=self.quantity.label)
        return [self.field, FieldSpec(label, conditions_key(self.key), help=self.conditions)]

    @cached_property
    def ags_heading(self) -> AgsHeading:
        quantity = self.quantity
        # AGS4 has no unit for a fraction, and a reader might take it for percent.
        description = f"{quantity.label}, as a fraction" if quantity.unit is FRACTION else str(quantity.label)
        return AgsHeading(self.ags, description, quantity.unit, quantity.numeric)


def conditions_key(key: str) -> str:
    """Return the name under which the conditions of a property's value are typed in."""
    return key + _CONDITIONS


class Catalogue(Mapping[str, Property]):
    """Properties by key, in the order in which they are printed. It never changes: `extended` gives a new one."""

    def __init__(self, properties: Iterable[Property] = ()) -> None:
        self._by_key = {each.key: each for each in properties}

    def __getitem__(self, key: str) -> Property:
        return self._by_key[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_key)

    def __len__(self) -> int:
        return len(self._by_key)

    def __hash__(self) -> int:
        return id(self)  # so that what is worked out from a catalogue can be cached by it

    def __eq__(self, other: object) -> bool:
        return self is other

    def extended(self, added: Iterable[Property]) -> "Catalogue":
        """Return a new catalogue with more properties.

        The first declaration of a key holds. Raises `TypeError` for a faulty one.
        """
        by_key = dict(self._by_key)
        for each in added:
            if fault := _declaration_fault(each, by_key):
                raise TypeError(f"property {each.key}: {fault}")
            by_key.setdefault(each.key, each)
        return Catalogue(by_key.values())

    @cached_property
    def entered(self) -> dict[str, Property]:
        """The properties that can be typed in or imported."""
        return {key: each for key, each in self._by_key.items() if each.entered}

    @cached_property
    def form(self) -> Form:
        """The form of all that can be typed in for a sample."""
        return Form([spec for each in self.entered.values() for spec in each.fields])

    def conditions_without_values(self, typed: Mapping[str, object]) -> list[Finding]:
        """Return an error for each property that has conditions typed in and no value: they would be lost."""
        keys = [key for key in self.entered if typed.get(conditions_key(key)) and typed.get(key) is None]
        message = _("Give the value that these conditions are for, or clear them.")
        return [Finding(Level.ERROR, INVALID, message, field=conditions_key(key)) for key in keys]

    def label_of(self, key: str) -> Text:
        return self[key].quantity.label if key in self else Text.plain(key)


def _declaration_fault(added: Property, known: Mapping[str, Property]) -> str | None:
    if not _KEY.fullmatch(added.key) or added.key in _TAKEN_KEYS or added.key.endswith(_CONDITIONS):
        return "this key cannot be used"
    if added.charted and not added.quantity.numeric:
        return "only a number can be charted"
    if isinstance(added.headings, str):
        return "headings must be a list of texts"
    Form(added.fields).dump()  # a faulty text must fail here, where its plugin is named
    if earlier := known.get(added.key):
        is_alike = (earlier.field.kind, str(earlier.field.unit)) == (added.field.kind, str(added.field.unit))
        return None if is_alike else "it is already declared with another kind or unit"
    if not added.ags:
        return None
    if added.conditions and group_of(added.ags) == "SAMP":
        return "the AGS4 group SAMP has no place for conditions"
    if rival := next((each for each in known.values() if each.ags == added.ags), None):
        return f"{rival.key} already has the AGS4 heading {added.ags}"
    return fault_of(added.ags_heading, PROPERTY_GROUPS)
