"""`{% load results %}`: the SDK's texts, values and figures in the language of the request."""

from collections.abc import Collection, Mapping
from typing import Any

from django import template

from geolims import sdk
from geolims.drawing import figure_svg, subscripted
from geolims.history.recording import person_name
from geolims.lab.language import current_language, localised
from geolims.lab.users import User
from geolims.sdk.results import Value

register = template.Library()
register.filter("localised", localised)

HEADLINE_VALUES = 3


@register.filter
def rich(text: object) -> str:
    """Return a text as HTML in the user's language, with subscripts."""
    return subscripted(localised(text))


@register.filter
def reported(value: Value) -> str:
    """Return a value as HTML, rounded as it is reported."""
    return subscripted(value.quantity.show(value.value, current_language()))


@register.filter
def cell(row: Mapping[str, Any], column: sdk.Quantity) -> str:
    return subscripted(column.show(row[column.key], current_language()))


@register.filter
def graph(figure: sdk.Figure) -> str:
    return figure_svg(figure, current_language(), width_mm=135, height_mm=150, on_paper=False)


@register.inclusion_tag("journals/result.html")
def show_result(result: sdk.Result, checked: Collection[str] = ()) -> dict[str, Any]:
    """Render a result's values, tables, figures and working.

    The template gets it in parts, as it would read `result.figures` as `result["figures"]`, which is a value's key.
    """
    return {
        "groups": _values_by_basis(result),
        "tables": [table for table in result.tables.values() if table.rows],
        "figures": result.figures,
        "working": result.working,
        "unverified": [item for item in result.unverified if item.key not in checked],
        "has_errors": result.has_errors,
    }


@register.filter
def headline(result: sdk.Result) -> list[Value]:
    """Return the first few measured values, for a summary."""
    return dict(_values_by_basis(result)).get(sdk.Basis.MEASURED, [])[:HEADLINE_VALUES]


def _values_by_basis(result: sdk.Result) -> list[tuple[sdk.Basis, list[Value]]]:
    """Group by basis the values that the journal gives so far."""
    given = [value for value in result.values.values() if value.value is not None]
    groups = [(basis, [value for value in given if value.basis == basis]) for basis in sdk.Basis]
    return [(basis, values) for basis, values in groups if values]


@register.filter
def person(user: User) -> str:
    return person_name(user) if user else "—"
