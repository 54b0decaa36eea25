from collections.abc import Iterable
from datetime import datetime
from email.utils import parseaddr
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.utils.encoding import punycode
from django.utils.text import Truncator

from geolims.lab.users import User
from geolims.reports.models import Report
from geolims.reports.services import document_language
from geolims.sdk.cells import fold

from ..addresses import LONGEST_ADDRESS, distinct
from ..models import Attachment, Delivery, Mail, Schedule

LONGEST_SUBJECT = 250


@transaction.atomic
def queue_mail(
    *,
    key: str,
    recipients: Iterable[str],
    subject: str,
    text: str,
    now: datetime,
    html: str = "",
    language: str = "",
    attachments: Iterable[Report] = (),
    schedule: Schedule | None = None,
    password_of: User | None = None,
) -> Mail:
    """Save a mail, with a delivery for each recipient, and return it.

    key: a second call with the same key changes nothing and returns the first mail.
    html: the inside of <body>, already escaped; made from `text` if empty.
    attachments: the mail waits for those that are still being made.
    password_of: a link that resets this user's password follows the text.
    """
    mail, is_new = Mail.objects.get_or_create(
        key=key,
        defaults={
            "subject": Truncator(one_line(subject)).chars(LONGEST_SUBJECT),
            "text": text.replace("\0", ""),
            "html": html.replace("\0", ""),
            "language": document_language(language),
            "created_at": now,
            "schedule": schedule,
            "password_of": password_of,
        },
    )
    if is_new:
        Attachment.objects.bulk_create(Attachment(mail=mail, report=report) for report in dict.fromkeys(attachments))
        Delivery.objects.bulk_create(
            Delivery(
                mail=mail,
                address=address,
                message_id=_new_message_id(),
                search_text=fold(f"{address} {mail.subject}"),
                queued_at=now,
                due_at=now,
            )
            for address in distinct(one_line(recipient)[:LONGEST_ADDRESS] for recipient in recipients)
        )
    return mail


def one_line(text: str) -> str:
    """Return text as one line of printable characters, which is safe in a mail header."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _new_message_id() -> str:
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].partition("@")[2] or "localhost"
    return f"<{uuid4().hex}@{punycode(domain)}>"
