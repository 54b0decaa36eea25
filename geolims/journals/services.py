"""Starting and saving journals, and typing in a sample's properties. Pages, the admin and the API all come here."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from geolims.history import acting
from geolims.lab.errors import Conflict, Refused
from geolims.lab.users import User
from geolims.registry.plugins import catalogue, registry
from geolims.registry.services import enabled_method, installed_method, without_blank_rows
from geolims.samples.models import Sample, SampleProperty
from geolims.samples.properties import entered_result, store_values
from geolims.samples.services import check_testable, in_lock_order, lock_sample
from geolims.sdk import Method
from geolims.sdk.forms import FieldSpec
from geolims.sdk.parsing import clean_cells

from .corrections import ReasonNeeded, header_corrections
from .flow import refresh_sample
from .models import Journal, Submission
from .readings import LONGEST_REASON, ReadingChange, append_readings
from .state import sample_state
from .upgrades import planned_upgrade, upgrade_journal


@dataclass(frozen=True)
class SavedChanges:
    journal: Journal  # as it now is
    reading_ids: list[int | None]  # one for each entry; None if it was blank or changed nothing


@transaction.atomic
def start_journal(
    sample: Sample,
    method_id: str,
    *,
    author: User | None,
    now: datetime,
    typed: Mapping[str, Any] | None = None,
    assignee: User | None = None,
    due_on: date | None = None,
    retest_of: Journal | None = None,
) -> Journal:
    """From the method's starter, or from a whole journal (`typed`), readings included."""
    method = enabled_method(method_id)
    sample = lock_sample(sample.pk)
    check_testable(sample)
    first = _with_suggestions(method, sample_state(sample).values) if typed is None else typed
    cleaned = _cleaned(method.form.fields, first)
    entries = [
        ReadingChange(table.name, row)
        for table in method.form.tables
        if table.readings
        for row in cleaned.pop(table.name, [])
    ]
    journal = Journal.objects.create(
        sample=sample,
        method_id=method.id,
        shape=method.shape,
        header=cleaned,
        created_by=author,
        created_at=now,
        updated_at=now,
        assignee=assignee,
        due_on=due_on,
        retest_of=retest_of,
    )
    if author and typed is not None:
        journal.entered_by.add(author)
    append_readings(journal, method.form, entries, author=author, now=now)
    return _recalculated(journal, now)


@transaction.atomic
def start_missing_journals(
    samples: Iterable[Sample],
    method_ids: Iterable[str],
    *,
    author: User | None,
    now: datetime,
    assignee: User | None = None,
    due_on: date | None = None,
) -> list[Journal]:
    """Start a journal of each method for each sample that has no open or approved one. Returns the new journals."""
    methods = [enabled_method(method_id) for method_id in dict.fromkeys(method_ids)]
    started = []
    for each in in_lock_order(samples):
        sample = lock_sample(each.pk)
        check_testable(sample)
        ordered = set(sample.journals.exclude(status__in=Journal.VOID).values_list("method_id", flat=True))
        started += [
            start_journal(sample, method.id, author=author, now=now, assignee=assignee, due_on=due_on)
            for method in methods
            if method.id not in ordered
        ]
    return started


def save_journal(
    journal: Journal,
    *,
    author: User | None,
    now: datetime,
    header: Mapping[str, Any] | None = None,
    revision: int | None = None,
    entries: Sequence[ReadingChange] = (),
    key: str = "",
    reason: str | None = "",
) -> Journal:
    """Call `save_changes` and return only the journal, for a caller that needs no ids of readings."""
    saved = save_changes(
        journal, author=author, now=now, header=header, revision=revision, entries=entries, key=key, reason=reason
    )
    return saved.journal


@transaction.atomic
def save_changes(
    journal: Journal,
    *,
    author: User | None,
    now: datetime,
    header: Mapping[str, Any] | None = None,
    revision: int | None = None,
    entries: Sequence[ReadingChange] = (),
    key: str = "",
    reason: str | None = "",
) -> SavedChanges:
    """Replace the header (fields and set-up tables), add or correct readings, and recalculate: all or nothing.

    A header must come with the revision that it was edited from. Readings need none, so two people can add them at
    once. A repeated `key` changes nothing, and returns the ids that the first request got.

    A header that corrects a saved number needs a `reason`, which the history keeps. A caller that cannot ask for one
    passes None.
    """
    journal = lock_journal(journal)
    digest = hashlib.sha256(repr((header, entries)).encode()).hexdigest() if key else ""
    earlier = Submission.objects.filter(journal=journal, key=key).first() if key else None
    if earlier is not None:
        if earlier.digest != digest:
            raise Conflict(_("This request's key has already been used for different data."))
        return SavedChanges(journal, earlier.reading_ids)
    _upgrade_if_due(journal, now)
    method = editable_method(journal)
    replaced = header is not None and _replace_header(journal, method, header, revision, reason)
    readings = append_readings(journal, method.form, entries, author=author, now=now)
    reading_ids = [reading.pk if reading else None for reading in readings]
    if key:
        Submission.objects.create(journal=journal, key=key, digest=digest, reading_ids=reading_ids)
    if author and (replaced or any(readings)):
        journal.entered_by.add(author)
    journal.updated_at = now
    with acting(reason=(reason or "").strip()):
        journal.save()
    return SavedChanges(_recalculated(journal, now), reading_ids)


