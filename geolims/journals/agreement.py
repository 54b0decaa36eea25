"""Whether an approved result agrees with its sample and rests on approved values, so that a protocol may print it."""

from collections.abc import Iterator
from datetime import datetime

from django.utils.translation import gettext as _

from geolims.lab.language import localised
from geolims.registry.plugins import registry
from geolims.samples.properties import reported
from geolims.sdk import Method
from geolims.sdk.actions import BROKEN_OFF, UNFINISHED
from geolims.sdk.properties import NAME, SOIL_TYPE
from geolims.sdk.results import Table

from .date_checks import impossible_dates
from .differences import value_text
from .models import Journal, Result
from .state import SampleState, provided


def obstacles_to_issue(journal: Journal, state: SampleState, *, now: datetime) -> list[str]:
    """Return a sentence for each thing that keeps an approved journal's protocol from being issued."""
    method, result = registry().methods.get(journal.method_id), journal.result
    found = [undecided] if (undecided := undecided_rivalry(state)) else []
    if result:
        found += impossible_dates(result, now=now)
    if method and result:
        found += _unapproved_inputs(result, method, state)
        found += _contradictions(result, method, state)
        if result.calculated.codes() & {BROKEN_OFF, UNFINISHED} and not provided(method, result.calculated):
            found.append(_("The test ended before it gave a result, so there is nothing to issue."))
    return found


def undecided_rivalry(state: SampleState) -> str:
    """Say which properties different methods give differently, while nobody has chosen. Empty if there are none."""
    if not state.contested:
        return ""
    items = (reported(state.properties[key]) for key in state.contested)
    names = "; ".join(localised(item.title if isinstance(item, Table) else item.quantity.label) for item in items)
    message = _("Different methods give different values: %(names)s. Choose on the sample’s page which to use.")
    return message % {"names": names}


def _unapproved_inputs(result: Result, method: Method, state: SampleState) -> Iterator[str]:
    """Name the inputs that would be otherwise without the journals that are not approved."""
    outdated = state.changed_since(result, method)
    resting = state.approved_only().changed_since(result, method).keys() - outdated.keys()
    labels = [localised(spec.label) for spec in method.form.fields if spec.name in resting & result.from_sample.keys()]
    if labels:
        message = _("This result takes values from a journal that is not approved: %(names)s. Approve that one first.")
        yield message % {"names": "; ".join(labels)}


def _contradictions(result: Result, method: Method, state: SampleState) -> Iterator[str]:
    """Name what the protocol would print against the sample's name. No confirmation makes that right."""
    spec = method.form.get(SOIL_TYPE.key)
    used, present = result.from_sample.get(SOIL_TYPE.key), state.values.get(SOIL_TYPE.key)
    if spec and used and present and used != present:
        yield _(
            "This result was calculated for the soil %(used)s, but the sample is named %(present)s. "
            "Retract it and approve it again, or correct the values that name the sample."
        ) % {"used": value_text(spec, used), "present": value_text(spec, present)}
    own_name = result.calculated[NAME.key] if method is state.classifier else None
    if own_name and state.name and state.changed_since(result, method) and own_name != state.name:
        yield _(
            "This result names the soil «%(used)s», but the sample is now «%(present)s». "
            "Retract it and approve it again."
        ) % {"used": localised(own_name), "present": localised(state.name)}
