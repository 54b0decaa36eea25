"""Pausing a schedule that keeps failing, and telling the managers."""

from datetime import datetime, timedelta

from django.db import transaction
from django.urls import NoReverseMatch, reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from geolims.lab.language import in_every_language
from geolims.lab.models import Laboratory
from geolims.reports.models import Report

from ..models import Delivery, Schedule
from ..outbox import queue_mail
from ..outbox.letters import site_link
from ..outbox.queue import one_line
from ..people import address_of, managers

MOST_FAILURES = 3
RETRY_AFTER = timedelta(minutes=5)


def pause_if_failing(schedule: Schedule, *, now: datetime) -> bool:
    """Pause a schedule that has had `MOST_FAILURES` failures since its last good mail. Return whether it is paused.

    Every failed attempt counts, so one mail whose retries ran out is enough.
    """
    failures, causes = 0, []
    since_resumed = schedule.mails.filter(created_at__gte=schedule.resumed_at).only("schedule")
    for mail in since_resumed.order_by("-pk")[:MOST_FAILURES]:
        deliveries = list(mail.deliveries.all())
        if deliveries and all(delivery.status == Delivery.Status.FAILED for delivery in deliveries):
            failures += max(delivery.setbacks for delivery in deliveries)
            causes.append(deliveries[0].failure)
            continue
        unmade = mail.attachments.filter(report__status=Report.Status.FAILED).first()
        if unmade is None:
            break
        failures += 1
        causes.append(unmade.report.failure)
    if failures < MOST_FAILURES:
        return False
    schedule.failure = causes[0]
    _pause(schedule, now)
    return True


@transaction.atomic
def record_writing_failure(schedule_id: int, error: Exception, *, now: datetime) -> bool:
    """Record that a schedule's mail could not be written, and put off its next try. Return whether that paused it."""
    schedule = Schedule.objects.select_for_update(no_key=True).filter(pk=schedule_id, paused_at=None).first()
    if schedule is None or (schedule.retry_at and schedule.retry_at > now):  # another sweep has counted it
        return False
    detail = one_line(f"{type(error).__name__}: {error}")[:500]
    schedule.failure = in_every_language(
        gettext_noop("The mail could not be put together: {cause}"), cause=detail
    ).dump()
    schedule.setbacks += 1
    schedule.retry_at = now + RETRY_AFTER
    schedule.save()
    if schedule.setbacks >= MOST_FAILURES:
        _pause(schedule, now)
    return schedule.paused_at is not None


def resume_schedule(schedule: Schedule, *, now: datetime) -> bool:
    """Resume a schedule, or return False if it was not paused. Protocols that reached nobody go with its next mail."""
    paused = Schedule.objects.filter(pk=schedule.pk, paused_at__isnull=False)
    return bool(paused.update(paused_at=None, resumed_at=now, setbacks=0, retry_at=None, failure=None))


def _pause(schedule: Schedule, now: datetime) -> None:
    schedule.paused_at = now
    schedule.save()
    language = Laboratory.current().language
    with translation.override(language):
        lines = [
            _("It has failed several times in a row, and sends nothing until it is resumed."),
            schedule.cause,
            _("Put the cause right, then open the schedule and press “Resume”."),
            _link_to(schedule),
        ]
        subject = _("The schedule “%(name)s” is paused") % {"name": schedule.name}
        queue_mail(
            key=f"paused:{schedule.pk}:{now.isoformat()}",
            recipients=[address_of(manager) for manager in managers()],
            subject=subject,
            text="\n\n".join(filter(None, [f"{subject}.", *lines])),
            language=language,
            now=now,
        )


def _link_to(schedule: Schedule) -> str:
    try:
        return site_link(reverse("admin:delivery_schedule_change", args=[schedule.pk]))
    except NoReverseMatch:  # a host project may unregister a model
        return ""
