"""A sample's property values: storing them, and which one is used when there are several."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from typing import Any

from geolims.lab.users import User
from geolims.registry.plugins import catalogue, registry
from geolims.sdk import Quantity, Result, Text
from geolims.sdk.catalogue import conditions_key
from geolims.sdk.forms import FieldSpec
from geolims.sdk.results import Table, Value
from geolims.sdk.shared_properties import SHARED

from .models import PropertyChoice, Sample, SampleProperty

Origin = SampleProperty.Origin
_ORIGINS = Origin.values


def in_use(values: Iterable[SampleProperty], *, as_approved: int | None = None) -> dict[str, SampleProperty]:
    """Pick the value to use for each key.

    A measured one outranks any that was looked up. Then come the chosen one; a journal's (the earlier
    method, an approved journal, the newer journal); the typed one; the imported one. So between methods the order of
    approvals decides nothing. `as_approved` is a journal whose values count as approved already.
    """
    method_places = {method_id: place for place, method_id in enumerate(registry().methods)}

    def rank(value: SampleProperty) -> tuple[bool, bool, int, int, bool, int]:
        method_place = method_places.get(value.source, len(method_places))
        origin, newest_first = _ORIGINS.index(value.origin), -(value.journal_id or 0)
        is_approved = value.is_approved or value.journal_id == as_approved
        return not value.is_measured, not value.chosen, origin, method_place, not is_approved, newest_first

    return {value.key: value for value in sorted(values, key=rank, reverse=True)}


def are_rivals(first: SampleProperty, second: SampleProperty) -> bool:
    """Tell whether journals of two methods have measured one property, so that a person must choose between them."""
    both_measured = all(each.origin == Origin.JOURNAL and each.is_measured for each in (first, second))
    return first.key == second.key and first.source != second.source and both_measured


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
    spared: Collection[str] = (),
) -> bool:
    """Make `values` all that this origin (or this journal) says of the sample. True if anything changed.

    Those that `result` has are stored as it reports them. Keys in `spared` stay although `values` lacks them.
    """
    stored = {each.key: each for each in sample.properties.filter(origin=origin, journal_id=journal_id)}
    given = {key: (value, _part_of(result, key) if result else None) for key, value in values.items()}
    changed = [key for key in given if key not in stored or (stored[key].value, stored[key].as_reported) != given[key]]
    dropped = stored.keys() - values.keys() - set(spared)
    for key in dropped:
        stored[key].delete()
    choices = latest_choices(sample) if given.keys() - stored.keys() else {}
    added = []
    for key in changed:
        row = stored.get(key) or SampleProperty(sample=sample, key=key, origin=origin, journal_id=journal_id)
        row.value, row.as_reported = given[key]
        row.source, row.author, row.recorded_at = source, author, now
        row.chosen = row.chosen or (key in choices and choices[key].is_of(row))
        if key in stored:
            row.save()
        else:
            added.append(row)
    SampleProperty.objects.bulk_create(added)
    return bool(changed or dropped)


def latest_choices(sample: Sample) -> dict[str, PropertyChoice]:
    return {choice.key: choice for choice in sample.property_choices.select_related("author")}


def mark_chosen(value: SampleProperty, *, author: User | None, now: datetime) -> None:
    """Record a person's choice among a property's values. The caller holds the sample's lock, and refreshes it."""
    rivals = SampleProperty.objects.filter(sample_id=value.sample_id, key=value.key)
    rivals.update(chosen=False)
    rivals.filter(pk=value.pk).update(chosen=True)
    source = {"key": value.key, "origin": value.origin, "journal_id": value.journal_id}
    PropertyChoice.objects.create(sample_id=value.sample_id, author=author, chosen_at=now, **source)


def reported(stored: SampleProperty) -> Value | Table:
    """Return a stored value with its label, unit and remark. Needs neither a query nor the plugin."""
    if stored.as_reported:
        result = Result.load(stored.as_reported)
        return result.values.get(stored.key) or result.tables[stored.key]
    declared = catalogue().get(stored.key)
    return as_entered(declared.field if declared else FieldSpec(Text.plain(stored.key), stored.key), stored.value)


def entered_report(key: str, value: Any, conditions: str = "") -> dict[str, Any] | None:
    """Return the `as_reported` of a typed or imported value, or None for one that is readable without it."""
    return _part_of(entered_result({key: value, conditions_key(key): conditions}), key)


def entered_result(entered: Mapping[str, Any]) -> Result:
    """Label those of the entered values that must carry their labels: a plugin's, and any with conditions."""
    result = Result()
    for key, value in entered.items():
        conditions = entered.get(conditions_key(key))
        if key in catalogue() and (conditions or key not in SHARED):
            quantity = catalogue()[key].quantity
            remark = Text.plain(conditions) if conditions else None
            result.values[key] = Value(quantity, quantity.load(value), remark=remark)
    return result


def typed_values(values: Iterable[SampleProperty]) -> dict[str, Any]:
    """Return a sample's typed-in values and their conditions as the catalogue's form holds them."""
    typed = {}
    for value in values:
        if value.origin == Origin.TYPED and value.key in catalogue().entered:
            typed[value.key] = value.value
            if catalogue()[value.key].conditions and (remark := reported(value).remark):
                typed[conditions_key(value.key)] = str(remark)
    return typed


def as_entered(spec: FieldSpec, value: Any) -> Value | Table:
    """Return a field's stored JSON in the form of a result, with all its digits."""
    if spec.kind != "table":
        quantity = Quantity.of_field(spec)
        return Value(quantity, quantity.load(value))
    columns = [Quantity.of_field(column) for column in spec.columns]
    rows = [{column.key: column.load(row.get(column.key)) for column in columns} for row in value]
    return Table(spec.name, spec.label, columns, rows)


def _part_of(result: Result, key: str) -> dict[str, Any] | None:
    if result.values.get(key) and result.values[key].value is not None:
        return Result(values={key: result.values[key]}).dump()
    return Result(tables={key: result.tables[key]}).dump() if key in result.tables else None
