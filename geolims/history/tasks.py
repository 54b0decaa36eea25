"""Records what any Celery task changes as a background job's doing. Workers find this module by its name."""

from contextlib import ExitStack
from typing import Any

from celery import signals

from .context import Channel, acting

_running: dict[str, ExitStack] = {}


@signals.task_prerun.connect
def task_started(task_id: str, **_signal: Any) -> None:
    _running[task_id] = ExitStack()
    _running[task_id].enter_context(acting(channel=Channel.SWEEP))


@signals.task_postrun.connect
def task_ended(task_id: str, **_signal: Any) -> None:
    _running.pop(task_id, ExitStack()).close()
