from dataclasses import replace
from datetime import datetime, timedelta

from django.db import transaction

from geolims.lab.calendar import working_calendar
from geolims.lab.models import Laboratory
from geolims.lab.sweeps import Clock, Dispatch

from ..outbox import queue_mail
from ..people import address_of
from .agenda import Agenda, agendas
from .models import LastDigest
from .wording import digest_of

LEAST_GAP = timedelta(hours=1)


def sweep_reminders(*, clock: Clock, dispatch: Dispatch) -> int:
    return queue_digests(now=clock())


def queue_digests(*, now: datetime) -> int:
    """Queue a digest for each person who has something new to hear, and return how many were queued.

    A digest describes the bench as it is now, so after downtime there is no backlog to send.
    """
    lab = Laboratory.current()
    calendar = working_calendar(lab)
    if not calendar.is_working(now):
        return 0
    return sum(_queue_digest(agenda, lab, now) for agenda in agendas(lab, calendar, now))


def _queue_digest(agenda: Agenda, lab: Laboratory, now: datetime) -> bool:
    last, _created = LastDigest.objects.get_or_create(user=agenda.user)
    if last.written_at and now < last.written_at + LEAST_GAP:
        return False
    agenda = replace(agenda, calibrations=[each for each in agenda.calibrations if each.pk not in last.calibrations])
    items = agenda.own + agenda.escalated
    told_today = last.actions if last.written_at and lab.date_of(last.written_at) == lab.date_of(now) else []
    has_new_action = any(item.is_urgent and item.key not in told_today for item in items)
    if not (has_new_action or agenda.calibrations):
        return False
    subject, text = digest_of(agenda, lab, now)
    with transaction.atomic():
        is_first = LastDigest.objects.filter(pk=last.pk, number=last.number).update(
            number=last.number + 1,
            written_at=now,
            actions=[item.key for item in items],
            calibrations=last.calibrations + [each.pk for each in agenda.calibrations],
        )
        if is_first:
            key, recipients = f"digest:{last.pk}:{last.number + 1}", [address_of(agenda.user)]
            queue_mail(key=key, recipients=recipients, subject=subject, text=text, language=lab.language, now=now)
    return bool(is_first)
