"""Starting, following and stopping guided tests."""

import hashlib
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from geolims.lab.errors import Conflict, Refused
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.lab.sweeps import Clock, Dispatch
from geolims.lab.users import User
from geolims.samples.services import check_testable, lock_sample
from geolims.sdk import Action, Entry, InputError, Method, Programme

from ..flow import refresh_sample
from ..models import DueAction, GuidedTest, Journal, Submission
from ..readings import LONGEST_REASON, ReadingChange
from ..services import catch_up_journals, editable_method, lock_journal, save_journal
from .doubts import Doubtful, alarms_of, offered_for_last_row, raised_by
from .planning import end_test, replan_sample
from .selectors import may_record, programme_of, running_tests, specimens_to_start


@transaction.atomic
def start_guided_test(
    journal: Journal,
    *,
    fields: Mapping[str, Any],
    specimens: Sequence[Mapping[str, Any]],
    author: User,
    now: datetime,
    responsible: User | None = None,
    revision: int | None = None,
) -> GuidedTest:
    """Write the programme into the journal and take the apparatus. It also takes up a test that was stopped.

    `fields` and `specimens` are as typed, and are laid over what the journal holds; each specimen has its key (`id`).
    The author is responsible unless another is named. With `revision`, a journal changed since is a `Conflict`.
    """
    journal = lock_journal(journal)
    method = editable_method(journal)
    check_testable(journal.sample)
    test = GuidedTest.objects.filter(journal=journal).first() or GuidedTest(journal=journal, started_at=now)
    if test.pk and test.is_running:
        raise Conflict(_("This test is already running."))
    header = _with_programme(journal, method, fields, specimens)
    header.setdefault("started_on", Laboratory.current().date_of(now))
    header.pop("finished_on", None)
    test.responsible = _checked_responsible(responsible) if responsible else author
    test.status, test.ended_at, test.stopped_by = GuidedTest.Status.RUNNING, None, None
    test.save()
    save_journal(journal, author=author, now=now, header=header, revision=revision or journal.revision, reason=None)
    test = GuidedTest.objects.get(pk=test.pk)
    if not test.is_running:
        raise Refused(_("The journal already holds the whole test, so there is nothing left to guide."))
    problems = [test.problem, *(specimen.problem for specimen in test.specimens.order_by("name"))]
    if any(problems):
        raise Refused(" ".join(filter(None, problems)))
    return test


@transaction.atomic
def record_action(
    journal: Journal,
    key: str,
    typed: Mapping[str, Any],
    *,
    author: User,
    now: datetime,
    observed_at: datetime | None = None,
    reason: str = "",
    confirmed: bool = False,
    heed_findings: bool = False,
) -> bool:
    """Do the due action with this `key`; `typed` has its asks by column name. `observed_at` is for one from paper.

    False, and nothing is written, if this very request has been carried out before. Raises `Conflict` if the action
    was done otherwise, and `Doubtful` for an implausible value that is not `confirmed`. With `heed_findings`, a value
    is also doubtful if the method would warn of it: that is for a person at the dial, who can read it again.
    """
    journal = lock_journal(journal)
    receipt = f"action:{key}"
    digest = hashlib.sha256(repr((author.pk, sorted(typed.items()), observed_at, reason)).encode()).hexdigest()
    due = DueAction.objects.select_related("specimen").filter(specimen__test__journal=journal)
    found = next((each for each in due if each.key == key), None)
    if found is None:
        digests = dict(Submission.objects.filter(journal=journal).values_list("key", "digest"))
        if digests.get(receipt) == digest:
            return False
        raise Conflict(_no_longer_due_message(journal))
    if found.specimen.problem:
        raise Refused(found.specimen.problem)
    now = now.replace(microsecond=0)
    action, observed_at = found.action, observed_at or now
    entry = _entry_of(action, typed, now, observed_at, reason)
    before = alarms_of(journal) if heed_findings else []
    journal = _save_entry(journal, action, entry, author, now, observed_at)
    raised = raised_by(action, before, alarms_of(journal)) if heed_findings else []
    if not confirmed and (raised or entry.doubts):  # the transaction takes the reading back
        doubts = [finding.message for finding in raised] or entry.doubts
        raise Doubtful(doubts, offered_for_last_row(journal, entry.table, raised))
    Submission.objects.update_or_create(journal=journal, key=receipt, defaults={"digest": digest})
    return True


@transaction.atomic
def change_responsible(journal: Journal, responsible: User) -> None:
    test = _running_test(lock_journal(journal))
    test.responsible = _checked_responsible(responsible)
    test.save(update_fields=["responsible"])


