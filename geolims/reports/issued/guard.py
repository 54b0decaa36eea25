"""Who may change what a valid protocol prints."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils.translation import gettext as _

from geolims.history import acting
from geolims.lab.errors import Forbidden, Refused
from geolims.lab.users import User

from ..models import Report
from .differences import noting_shifts

LONGEST_EDIT_REASON = 500
_MOST_NAMED = 20


class PrintedFactsRefused(Refused):
    """An edit of what protocols print was refused."""


class ReasonNeeded(PrintedFactsRefused):
    pass


class IssuerNeeded(PrintedFactsRefused, Forbidden):
    pass


@contextmanager
def guarding_protocols(*, author: User | None, reason: str | None) -> Iterator[None]:
    """Make a person's edit in one transaction, and undo it if they may not change the protocols that it affects.

    Changing what a valid or pending protocol prints needs the right to issue, and a reason, which the history keeps.
    The edit is judged by its effect, so a typed value that renames the soil counts too. `author` is None for a
    command run on the server, which needs only the reason. `reason` is None for a program that has no place for one:
    the reason is then given when the protocol is amended.
    """
    can_ask, reason = reason is not None, (reason or "").replace("\0", "").strip()
    with transaction.atomic(), acting(author, reason=reason), noting_shifts() as shifts:
        yield
        affected = sorted(pk for pk, shift in shifts.items() if shift.before != shift.after)
        if not affected:
            return
        if author is not None and not author.has_perm("reports.issue_report"):
            message = _("This changes what issued protocols say: %(protocols)s. Ask an engineer to make the change.")
            raise IssuerNeeded(message % {"protocols": _named(affected)})
        if can_ask and not reason:
            message = _("This changes what issued protocols say: %(protocols)s. Give the reason for the change.")
            raise ReasonNeeded(message % {"protocols": _named(affected)})


def _named(report_ids: list[int]) -> str:
    reports = Report.objects.filter(pk__in=report_ids[:_MOST_NAMED]).select_related("sample").defer("parameters")
    names = [f"{report} ({report.sample})" for report in reports.order_by("pk")]
    if len(report_ids) > _MOST_NAMED:
        names.append(f"… (+{len(report_ids) - _MOST_NAMED})")
    return ", ".join(names)
