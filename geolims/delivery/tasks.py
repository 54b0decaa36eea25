from celery import shared_task
from django.utils import timezone

from geolims.lab.sweeps import Clock, Dispatch

from .outbox.sending import MailRunner, send_due
from .schedules.notices import queue_notices
from .schedules.services import run_due_schedules


@shared_task(ignore_result=True)
def send_mail() -> None:
    send_due(clock=timezone.now)


def sweep_schedules(*, clock: Clock, dispatch: Dispatch) -> int:
    return run_due_schedules(clock=clock) + queue_notices(now=clock())


def sweep_outbox(*, clock: Clock, dispatch: Dispatch) -> int:
    return MailRunner().sweep(clock=clock, dispatch=dispatch)
