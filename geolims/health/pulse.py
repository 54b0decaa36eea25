"""Recording the heartbeats of Celery's workers and beat.

Each reports from a thread of its own, so a worker that is busy with a long document is not thought dead.
"""

import logging
import os
import threading
import time
from typing import Any

from celery import signals
from django.db import Error, connection
from django.utils import timezone

from geolims.lab.sweeps import interval
from geolims.lab.tasks import sweep

from .status import Part, record

logger = logging.getLogger(__name__)

_DOCUMENT_TASK = "geolims.reports.tasks.make_report"


@signals.worker_ready.connect
def worker_started(sender: Any, **_details: object) -> None:
    """Start the worker's heartbeat, if it is one that makes documents."""
    amqp = sender.app.amqp
    if amqp.router.route({}, _DOCUMENT_TASK)["queue"].name in amqp.queues.consume_from:
        _keep_reporting(Part.WORKER)


@signals.beat_init.connect
def beat_started(**_details: object) -> None:
    _keep_reporting(Part.BEAT)


@signals.task_success.connect
def task_ended(sender: Any, **_details: object) -> None:
    if sender.name == sweep.name:
        _record_heartbeat(Part.SWEEPS)


def _record_heartbeat(part: str) -> None:
    try:
        record(part, now=timezone.now())
    except Error as error:
        logger.warning("The heartbeat of %s was not recorded: %s", part, error)


def _keep_reporting(part: str) -> None:
    connected = threading.Lock()  # a process forked for the pool must not inherit an open connection
    os.register_at_fork(before=connected.acquire, after_in_parent=connected.release, after_in_child=connected.release)

    def report() -> None:
        while True:
            with connected:
                try:
                    _record_heartbeat(part)
                finally:
                    connection.close()
            time.sleep(interval().total_seconds())

    threading.Thread(target=report, daemon=True).start()
