from dataclasses import replace
from urllib.parse import unquote

import pytest
from django.contrib.auth.models import Permission
from django.urls import reverse
from django.utils import timezone

from geolims.journals.services import start_journal
from geolims.reports.documents import KINDS
from geolims.reports.jobs import ReportRunner, run_job
from geolims.reports.models import Report
from geolims.reports.services import request_journal_report

pytestmark = pytest.mark.usefixtures("toy_methods")


@pytest.fixture
def journal(sample, now):
    return start_journal(sample, "drying", author=None, now=now, typed={"weighings": [{"wet_g": 120, "dry_g": 100}]})


@pytest.fixture
def work(monkeypatch):
    def run(build=lambda report: b"%PDF"):
        monkeypatch.setitem(KINDS, "protocol", replace(KINDS["protocol"], build=build))
        run_job(Report.objects.get().pk, clock=timezone.now)

    return run


def ask(client, journal, **fields):
    return client.post(reverse("reports:request_for_journal", args=[journal.pk]), {"kind": "protocol", **fields})


def test_from_the_button_through_a_failure_to_the_file(admin_client, journal, work):
    def broken(report):
        raise ValueError("<b>oops</b>")

    page = ask(admin_client, journal, language="ru").url
    report = Report.objects.get()
    download = reverse("reports:download", args=[report.pk])
    assert "не запущен" not in admin_client.get(page).text
    assert "не готов" in admin_client.get(download, follow=True).text

    Report.objects.update(queued_at=report.queued_at - ReportRunner.pickup_time)
    polled = admin_client.get(page, headers={"Accept": "application/json"}).json()
    assert polled["pending"] and "не запущен" in polled["html"]

    work(broken)
    listing = reverse("admin:reports_report_changelist")
    for url in (page, listing):
        assert "ValueError: &lt;b&gt;oops" in admin_client.get(url).text

    admin_client.post(reverse("reports:retry", args=[report.pk]))
    work()
    response = admin_client.get(download)
    assert (response.getvalue(), response["Content-Type"]) == (b"%PDF", "application/pdf")
    assert unquote(response["Content-Disposition"]).endswith("''Протокол_26-00001_drying_черновик.pdf")
    assert download in admin_client.get(listing, {"q": "ЖИЛОЙ"}).text
    assert download not in admin_client.get(listing, {"q": "мост"}).text


@pytest.mark.parametrize("fields", [{"kind": "poem"}, {"language": "xx"}])
def test_an_unknown_document_or_language_is_refused(admin_client, journal, fields):
    assert ask(admin_client, journal, **fields).status_code == 400
    assert not Report.objects.exists()


def test_each_route_needs_its_permission(client, django_user_model, journal, now, work):
    report = request_journal_report(journal, "protocol", author=None, now=now)
    work()

    def answers():
        reading = [client.get(reverse(f"reports:{name}", args=[report.pk])) for name in ("status", "download")]
        writing = [ask(client, journal), client.post(reverse("reports:retry", args=[report.pk]))]
        return [response.status_code for response in reading + writing]

    assert answers() == [302] * 4
    user = django_user_model.objects.create_user("reader")
    client.force_login(user)
    assert answers() == [403] * 4
    user.user_permissions.add(Permission.objects.get(codename="view_report"))
    assert answers() == [200, 200, 403, 403]
    assert Report.objects.count() == 1
