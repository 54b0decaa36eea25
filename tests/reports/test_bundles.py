from dataclasses import replace
from datetime import timedelta
from io import BytesIO
from itertools import pairwise
from zipfile import ZipFile

import pdfplumber
import pytest
from django.urls import reverse
from pypdf import PdfReader

from geolims.journals.models import Journal
from geolims.journals.readings import ReadingChange
from geolims.journals.services import save_journal, start_journal
from geolims.lab.errors import Refused
from geolims.lab.sweeps import run_to_the_end
from geolims.reports.bundles.joining import join_pdfs
from geolims.reports.bundles.services import request_bundle
from geolims.reports.documents import KINDS
from geolims.reports.jobs import ReportRunner, run_job
from geolims.reports.models import Report
from geolims.reports.render import thinning
from geolims.reports.render.pdf import html_to_pdf
from geolims.reports.services import draft_protocol, request_journal_report, stored_content
from geolims.samples.models import Sample
from geolims.samples.services import register_samples
from tests.support.issuing import approve, issued, retract

pytestmark = pytest.mark.usefixtures("toy_methods")


@pytest.fixture
def journals(project, now):
    """The last has an error."""
    samples = [Sample(project=project, reference=str(number)) for number in range(3)]
    register_samples(samples, now=now)
    rows = [{"wet_g": 120, "dry_g": 100}, {"wet_g": 130, "dry_g": 100}, {"dry_g": 100}]
    return [
        start_journal(sample, "drying", author=None, now=now, typed={"weighings": [row]})
        for sample, row in zip(samples, rows, strict=True)
    ]


@pytest.fixture
def quick(monkeypatch):
    """A protocol is only its number. Those of the journals in the returned set fail."""
    failing = set()

    def build(report):
        if report.journal_id in failing:
            raise ValueError("<b>no luck</b>")
        return (report.number or "draft").encode()

    monkeypatch.setitem(KINDS, "protocol", replace(KINDS["protocol"], build=build))
    return failing


def swept(report, now):
    assert run_to_the_end(clock=lambda: now) == {}
    return Report.objects.get(pk=report.pk)


def not_watermark(mark):
    return mark.get("size", 0) < 30


def pages_of(content):
    with pdfplumber.open(BytesIO(content)) as pdf:
        return [" ".join(page.filter(not_watermark).extract_text().split()) for page in pdf.pages]


def with_drafts(project, now):
    return request_bundle(project, "protocols_zip", author=None, now=now, with_drafts=True)


def test_the_pdf_is_the_valid_protocols_page_for_page_after_a_list_of_what_is_left_out(journals, project, now):
    protocols = [issued(approve(journal, now), now) for journal in (journals[1], journals[0])][::-1]
    later = now + timedelta(days=3)
    bundle = swept(request_bundle(project, "protocols_pdf", author=None, now=later), later)

    assert [part.report for part in bundle.parts.all()] == protocols and not bundle.is_draft
    apart = [pages_of(stored_content(protocol)) for protocol in protocols]
    cover, *rest = pages_of(stored_content(bundle))
    assert rest == [page for pages in apart for page in pages] and "не вошедшие в файл • 26-00003" in cover
    reader = PdfReader(BytesIO(stored_content(bundle)), strict=True)
    assert [(mark.title, reader.get_destination_page_number(mark)) for mark in reader.outline] == [
        ("Прочтите сначала", 0),
        ("Протокол № 2/2026 · 26-00001 · label", 1),
        ("Протокол № 1/2026 · 26-00002 · label", 1 + len(apart[0])),
    ]


def test_a_bundle_issues_nothing_and_takes_no_withdrawn_protocol(journals, project, now, quick, admin_client):
    issued(approve(journals[0], now), now)
    approve(journals[1], now)
    bundle = swept(with_drafts(project, now), now)
    archive = ZipFile(BytesIO(stored_content(bundle)))
    cover, *rest = archive.namelist()
    assert bundle.is_draft and "черновик" in bundle.download_name and "ЧЕРНОВИК" in pages_of(archive.read(cover))[0]
    assert {name: archive.read(name) for name in rest} == {
        "1 Протокол 1-2026 26-00001 label.pdf": b"1/2026",
        "2 Протокол черновик 26-00002 label.pdf": b"draft",
        "3 Протокол черновик 26-00003 label.pdf": b"draft",
    }
    waiting = with_drafts(project, now)
    retract(journals[0], now)
    assert "1/2026 больше не действует" in swept(waiting, now).cause
    assert "больше не действуют" in admin_client.get(bundle.get_absolute_url()).text
    assert with_drafts(project, now).parameters["left_out"] == ["26-00001 · label"]
    with pytest.raises(Refused, match="нет действующих"):
        request_bundle(project, "protocols_zip", author=None, now=now)


