from datetime import UTC, datetime
from typing import Any

from celery import shared_task
from django.utils import timezone

from .sweeps import SWEEPS, Dispatch, interval


@shared_task(ignore_result=True)
def sweep(*, name: str) -> None:
    SWEEPS[name].function(clock=timezone.now, dispatch=Dispatch())


def beat_schedule() -> dict[str, dict[str, Any]]:
    """Return Celery's `beat_schedule`; call it once the apps are ready. Every sweep is due at start, however rare."""
    entries = {}
    for each in SWEEPS.values():
        every = each.every or interval()
        entries[f"geolims {each.name}"] = {
            "task": f"{__name__}.sweep",
            "kwargs": {"name": each.name},
            "schedule": every,
            "last_run_at": datetime(2000, 1, 1, tzinfo=UTC),
            "options": {"expires": max(every.total_seconds(), 60)},
        }
    return entries
