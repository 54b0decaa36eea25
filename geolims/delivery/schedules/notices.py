"""Telling whoever was mailed a protocol that it has been withdrawn or superseded."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import CharField, Exists, F, OuterRef, QuerySet, Value
from django.db.models.functions import Cast, Coalesce, Concat, Left, Lower
from django.utils import translation
from django.utils.translation import gettext as _

from geolims.lab.language import localised
from geolims.reports.models import Report

from ..models import Attachment, Delivery, Mail
from ..outbox import queue_mail

# A mail that left this long after its protocol ended did not carry it, and said why.
_LONGEST_SENDING = timedelta(minutes=10)
_ADDRESS_IN_KEY = 220  # letters; a mail's key has room for no more


def queue_notices(*, now: datetime) -> int:
    """Queue one notice for each address and each protocol mailed to it that is no longer valid. Return how many."""
    owed = {row["notice_key"]: row for row in _owed_notices()}
    for key, row in owed.items():
        report = Report.objects.with_standing().with_printed_details().get(pk=row["report"])
        with translation.override(row["language"]):
            subject, text = _wording(report)
        queue_mail(key=key, recipients=[row["address"]], subject=subject, text=text, language=row["language"], now=now)
    return len(owed)


def _owed_notices() -> QuerySet[Any, Any]:
    """Return the notices that are owed. The key of a notice's mail is the record that it has been written."""
    ended = Report.objects.issued().exclude(pk__in=Report.objects.valid())
    mailed = Attachment.objects.filter(report__in=ended).annotate(
        address=F("mail__deliveries__address"),
        status=F("mail__deliveries__status"),
        sent_at=F("mail__deliveries__finished_at"),
        language=F("mail__language"),
        ended_at=Coalesce("report__result__retracted_at", "report__superseded_by__finished_at"),
    )
    # One that was only saved as a file may have been forwarded by hand.
    left = [Delivery.Status.SENT, Delivery.Status.SAVED]
    received = mailed.filter(status__in=left, sent_at__lte=F("ended_at") + _LONGEST_SENDING)
    recipient = Left(Lower("address"), _ADDRESS_IN_KEY)
    key = Concat(Value("ended:"), Cast("report", CharField()), Value(":"), recipient, output_field=CharField())
    untold = received.annotate(notice_key=key).filter(~Exists(Mail.objects.filter(key=OuterRef("notice_key"))))
    return untold.values("notice_key", "report", "address", "language")


def _wording(report: Report) -> tuple[str, str]:
    """Return a notice's subject and text. They give no reason and no new detail, which may be another client's."""
    facts = {"number": report.number, "date": localised(report.issued_on), "sample": report.sample}
    if report.successor:
        subject = _("Protocol No. %(number)s is superseded by No. %(new)s") % {**facts, "new": report.successor.number}
    else:
        subject = _("Protocol No. %(number)s is withdrawn") % facts
    mailed = _("You were mailed protocol No. %(number)s of %(date)s, for sample %(sample)s.") % facts
    advice = _("Do not use this protocol. Ask the laboratory for the one that is valid.")
    return subject, f"{mailed}\n\n{subject}. {advice}"
