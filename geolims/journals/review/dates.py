"""The days of a test that are asked for at submission."""

from collections.abc import Mapping
from datetime import datetime

from django.utils.translation import gettext as _

from geolims.lab.errors import Conflict, Refused
from geolims.lab.language import localised
from geolims.registry.plugins import registry
from geolims.sdk.forms import FieldSpec
from geolims.sdk.parsing import clean_cells

from ..date_checks import date_errors
from ..days import FINISHED, STARTED, days_of_test
from ..models import Journal
from ..services import editable_method, save_journal


def missing_days(journal: Journal) -> list[FieldSpec]:
    """Return the fields for the start and the end of the test, if neither the header nor the readings give them."""
    method = registry().methods.get(journal.method_id)
    if method is None:
        return []
    days = days_of_test(journal, method.form, journal.header)
    missing = [name for name, day in ((STARTED, days.started), (FINISHED, days.finished)) if day is None]
    return [spec for spec in method.form.header if spec.name in missing]


def save_days(journal: Journal, typed: Mapping[str, str], *, now: datetime) -> Journal:
    """Put the days given at submission into the header, or refuse impossible ones. The caller holds the sample's lock.

    Dates alone are no test, so their author does not count as having filled the journal in.
    """
    form = editable_method(journal).form
    given, unreadable = clean_cells([spec for spec in form.header if spec.name in (STARTED, FINISHED)], typed)
    if any(journal.header.get(name, day) != day for name, day in given.items()):
        raise Conflict(_("The journal already has other dates of the test. Check them, and submit it again."))
    header = journal.header | given
    problems = unreadable or date_errors(days_of_test(journal, form, header), journal.sample, now)
    if problems:
        raise Refused(" ".join(localised(problem.message) for problem in problems), problems)
    return save_journal(journal, author=None, now=now, header=header, revision=journal.revision)
