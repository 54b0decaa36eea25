from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings

from geolims.lab.sweeps import interval

from .models import Heartbeat

Part = Heartbeat.Part

MISSED_BEATS = 6
LEAST_SILENCE = timedelta(seconds=10)  # a busy machine is late by seconds, however short the interval


@dataclass(frozen=True)
class Status:
    """When each background process was last seen, and which of them count as alive."""

    seen: dict[str, datetime]
    alive: set[str]

    @property
    def dead(self) -> list[str]:
        """The processes that need repair.

        None do while `geolims sweep` runs, since it does the work of them all. Sweeps are expected only while beat
        runs.
        """
        if Part.CRON in self.alive:
            return []
        expected = [Part.WORKER, Part.SWEEPS if Part.BEAT in self.alive else Part.BEAT]
        return [part.value for part in expected if part not in self.alive]


def record(part: str, *, now: datetime) -> None:
    """Store a heartbeat."""
    beat = Heartbeat(part=part, seen_at=now)
    Heartbeat.objects.bulk_create([beat], update_conflicts=True, unique_fields=["part"], update_fields=["seen_at"])


def status(now: datetime) -> Status:
    seen = dict(Heartbeat.objects.values_list("part", "seen_at"))
    return Status(seen, {part for part, seen_at in seen.items() if now - seen_at <= _allowed_silence(part)})


def _allowed_silence(part: str) -> timedelta:
    if part == Part.CRON:
        return timedelta(minutes=getattr(settings, "GEOLIMS_CRON_MINUTES", 20))
    return max(interval() * MISSED_BEATS, LEAST_SILENCE)
