"""Where a journal and its sample disagree, as sentences in the active language."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from geolims.lab.language import current_language, localised
from geolims.samples.properties import as_entered
from geolims.sdk import Method
from geolims.sdk.forms import FieldSpec
from geolims.sdk.results import Table

from .models import Result
from .state import SampleState


def overrides(state: SampleState, method: Method, header: Mapping[str, Any]) -> Iterator[str]:
    overridden = state.overridden_in(method, header)
    for spec in (spec for spec in method.form.fields if spec.name in overridden):
        yield _(
            "%(label)s: the journal uses its own %(typed)s, but the sample has %(known)s. "
            "Clear the journal’s field to follow the sample."
        ) % {
            "label": localised(spec.label),
            "typed": value_text(spec, header[spec.name]),
            "known": value_text(spec, overridden[spec.name]),
        }


def changes_since(result: Result, state: SampleState, method: Method) -> Iterator[str]:
    """Yield a sentence for each value that a frozen result took from the sample and that has since changed."""
    current = state.offered_to(method, result.header)
    for spec in method.form.fields:
        used, known = result.from_sample.get(spec.name), current.get(spec.name)
        if used != known:
            values = {"label": localised(spec.label), "used": value_text(spec, used), "known": value_text(spec, known)}
            yield _("%(label)s: approved with %(used)s; the sample now has %(known)s.") % values


def value_text(spec: FieldSpec, value: Any) -> str:
    if value is None:
        return "—"
    entered = as_entered(spec, value)
    if isinstance(entered, Table):
        return f"({_('rows: %(count)s') % {'count': len(value)}})"
    text = entered.quantity.show(entered.value, current_language())
    return f"«{text}»" if spec.choices else f"{text} {localised(spec.unit or '')}".strip()
