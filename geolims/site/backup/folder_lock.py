"""The lock on the data folder: commands share it, and a restore holds it alone.

The system drops a lock however its process ends.
"""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from geolims.sdk import InputError, Text, Translator

from ..home import data_folder

_ = Translator(__name__)


@cache
def share_data_folder() -> None:
    """Take the shared lock until this process ends, or refuse if a restore is running."""
    _lock(fcntl.LOCK_SH, _("A backup is being restored. Try again when that has finished."))


@contextmanager
def exclusive_data_folder() -> Iterator[None]:
    """Hold the exclusive lock during the block, or refuse if geolims is running."""
    held = _lock(fcntl.LOCK_EX, _("geolims is running with this data folder. Stop it, then restore."))
    try:
        yield
    finally:
        os.close(held)


def _lock(mode: int, refusal: Text) -> int:
    descriptor = os.open(data_folder() / "in-use.lock", os.O_RDWR | os.O_CREAT, 0o600)
    try:
        fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(refusal) from None
    return descriptor
