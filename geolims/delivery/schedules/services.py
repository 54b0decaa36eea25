"""Setting a schedule up, running it, and trying it out."""

import logging
from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.lab.sweeps import Clock
from geolims.lab.users import User
from geolims.reports.models import Report

from ..models import Delivery, Mail, Schedule, SentProtocol
from ..outbox import queue_mail
from ..people import address_of
from .contents import parts_of, unsent_protocols
from .pausing import pause_if_failing, record_writing_failure
from .timing import next_run

logger = logging.getLogger(__name__)

TIMING = {"frequency", "local_time", "weekday", "day", "is_active"}
LONGEST_WAIT_FOR_BATCH = timedelta(minutes=10)


def save_schedule(schedule: Schedule, *, now: datetime, changed: Collection[str] = ()) -> Schedule:
    """Save a new or edited schedule. `changed` names the fields that were edited.

    A new timing counts from now, so that an edit never sets off a mail for a time that has passed.
    """
    if schedule.pk is None:
        schedule.started_at = schedule.resumed_at = schedule.settled_at = now
    elif TIMING & set(changed):
        schedule.settled_at = now
    schedule.recipients = "\n".join(schedule.addresses)
    schedule.save()
    return schedule


def run_due_schedules(*, clock: Clock) -> int:
    """Run every schedule that is due, and return the number of mails queued."""
    queued = 0
    for schedule_id in list(_active_schedules().values_list("pk", flat=True)):
        try:
            queued += run_schedule(schedule_id, now=clock())
        except Exception as error:  # one schedule must not stop the others
            logger.exception("Schedule %s failed.", schedule_id)
            queued += record_writing_failure(schedule_id, error, now=clock())
    return queued


@transaction.atomic
def run_schedule(schedule_id: int, *, now: datetime) -> bool:
    """Queue a schedule's mail if it is due, or pause it if it keeps failing. Return whether a mail was queued.

    However many runs were missed, one mail covers them.
    """
    schedule = _active_schedules().select_for_update(no_key=True).filter(pk=schedule_id).first()
    if schedule is None:
        return False
    if pause_if_failing(schedule, now=now):
        return True
    if not _is_due(schedule, now) or _is_held_up(schedule, now):
        return False
    schedule.runs += 1
    mail = _queue_scheduled_mail(schedule, key=f"schedule:{schedule.pk}:{schedule.runs}", now=now)
    schedule.settled_at = now
    schedule.setbacks = 0
    schedule.retry_at = None
    schedule.failure = None
    schedule.save()
    return mail is not None


@transaction.atomic
def send_test(schedule: Schedule, *, author: User, now: datetime) -> str:
    """Queue what the schedule's next mail would hold, to `author` alone. Return the address that it goes to."""
    address = address_of(author)
    if not address:
        raise Refused(_("Your account has no mail address to send the test to. Add one under Users."))
    _queue_scheduled_mail(
        schedule, key=f"test:{schedule.pk}:{author.pk}:{now.timestamp():.0f}", now=now, tester=address
    )
    return address


def _active_schedules() -> QuerySet[Schedule]:
    return Schedule.objects.filter(is_active=True, paused_at=None)


def _is_due(schedule: Schedule, now: datetime) -> bool:
    run = next_run(schedule, Laboratory.current().zone)
    if run:
        return run <= now
    unsent = unsent_protocols(schedule)
    # A batch of protocols makes one mail, and not one for each sweep.
    coming = Report.objects.filter(result__isnull=False, status__in=Report.PENDING)
    if schedule.project:
        coming = coming.filter(project=schedule.project)
    if coming.exists():
        unsent = unsent.filter(finished_at__lte=now - LONGEST_WAIT_FOR_BATCH)
    return unsent.exists()


def _is_held_up(schedule: Schedule, now: datetime) -> bool:
    """Return whether the schedule must wait: after a failure, or behind a mail that has yet to reach anybody."""
    waiting = schedule.mails.filter(deliveries__due_at__isnull=False).exclude(deliveries__status=Delivery.Status.SENT)
    return bool(schedule.retry_at and schedule.retry_at > now) or waiting.exists()


def _queue_scheduled_mail(schedule: Schedule, *, key: str, now: datetime, tester: str = "") -> Mail | None:
    """Write and queue the schedule's mail, or return None if there is nothing to send.

    With `tester`, it goes to that address only, and its protocols do not count as sent.
    """
    with translation.override(schedule.language), timezone.override(Laboratory.current().zone):
        parts = parts_of(schedule, now=now)
        if not (parts or tester or schedule.sends_empty):
            return None
        subject = f"{schedule.name} — {localised(timezone.localdate(now))}"
        opening = [_("As of %(moment)s.") % {"moment": localised(timezone.localtime(now))}]
        if schedule.project:
            opening.insert(0, f"{_('Project')}: {schedule.project}")
        if tester:
            subject = _("Test mail: %(subject)s") % {"subject": subject}
            opening.insert(0, _("This is a test. The schedule’s recipients did not get it."))
        if not parts:
            opening.append(_("There is nothing new to send."))
        context = {"opening": opening, "parts": parts}
        mail = queue_mail(
            key=key,
            recipients=[tester] if tester else schedule.addresses,
            subject=subject,
            text=render_to_string("delivery/scheduled.txt", context).strip(),
            html=render_to_string("delivery/scheduled.html", context),
            language=schedule.language,
            attachments=[report for part in parts for report in part.attachments],
            schedule=None if tester else schedule,
            now=now,
        )
    if not tester:
        SentProtocol.objects.bulk_create(
            [SentProtocol(schedule=schedule, report=report, mail=mail) for part in parts for report in part.protocols],
            update_conflicts=True,
            unique_fields=["schedule", "report"],
            update_fields=["mail"],
        )
    return mail
