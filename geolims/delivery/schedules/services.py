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
from .pausing import note_setback, pause_if_failing
from .timing import next_run

logger = logging.getLogger(__name__)

TIMING = {"frequency", "local_time", "weekday", "day", "is_active"}
LONGEST_WAIT_FOR_BATCH = timedelta(minutes=10)


def save_schedule(schedule: Schedule, *, now: datetime, changed: Collection[str] = ()) -> Schedule:
    """New times count from now, so that an edit never sets off a mail for a time that has passed."""
    if schedule.pk is None:
        schedule.started_at = schedule.resumed_at = schedule.settled_at = now
    elif TIMING & set(changed):
        schedule.settled_at = now
    schedule.recipients = "\n".join(schedule.addresses)
    schedule.save()
    return schedule


def run_due_schedules(*, clock: Clock) -> int:
    """Gives the number of mails queued."""
    queued = 0
    for schedule_id in list(_working().values_list("pk", flat=True)):
        try:
            queued += run_schedule(schedule_id, now=clock())
        except Exception as error:  # one schedule must not stop the others
            logger.exception("Schedule %s failed.", schedule_id)
            queued += note_setback(schedule_id, error, now=clock())
    return queued


@transaction.atomic
def run_schedule(schedule_id: int, *, now: datetime) -> bool:
    """However many runs were missed, one mail covers them. True if a mail was queued."""
    schedule = _working().select_for_update(no_key=True).filter(pk=schedule_id).first()
    if schedule is None:
        return False
    if pause_if_failing(schedule, now=now):
        return True
    if not _is_due(schedule, now) or _is_held_up(schedule, now):
        return False
    schedule.runs += 1
    mail = _write(schedule, key=f"schedule:{schedule.pk}:{schedule.runs}", now=now)
    schedule.settled_at, schedule.setbacks, schedule.retry_at, schedule.failure = now, 0, None, None
    schedule.save()
    return mail is not None


@transaction.atomic
def send_test(schedule: Schedule, *, author: User, now: datetime) -> str:
    """What the next mail would hold, to the one who asks and to nobody else. Gives their address."""
    if not (address := address_of(author)):
        raise Refused(_("Your account has no mail address to send the test to. Add one under Users."))
    _write(schedule, key=f"test:{schedule.pk}:{author.pk}:{now.timestamp():.0f}", now=now, tester=address)
    return address


def _working() -> QuerySet[Schedule]:
    return Schedule.objects.filter(is_active=True, paused_at=None)


def _is_due(schedule: Schedule, now: datetime) -> bool:
    if run := next_run(schedule, Laboratory.current().zone):
        return run <= now
    unsent = unsent_protocols(schedule)
    # A batch of protocols makes one mail, and not one for each sweep.
    coming = Report.objects.filter(result__isnull=False, status__in=Report.PENDING)
    if (coming.filter(project=schedule.project) if schedule.project else coming).exists():
        unsent = unsent.filter(finished_at__lte=now - LONGEST_WAIT_FOR_BATCH)
    return unsent.exists()


def _is_held_up(schedule: Schedule, now: datetime) -> bool:
    """Mails do not pile up behind one that has yet to reach anybody."""
    waiting = schedule.mails.filter(deliveries__due_at__isnull=False).exclude(deliveries__status=Delivery.Status.SENT)
    return bool(schedule.retry_at and schedule.retry_at > now) or waiting.exists()


def _write(schedule: Schedule, *, key: str, now: datetime, tester: str = "") -> Mail | None:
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
