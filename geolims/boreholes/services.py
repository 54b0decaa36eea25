"""Asking for a column or a section. What cannot be drawn is refused at once, and not by the worker."""

from collections.abc import Callable, Sequence
from datetime import datetime

from django.utils import translation
from django.utils.translation import gettext as _

from geolims.drawing.ground.column import USUAL_SCALE
from geolims.lab.errors import Refused
from geolims.lab.language import current_language, localised
from geolims.lab.users import User
from geolims.reports.models import Report
from geolims.reports.services import document_language, request_report
from geolims.samples.models import Location, Project
from geolims.sdk import InputError

from .documents import COLUMN, SECTION, Context, column_context, section_context
from .facts import column_facts, section_facts


def drawn(context_of: Callable[[Context, str], Context], facts: Context) -> Context:
    try:
        return context_of(facts, current_language())
    except InputError as error:
        raise Refused(localised(error.message)) from None


def _snapshot(context_of: Callable[[Context, str], Context], read: Callable[[], Context], language: str) -> Context:
    drawn(context_of, read())  # a refusal is in the user's language, not the document's
    with translation.override(document_language(language)):
        return read()


def request_column(
    location: Location, *, author: User, now: datetime, scale: int = USUAL_SCALE, language: str = ""
) -> Report:
    facts = _snapshot(column_context, lambda: column_facts(location, scale, now=now), language)
    return request_report(
        COLUMN, facts, author=author, now=now, language=language, project=location.project, is_draft=facts["draft"]
    )


def request_section(
    project: Project,
    locations: Sequence[Location],
    *,
    author: User,
    now: datetime,
    horizontal: int | None = None,
    vertical: int = USUAL_SCALE,
    language: str = "",
) -> Report:
    for location in locations:
        if location.project_id != project.pk:
            raise Refused(_("%(name)s belongs to another project.") % {"name": location})
    facts = _snapshot(
        section_context, lambda: section_facts(project, locations, horizontal, vertical, now=now), language
    )
    return request_report(SECTION, facts, author=author, now=now, language=language, project=project)
