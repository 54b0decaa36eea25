"""The three documents of a journal: its protocol, the filled journal and a blank one."""

from collections.abc import Callable
from dataclasses import replace
from io import BytesIO

import segno
from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

from geolims.lab.errors import Refused

from . import render
from .documents import Kind, register
from .issued.differences import is_rejected
from .letterhead import template_overrides
from .models import Report
from .snapshot import printable


def _qr_svg(link: str) -> str:
    image = BytesIO()
    segno.make_qr(link, error="m").save(image, kind="svg", omitsize=True, border=2, light="#fff")
    return image.getvalue().decode()


def _with_issue_details(facts: render.Report, report: Report) -> render.Report:
    """Add the QR code and what the protocol amends. Refuse if it was retracted or rejected meanwhile."""
    if not report.result_stands:
        raise Refused(_("The result was retracted before its protocol was made."))
    if report.sample and is_rejected(report.sample):
        raise Refused(_("The sample was rejected before its protocol was made."))
    link = report.parameters["check_url"]
    return replace(
        facts,
        qr_svg=_qr_svg(link) if link else "",
        amends=report.supersedes.number if report.supersedes else "",
        amendment_reason=report.amendment_reason,
    )


def _builder(to_pdf: Callable[..., bytes]) -> Callable[[Report], bytes]:
    """Return a `Kind.build` that prints a report's snapshot with `to_pdf`."""

    def build(report: Report) -> bytes:
        facts = printable(report.parameters, number=report.number, draft=report.is_draft)
        if report.result_id:
            facts = _with_issue_details(facts, report)
        return to_pdf(facts, language=report.language, overrides=template_overrides())

    return build


PROTOCOL = Kind(
    id="protocol", title=pgettext_lazy("document", "Protocol"), build=_builder(render.protocol_pdf), numbered=True
)
JOURNAL = Kind(id="journal", title=pgettext_lazy("document", "Journal"), build=_builder(render.journal_pdf))
BLANK_JOURNAL = Kind(
    id="blank_journal", title=pgettext_lazy("document", "Blank journal"), build=_builder(render.blank_journal_pdf)
)

JOURNAL_KINDS = {kind.id: register(kind) for kind in (PROTOCOL, JOURNAL, BLANK_JOURNAL)}
