"""The summary sheet of 5,000 samples and of a tenth as many. Each file is made in a process of its own."""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from multiprocessing import get_context
from random import Random
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from geolims.site.startup import start

from ._figures import Figure

SAMPLES = 5000
MOST_MB = 500
MOST_GROWTH = 1.2  # of a sample's time, and of the streamed workbook's memory
_SIZES_MM = ("2", "1", "0.5", "0.25", "0.1", "0.05", "0.01", "0.002")


class Cost(NamedTuple):
    seconds: float
    peak_mb: float


def _invented_properties(random: Random) -> dict[str, Any]:
    plastic = random.uniform(15, 22)
    passing = [100, *sorted((random.uniform(8, 99) for _size in _SIZES_MM[1:]), reverse=True)]
    return {
        "water_content_pct": f"{random.uniform(10, 25):.1f}",
        "density_g_cm3": f"{random.uniform(1.6, 1.95):.2f}",
        "particle_density_g_cm3": f"{random.uniform(2.66, 2.74):.2f}",
        "liquid_limit_pct": f"{plastic + random.uniform(3, 24):.1f}",
        "plastic_limit_pct": f"{plastic:.1f}",
        "grading": [{"size_mm": mm, "passing_pct": f"{pct:.1f}"} for mm, pct in zip(_SIZES_MM, passing, strict=True)],
    }


def seeded_project(count: int) -> int:
    """Store a project of `count` invented samples, and return its id."""
    from django.db import transaction
    from django.utils import timezone

    from geolims.samples.models import GeologicalUnit, Location, Project, Sample, SampleProperty
    from geolims.samples.services import register_samples

    random, now = Random(count), timezone.now()
    with transaction.atomic():
        project = Project.objects.create(code=f"S-{count}", name="Invented site")
        units = [GeologicalUnit.objects.create(project=project, code=str(code)) for code in range(1, 6)]
        holes = [Location.objects.create(project=project, name=str(name + 1)) for name in range(count // 20 + 1)]
        samples = [
            Sample(
                project=project,
                reference=f"{index // 20 + 1}-{index % 20 + 1}",
                location=holes[index // 20],
                depth_m=Decimal(index % 20) + Decimal("0.5"),
                unit=units[index % 20 // 4],
            )
            for index in range(count)
        ]
        register_samples(samples, now=now)
        for sample in samples:
            SampleProperty.objects.bulk_create(
                SampleProperty(sample=sample, key=key, value=value, origin="import", recorded_at=now)
                for key, value in _invented_properties(random).items()
            )
    return project.pk


def _cost_of_writing(project_id: int, extension: str) -> Cost:
    from django.utils import translation

    from geolims.exchange.exports.formats import WRITERS
    from geolims.reports.render import require_pdf_support
    from geolims.samples.models import Project

    require_pdf_support()  # as a worker has it
    started = time.process_time()
    with TemporaryFile() as out, translation.override("ru"):
        WRITERS[extension](Project.objects.get(pk=project_id), out)
    return Cost(time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def run(size: float) -> list[Figure]:
    many = max(20, round(SAMPLES * size))
    few = many // 10
    # A fork server's children start small, and do not inherit this process's peak of memory.
    with ProcessPoolExecutor(1, get_context("forkserver"), initializer=start, max_tasks_per_child=1) as pool:
        projects = [pool.submit(seeded_project, count).result() for count in (few, many)]
        small_xlsx, xlsx, small_pdf, pdf = (
            pool.submit(_cost_of_writing, project, extension).result()
            for extension in ("xlsx", "pdf")
            for project in projects
        )
    slower = pdf.seconds / small_pdf.seconds
    return [
        Figure(
            f"Summary sheet of {many:,} samples, XLSX",
            f"streamed: at most {MOST_GROWTH}× the memory of {few:,} samples",
            f"{xlsx.peak_mb:.0f} MB against {small_xlsx.peak_mb:.0f} MB; {xlsx.seconds:.0f} s",
            xlsx.peak_mb <= MOST_GROWTH * small_xlsx.peak_mb,
        ),
        Figure(
            f"Summary sheet of {many:,} samples, PDF",
            f"linear: at most {10 * MOST_GROWTH:.0f}× the time of {few:,} samples; under {MOST_MB} MB",
            f"{slower:.1f}× ({pdf.seconds:.0f} s against {small_pdf.seconds:.1f} s); {pdf.peak_mb:.0f} MB",
            slower <= 10 * MOST_GROWTH and pdf.peak_mb < MOST_MB,
        ),
    ]
