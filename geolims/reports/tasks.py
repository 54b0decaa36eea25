from celery import shared_task
from django.utils import timezone

from geolims.lab.sweeps import Clock, Dispatch

from .issued.differences import compare_owed
from .jobs import ReportRunner, run_job
from .models import Report


@shared_task(ignore_result=True)
def make_report(*, report_id: int) -> None:
    for bundle_id in run_job(report_id, clock=timezone.now):
        ReportRunner().enqueue(bundle_id)


def sweep_reports(*, clock: Clock, dispatch: Dispatch) -> int:
    offered = ReportRunner().sweep(clock=clock, dispatch=dispatch)
    compare_owed(Report.objects.all())
    return offered
