"""Celery's filesystem transport, made safe for several processes.

The stock one lets a worker read a message that is still being written, which stops the worker, and has the same
race in its control folder. Here a message appears by renaming, and there is no control folder: only fanout needs it.
"""

import logging
import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads

logger = logging.getLogger(__name__)


class Channel(filesystem.Channel):
    """A channel that keeps each message as a file in one folder."""

    supports_fanout = False
    get_table = virtual.Channel.get_table  # type: ignore[assignment]
    _delete = virtual.Channel._delete

    @property
    def folder(self) -> Path:
        folder = Path(self.transport_options["folder"])
        folder.mkdir(exist_ok=True)  # it may be deleted at any time, to empty the queue
        return folder

    data_folder_in = data_folder_out = folder

    def _put(self, queue: str, payload: Any, **options: Any) -> None:  # type: ignore[override]
        draft = self.folder / f"{time.time_ns()}_{uuid.uuid4().hex}.{queue}.part"
        draft.write_text(dumps(payload), encoding="utf-8")
        draft.rename(draft.with_suffix(".msg"))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for file in sorted(self.folder.glob(f"*.{queue}.msg")):
            try:
                content = file.read_bytes()
                file.unlink()  # whoever removes it has it
                return loads(content)
            except FileNotFoundError:
                continue
            except ValueError:
                logger.warning("Dropped the damaged message %s. The next sweep makes up for it.", file.name)
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
