"""Keeps a few child processes running, and ends them together. Needs no Django."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence

GRACE_SECONDS = 8
_MOST_DEATHS = 3
_DEATHS_REMEMBERED_SECONDS = 60


class Child:
    """A running role of `processes`, in its own process group, so that all that it starts can be ended with it."""

    def __init__(self, role: str, *, listening_fd: int | None = None) -> None:
        self.role = role
        self._fds = [] if listening_fd is None else [listening_fd]
        self._deaths: list[float] = []
        self._process = self._start()

    @property
    def exit_status(self) -> int | None:
        return self._process.poll()

    def restart(self) -> bool:
        """Start the process again and return True, or return False if it keeps dying."""
        now = time.monotonic()
        self._deaths = [death for death in self._deaths if now - death < _DEATHS_REMEMBERED_SECONDS]
        self._deaths.append(now)
        if len(self._deaths) >= _MOST_DEATHS:
            return False
        self.kill()
        self._process = self._start()
        return True

    def ask_to_stop(self) -> None:
        self._process.terminate()

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):  # macOS denies signals to a group of zombies
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.communicate()

    def _start(self) -> subprocess.Popen[bytes]:
        # -P keeps the current folder out of the import path.
        command = [sys.executable, "-P", "-m", "geolims.site.processes", self.role, *map(str, self._fds)]
        # Logs go to standard error; standard output has only Celery's banners.
        return subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, pass_fds=self._fds, start_new_session=True
        )


@contextlib.contextmanager
def stop_signals() -> Iterator[list[int]]:
    """Yield a list that collects Ctrl-C, SIGTERM and a closed terminal, in place of dying of them.

    What `nohup` ignores stays ignored.
    """
    received: list[int] = []
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)

    def note(number: int, _frame: object) -> None:
        received.append(number)

    before = {number: signal.signal(number, note) for number in numbers}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def stop_all(children: Sequence[Child], signals: Sequence[int]) -> None:
    """Stop the children, giving work in hand a few seconds to finish. A second signal cuts that short."""
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children:
        child.ask_to_stop()
    while any(child.exit_status is None for child in children):
        if time.monotonic() >= deadline or len(signals) >= 2:
            break
        time.sleep(0.05)
    for child in children:
        child.kill()
