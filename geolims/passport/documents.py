"""The passport as a kind of report."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import pgettext_lazy

from geolims.journals.services import catch_up_journals
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.lab.users import User
from geolims.reports import render
from geolims.reports.documents import Kind, register
from geolims.reports.letterhead import letterhead_of, template_overrides
from geolims.reports.models import Report
from geolims.reports.render.entries import Fact
from geolims.reports.services import document_language, request_report
from geolims.samples.models import Sample
from geolims.samples.services import lock_sample

from .content import figures_of, journals_of, passport_of


@transaction.atomic
def request_passport(sample: Sample, *, author: User, now: datetime, language: str = "") -> Report:
    """Queue the passport of a sample as it is now: later changes do not reach the document."""
    catch_up_journals(sample.journals.all(), now=now)
    sample, lab = lock_sample(sample.pk), Laboratory.current()
    with translation.override(document_language(language)), timezone.override(lab.zone):
        passport = passport_of(sample, journals_of(sample))
        snapshot = {
            "passport": passport,
            "letterhead": letterhead_of(lab),
            "as_of": localised(timezone.localtime(now)),
        }
    return request_report(
        PASSPORT, snapshot, author=author, now=now, language=language, sample=sample, is_draft=passport["is_draft"]
    )


def _build(report: Report) -> bytes:
    snapshot = report.parameters
    passport = snapshot["passport"]
    context = {
        **snapshot,
        "letterhead": render.Letterhead(**snapshot["letterhead"], logo=bytes(Laboratory.current().logo) or None),
        "facts": [Fact(fact["label"], fact["value"]) for fact in passport["facts"]],
        "draft": report.is_draft,
        "figures": figures_of(passport),
    }
    return render.render_pdf("reports/passport.html", context, report.language, overrides=template_overrides())


PASSPORT = register(Kind(id="passport", title=pgettext_lazy("document", "Sample passport"), build=_build))
