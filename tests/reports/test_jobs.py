import hashlib
import socket
import threading
from dataclasses import replace
from datetime import date, timedelta
from io import BytesIO

import pdfplumber
import pytest
from celery import Celery
from django.conf import settings
from django.db import connection, transaction

from geolims.equipment.models import Apparatus
from geolims.journals.readings import ReadingChange
from geolims.journals.services import save_journal, start_journal
from geolims.lab import sweeps
from geolims.lab.errors import Refused
from geolims.lab.models import Laboratory
from geolims.registry.plugins import registry
from geolims.reports import tasks
from geolims.reports.documents import KINDS, Kind
from geolims.reports.jobs import ReportRunner, run_job
from geolims.reports.models import Report
from geolims.reports.services import request_journal_report, request_report, retry_report, stored_content
from geolims.samples.models import Client
from geolims.site.celery import app
from tests.support.servers import wait_for

pytestmark = pytest.mark.usefixtures("toy_methods", "db")

runner = ReportRunner()
LEASE = runner.lease()
LATER = LEASE + timedelta(seconds=1)
QUEUE = settings.GEOLIMS_DOCUMENT_QUEUE


@pytest.fixture
def journal(sample, now):
    tin = Apparatus.objects.create(kind="tin", number="17", mass_g=20)
    tin.calibrations.create(calibrated_on=date(2026, 1, 15), valid_until=date(2027, 1, 14), certificate="С-77")
    rows = [{"tin": "17", "wet_g": "143.7", "dry_g": 120}, {"tin": "Б-99", "wet_g": "123.7", "dry_g": 100}]
    return start_journal(sample, "drying", author=None, now=now, typed={"weighings": rows})


@pytest.fixture
def ask(monkeypatch, now):
    """Asks for a numbered document that holds only its number, or fails if it is told to."""

    def build(report):
        if report.parameters["name"] == "bad" and report.attempt == 1:
            raise ZeroDivisionError("no luck")
        return report.number.encode()

    kind = Kind(id="note", title="Note", build=build, numbered=True, extension="txt")
    monkeypatch.setitem(KINDS, kind.id, kind)
    return lambda name, at=now: request_report(kind, {"name": name}, author=None, now=at)


@pytest.fixture
def made(now):
    def make(report, at=now):
        run_job(report.pk, clock=lambda: at)
        return Report.objects.get(pk=report.pk)

    return make


@pytest.fixture
def queue():
    with app.connection() as broker:
        channel = broker.default_channel
        channel.queue_purge(QUEUE)
        yield channel


def text_of(report):
    assert report.is_done, report.cause
    with pdfplumber.open(BytesIO(stored_content(report))) as pdf:
        return " ".join(" ".join(page.extract_text() for page in pdf.pages).split())


def test_documents_show_the_journal_as_it_was_when_asked_for_even_with_no_plugin(journal, now, made, monkeypatch):
    Laboratory.objects.create(pk=1, name="Грунтовая лаборатория", name_en="Soil laboratory")
    protocol = request_journal_report(journal, "protocol", author=None, now=now)
    filled = request_journal_report(journal, "journal", author=None, now=now, language="en")
    blank = request_journal_report(journal, "blank_journal", author=None, now=now)
    correction = ReadingChange(
        "weighings", {"wet_g": "177.7", "dry_g": 100}, replaces=journal.readings.last().pk, reason="x"
    )
    save_journal(journal, author=None, now=now, entries=[correction])
    Client.objects.update(name="Другой")
    monkeypatch.setattr(registry(), "methods", {})

    text = text_of(made(protocol))
    for expected in ("ЧЕРНОВИК", "23,7", "Грунтовая лаборатория", "ООО «Заказчик»", "26-00001", "02.03.2026"):
        assert expected in text
    for equipment in ("С-77", "15.01.2026", "14.01.2027", "Б-99"):
        assert equipment in text
    text = text_of(made(filled))
    assert "DRAFT" in text and "Soil laboratory" in text and "123.7" in text and "177.7" not in text
    text = text_of(made(blank))
    assert "26-00001" in text and "ЧЕРНОВИК" not in text and "143,7" not in text
    assert [report.number for report in journal.reports.order_by("pk")] == ["", "", ""]
    assert request_journal_report(journal, "protocol", author=None, now=now).parameters != protocol.parameters


def test_a_draft_is_recalculated_first_and_a_second_click_adds_none(journal, now, made, monkeypatch):
    monkeypatch.setitem(KINDS, "protocol", replace(KINDS["protocol"], build=lambda report: b"pdf"))
    first = request_journal_report(journal, "protocol", author=None, now=now)
    assert request_journal_report(journal, "protocol", author=None, now=now) == first
    made(first)

    Apparatus.objects.update(mass_g=21)
    second = made(request_journal_report(journal, "protocol", author=None, now=now))
    assert (second.number, second.parameters["result"]["equipment"][0]["mass_g"]) == ("", "21")


def test_a_journal_with_errors_gives_a_draft_with_no_number(journal, now, made):
    save_journal(journal, author=None, now=now, entries=[ReadingChange("weighings", {"dry_g": 100})])
    report = made(request_journal_report(journal, "protocol", author=None, now=now))
    assert (report.is_done, report.is_draft, report.number) == (True, True, "")