@transaction.atomic
def recalculate_journal(journal: Journal, *, now: datetime) -> Journal:
    """Bring an open journal's result up to date with its plugin, equipment and the lab's settings."""
    journal = lock_journal(journal)
    with suppress(Refused):  # it keeps its last result, and `editable_method` says why
        _upgrade_if_due(journal, now)
    return _recalculated(journal, now)


def catch_up_journals(journals: QuerySet[Journal], *, now: datetime, upgrade: bool = True) -> int:
    """Recalculate the open journals whose result is from another version of their plugin, and return how many.

    Call it before showing or printing their results. Without `upgrade`, those of an older shape are left.
    """
    behind = Q(pk__in=[])
    for method in registry().methods.values():
        outdated = Q(shape=method.shape) & ~Q(result__method__version=registry().plugin_of(method.id).version)
        older = Q(shape__lt=method.shape, status__in=Journal.EDITABLE)
        if upgrade:
            outdated |= older
        behind |= Q(method_id=method.id) & outdated
    due = journals.filter(behind, status__in=Journal.OPEN).order_by("sample_id", "pk")
    return len([recalculate_journal(journal, now=now) for journal in due])


@transaction.atomic
def type_in_properties(sample: Sample, typed: Mapping[str, Any], *, author: User | None, now: datetime) -> None:
    """Replace the sample's typed-in properties. Values from journals and imports stay, as do a removed plugin's."""
    properties = catalogue()
    cleaned = _cleaned(properties.form.fields, typed)
    if problems := properties.conditions_without_values(cleaned):
        raise Refused(_("Some values cannot be read. Nothing was saved."), problems)
    locked = lock_sample(sample.pk)
    values = {key: value for key, value in cleaned.items() if key in properties}
    spared = set(locked.properties.values_list("key", flat=True)) - properties.entered.keys()
    origin, result = SampleProperty.Origin.TYPED, entered_result(cleaned)
    if store_values(locked, values, origin=origin, result=result, spared=spared, author=author, now=now):
        sample.revision = locked.revision + 1  # the sample's form holds these values, so an open one is now stale
        sample.save(update_fields=["revision"])
    refresh_sample(sample.pk, now=now)


def lock_journal(journal: Journal) -> Journal:
    """Lock the journal's sample until the transaction ends, and return the journal as it now is."""
    lock_sample(journal.sample_id)
    return Journal.objects.get(pk=journal.pk)


def editable_method(journal: Journal) -> Method:
    """Return the method to edit a journal with, or raise `Refused` that says why it cannot be edited."""
    if not journal.is_editable:
        raise Refused(_("This journal is closed to changes: %(status)s.") % {"status": journal.get_status_display()})
    method = installed_method(journal.method_id)
    if journal.shape > method.shape:
        raise Refused(_("This journal was kept with a newer version of its method. Install that version to change it."))
    if journal.shape < method.shape:
        planned_upgrade(journal, method)  # names the plugin, if its upgrade fails
        raise Refused(_("This journal was kept with an older version of its method. Open it to carry it over."))
    return method


def _upgrade_if_due(journal: Journal, now: datetime) -> None:
    method = registry().methods.get(journal.method_id)
    if method and journal.is_editable and journal.shape < method.shape:
        upgrade_journal(journal, method, now=now)


def _recalculated(journal: Journal, now: datetime) -> Journal:
    """Recalculate the journal and what depends on it, and return it with its new result."""
    refresh_sample(journal.sample_id, now=now, changed=[journal.pk])
    return Journal.objects.select_related("result", "sample").get(pk=journal.pk)


def _replace_header(
    journal: Journal, method: Method, header: Mapping[str, Any], revision: int | None, reason: str | None
) -> bool:
    """Put a new header into the journal, unsaved, and return whether it differs from the old one."""
    cleaned = _cleaned([spec for spec in method.form.fields if not spec.readings], header)
    if cleaned == journal.header:
        return False
    if revision != journal.revision:
        raise Conflict(_("Someone else has changed this journal since you opened it. Nothing was saved."))
    if reason is not None:
        _check_reason(journal, method, cleaned, reason.strip())
    journal.header = cleaned
    journal.revision += 1
    return True


def _check_reason(journal: Journal, method: Method, header: Mapping[str, Any], reason: str) -> None:
    if len(reason) > LONGEST_REASON:
        raise Refused(_("The reason is longer than %(limit)s characters.") % {"limit": LONGEST_REASON})
    corrections = [] if reason else header_corrections(journal, method, header)
    if corrections:
        raise ReasonNeeded(corrections)


def _cleaned(specs: Sequence[FieldSpec], typed: Mapping[str, Any]) -> dict[str, Any]:
    """Parse typed values into the form that is stored, without blank rows and empty tables."""
    cleaned, problems = clean_cells(specs, typed)
    if problems:
        raise Refused(_("Some values cannot be read. Nothing was saved."), problems)
    return without_blank_rows(cleaned)


def _with_suggestions(method: Method, known: Mapping[str, Any]) -> dict[str, Any]:
    """Return the method's starter journal, with the cells that the sample's properties (`known`) suggest."""
    starter = dict(method.starter)
    for table in method.form.tables:
        suggested = {column.name: known[column.suggest] for column in table.columns if column.suggest in known}
        fitting = clean_cells(table.columns, suggested)[0]
        starter[table.name] = [{**fitting, **row} for row in starter.get(table.name, [])]
    return starter
