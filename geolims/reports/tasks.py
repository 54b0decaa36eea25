from celery import shared_task
from django.utils import timezone

from geolims.lab.sweeps import Clock, Dispatch

from .jobs import ReportRunner, run_job


@shared_task(ignore_result=True)
def make_report(*, report_id: int) -> None:
    for bundle_id in run_job(report_id, clock=timezone.now):
        ReportRunner().enqueue(bundle_id)


def sweep_reports(*, clock: Clock, dispatch: Dispatch) -> int:
    return ReportRunner().sweep(clock=clock, dispatch=dispatch)
