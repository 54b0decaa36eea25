"""Turning a stored mail into a message, with the attachments that fit and a note about the others."""

from copy import copy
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
    """A mail's content as it goes out, before it has a recipient."""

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
    """Return the full URL of a page, or an empty string if the site's address is not set."""
    site = getattr(settings, "GEOLIMS_SITE_URL", "")
    return site and site.rstrip("/") + path


def compose_letter(mail: Mail, link: str = "") -> Letter:
    """Return a mail with as many of its attachments as may go and fit. Raise `Refused` if a file cannot be read.

    link: follows the text, and is not stored.
    """
    if link:
        mail = copy(mail)
        mail.text += f"\n\n{link}"
    reports = [attachment.report for attachment in mail.attachments.select_related("report")]
    with translation.override(mail.language):
        # The bodies are longest when they list every report as left out.
        longest_bodies = sum(_encoded_size(body.encode()) for body in _render_bodies(mail, reports))
        room = _limit_mb() * MEGABYTE - HEADERS_BYTES - longest_bodies
        files, left_out = [], []
        for report in reports:
            if _why_withheld(report):
                left_out.append(report)
                continue
            content = stored_content(report)
            size = _encoded_size(content) + HEADERS_BYTES
            if size <= room:
                files.append((report.download_name, content))
                room -= size
            else:
                left_out.append(report)
        text, html = _render_bodies(mail, left_out)
        return Letter(mail.subject, text, html, files)


def _why_withheld(report: Report) -> str:
    """Return why a report must not be attached, or an empty string if it may be.

    This is asked at sending time: a mail may wait for days, and its protocol be withdrawn meanwhile.
    """
    if not report.is_done:
        return _("it could not be made")
    if report.is_draft:
        return _("it is a draft")
    if report.standing == Report.Standing.WITHDRAWN:
        return _("it has been withdrawn, and must not be used")
    if report.successor:
        return _("it has been superseded by No. %(number)s") % {"number": report.successor.number}
    if report.needs_amendment:
        return _("the laboratory is checking its details")
    return ""


def _limit_mb() -> float:
    return float(getattr(settings, "GEOLIMS_MAIL_LIMIT_MB", 10))


def _encoded_size(content: bytes) -> int:
    """Return the size in bytes after Base64, which writes each 57 bytes as a line of 78."""
    return (len(content) // 57 + 1) * 78


def _render_bodies(mail: Mail, left_out: list[Report]) -> tuple[str, str]:
    """Return the mail's plain text and its HTML, each with the list of the reports that were left out."""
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
