"""What `geolims serve` runs: `python -m geolims.site.processes web FD | worker | sweeper | beat`."""

import os
import signal
import socket
import sys
import threading
import time
import warnings
from typing import Any

from .startup import configure, loading_code
from .supervisor import GRACE_SECONDS


def web(listening_fd: str) -> None:
    """Run gunicorn on the listening socket that the supervisor has opened."""
    from django.conf import settings
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": f"fd://{listening_fd}",
        "workers": settings.GEOLIMS_WEB_WORKERS,
        "worker_class": "gthread",  # a browser's idle connection would block a plain worker
        "threads": 4,
        "keepalive": 0,
        "graceful_timeout": 3,
        "loglevel": "warning",
        "control_socket_disable": True,
    }

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Any:
            from django.urls import get_resolver

            with loading_code():
                from .wsgi import application

                get_resolver().url_patterns  # noqa: B018 - imports every page
            return application

    Server().run()


def worker() -> None:
    """Run the Celery worker that makes documents."""
    from django.conf import settings

    from geolims.reports.kinds import load_kinds
    from geolims.reports.render import require_pdf_support

    with loading_code():  # once, before the pool forks
        require_pdf_support()
        load_kinds()
    _run_worker("worker", settings.GEOLIMS_DOCUMENT_QUEUE, settings.CELERY_WORKER_CONCURRENCY)


def sweeper() -> None:
    """Run the Celery worker for sweeps and mail.

    It has two processes, so that one goes on while the other waits for a mail server.
    """
    from django.conf import settings

    _run_worker("sweeper", settings.CELERY_TASK_DEFAULT_QUEUE, 2)


def _run_worker(role: str, queue: str, concurrency: int) -> None:
    with loading_code():
        from .celery import app

        app.loader.import_default_modules()
    # Its advice is an option that `serve` does not have, and its danger is pickle, which is not accepted.
    warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
    app.Worker(
        hostname=f"{role}-{os.getpid()}@{socket.gethostname()}",
        queues=[queue],
        concurrency=concurrency,
        quiet=True,
        without_mingle=True,
        without_gossip=True,
        without_heartbeat=True,
    ).start()


def beat() -> None:
    """Run Celery's scheduler, which queues the sweeps."""
    from .celery import app

    app.Beat(quiet=True, redirect_stdouts=False).run()


def _end_with_the_supervisor() -> None:
    """Wait for the supervisor to end, then end this process group.

    The supervisor holds the other end of standard input, which closes however it dies.
    """
    os.read(sys.stdin.fileno(), 1)
    os.killpg(os.getpid(), signal.SIGTERM)
    time.sleep(GRACE_SECONDS)
    os.killpg(os.getpid(), signal.SIGKILL)


def main(role: str, *arguments: str) -> None:
    threading.Thread(target=_end_with_the_supervisor, daemon=True).start()
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # Django's checks would load every page into every worker
    configure()
    roles: dict[str, Any] = {"web": web, "worker": worker, "sweeper": sweeper, "beat": beat}
    roles[role](*arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
