"""The job mechanism, tried with each kind of job: a document, an import and a mail."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.db import connection, transaction
from django.utils import translation

from geolims.delivery.outbox import queue_mail, sending
from geolims.exchange.imports import jobs as import_jobs
from geolims.exchange.imports import services as import_services
from geolims.lab import sweeps
from geolims.reports.documents import KINDS, Kind
from geolims.reports.jobs import ReportRunner
from geolims.reports.services import request_report
from geolims.samples.models import Project
from geolims.sdk import Text
from tests.support.servers import wait_for

pytestmark = pytest.mark.django_db
SHEET = Path(__file__).parents[1] / "exchange/imports/sheets/clean.csv"
SECOND = timedelta(seconds=1)


class JobKind:
    """Queues real jobs of one kind. `meanwhile` is called in the middle of each, before it has had any effect."""

    def __init__(self, request):
        self.now, self.monkeypatch, self.settings = map(request.getfixturevalue, ("now", "monkeypatch", "settings"))
        self.settings.MEDIA_ROOT = request.getfixturevalue("tmp_path")
        self.meanwhile = lambda: None
        self.runner = self.runner_class()
        self.after_lease = self.runner.lease() + SECOND
        self.set_up(request)

    def pause_in(self, module, name):
        original = getattr(module, name)
        self.monkeypatch.setattr(module, name, lambda *args, **named: self.meanwhile() or original(*args, **named))

    def process(self, pk, after=timedelta()):
        return self.runner_class().process(pk, clock=lambda: self.now + after)

    def row(self, pk):
        return self.runner.model.objects.get(pk=pk)

    def files(self, pattern):
        return len(list(self.settings.MEDIA_ROOT.rglob(pattern)))


class Documents(JobKind):
    runner_class, sweep_name, done = ReportRunner, "reports", "done"

    def set_up(self, request):
        self.kind = Kind(id="note", title="Note", build=lambda report: self.meanwhile() or b"note", extension="txt")
        self.monkeypatch.setitem(KINDS, "note", self.kind)

    def queue(self, name="a"):
        return request_report(self.kind, {"name": name}, author=None, now=self.now).pk

    def effects(self):
        return self.files("*.txt")


class Previews(JobKind):
    runner_class, sweep_name, done = import_jobs.ImportRunner, "imports", "previewed"

    def set_up(self, request):
        self.author = User.objects.create_user("engineer")
        self.monkeypatch.setattr(import_services, "SMALL_BYTES", 0)
        self.pause_in(import_jobs, "read_file")

    def queue(self, name="a"):
        file = ContentFile(SHEET.read_bytes(), name="lab.csv")
        dry_run = self.done == "previewed"
        return import_services.upload(file, code=name, answers={}, dry_run=dry_run, author=self.author, now=self.now).pk

    def effects(self):
        return self.files("*.rows")


class Imports(Previews):
    done = "done"

    def effects(self):
        assert Project.objects.count() == super().effects()
        return super().effects()


class Mails(JobKind):
    runner_class, sweep_name, done = sending.MailRunner, "outbox", "sent"

    def set_up(self, request):
        self.smtp = request.getfixturevalue("smtp")
        self.pause_in(sending, "compose_letter")

    def queue(self, name="a"):
        mail = queue_mail(key=name, recipients=["a@example.org"], subject="Тема", text="Текст", now=self.now)
        return mail.deliveries.get().pk

    def effects(self):
        return len(self.smtp.messages)


@pytest.fixture(params=[Documents, Previews, Imports, Mails])
def jobs(request, db):
    return request.param(request)


class RecordingDispatch(sweeps.Dispatch):
    def __init__(self):
        self.sent = []

    def __call__(self, task, /, **arguments):
        self.sent.append((task, arguments))


def test_a_repeated_message_does_the_work_once(jobs):
    pk = jobs.queue()
    assert jobs.row(pk).is_pending
    assert [jobs.process(pk), jobs.process(pk), jobs.process(pk, jobs.after_lease)] == [True, False, False]
    job = jobs.row(pk)
    assert (job.status, job.attempt, job.finished_at, job.cause, job.is_pending) == (jobs.done, 1, jobs.now, "", False)
    assert jobs.effects() == 1


def test_a_job_is_taken_over_only_after_its_lease_has_ended(jobs):
    pk = jobs.queue()
    assert jobs.runner.claim(pk, now=jobs.now).is_pending
    assert not jobs.process(pk, jobs.runner.lease())
    assert jobs.process(pk, jobs.after_lease)
    job = jobs.row(pk)
    assert (job.status, job.attempt, job.interruptions, jobs.effects()) == (jobs.done, 2, 1, 1)


def test_a_replaced_worker_leaves_nothing_behind(jobs):
    pk = jobs.queue()
    late = jobs.runner.claim(pk, now=jobs.now)
    successor = jobs.runner.claim(pk, now=jobs.now + jobs.after_lease)
    jobs.runner.run(late, lambda: jobs.now)
    jobs.runner.fail(late, Text.plain("late"), now=jobs.now)
    assert (jobs.row(pk).status, jobs.row(pk).cause, jobs.effects()) == (late.RUNNING, "", 0)
    jobs.runner.run(successor, lambda: jobs.now)
    assert (jobs.row(pk).status, jobs.effects()) == (jobs.done, 1)


def test_a_job_that_kills_three_workers_fails_and_a_retry_starts_the_count_anew(jobs):
    pk = jobs.queue()
    for first in (0, 4):
        moments = [jobs.now + turn * jobs.after_lease for turn in range(first, first + 4)]
        assert [bool(jobs.runner.claim(pk, now=moment)) for moment in moments] == [True, True, True, False]
        job = jobs.row(pk)
        assert (job.status, job.finished_at) == ("failed", moments[-1])
        for language, words in (("ru", "останавливался"), ("en", "The worker stopped")):
            with translation.override(language):
                assert words in job.cause
        assert jobs.runner.requeue(pk, now=moments[-1])
        assert (jobs.row(pk).finished_at, jobs.row(pk).queued_at) == (None, moments[-1])
    assert jobs.process(pk, 8 * jobs.after_lease)
    job = jobs.row(pk)
    assert (job.status, job.attempt, job.cause) == (jobs.done, 7, "")


def test_an_error_is_kept_with_its_job_which_can_be_tried_again(jobs):
    def broken():
        raise ValueError("no {luck}\0 <b>" + "x" * 5000)

    pk = jobs.queue()
    jobs.meanwhile = broken
    assert jobs.process(pk)
    assert "no {luck} <b>x" in jobs.row(pk).cause and len(jobs.row(pk).cause) <= 1000
    assert jobs.effects() == 0

    jobs.meanwhile = lambda: None
    assert jobs.runner.requeue(pk, now=jobs.now)
    assert jobs.process(pk)
    assert (jobs.row(pk).status, jobs.row(pk).cause, jobs.effects()) == (jobs.done, "", 1)


def test_a_retry_leaves_a_running_job_alone_and_repeats_nothing_but_a_preview(jobs):
    pk = jobs.queue()
    job = jobs.runner.claim(pk, now=jobs.now)
    assert not jobs.runner.requeue(pk, now=jobs.now)
    jobs.runner.run(job, lambda: jobs.now)
    assert jobs.runner.requeue(pk, now=jobs.now) == (jobs.done == "previewed")


def test_the_sweep_offers_a_job_whose_message_was_lost_or_whose_worker_died(jobs):
    def offered(after):
        dispatch = RecordingDispatch()
        sweeps.SWEEPS[jobs.sweep_name].function(clock=lambda: jobs.now + after, dispatch=dispatch)
        return dispatch.sent

    pk = jobs.queue()
    assert offered(jobs.runner.pickup_time - SECOND) == []
    ((task, arguments),) = offered(jobs.runner.pickup_time)
    assert task.name == jobs.runner.task_name
    jobs.runner.claim(pk, now=jobs.now)
    assert offered(jobs.runner.lease()) == []
    assert offered(jobs.after_lease) == [(task, arguments)]
    task(**arguments)
    assert (jobs.row(pk).status, jobs.effects()) == (jobs.done, 1)


@pytest.mark.django_db(transaction=True)
def test_racing_workers_do_each_job_once(jobs):
    ids = [jobs.queue(name) for name in "ab"]
    together = threading.Barrier(3)

    def work(_worker):
        try:
            together.wait(30)
            return sum(map(jobs.process, ids))
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        assert sum(pool.map(work, range(3))) == 2
    assert [(jobs.row(pk).status, jobs.row(pk).attempt) for pk in ids] == [(jobs.done, 1)] * 2
    assert jobs.effects() == 2


@pytest.mark.django_db(transaction=True)
def test_a_long_step_keeps_its_lease_and_holds_no_transaction(jobs, monkeypatch):
    def an_hour_passes():
        assert not connection.in_atomic_block
        jobs.now += timedelta(hours=1)
        wait_for(lambda: jobs.row(pk).leased_until > jobs.now, "a renewal")
        assert not jobs.process(pk)

    monkeypatch.setattr(jobs.runner_class, "lease", lambda runner: timedelta(milliseconds=100))
    pk = jobs.queue()
    jobs.meanwhile = an_hour_passes
    jobs.process(pk)
    assert (jobs.row(pk).cause, jobs.row(pk).status, jobs.effects()) == ("", jobs.done, 1)


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has no row locks")
@pytest.mark.django_db(transaction=True)
def test_no_worker_waits_for_a_row_that_a_live_worker_has_locked(jobs):
    def take_over():
        try:
            return jobs.process(pk, jobs.after_lease)
        finally:
            connection.close()

    pk = jobs.queue()
    job = jobs.runner.claim(pk, now=jobs.now)
    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        job.held_row().select_for_update().get()
        assert pool.submit(take_over).result(timeout=30) is False
