"""Applying a file to a journal."""

from dataclasses import replace
from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from geolims.history.context import Channel, acting
from geolims.journals.models import Journal
from geolims.journals.services import editable_method, lock_journal, save_journal
from geolims.lab.errors import Conflict, Refused
from geolims.lab.users import User

from . import originals
from .content import Content
from .planning import Plan, plan_import


@transaction.atomic
def apply_file(
    journal: Journal,
    original: originals.Original,
    content: Content,
    *,
    previewed: str,
    reason: str = "",
    author: User,
    now: datetime,
) -> Plan:
    """Save a file's content into a journal, all or nothing.

    Only what the preview showed is applied: `previewed` is the digest of its plan.
    """
    journal = lock_journal(journal)
    plan = plan_import(journal, editable_method(journal), content, now=now)
    if content.problems:
        raise Refused(_("Some values cannot be read. Nothing was saved."))
    if plan.is_empty:
        return plan
    if plan.digest != previewed:
        raise Conflict(_("The journal or the settings have changed since the preview. Check it again, then apply."))
    reason = reason.replace("\0", " ")
    entries = [replace(entry, reason=reason) if entry.replaces else entry for entry in plan.entries]
    with acting(author, channel=Channel.IMPORT, reason=": ".join(filter(None, (original.name, reason.strip())))):
        save_journal(
            journal, author=author, now=now, header=plan.header, revision=journal.revision, entries=entries, reason=None
        )
        originals.keep(journal, original)
    transaction.on_commit(lambda: originals.release(original))
    return plan
