"""A lab with invented collapsibility journals of any length. Import it once Django has started."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from geolims.journals.models import Journal
from geolims.journals.services import start_journal
from geolims.registry.plugins import registry
from geolims.samples.models import Client, Project, Sample
from geolims.samples.services import register_samples

METHOD = "gost-23161"


def logged_readings(count: int) -> list[dict[str, str]]:
    """Return `count` readings over the steps of the method's example, as a logger takes them. No two are alike."""
    example = registry().method(METHOD).example["readings"]
    finals = list({(row["specimen"], row["state"], row["pressure_kpa"]): row for row in example}.values())
    rows = []
    for step, final in enumerate(finals):
        times = len(range(step, count, len(finals)))
        rows += [{**final, "elapsed_min": f"{Decimal(420 * (at + 1)) / times:.3f}"} for at in range(times)]
    return rows


def later_reading(number: int) -> dict[str, str]:
    """Return one more reading of the last step, at a time that depends on `number`."""
    return {**registry().method(METHOD).example["readings"][-1], "elapsed_min": str(421 + number)}


def collapse_journal(readings: int, *, now: datetime, author: Any = None) -> Journal:
    """Start a journal with this many readings, on a new sample."""
    client = Client.objects.get_or_create(name="Benchmark")[0]
    project = Project.objects.get_or_create(code="B-1", name="Benchmark", client=client)[0]
    sample = Sample(project=project, reference=str(project.samples.count() + 1), depth_m=Decimal(4))
    register_samples([sample], now=now)
    typed = {**registry().method(METHOD).example, "readings": logged_readings(readings)}
    return start_journal(sample, METHOD, author=author, now=now, typed=typed)
