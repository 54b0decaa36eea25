"""Importing and classifying a lab's CSV, against parsing it and inserting one bare row a sample."""

import random
import resource
import time
from collections.abc import Callable
from datetime import UTC, datetime

from geolims.site.startup import start

from ._figures import Figure

SAMPLES = 20_000
MOST_TIMES_BASELINE, MOST_GROWTH, MOST_MEGABYTES = 5, 12, 500
_HEADER = "Лаб. №;Скважина;Глубина, м;ИГЭ;W, %;ρ, г/см3;ρs, г/см3;WL, %;Wp, %"
_NOW = datetime(2026, 3, 1, tzinfo=UTC)


def run(size: float) -> list[Figure]:
    start()
    count = max(round(SAMPLES * size), 100)
    _import(_invented_csv(20), "WARM")
    tenth, whole = _invented_csv(count // 10), _invented_csv(count)
    small = _cpu_seconds(_import, tenth, "SMALL")
    large = _cpu_seconds(_import, whole, "LARGE")
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    baseline = _cpu_seconds(_insert_bare_rows, whole, "BARE")
    return [
        Figure(
            f"Import and classify {count:,} samples",
            f"at most {MOST_TIMES_BASELINE}× parsing the file and inserting a bare row a sample",
            f"{large / baseline:.1f}× ({large:.1f} s against {baseline:.1f} s)",
            large <= MOST_TIMES_BASELINE * baseline,
        ),
        Figure(
            "Import 10× the rows",
            f"at most {MOST_GROWTH}× the time",
            f"{large / small:.1f}×",
            large <= MOST_GROWTH * small,
        ),
        Figure(
            "Peak memory of that import",
            f"under {MOST_MEGABYTES} MB",
            f"{megabytes:.0f} MB",
            megabytes < MOST_MEGABYTES,
        ),
    ]


def _invented_csv(count: int) -> bytes:
    """Return a CSV file of invented clayey soils, twenty to a borehole."""
    draw, lines = random.Random(count).uniform, [_HEADER]
    for index in range(count):
        plastic = draw(14, 24)
        liquid = plastic + draw(3, 25)
        water, particle = plastic + draw(-0.1, 0.8) * (liquid - plastic), draw(2.68, 2.74)
        density = particle * (1 + water / 100) / (1 + water / 100 * particle / draw(0.8, 0.97))
        identity = f"{index + 1};{index // 20 + 1};{index % 20 + 0.5};{index % 20 // 4 + 1}"
        lines.append(
            f"{identity};{water:.1f};{density:.2f};{particle:.2f};{liquid:.1f};{plastic:.1f}".replace(".", ",")
        )
    return "\n".join([*lines, ""]).encode()


def _cpu_seconds(work: Callable[[bytes, str], None], content: bytes, code: str) -> float:
    started = time.process_time()
    work(content, code)
    return time.process_time() - started


def _import(content: bytes, code: str) -> None:
    from geolims.exchange.imports.services import import_now

    work = import_now(content, name="lab.csv", code=code, answers={}, dry_run=False, now=_NOW, progress=lambda *_: None)
    if sum("name" in row.values for row in work.rows) != content.count(b"\n") - 1:
        raise RuntimeError("Not every sample was imported and named.")


def _insert_bare_rows(content: bytes, code: str) -> None:
    """Parse the file with the same reader, and insert samples with no values, names, boreholes or history."""
    from geolims.exchange.sheets.samples import read_samples
    from geolims.samples.models import Project, Sample

    project = Project.objects.create(code=code, name=code)
    Sample.objects.bulk_create(
        Sample(
            project=project, lab_number=f"B{index}", reference=row.reference, depth_m=row.depth_m, registered_at=_NOW
        )
        for index, row in enumerate(read_samples(content, "lab.csv").samples)
    )
