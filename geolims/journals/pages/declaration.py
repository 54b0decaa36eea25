"""A method's form in the user's language, as the page's script lays it out."""

from collections.abc import Mapping
from typing import Any

from geolims.drawing import subscripted
from geolims.equipment.models import Apparatus
from geolims.lab.language import localised
from geolims.sdk import Text
from geolims.sdk.forms import FieldSpec, Form
from geolims.sdk.text import LANGUAGES

_AS_DECLARED = ("name", "kind", "required", "default", "multiline", "secondary", "carry", "refers_to", "readings")
_FLAGS = {"true": True, "false": False}


def describe_form(form: Form, known: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the form's fields as JSON for the page.

    `known` is the sample's properties, which new rows may start with.
    """
    return [_describe_field(spec, known) for spec in form.fields if spec.source != "records"]


def equipment_in_service(form: Form) -> dict[str, list[tuple[str, str]]]:
    """Return the number and model of each item in service, for each kind that the form asks for."""
    specs = [each for spec in form.fields for each in (spec, *spec.columns)]
    offered: dict[str, list[tuple[str, str]]] = {spec.equipment.kind: [] for spec in specs if spec.equipment}
    for apparatus in Apparatus.objects.filter(kind__in=offered, in_service=True):
        offered[apparatus.kind].append((apparatus.number, apparatus.model))
    return offered


def _describe_field(spec: FieldSpec, known: Mapping[str, Any]) -> dict[str, Any]:
    choices = {code: Text.join("", [flag]) for code, flag in _FLAGS.items()} if spec.kind == "flag" else spec.choices
    suggested = known.get(spec.suggest)
    return {
        **{name: getattr(spec, name) for name in _AS_DECLARED},
        "label": localised(spec.label),
        "label_html": subscripted(localised(spec.label)),
        "symbol_html": subscripted(spec.symbol),
        "help_html": subscripted(localised(spec.help or "")),
        "unit": localised(spec.unit or ""),
        "section": localised(spec.section or ""),
        "headings": _headings(spec),
        "choices": [
            {"code": code, "label": localised(label), "spellings": [code, *label.dump().values()]}
            for code, label in choices.items()
        ],
        "suggested": None if isinstance(suggested, list | dict) else suggested,
        "equipment": spec.equipment.kind if spec.equipment else "",
        "set_by_lab": spec.source == "lab",
        # Folded columns come last, so that a pasted block lands the same whether they are shown or not.
        "columns": [_describe_field(column, known) for column in sorted(spec.columns, key=lambda each: each.secondary)],
    }


def _headings(spec: FieldSpec) -> list[str]:
    """Return the headings by which a pasted spreadsheet may name this column."""
    headings = [spec.name]
    for language in LANGUAGES:
        label = spec.label.render(language)
        headings += [label, f"{label}, {spec.unit.render(language)}"] if spec.unit else [label]
    return headings
