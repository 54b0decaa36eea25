"""Documents of a whole project. They show the project as the worker finds it, not a snapshot of the request's time."""

from collections.abc import Callable
from contextlib import ExitStack
from datetime import datetime
from functools import partial
from tempfile import TemporaryFile
from typing import IO

from django.utils.functional import Promise
from django.utils.translation import gettext as _

from geolims.journals.models import Journal
from geolims.journals.services import catch_up_journals
from geolims.lab.errors import Refused
from geolims.lab.users import User
from geolims.samples.models import Project

from .documents import Kind, register
from .models import Report
from .services import request_report

# Writes a project to a file in the active language, and returns whether any value in it is not approved.
Writer = Callable[..., bool]


def register_writer(name: str, extension: str, title: str | Promise, write: Writer) -> Kind:
    """Register the kind of document `<name>_<extension>`, which `write` makes."""
    return register(Kind(id=f"{name}_{extension}", title=title, build=partial(_build, write), extension=extension))


def request_project_document(
    project: Project, kind: Kind, *, author: User | None, now: datetime, language: str = "", approved_only: bool = False
) -> Report:
    """Queue a project's document. With `approved_only`, which its writer must accept, it is never a draft."""
    if not project.samples.exists():
        raise Refused(_("This project has no samples yet."))
    if not approved_only:
        catch_up_journals(Journal.objects.filter(sample__project=project), now=now)
    parameters = {"approved_only": True} if approved_only else {}
    return request_report(kind, parameters, author=author, now=now, language=language, project=project)


def _build(write: Writer, report: Report) -> IO[bytes]:
    with ExitStack() as on_failure:
        out = on_failure.enter_context(TemporaryFile())
        is_draft = write(report.project, out, **report.parameters)
        # Only now is it known what the document holds.
        report.held_row().update(is_draft=is_draft)
        out.seek(0)
        on_failure.pop_all()
    return out
