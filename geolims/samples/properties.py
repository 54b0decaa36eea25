"""A sample's property values: storing them, and which one is used when there are several."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from geolims.lab.users import User
from geolims.registry.plugins import registry
from geolims.sdk import Quantity, Result, Text
from geolims.sdk.forms import FieldSpec
from geolims.sdk.properties import entered_properties
from geolims.sdk.results import Table, Value

from .models import PropertyChoice, Sample, SampleProperty

Origin = SampleProperty.Origin


def in_use(values: Iterable[SampleProperty]) -> dict[str, SampleProperty]:
    """By key: the chosen value; else a journal's (approved, the earlier method, the newer journal); typed; imported."""
    method_places = {method_id: place for place, method_id in enumerate(registry().methods)}

    def rank(value: SampleProperty) -> tuple[bool, int, bool, int, int]:
        method_place = method_places.get(value.source, len(method_places))
        origin = Origin.values.index(value.origin)
        return not value.chosen, origin, not value.is_approved, method_place, -(value.journal_id or 0)

    return {value.key: value for value in sorted(values, key=rank, reverse=True)}


def store_values(
    sample: Sample,
    values: Mapping[str, Any],
    *,
    origin: str,
    now: datetime,
    source: str = "",
    journal_id: int | None = None,
    author: User | None = None,
    result: Result | None = None,
) -> bool:
    """Make `values` all that this origin (or this journal) says of the sample. True if anything changed.

    A journal's values keep how its `result` reports them.
    """
    stored = {each.key: each for each in sample.properties.filter(origin=origin, journal_id=journal_id)}
    given = {key: (value, _part_of(result, key) if result else None) for key, value in values.items()}
    changed = [key for key in given if key not in stored or (stored[key].value, stored[key].as_reported) != given[key]]
    dropped = stored.keys() - values.keys()
    for key in dropped:
        stored[key].delete()
    choices = latest_choices(sample) if given.keys() - stored.keys() else {}
    for key in changed:
        row = stored.get(key) or SampleProperty(sample=sample, key=key, origin=origin, journal_id=journal_id)
        row.value, row.as_reported = given[key]
        row.source, row.author, row.recorded_at = source, author, now
        row.chosen = row.chosen or (key in choices and choices[key].is_of(row))
        row.save()
    return bool(changed or dropped)


def latest_choices(sample: Sample) -> dict[str, PropertyChoice]:
    return {choice.key: choice for choice in sample.property_choices.select_related("author")}


def mark_chosen(value: SampleProperty, *, author: User | None, now: datetime) -> None:
    """The caller holds the sample's lock, and refreshes what depends on the value."""
    rivals = SampleProperty.objects.filter(sample_id=value.sample_id, key=value.key)
    rivals.update(chosen=False)
    rivals.filter(pk=value.pk).update(chosen=True)
    source = {"key": value.key, "origin": value.origin, "journal_id": value.journal_id}
    PropertyChoice.objects.create(sample_id=value.sample_id, author=author, chosen_at=now, **source)


def reported(stored: SampleProperty) -> Value | Table:
    """With its label, unit, class labels and remark. Needs neither a query nor the plugin, so lists can afford it."""
    if stored.as_reported:
        result = Result.load(stored.as_reported)
        return result.values.get(stored.key) or result.tables[stored.key]
    spec = entered_properties().get(stored.key) or FieldSpec(Text.plain(stored.key), stored.key)
    return as_entered(spec, stored.value)


def as_entered(spec: FieldSpec, value: Any) -> Value | Table:
    """A field's stored JSON in the form of a result, with all its digits."""
    if spec.kind != "table":
        quantity = _quantity_of(spec)
        return Value(quantity, quantity.load(value))
    columns = [_quantity_of(column) for column in spec.columns]
    rows = [{column.key: column.load(row.get(column.key)) for column in columns} for row in value]
    return Table(spec.name, spec.label, columns, rows)


def _quantity_of(spec: FieldSpec) -> Quantity:
    numeric = spec.kind in ("number", "integer")
    return Quantity(spec.name, spec.label, spec.symbol, spec.unit, numeric=numeric, choices=spec.choices)


def _part_of(result: Result, key: str) -> dict[str, Any]:
    if result[key] is not None:
        return Result(values={key: result.values[key]}).dump()
    return Result(tables={key: result.tables[key]}).dump()