@transaction.atomic
def stop_guiding(journal: Journal, *, author: User, now: datetime) -> None:
    """Stop a guided test, which frees the apparatus and ends the reminders.

    The journal keeps all that it has, and can be filled in by hand.
    """
    end_test(_running_test(lock_journal(journal)), GuidedTest.Status.STOPPED, now=now, stopped_by=author)


def replan_running_tests(*, now: datetime) -> None:
    """Work out anew what is due in every running test.

    It is for what changes with no change of a journal: the time, the calendar, a plugin, a freed apparatus.
    """
    for sample_id in sorted(set(running_tests().values_list("journal__sample_id", flat=True))):
        with transaction.atomic():
            lock_sample(sample_id)
            finished = replan_sample(sample_id, now=now)
            if finished:
                refresh_sample(sample_id, now=now, changed=finished)


def sweep_guided_tests(*, clock: Clock, dispatch: Dispatch) -> None:
    catch_up_journals(Journal.objects.filter(guided_test__status=GuidedTest.Status.RUNNING), now=clock())
    replan_running_tests(now=clock())


def _entry_of(action: Action, typed: Mapping[str, Any], now: datetime, observed_at: datetime, reason: str) -> Entry:
    if observed_at > now:
        raise Refused(_("A reading cannot have been observed in the future."))
    if len(reason) > LONGEST_REASON:
        raise Refused(_("The reason is longer than %(limit)s characters.") % {"limit": LONGEST_REASON})
    try:
        return action.entry(typed, observed_at, reason)
    except InputError as error:
        raise Refused(localised(error.message)) from None


def _save_entry(
    journal: Journal, action: Action, entry: Entry, author: User, now: datetime, observed_at: datetime
) -> Journal:
    header = None
    if entry.setup:
        programme = programme_of(editable_method(journal))
        rows = _merge_rows(
            programme, journal.header[programme.table], [{programme.key: action.specimen, **entry.setup}]
        )
        header = {**journal.header, programme.table: rows}
    reading = ReadingChange(entry.table, entry.row, observed_at=observed_at)
    return save_journal(
        journal, author=author, now=now, header=header, revision=journal.revision, entries=[reading], reason=None
    )


def _with_programme(
    journal: Journal, method: Method, fields: Mapping[str, Any], specimens: Sequence[Mapping[str, Any]]
) -> dict[str, Any]:
    """Return the journal's header with the programme's fields and specimens written in."""
    programme = programme_of(method)
    needed = {row[programme.key]: row for row in specimens_to_start(journal, method, fields)}
    if any(row.get(programme.key) not in needed for row in specimens):
        raise Refused(_("These specimens do not fit the scheme. Choose the scheme again."))
    rows = [
        needed.pop(row.get(programme.key), row)
        for row in journal.header.get(programme.table, [])
        if row.get(programme.key) in needed or not _is_untouched(journal, method, programme, row)
    ]
    return {**journal.header, **fields, programme.table: _merge_rows(programme, [*rows, *needed.values()], specimens)}


def _is_untouched(journal: Journal, method: Method, programme: Programme, row: Mapping[str, Any]) -> bool:
    """Tell whether this is a row that a new journal came with, and that nothing can refer to yet."""
    other_tables = any(isinstance(value, list) for name, value in journal.header.items() if name != programme.table)
    return row in method.starter.get(programme.table, []) and not other_tables and not journal.readings.exists()


def _merge_rows(
    programme: Programme, rows: Sequence[Mapping[str, Any]], changes: Sequence[Mapping[str, Any]]
) -> list[dict[str, Any]]:
    """Return the rows, each updated with the change that has its specimen's key."""
    by_key = {change[programme.key]: change for change in changes}
    return [{**row, **by_key.get(row.get(programme.key), {})} for row in rows]


def _running_test(journal: Journal) -> GuidedTest:
    test = running_tests().filter(journal=journal).first()
    if test is None:
        raise Conflict(_("This test is no longer running."))
    return test


def _checked_responsible(user: User) -> User:
    if not may_record(user):
        raise Refused(_("%(user)s may not record readings, and so cannot be responsible.") % {"user": user})
    return user


def _no_longer_due_message(journal: Journal) -> str:
    message = _("This has already been done, or is no longer due. Your values were not saved.")
    last = journal.readings.select_related("author").order_by("pk").last()
    if last is None or last.author is None:
        return message
    facts = {"user": last.author, "time": localised(last.recorded_at.astimezone(Laboratory.current().zone))}
    return " ".join([message, _("The last entry in the journal: %(user)s, %(time)s.") % facts])