def test_the_last_part_hands_on_the_bundle_and_no_worker_waits(journals, project, now, quick, admin_client):
    bundle = with_drafts(project, now)
    assert with_drafts(project, now) == bundle == Report.objects.get()
    assert run_job(bundle.pk, clock=lambda: now) == [] and bundle not in ReportRunner().claimable(now)
    assert ReportRunner().seems_forgotten(Report.objects.get(pk=bundle.pk), now=now + ReportRunner.pickup_time)

    first, second, third = (part.report_id for part in bundle.parts.all())
    assert run_job(first, clock=lambda: now) == run_job(second, clock=lambda: now) == []
    assert '<progress max="3" value="2"' in admin_client.get(bundle.get_absolute_url()).text
    assert '<progress value="2" max="3"' in admin_client.get(reverse("admin:reports_report_changelist")).text
    assert run_job(third, clock=lambda: now) == [bundle.pk]

    assert swept(bundle, now).is_done
    assert "26-00003" in admin_client.get(bundle.get_absolute_url()).text


def test_a_failed_part_fails_the_bundle_by_name_and_only_it_is_made_again(journals, project, now, quick, admin_client):
    url = reverse("reports:request_for_project", args=[project.pk])
    assert url in admin_client.get(reverse("admin:samples_project_change", args=[project.pk])).text
    quick.add(journals[1].pk)
    admin_client.post(url, {"kind": "protocols_zip", "language": "en", "drafts": "on"})
    bundle = swept(Report.objects.get(), now)
    assert bundle.cause == "Protocols that failed: 1 of 3."
    page = admin_client.get(bundle.get_absolute_url()).text
    assert "26-00002" in page and "&lt;b&gt;no luck" in page

    quick.clear()
    admin_client.post(reverse("reports:retry", args=[bundle.pk]))
    assert swept(bundle, now).is_done and Report.objects.count() == 4
    assert [part.report.attempt for part in bundle.parts.all()] == [1, 2, 1]
    download = admin_client.get(reverse("reports:download", args=[bundle.pk]))
    assert len(ZipFile(BytesIO(download.getvalue())).namelist()) == 4


def test_a_journal_that_cannot_be_asked_for_or_a_lost_file_is_named(journals, project, now, quick):
    Journal.objects.filter(pk=journals[0].pk).update(method_id="gone", result=None)
    bundle = swept(with_drafts(project, now), now)
    assert bundle.status == "failed" and [bool(part.cause) for part in bundle.parts.all()] == [True, False, False]

    Journal.objects.filter(pk=journals[0].pk).update(method_id="drying")
    lost = issued(approve(journals[1], now), now)
    lost.file.storage.delete(lost.file.name)
    assert "1/2026 · 26-00002" in swept(request_bundle(project, "protocols_zip", author=None, now=now), now).cause


def test_a_changed_result_or_another_language_is_another_draft(journals, now):
    first = draft_protocol(journals[0], author=None, now=now)
    assert draft_protocol(journals[0], author=None, now=now + timedelta(days=1)) == first
    assert draft_protocol(journals[0], author=None, now=now, language="en") != first
    save_journal(journals[0], author=None, now=now, entries=[ReadingChange("weighings", {"wet_g": 125, "dry_g": 100})])
    assert draft_protocol(journals[0], author=None, now=now) != first


def test_a_project_with_no_journals_is_refused(project, admin_client):
    answer = admin_client.post(reverse("reports:request_for_project", args=[project.pk]), {"kind": "protocols_pdf"})
    assert answer.status_code == 400 and not Report.objects.exists()


def test_joining_writes_each_part_out_before_it_reads_the_next():
    part, file, written = html_to_pdf(["<p>Протокол</p>"]), BytesIO(), []

    def parts():
        for number in range(4):
            written.append(file.tell())
            yield str(number), part

    join_pdfs(parts(), file, title="All")
    assert pages_of(file.getvalue()) == pages_of(part) * 4
    assert all(after - before > len(part) / 2 for before, after in pairwise(written))


def test_thinning_keeps_the_ends_of_each_step_and_the_limit():
    assert list(thinning.printed_rows(1000)) == list(range(1000))
    rows = thinning.printed_rows(40_000, [row // 7001 for row in range(40_000)])
    assert {0, 7000, 7001, 35_004, 35_005, 39_999} <= set(rows) and 900 < len(rows) <= 1000
    assert len(thinning.printed_rows(1001, range(1001))) <= 1000


def test_a_thinned_journal_says_so(sample, now, monkeypatch):
    monkeypatch.setattr(thinning, "MOST_ROWS", 6)
    rows = [{"wet_g": 200 + row, "dry_g": 100} for row in range(1, 21)]
    journal = start_journal(sample, "drying", author=None, now=now, typed={"weighings": rows})
    report = swept(request_journal_report(journal, "journal", author=None, now=now, language="en"), now)
    text = " ".join(pages_of(stored_content(report)))
    assert "extract: 5 of 20 rows" in text and "1 201 100 6 206 100 11 211 100 16 216 100 20 220 100" in text
    assert "110.5" in text  # the mean of all twenty
