from celery import shared_task
from django.utils import timezone

from geolims.lab.sweeps import Clock, Dispatch

from .imports.jobs import ImportRunner, drop_unimported
from .workbooks.originals import drop_unapplied


@shared_task(ignore_result=True)
def run_import(*, import_id: int) -> None:
    ImportRunner().process(import_id, clock=timezone.now)


def sweep_imports(*, clock: Clock, dispatch: Dispatch) -> int:
    return ImportRunner().sweep(clock=clock, dispatch=dispatch)


def sweep_uploads(*, clock: Clock, dispatch: Dispatch) -> None:
    drop_unimported(now=clock())
    drop_unapplied(now=clock())
