"""Edits of a record that others may be editing too."""

from typing import TypeVar

from django.db.models import Model
from django.utils.translation import gettext as _

from .errors import Conflict
from .models import Revised

Record = TypeVar("Record", bound=Model)


def lock_record(record: Record) -> Record:
    """Read the record again, and lock it until the transaction ends."""
    return type(record)._default_manager.select_for_update(no_key=True).order_by().get(pk=record.pk)


def check_revision(record: Revised, revision: object) -> None:
    """Refuse an edit that began from an older revision.

    The caller holds the record's lock. `revision` is as it was sent, a number or its text.
    """
    if str(revision) != str(record.revision):
        raise Conflict(_("Someone else has changed this record since you opened it. Nothing was saved."))
