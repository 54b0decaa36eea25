"""A method's journal as a JSON Schema."""

from collections.abc import Sequence
from typing import Any

from geolims.lab.language import localised
from geolims.sdk import Method
from geolims.sdk.cells import LONGEST_TEXT
from geolims.sdk.forms import FieldSpec

from .fields import NUMBER_AS_TEXT

_SIMPLE_KINDS: dict[str, dict[str, Any]] = {
    "text": {"type": ["string", "null"], "maxLength": LONGEST_TEXT},
    "flag": {"type": ["boolean", "null"]},
    "date": {"type": ["string", "null"], "format": "date"},
    "datetime": {"type": ["string", "null"], "format": "date-time"},
}


def journal_schema(method: Method) -> dict[str, Any]:
    """Return the JSON Schema of a method's journal.

    Nothing is `required`: an unfinished journal is saved, and its result says what it lacks.
    """
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return {**dialect, "title": localised(method.title), **_object_schema(method.form.fields)}


def _object_schema(specs: Sequence[FieldSpec]) -> dict[str, Any]:
    properties = {spec.name: {**_annotations(spec), **_allowed_values(spec)} for spec in specs}
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _annotations(spec: FieldSpec) -> dict[str, Any]:
    """Return the keywords that explain a field and do not restrict it."""
    annotations = {
        "title": localised(spec.label),
        "description": spec.help and localised(spec.help),
        "default": spec.default,
        "x-unit": spec.unit and localised(spec.unit),
        "x-needed": spec.required or None,
        "x-readings": spec.readings or None,
    }
    return {name: value for name, value in annotations.items() if value is not None}


def _allowed_values(spec: FieldSpec) -> dict[str, Any]:
    if spec.kind == "table":
        return {"type": ["array", "null"], "items": _object_schema(spec.columns)}
    if spec.kind == "choice":
        return {
            "enum": [*spec.choices, None],
            "x-labels": {code: localised(text) for code, text in spec.choices.items()},
        }
    if spec.kind in _SIMPLE_KINDS:
        return _SIMPLE_KINDS[spec.kind]
    bounds = {"minimum": spec.minimum, "exclusiveMinimum": spec.above, "maximum": spec.maximum}
    given = {name: float(bound) for name, bound in bounds.items() if bound is not None}
    return {"type": [spec.kind, "string", "null"], "pattern": NUMBER_AS_TEXT["pattern"], **given}
