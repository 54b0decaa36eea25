"""Twenty people at the bench against a real `geolims serve`, while an engineer asks for one protocol after another."""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from random import Random
from statistics import median, quantiles
from time import monotonic, sleep
from typing import Any, NamedTuple

from geolims.site.startup import start

from ._figures import Figure

CLIENTS, SECONDS = 20, 60
PAUSE_SECONDS = (2, 4)  # between one person's readings
PATIENCE_SECONDS = 60
CSRF_TOKEN = "b" * 32


class Turn(NamedTuple):
    """One reading saved, and the board refreshed after it."""

    elapsed_min: str  # no other reading has the same
    saving_seconds: float
    refreshing_seconds: float


@dataclass
class Person:
    """A logged-in browser."""

    port: int
    cookies: str
    errors: list[str] = field(default_factory=list)

    def seconds_for(self, path: str, body: str | None = None, content_type: str = "application/json") -> float:
        """Send a request and return the seconds it took. A failure is added to `errors`."""
        headers = {"Cookie": self.cookies, "X-CSRFToken": CSRF_TOKEN, "Content-Type": content_type}
        expected = 200 if content_type == "application/json" else 302
        started = monotonic()
        try:
            with closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)) as connection:
                connection.request("GET" if body is None else "POST", path, body, headers)
                response = connection.getresponse()
                response.read()
            if response.status != expected:
                self.errors.append(f"{path}: {response.status}")
        except (OSError, HTTPException) as error:
            self.errors.append(f"{path}: {error!r}")
        return monotonic() - started


@contextmanager
def serving() -> Iterator[int]:
    """Run `geolims serve` during the block, and yield its port."""
    with tempfile.NamedTemporaryFile() as log:
        command = [str(Path(sys.executable).with_name("geolims")), "serve", "--port", "0"]
        server = subprocess.Popen(command, stdout=log, stderr=log)
        try:
            deadline = monotonic() + PATIENCE_SECONDS
            while True:
                printed = Path(log.name).read_text()
                found = re.search(r"http://127\.0\.0\.1:(\d+)/", printed)
                if found:
                    break
                if server.poll() is not None or monotonic() > deadline:
                    raise RuntimeError(f"the server did not start:\n{printed}")
                sleep(0.1)
            yield int(found[1])
        finally:
            server.terminate()
            server.wait(PATIENCE_SECONDS)


def new_user(name: str, role: str) -> Any:
    from django.contrib.auth.models import Group, User

    user = User.objects.create(username=name, is_staff=True)
    user.groups.add(Group.objects.get(name=role))
    return user


def logged_in(user: Any, port: int) -> Person:
    from django.conf import settings
    from django.test import Client

    browser = Client()
    browser.force_login(user)
    session = f"{settings.SESSION_COOKIE_NAME}={browser.session.session_key}"
    return Person(port, f"{session}; {settings.CSRF_COOKIE_NAME}={CSRF_TOKEN}")


def start_test(technician: Any) -> int:
    """Start a guided test, and return its journal's id."""
    from django.utils import timezone

    from geolims.equipment.models import Apparatus
    from geolims.journals.bench.services import start_guided_test

    from ._collapse import collapse_journal

    journal = collapse_journal(100, now=timezone.now(), author=technician)
    specimens = [{**row, "apparatus": f"{journal.pk}-{row['id']}"} for row in journal.header["specimens"]]
    for specimen in specimens:
        Apparatus.objects.create(kind="oedometer", number=specimen["apparatus"])
    start_guided_test(journal, fields={}, specimens=specimens, author=technician, now=timezone.now())
    return journal.pk


def work_at_bench(person: Person, number: int, journal: int, until: float) -> list[Turn]:
    """Save a reading and refresh the board, again and again until the deadline."""
    from django.urls import reverse

    from ._collapse import later_reading

    random = Random(number)
    turns: list[Turn] = []
    sleep(random.uniform(0, PAUSE_SECONDS[0]))
    while not turns or monotonic() < until:
        cells = later_reading(len(turns) * CLIENTS + number)
        changes = {"rows": [{"table": "readings", "key": "new", "cells": cells}], "key": f"{number}-{len(turns)}"}
        saving = person.seconds_for(reverse("journals:save", args=[journal]), json.dumps(changes))
        refreshing = person.seconds_for(reverse("bench:state"))
        turns.append(Turn(cells["elapsed_min"], saving, refreshing))
        sleep(random.uniform(*PAUSE_SECONDS))
    return turns


def ask_for_protocols(engineer: Person, journals: list[int], until: float) -> None:
    """Ask for protocols, each as soon as the last is made, so that the worker is never idle."""
    from django.urls import reverse

    from geolims.reports.models import Report

    unfinished = Report.objects.exclude(status__in=[Report.Status.DONE, Report.Status.FAILED])
    while monotonic() < until and not engineer.errors:
        path = reverse("reports:request_for_journal", args=[journals[Report.objects.count() % len(journals)]])
        engineer.seconds_for(path, "kind=protocol", "application/x-www-form-urlencoded")
        while unfinished.exists() and monotonic() < until + PATIENCE_SECONDS:
            sleep(0.1)


def median_and_tail(seconds: list[float]) -> str:
    return f"median {median(seconds) * 1000:.0f} ms, 95th percentile {quantiles(seconds, n=20)[-1] * 1000:.0f} ms"


def run(size: float) -> list[Figure]:
    start()
    from django.urls import reverse

    from geolims.journals.models import Reading
    from geolims.reports.models import Report

    technicians = [new_user(f"technician-{number}", "technician") for number in range(CLIENTS)]
    journals = [start_test(technician) for technician in technicians[: CLIENTS // 2]]  # two people to a journal
    last_before = Reading.objects.latest("pk").pk
    seconds = max(3, round(SECONDS * size))
    with serving() as port, ThreadPoolExecutor(CLIENTS) as pool:
        people = [logged_in(technician, port) for technician in technicians]
        engineer = logged_in(new_user("engineer", "engineer"), port)
        list(pool.map(lambda person: person.seconds_for(reverse("bench:board")), people))  # all open their page first
        until = monotonic() + seconds
        working = [
            pool.submit(work_at_bench, person, number, journals[number % len(journals)], until)
            for number, person in enumerate(people)
        ]
        ask_for_protocols(engineer, journals, until)
        turns = [turn for each in working for turn in each.result()]

    sent = [turn.elapsed_min for turn in turns]
    saving = [turn.saving_seconds for turn in turns]
    refreshing = [turn.refreshing_seconds for turn in turns]
    stored = [reading.cells["elapsed_min"] for reading in Reading.objects.filter(pk__gt=last_before)]
    made = Report.objects.filter(status=Report.Status.DONE).count()
    errors = [error for person in (*people, engineer) for error in person.errors]
    errors += [f"report {report.pk}: {report.status}" for report in Report.objects.exclude(status=Report.Status.DONE)]
    print(*errors, sep="\n", file=sys.stderr)
    return [
        Figure(
            f"{CLIENTS} clients at the bench for {seconds} s, each with a reading every "
            f"{PAUSE_SECONDS[0]}–{PAUSE_SECONDS[1]} s, while reports render",
            "no error, nothing lost",
            f"{len(errors)} errors; {len(stored)} of {len(sent)} readings stored; protocols made: {made}. "
            f"Saving: {median_and_tail(saving)}. The board: {median_and_tail(refreshing)}",
            not errors and made > 0 and sorted(stored) == sorted(sent),
        )
    ]
