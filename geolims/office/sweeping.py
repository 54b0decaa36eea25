"""One round of all background work in this process, for cron."""

from collections.abc import Callable

from django.utils import timezone

from geolims.health.status import Part, record
from geolims.history import acting
from geolims.lab.sweeps import run_to_the_end


def sweep_here(progress: Callable[[str, int, int], None] | None = None) -> str:
    """Run every sweep to its end, and return the names and causes of those that failed.

    Only a round with no failure counts as a sign of life.
    """
    with acting(channel="sweep"):
        failures = run_to_the_end(clock=timezone.now, progress=progress)
    if not failures:
        record(Part.CRON, now=timezone.now())
    return "; ".join(f"{name} ({type(error).__name__}: {error})" for name, error in failures.items())
