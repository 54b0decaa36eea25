"""Where a journal and its sample disagree: as findings, and as sentences in the active language."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from geolims import sdk
from geolims.lab.language import current_language, in_every_language, localised
from geolims.samples.properties import as_entered
from geolims.sdk import Finding, Method, Quantity, Text, slips, units
from geolims.sdk.forms import FieldSpec
from geolims.sdk.parsing import clean_cells
from geolims.sdk.results import Table

from .models import Result
from .state import SampleState

CONTRADICTION = "sample_disagrees"
# Beyond these shares of the sample's value, a number typed in a journal is not another measurement of the same soil.
_DENSITY_TOLERANCE, _TOLERANCE = Decimal("0.05"), Decimal("0.15")
_LEAST_PERCENT, _LEAST_FRACTION = Decimal(2), Decimal("0.1")


def overrides(
    state: SampleState, method: Method, header: Mapping[str, Any], findings: Sequence[Finding]
) -> Iterator[str]:
    """Yield a sentence for each field that replaces the sample's value, unless a finding already says so."""
    overridden = state.overridden_in(method, header)
    warned = {finding.field for finding in findings if finding.code == CONTRADICTION}
    for spec in method.form.fields:
        if spec.name in overridden and spec.name not in warned:
            yield _(
                "%(label)s: the journal uses its own %(typed)s, but the sample has %(known)s. "
                "Clear the journal’s field to follow the sample."
            ) % {
                "label": localised(spec.label),
                "typed": value_text(spec, header[spec.name]),
                "known": value_text(spec, overridden[spec.name]),
            }


def check_against_sample(result: sdk.Result, state: SampleState, method: Method, typed: Mapping[str, Any]) -> None:
    """Warn of each field typed in a journal that contradicts the sample's property."""
    needed = [spec for spec in method.form.header if spec.name in method.needs]
    own = clean_cells(needed, {spec.name: typed.get(spec.name) for spec in needed})[0]
    overridden = state.overridden_in(method, own) if own else {}
    warned = {finding.field for finding in result.findings if finding.code == CONTRADICTION}
    for spec in needed:
        if spec.name not in overridden or spec.name in warned:
            continue
        quantity = Quantity.of_field(spec)
        ours, theirs = quantity.load(own[spec.name]), quantity.load(overridden[spec.name])
        correction = None
        if isinstance(ours, Decimal) and isinstance(theirs, Decimal):
            tolerance = _tolerance(spec, theirs)
            if abs(ours - theirs) <= tolerance:
                continue
            places = slips.decimal_places(theirs)
            correction = slips.only_meaning(spec.name, ours, slips.around(theirs, tolerance / 2), places=max(places, 1))
        message = in_every_language(
            gettext_noop("{label}: the journal has {typed}, but the sample has {known}."),
            label=Text.join(", ", filter(None, (spec.label, spec.unit))),
            typed=spec.choices.get(str(ours), ours),
            known=spec.choices.get(str(theirs), theirs),
        )
        slips.report(result, CONTRADICTION, message, field=spec.name, correction=correction)


def _tolerance(spec: FieldSpec, known: Decimal) -> Decimal:
    if spec.unit == units.G_CM3:
        return known * _DENSITY_TOLERANCE
    least = {units.PERCENT: _LEAST_PERCENT, units.FRACTION: _LEAST_FRACTION, None: _LEAST_FRACTION}
    return max(abs(known) * _TOLERANCE, least.get(spec.unit, Decimal(0)))


def changes_since(result: Result, state: SampleState, method: Method) -> Iterator[str]:
    """Yield a sentence for each value that a frozen result took from the sample and that has since changed."""
    changed = state.changed_since(result, method)
    for spec in method.form.fields:
        if spec.name in changed:
            used, known = result.from_sample.get(spec.name), changed[spec.name]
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
