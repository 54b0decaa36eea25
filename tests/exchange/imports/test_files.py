"""Real files through the pages, the API, the command and a browser."""

import io
import json
import re
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from geolims.exchange import limits
from geolims.exchange.exports.formats import WRITERS
from geolims.exchange.imports import jobs, services
from geolims.exchange.models import Import
from geolims.exchange.tasks import sweep_uploads
from geolims.samples.models import Project, Sample
from geolims.sdk import InputError
from geolims.site.cli import import_
from tests.access.lab import Lab
from tests.support.browser import log_in

SHEETS = Path(__file__).with_name("sheets")
CLEAN = (SHEETS / "clean.csv").read_bytes()
WORKBOOK = SHEETS / "summary-sheet.xlsx"


@pytest.fixture
def lab(db, client):
    lab = Lab()
    client.force_login(lab.users["engineer"])
    return lab


def upload(client, content, name="lab.csv"):
    return client.post(reverse("imports:upload"), {"file": SimpleUploadedFile(name, content), "project": "NEW"})


def test_unreadable_files_change_nothing(lab, client, monkeypatch):
    wrong = {
        "cut.xlsx": WORKBOOK.read_bytes()[:2000],
        "blank.csv": b"\n\n",
        "scan.xlsx": b"%PDF-1.4\n\0",
        "a.ags": b"x",
    }
    for name, content in wrong.items():
        upload(client, content, name)
        job = Import.objects.get(name=name)
        assert job.status == "failed"
        assert job.cause
        assert "Error" not in job.cause
        assert f"Импорт файла {name}" in client.get(job.get_absolute_url(), headers={"Accept-Language": "ru"}).text
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    assert upload(client, CLEAN).context["form"].errors
    assert not Project.objects.filter(code="NEW").exists()


def test_a_corrected_mapping_is_previewed_saved_and_used_again(lab, client):
    upload(client, CLEAN)
    job = Import.objects.get()
    column = next(each for each in job.outcome["columns"] if each["meaning"].startswith("density"))
    form = {f"column:{column['key']}": "", "remember": "on", "import": ""}
    client.post(reverse("imports:run", args=[job.pk]), form)
    assert not Sample.objects.exists()
    upload(client, CLEAN, "next.csv")
    job = Import.objects.get(name="next.csv")
    client.post(reverse("imports:run", args=[job.pk]), {"import": ""})
    assert Sample.objects.count() == 12
    assert not any("density_g_cm3" in sample.values for sample in Sample.objects.all())
    assert client.get(reverse("imports:original", args=[job.pk])).getvalue() == CLEAN


def test_the_api_previews_imports_and_leaves_large_files_to_a_worker(lab, client, monkeypatch):
    headers = {"Authorization": f"Token {lab.tokens['engineer']}"}

    def send(content=CLEAN, **fields):
        sent = {"file": SimpleUploadedFile("lab.csv", content), "project": "NEW", **fields}
        return client.post("/api/v1/imports/", sent, headers=headers)

    previewed = send(dry_run="true", answers="{}").json()
    assert (previewed["status"], previewed["outcome"]["counts"]["added"]) == ("previewed", 12)
    assert len(client.get(f"/api/v1/imports/{previewed['id']}/rows/1/", headers=headers).json()) == 12
    assert send(b"\0\1\2").status_code == send(answers="[1]").status_code == 400
    monkeypatch.setattr(services, "SMALL_BYTES", 0)
    queued = send()
    assert (queued.status_code, Sample.objects.count()) == (202, 0)

    pk = queued.json()["id"]
    Import.objects.filter(pk=pk).update(status="running", leased_until=lab.now)
    jobs.ImportRunner().process(pk, clock=lambda: lab.now)
    assert not Sample.objects.exists()
    for _time in range(2):  # its worker has died
        jobs.ImportRunner().process(pk, clock=lambda: lab.now + timedelta(hours=1))
    assert client.get(f"/api/v1/imports/{pk}/", headers=headers).json()["status"] == "done"
    assert Sample.objects.count() == 12


def test_what_was_never_imported_is_dropped_in_time(lab, client, django_capture_on_commit_callbacks):
    for name in ("previewed.csv", "imported.csv"):
        upload(client, CLEAN, name)
    previewed, imported = (Import.objects.get(name=name) for name in ("previewed.csv", "imported.csv"))
    client.post(reverse("imports:run", args=[imported.pk]), {"import": ""})
    for days, is_kept in ((29, True), (31, False)):
        with django_capture_on_commit_callbacks(execute=True):
            sweep_uploads(clock=lambda days=days: previewed.queued_at + timedelta(days=days), dispatch=None)
        stored = [file.storage.exists(file.name) for file in (previewed.file, previewed.rows)]
        assert [*stored, Import.objects.filter(pk=previewed.pk).exists()] == [is_kept] * 3
    assert client.get(reverse("imports:original", args=[imported.pk])).getvalue() == CLEAN


def test_the_command_gives_the_expected_samples(db, monkeypatch):
    def run(path, code, **options):
        return CliRunner().invoke(import_.command, [str(path), "--project", code], **options)

    monkeypatch.setattr(import_, "start", lambda: None)  # the tests' Django is already set up
    expected = json.loads((SHEETS / "expected.json").read_text())
    for name in ("clean.csv", "russian-excel.csv", WORKBOOK.name):
        run(SHEETS / name, name, catch_exceptions=False)
        WRITERS["json"](Project.objects.get(code=name), out := io.BytesIO())
        exported = json.loads(out.getvalue())
        assert [{key: got.get(key) for key in row} for row, got in zip(expected, exported, strict=True)] == expected
    assert re.findall(r"\d+", run(WORKBOOK, WORKBOOK.name).stdout.splitlines()[-1])[:3] == ["0", "0", "12"]
    assert isinstance(run(SHEETS / "expected.json", "WRONG").exception, InputError)
    assert not Project.objects.filter(code="WRONG").exists()


@pytest.mark.browser
@pytest.mark.services
def test_from_upload_to_a_summary_sheet(geolims, page, tmp_path):
    geolims.evaluate("""
        from django.contrib.auth.models import Group, User
        from geolims.site.startup import start
        start()
        user = User.objects.create_user("engineer", password="a long password", is_staff=True)
        user.groups.add(Group.objects.get(name="engineer"))
    """)
    geolims.serve()
    log_in(page, geolims.url, "engineer", "a long password")
    page.click("#menu-more summary")
    page.click("#menu >> text=Импорт проб")
    page.set_input_files("[name=file]", WORKBOOK)
    page.fill("[name=project]", "26-14")
    page.click("text=Прочитать файл")
    assert page.inner_text("#count-added") == "12"
    assert "суглинок" in page.inner_text("#samples").lower()
    page.screenshot(path=tmp_path / "preview.png", full_page=True)
    page.click("[name=import]")
    with page.expect_download(timeout=60_000) as download:
        page.click("#summary-sheet")
    download.value.save_as(tmp_path / "summary.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "summary.xlsx").active.iter_rows(values_only=True)
    assert {1.95, 2.71, 0.71} <= set(next(row for row in rows if "1-1" in row))
