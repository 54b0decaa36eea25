"""A protocol's differences from the present records, as sentences in the active language."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from geolims.lab.language import localised

from ..models import Report
from .differences import REJECTED, STALE

_LABELS = {
    "client": gettext_lazy("client"),
    "client_contacts": gettext_lazy("client's contacts"),
    "project": gettext_lazy("project"),
    "site": gettext_lazy("site's name and address"),
    "structure": gettext_lazy("structure"),
    "location": gettext_lazy("borehole or pit"),
    "depth_m": gettext_lazy("depth, m"),
    "geological_unit": gettext_lazy("geological unit"),
    "lab_number": gettext_lazy("lab number"),
    "reference": gettext_lazy("client's reference"),
    "soil_name": gettext_lazy("soil"),
    "condition": pgettext_lazy("sample", "kind"),
    "sampled_on": gettext_lazy("date of sampling"),
    "received_on": gettext_lazy("date of receipt"),
}


def difference_lines(report: Report) -> list[str]:
    return [_line(key, values) for key, values in (report.differences or {}).items()]


def _line(key: str, values: list[Any]) -> str:
    if key == REJECTED:
        return _("The sample is rejected. Retract the result, or restore the sample.")
    if key == STALE:
        return _("The inputs of the result changed after its approval.")
    printed, present = (_shown(key, value) for value in values)
    words = {"label": capfirst(str(_LABELS.get(key, key))), "printed": printed, "present": present}
    return _("%(label)s: the protocol has “%(printed)s”, and the records have “%(present)s”.") % words


def _shown(key: str, value: Any) -> str:
    if value in (None, ""):
        return "—"
    if key == "depth_m":
        return localised(Decimal(str(value)))
    return localised(date.fromisoformat(value)) if key.endswith("_on") else str(value)
