"""The page on which a user waits for a document or an import."""

from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from playwright.sync_api import expect

from geolims.exchange.imports import services
from geolims.exchange.imports.importing import CHECKING
from geolims.exchange.imports.jobs import ImportRunner
from geolims.reports.documents import KINDS, Kind
from geolims.reports.jobs import ReportRunner
from geolims.reports.services import request_report
from tests.support.browser import PASSWORD, log_in

SHEET = Path(__file__).parents[1] / "exchange/imports/sheets/clean.csv"


@pytest.fixture
def user(db):
    return User.objects.create_superuser("manager", password=PASSWORD)


@pytest.fixture
def document(user, now, monkeypatch):
    kind = Kind(id="note", title="Note", build=lambda report: b"note", extension="txt")
    monkeypatch.setitem(KINDS, kind.id, kind)
    return request_report(kind, {}, author=user, now=now)


@pytest.fixture
def upload(user, now, monkeypatch):
    monkeypatch.setattr(services, "SMALL_BYTES", 0)
    file = ContentFile(SHEET.read_bytes(), name="lab.csv")
    return services.upload(file, code="NEW", answers={}, dry_run=True, author=user, now=now)


@pytest.mark.parametrize(("kind", "runner"), [("document", ReportRunner()), ("upload", ImportRunner())])
def test_the_page_and_its_poll_follow_the_job(request, client, user, now, kind, runner):
    def shown():
        url = job.get_absolute_url()
        page, poll = client.get(url), client.get(url, headers={"Accept": "application/json"})
        assert "no-store" in page["Cache-Control"] and "no-store" in poll["Cache-Control"]
        signs = ["data-pending" in page.text, 'http-equiv="refresh"' in page.text]
        return [*signs, poll.json()["pending"], "<progress" in poll.json()["html"]]

    client.force_login(user)
    job = request.getfixturevalue(kind)
    assert shown() == [True] * 4
    runner.process(job.pk, clock=lambda: now)
    assert shown() == [False] * 4


@pytest.mark.browser
def test_both_pages_move_on_by_themselves_and_outlast_a_lost_connection(live_server, page, document, upload, now):
    log_in(page, live_server.url, "manager")
    page.goto(f"{live_server.url}{document.get_absolute_url()}#download")
    with page.expect_download() as download:
        ReportRunner().process(document.pk, clock=lambda: now)
    assert Path(download.value.path()).read_bytes() == b"note"

    page.goto(live_server.url + upload.get_absolute_url())
    page.context.set_offline(True)
    expect(page.locator("#job-offline")).to_be_visible(timeout=20_000)
    page.context.set_offline(False)
    job = ImportRunner().claim(upload.pk, now=now)
    job.report_progress(CHECKING, 1800, 5000)
    expect(page.locator("#job-state progress")).to_have_attribute("value", "1800", timeout=20_000)
    expect(page.locator("#job-offline")).to_be_hidden()
    ImportRunner().run(job, lambda: now)
    assert page.inner_text("#count-added") == "12"
