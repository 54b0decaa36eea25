"""A stored mail as it goes out: with the attachments that fit, and a word about those that do not."""

from dataclasses import dataclass
from decimal import Decimal

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.html import linebreaks, urlize
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.reports.letterhead import letterhead_of
from geolims.reports.models import Report
from geolims.reports.services import stored_content

from ..models import Delivery, Mail

MEGABYTE = 1_000_000
HEADERS_BYTES = 3000  # generous, for the mail's own or for one attachment's


@dataclass(frozen=True)
class Letter:
    subject: str
    text: str
    html: str
    files: list[tuple[str, bytes]]

    def as_message(self, delivery: Delivery) -> EmailMultiAlternatives:
        headers = {"Message-ID": delivery.message_id, "Auto-Submitted": "auto-generated"}
        message = EmailMultiAlternatives(self.subject, self.text, to=[delivery.address], headers=headers)
        message.attach_alternative(self.html, "text/html")
        for name, content in self.files:
            message.attach(name, content)
        return message


def site_link(path: str) -> str:
    """Empty if the site's address is not set."""
    site = getattr(settings, "GEOLIMS_SITE_URL", "")
    return site and site.rstrip("/") + path


def compose_letter(mail: Mail) -> Letter:
    """Raises `Refused` if a stored file cannot be read."""
    reports = [attachment.report for attachment in mail.attachments.select_related("report")]
    with translation.override(mail.language):
        # Room is kept for the longest list of what was left out.
        room = _limit_mb() * MEGABYTE - HEADERS_BYTES - sum(_encoded(body.encode()) for body in _bodies(mail, reports))
        files, left_out = [], []
        for report in reports:
            content = None if _why_withheld(report) else stored_content(report)
            if content is not None and (size := _encoded(content) + HEADERS_BYTES) <= room:
                files.append((report.download_name, content))
                room -= size
            else:
                left_out.append(report)
        return Letter(mail.subject, *_bodies(mail, left_out), files)


def _why_withheld(report: Report) -> str:
    """Asked at sending time: a mail may wait for days, and its protocol be withdrawn meanwhile."""
    if not report.is_done:
        return _("it could not be made")
    if report.is_draft:
        return _("it is a draft")
    if report.standing == Report.Standing.WITHDRAWN:
        return _("it has been withdrawn, and must not be used")
    if report.successor:
        return _("it has been superseded by No. %(number)s") % {"number": report.successor.number}
    return ""


def _limit_mb() -> float:
    return float(getattr(settings, "GEOLIMS_MAIL_LIMIT_MB", 10))


def _encoded(content: bytes) -> int:
    """Base64 writes each 57 bytes as a line of 78."""
    return (len(content) // 57 + 1) * 78


def _bodies(mail: Mail, left_out: list[Report]) -> tuple[str, str]:
    too_large = _("it does not fit in a mail of %(limit)s MB") % {"limit": _number(_limit_mb())}
    letterhead = letterhead_of(Laboratory.current())
    context = {
        "mail": mail,
        "html": mark_safe(mail.html or linebreaks(urlize(mail.text, autoescape=True))),
        "signature": [line for line in (letterhead["name"], letterhead["contacts"]) if line],
        "can_be_asked_for": any(not report.is_done or not _why_withheld(report) for report in left_out),
        "left_out": [
            {
                "name": report,
                "reason": _why_withheld(report) or too_large,
                "url": site_link(report.get_absolute_url()),
            }
            for report in left_out
        ],
    }
    return render_to_string("delivery/letter.txt", context), render_to_string("delivery/letter.html", context)


def _number(value: float) -> str:
    return localised(Decimal(f"{value:g}"))
