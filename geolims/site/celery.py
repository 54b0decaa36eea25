"""The Celery app: `celery -A geolims.site.celery worker`. Its settings are the `CELERY_` ones of Django."""

import os
from typing import Any

from celery import Celery, signals

from .startup import SETTINGS_MODULE

os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS_MODULE)

app = Celery("geolims")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@signals.beat_init.connect
def schedule_sweeps(sender: Any, **_details: object) -> None:
    """Put every registered sweep on beat's schedule."""
    from geolims.lab.tasks import beat_schedule

    sender.scheduler.update_from_dict(beat_schedule())


@signals.setup_logging.connect
def keep_django_logging(**_details: object) -> None:
    """Keep Django's logging set-up: Celery leaves logging alone when this signal has a receiver."""