def test_a_broken_lab_template_fails_with_its_name_and_can_be_retried(journal, now, made, settings, tmp_path):
    settings.GEOLIMS_HOME = tmp_path
    template = tmp_path / "templates/reports/protocol.html"
    template.parent.mkdir(parents=True)
    template.write_text("{% oops %}")
    report = made(request_journal_report(journal, "protocol", author=None, now=now))
    assert report.status == "failed" and "reports/protocol.html" in report.cause

    template.write_text("Ours: {{ report.subject.lab_number }}")
    assert retry_report(report, now=now)
    assert "Ours: 26-00001" in text_of(made(report))
    assert not retry_report(report, now=now)


def test_a_failure_burns_no_number(ask, made, now):
    bad = made(ask("bad"))
    assert (bad.status, bad.cause, bad.issued_number) == ("failed", "ZeroDivisionError: no luck", "")
    assert stored_content(made(ask("good"))) == b"1/2026"
    retry_report(bad, now=now)
    assert stored_content(made(bad)) == b"2/2026"


def test_numbers_start_again_with_the_labs_new_year(ask, made, now):
    made(ask("bad"))
    assert made(ask("next", now.replace(month=12, day=31, hour=22))).number == "1/2027"


def test_a_dead_workers_job_is_taken_over_and_its_late_file_is_dropped(ask, made, now):
    report = ask("a")
    abandoned = runner.claim(report.pk, now=now)
    assert made(report, now + LEASE).status == "running" and not runner.overdue(now + LEASE)
    assert list(runner.overdue(now + LATER)) == [report]

    done = made(report, now + LATER)
    runner.store(abandoned, b"late", now=now + LATER)
    again = made(report, now + 2 * LATER)
    assert (again.file, stored_content(again), again.attempt) == (done.file, b"1/2026", 2)
    assert again.sha256 == hashlib.sha256(b"1/2026").hexdigest()


def test_a_job_that_keeps_killing_its_worker_fails(ask, now):
    report = ask("a")
    assert [bool(runner.claim(report.pk, now=now + turn * LATER)) for turn in range(4)] == [True, True, True, False]
    report.refresh_from_db()
    assert report.status == "failed" and "памяти" in report.cause


def test_waiting_behind_other_work_is_not_being_forgotten(ask, now):
    waiting, other = ask("a"), ask("b")
    assert not runner.seems_forgotten(waiting, now=now)
    assert runner.seems_forgotten(waiting, now=now + runner.pickup_time)
    runner.claim(other.pk, now=now)
    assert not runner.seems_forgotten(waiting, now=now + runner.pickup_time)


def test_a_changed_or_lost_file_is_not_handed_out(ask, made):
    report = made(ask("a"))
    with report.file.open("wb") as file:
        file.write(b"other")
    with pytest.raises(Refused, match="изменился"):
        stored_content(Report.objects.get())
    report.file.storage.delete(report.file.name)
    with pytest.raises(Refused, match="не читается"):
        stored_content(Report.objects.get())


@pytest.mark.django_db(transaction=True)
def test_workers_racing_for_the_same_jobs_make_each_once_with_no_gap(ask, now):
    ids = [ask(name).pk for name in ("a", "b", "bad", "c", "d", "e")]

    def work():
        for pk in ids:
            run_job(pk, clock=lambda: now)
        connection.close()

    workers = [threading.Thread(target=work) for _ in range(4)]
    [worker.start() for worker in workers]
    [worker.join() for worker in workers]
    run_job(ask("last").pk, clock=lambda: now)
    assert {report.attempt for report in Report.objects.all()} == {1}
    assert sorted(map(stored_content, Report.objects.filter(status="done"))) == [b"%d/2026" % n for n in range(1, 7)]


@pytest.mark.django_db(transaction=True)
def test_a_long_job_keeps_its_lease_and_holds_no_transaction(ask, now, monkeypatch):
    def build(report):
        assert not connection.in_atomic_block
        clock.append(now + timedelta(hours=1))
        wait_for(Report.objects.filter(leased_until__gt=clock[-1]).exists, "a renewal")
        return b"done"

    clock = [now]
    monkeypatch.setattr(ReportRunner, "lease", lambda self: timedelta(milliseconds=100))
    monkeypatch.setitem(KINDS, "note", replace(KINDS["note"], build=build))
    run_job(ask("a").pk, clock=lambda: clock[-1])
    assert stored_content(Report.objects.get()) == b"done"


@pytest.mark.django_db(transaction=True)
def test_the_nudge_follows_the_commit_and_the_sweep_repeats_it(ask, queue, now):
    with transaction.atomic():
        report = ask("a", now.replace(year=2020))
        assert queue.basic_get(QUEUE) is None
    assert queue.basic_get(QUEUE, no_ack=True).decode()[1] == {"report_id": report.pk}

    (queue.folder / f"0_cut-short.{QUEUE}.msg").write_text('{"body": ')
    (queue.folder / f"0_being-written.{QUEUE}.part").write_text('{"body": ')
    sweeps.SWEEPS["reports"].function(clock=lambda: now, dispatch=sweeps.Dispatch())
    assert queue.basic_get(QUEUE, no_ack=True).decode()[1] == {"report_id": report.pk}
    assert queue.basic_get(QUEUE) is None


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("scheme", ["amqp", "redis"])
def test_the_request_is_kept_when_the_broker_is_down(ask, monkeypatch, caplog, scheme):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        down = Celery(broker=f"{scheme}://127.0.0.1:{deaf.getsockname()[1]}", set_as_current=False)
        down.conf.broker_transport_options = {"max_retries": settings.CELERY_BROKER_TRANSPORT_OPTIONS["max_retries"]}
        monkeypatch.setattr(tasks, "make_report", down.tasks[tasks.make_report.name])
        report = ask("a")
    assert Report.objects.get(pk=report.pk).status == "queued"
    assert "The broker cannot be reached" in caplog.text
