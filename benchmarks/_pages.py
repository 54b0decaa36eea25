"""Times the everyday pages of a small and a large lab, in turn, so that a busy moment slows both alike."""

import time
from statistics import median

from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from geolims.access.tokens import new_token
from geolims.journals.models import Journal
from geolims.samples.models import Sample
from geolims.site.demo import load_demo
from geolims.site.demo.users import add_users

from ._archive import add_archive

ROUNDS = 3
REQUESTS_A_ROUND = 2


def everyday_pages(journal: Journal) -> dict[str, str]:
    samples, newest = reverse("admin:samples_sample_changelist"), Sample.objects.latest("pk")
    return {
        "Sample list": samples,
        "Search: lab number": f"{samples}?q={newest.lab_number}",
        "Search: common word": f"{samples}?q=бурый",
        "Search: rare word": f"{samples}?q={newest.reference}",
        "Search: no match": f"{samples}?q=мергель",
        "Journal list": reverse("admin:journals_journal_changelist"),
        "Journal page": reverse("journals:detail", args=[journal.pk]),
        "Bench board": reverse("bench:board"),
        "API list": reverse("api:samples-list"),
        "Landing page": "/",
    }


def client_of(user: User) -> Client:
    token = new_token(user, name="benchmark", now=timezone.now())
    client = Client(headers={"authorization": f"Token {token}", "host": "localhost"})
    client.force_login(user)
    return client


def fetch(client: Client, url: str) -> float:
    """Request a page and return the seconds it took: by the clock, as PostgreSQL works in another process."""
    started = time.perf_counter()
    if (status := client.get(url).status_code) != 200:
        raise RuntimeError(f"{url} answered {status}")
    return time.perf_counter() - started


def query_count(client: Client, url: str) -> int:
    fetch(client, url)  # fills the caches
    with CaptureQueriesContext(connection) as queries:
        fetch(client, url)
    return len(queries)


def _switch_to_database(database: str) -> None:
    connection.close()
    connection.settings_dict["NAME"] = database


def _new_lab(database: str, projects: int) -> tuple[Client, dict[str, str]]:
    """Fill a database with the demo, as its work in hand, and an archive. Return a client and the pages to time."""
    _switch_to_database(database)
    call_command("migrate", verbosity=0)
    add_users()
    load_demo(now=timezone.now())
    journal = Journal.objects.filter(status=Journal.Status.APPROVED, readings__isnull=False).earliest("pk")
    add_archive(journal, projects)
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")  # as autovacuum would have, over the years
    return client_of(User.objects.get(username="manager")), everyday_pages(journal)


def measure(projects_by_database: dict[str, int]) -> dict[str, list[tuple[float, int]]]:
    """Return, by page, the median time and the number of queries in each database."""
    labs = {database: _new_lab(database, projects) for database, projects in projects_by_database.items()}
    times: dict[tuple[str, str], list[float]] = {}
    queries = {}
    for _round in range(ROUNDS):
        for database, (client, pages) in labs.items():
            _switch_to_database(database)
            for page, url in pages.items():
                queries[page, database] = query_count(client, url)
                times.setdefault((page, database), []).extend(fetch(client, url) for _ in range(REQUESTS_A_ROUND))
    connection.close()
    measured = {}
    for page in pages:
        measured[page] = [(median(times[page, database]), queries[page, database]) for database in labs]
    return measured
