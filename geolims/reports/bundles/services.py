from datetime import datetime

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from geolims.journals.models import Journal
from geolims.lab.errors import Refused
from geolims.lab.users import User
from geolims.samples.models import Project

from ..issued.differences import compare_all_owed
from ..models import Part, Report
from ..selectors import journals_of, protocols_fit_to_send
from ..services import document_language, request_report
from .documents import BUNDLE_KINDS


@transaction.atomic
def request_bundle(
    project: Project, kind_id: str, *, author: User, now: datetime, language: str = "", with_drafts: bool = False
) -> Report:
    """Queue one file of a project's valid protocols: `protocols_pdf` or `protocols_zip`. This issues nothing.

    A journal with no valid protocol, or with one that needs amendment, is listed as left out. With `with_drafts` it
    goes in as a draft instead, which makes the whole file a draft. A retracted result never goes in.
    """
    language = document_language(language)
    kind = BUNDLE_KINDS.get(kind_id)
    if kind is None:
        raise Refused(_("A project has no such document."))
    journals = list(journals_of(project))
    if not journals:
        raise Refused(_("This project has no journals yet, so it has no protocols."))
    of_its_samples = Report.objects.filter(sample__project=project, language=language)
    compare_all_owed(of_its_samples)
    to_amend = set(of_its_samples.needing_amendment().values_list("journal", flat=True))
    fit = protocols_fit_to_send().filter(project=project, language=language)
    protocols = dict(fit.filter(sample__project=project).values_list("journal", "pk"))
    drafted = {journal.pk for journal in journals if with_drafts and journal.status not in Journal.VOID}
    included = drafted | protocols.keys()
    contents = [(journal.pk, protocols.get(journal.pk)) for journal in journals if journal.pk in included]
    if to_amend and not contents:
        raise Refused(_("This project's protocols in this language need amendment. Amend them first."))
    if not contents:
        raise Refused(_("This project has no valid protocol in this language. Issue some, or ask for drafts too."))
    with translation.override(language):
        left_out = [_left_out_name(journal, to_amend) for journal in journals if journal.pk not in included]
    bundle = request_report(
        kind,
        {"contents": contents, "left_out": left_out},
        author=author,
        now=now,
        language=language,
        project=project,
        is_draft=len(contents) > len(protocols),
    )
    parts = [
        Part(bundle=bundle, position=position, journal_id=journal_id, report_id=report_id)
        for position, (journal_id, report_id) in enumerate(contents, 1)
    ]
    Part.objects.bulk_create(parts, ignore_conflicts=True)  # a second click gets the same bundle
    return bundle


def _left_out_name(journal: Journal, to_amend: set[int]) -> str:
    if journal.pk in to_amend:
        return _("%(journal)s (its protocol needs amendment)") % {"journal": journal}
    return str(journal)
