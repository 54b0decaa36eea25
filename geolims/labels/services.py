"""Asking for labels. They carry numbers that exist already, and take none."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from geolims.equipment.models import Apparatus
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.users import User
from geolims.reports.models import Report
from geolims.reports.services import document_language, request_report
from geolims.samples.models import Sample

from .codes import path_of
from .documents import LABELS, PAPERS

MOST_LABELS = 2400


def request_labels(
    items: Sequence[Sample | Apparatus],
    *,
    address: str,
    author: User,
    now: datetime,
    paper: str = "a4",
    start: int = 1,
    copies: int = 1,
) -> Report:
    """Queue a PDF of labels for these items.

    `address` is the site's, as the user reached it; GEOLIMS_SITE_URL wins. A roll has no `start`.
    """
    if not 0 < len(items) * copies <= MOST_LABELS:
        raise Refused(_("From 1 to %(limit)s labels are printed at once.") % {"limit": MOST_LABELS})
    site = (getattr(settings, "GEOLIMS_SITE_URL", "") or address).rstrip("/")
    with translation.override(document_language("")):
        labels = [{"url": site + path_of(item), **_label_text(item)} for item in items]
    parameters = {"labels": labels, "paper": paper, "start": min(start, PAPERS[paper].places), "copies": copies}
    return request_report(LABELS, parameters, author=author, now=now)


def _label_text(item: Sample | Apparatus) -> dict[str, Any]:
    """Return a label's title, and up to five lines of text, of which the last may take two."""
    if isinstance(item, Apparatus):
        title, lines = item.number, [str(item.get_kind_display()), item.serial_number, item.model]
    else:
        depths = "–".join(localised(depth) for depth in (item.depth_m, item.depth_base_m) if depth is not None)
        depth = depths and _("%(depth)s m") % {"depth": depths}
        title = item.lab_number
        lines = [str(item.location or ""), depth, item.reference, item.project.code, item.project.name]
    return {"title": title, "lines": list(filter(None, lines))}
