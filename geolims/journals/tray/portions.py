"""Sorting a tray's changed rows by journal, and saving them all or none."""

from dataclasses import dataclass, field
from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from geolims.lab.errors import Refused
from geolims.lab.users import User
from geolims.samples.models import Sample
from geolims.samples.services import lock_sample
from geolims.sdk import Finding, Level, Text
from geolims.sdk.parsing import INVALID, clean_cells

from ..models import Journal, Submission
from ..pages.changes import Changes, RowChange
from ..services import save_changes, start_journal
from .trays import LAB_NUMBER, Tray, places_on_tray


@dataclass
class Portion:
    """One journal's rows, as its own page would send them. The journal is unsaved while the sample has no open one."""

    journal: Journal
    rows: list[RowChange] = field(default_factory=list)


def portions_of(tray: Tray, changes: Changes, *, now: datetime) -> tuple[list[Portion], list[Finding]]:
    """Group the changed rows by journal, in the order of the tray, and return them with their problems.

    A problem's path numbers its row as in `changes.rows`.
    """
    portions: dict[tuple[int, int | None], Portion] = {}
    problems: list[Finding] = []
    columns = tray.grid.columns
    for index, row in enumerate(changes.rows):
        path = f"{row.table}.{index}."
        cells, unreadable = clean_cells(columns, row.cells, path)
        problems += unreadable
        try:
            journal, position = _destination(tray, row, cells.get(LAB_NUMBER, ""), now)
        except Refused as refusal:
            message = Text.plain("{text}", text=str(refusal))
            problems.append(Finding(Level.ERROR, INVALID, message, field=path + LAB_NUMBER))
            continue
        own = {name: value for name, value in row.cells.items() if name != LAB_NUMBER}
        if not unreadable:
            portion = portions.setdefault((journal.sample_id, journal.pk), Portion(journal))
            portion.rows.append(row.model_copy(update={"cells": own, "position": position}))
    return list(portions.values()), problems


def _destination(tray: Tray, row: RowChange, lab_number: str, now: datetime) -> tuple[Journal, int | None]:
    """Return the journal that a row belongs in and, for a saved row, its position there."""
    if row.replaces:
        saved = tray.readings().select_related("journal__sample").filter(pk=row.replaces).first()
        if saved is None:
            raise Refused(_("This row's journal is closed to changes."))
        if row.cells and lab_number != saved.journal.sample.lab_number:
            raise Refused(_("A saved row cannot move to another sample. Strike it out and enter it anew."))
        return saved.journal, saved.position
    if not lab_number:
        raise Refused(_("Enter the sample's lab number."))
    sample = Sample.objects.filter(lab_number=lab_number).first()
    if sample is None:
        raise Refused(_("There is no sample with lab number %(number)s.") % {"number": lab_number[:40]})
    if row.cells.keys() == {LAB_NUMBER}:
        raise Refused(_("The row has only a lab number. Fill it in or strike it out."))
    return _open_journal(tray, sample) or Journal(sample=sample, method_id=tray.method.id, created_at=now), None


def _open_journal(tray: Tray, sample: Sample) -> Journal | None:
    return tray.open_journals().filter(sample=sample).select_related("sample").order_by("-pk").first()


@transaction.atomic
def save_tray(tray: Tray, changes: Changes, *, author: User, now: datetime) -> dict[str, tuple[int, int]]:
    """Save the rows into their journals, all or none, and return the id and the place on the tray of each new row.

    A repeated `changes.key` adds nothing.
    """
    portions, problems = portions_of(tray, changes, now=now)
    if problems:
        raise Refused(_("Some values cannot be read. Nothing was saved."), problems)
    for sample_id in sorted({portion.journal.sample_id for portion in portions}):
        lock_sample(sample_id)
    saved_as: dict[str, tuple[int, int]] = {}
    saved_before = _journals_saved_with(changes.key, tray, portions)
    for portion in portions:
        own = Changes(rows=portion.rows)
        try:
            journal = _journal_to_save_in(tray, portion.journal, saved_before, author, now)
            saved = save_changes(journal, author=author, now=now, entries=own.entries()[0], key=changes.key)
        except Refused as refusal:
            raise type(refusal)(f"{portion.journal.sample}: {refusal}") from None
        places = places_on_tray(journal)
        for key, (reading_id, position) in own.saved_as(saved).items():
            saved_as[key] = (reading_id, places[position])
    return saved_as


def _journals_saved_with(key: str, tray: Tray, portions: list[Portion]) -> list[Journal]:
    """Return the journals that an earlier request with this key wrote to, newest first."""
    sample_ids = [portion.journal.sample_id for portion in portions]
    submissions = Submission.objects.filter(key=key, journal__sample__in=sample_ids, journal__method_id=tray.method.id)
    return [submission.journal for submission in submissions.select_related("journal").order_by("-journal_id")]


def _journal_to_save_in(
    tray: Tray, found: Journal, saved_before: list[Journal], author: User, now: datetime
) -> Journal:
    """Choose the journal for a portion, under the sample's lock, and start one if the sample has none open.

    A repeated request goes where the first one went, even if that journal has been closed or another started since.
    """
    of_this_sample = [journal for journal in saved_before if journal.sample_id == found.sample_id]
    if of_this_sample and found not in of_this_sample:
        return of_this_sample[0]
    if found.pk:
        return found
    return _open_journal(tray, found.sample) or start_journal(found.sample, tray.method.id, author=author, now=now)
