"""Lists, search and the everyday pages at 100,000 samples and 1,000,000 readings, against 1,000 samples."""

import os
import secrets
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path

import django

from ._figures import Figure

FEW_PROJECTS, MANY_PROJECTS = 10, 1000
MOST_SLOWDOWN = 1.5


def run(size: float) -> list[Figure]:
    folder = Path(os.environ["GEOLIMS_HOME"])
    figures = _in_new_process("SQLite", "", [str(folder / "small.sqlite3"), str(folder / "large.sqlite3")], size)
    if url := os.environ.get("TEST_POSTGRES_URL"):
        with _scratch_database(url) as small, _scratch_database(url) as large:
            return figures + _in_new_process("PostgreSQL", url, [small, large], size)
    print("lists: PostgreSQL is skipped, as TEST_POSTGRES_URL is not set", file=sys.stderr)
    return figures


@contextmanager
def _scratch_database(url: str) -> Iterator[str]:
    import psycopg

    name = f"geolims_bench_{secrets.token_hex(4)}"
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield name
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _in_new_process(title: str, url: str, databases: list[str], size: float) -> list[Figure]:
    """Measure one kind of database in a new process, as Django's settings are read once in each."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_figures, title, url, databases, size).result()


def _figures(title: str, url: str, databases: list[str], size: float) -> list[Figure]:
    os.environ.update(DJANGO_SETTINGS_MODULE="geolims.site.settings", GEOLIMS_DATABASE_URL=url)
    django.setup()
    from ._archive import SAMPLES_A_PROJECT
    from ._pages import measure

    projects = [FEW_PROJECTS, max(2 * FEW_PROJECTS, round(MANY_PROJECTS * size))]
    few, many = (count * SAMPLES_A_PROJECT for count in projects)
    measured = measure(dict(zip(databases, projects, strict=True)))
    return [
        Figure(
            f"{page}, {title}, {many:,} samples",
            f"≤ {MOST_SLOWDOWN}× the time at {few:,}; as many queries",
            f"{large / small:.2f}× ({small * 1000:.0f} → {large * 1000:.0f} ms); {before} → {after} queries",
            large <= MOST_SLOWDOWN * small and before == after,
        )
        for page, ((small, before), (large, after)) in measured.items()
    ]
