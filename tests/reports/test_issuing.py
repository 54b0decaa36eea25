import threading
from dataclasses import replace
from io import BytesIO

import pdfplumber
import pytest
import zxingcpp
from django.contrib.auth.models import Group, User
from django.db import connection
from django.urls import reverse

from geolims.access.clients import set_memberships
from geolims.boreholes.services import request_column
from geolims.journals.models import Journal, Result
from geolims.journals.services import start_journal
from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.lab.roles import apply_roles
from geolims.reports.documents import KINDS
from geolims.reports.issued.services import amend_protocol, issue_protocol
from geolims.reports.models import Report
from geolims.reports.services import request_journal_report, retry_report, stored_content
from geolims.samples.models import Client, Layer, Project
from tests.support.issuing import approve, issued, made, person, reopen, retract

pytestmark = pytest.mark.usefixtures("toy_methods")


@pytest.fixture
def journal(sample, now):
    return start_journal(sample, "drying", author=None, now=now, typed={"weighings": [{"wet_g": 120, "dry_g": 100}]})


@pytest.fixture
def quick(monkeypatch):
    """A protocol is only its number. It fails while the returned list holds anything."""
    broken = []

    def build(report):
        if broken:
            raise ValueError("no luck")
        return (report.number or "draft").encode()

    monkeypatch.setitem(KINDS, "protocol", replace(KINDS["protocol"], build=build))
    return broken


def amend(report, now, reason="Исправлен заказчик <b>", **options):
    return amend_protocol(report, reason=reason, author=person("Approver"), now=now, **options)


def standings():
    reports = Report.objects.issued().with_standing().order_by("pk")
    for standing in Report.Standing.values:
        assert set(Report.objects.of_standing(standing)) == {each for each in reports if each.standing == standing}
    return [report.standing for report in reports]


def read(report):
    """The text, and where the QR codes of the first page lead."""
    with pdfplumber.open(BytesIO(stored_content(report))) as pdf:
        codes = zxingcpp.read_barcodes(pdf.pages[0].to_image(resolution=150).original)
        return " ".join(" ".join(page.extract_text() for page in pdf.pages).split()), [code.text for code in codes]


def test_what_a_draft_a_protocol_and_an_amendment_print(journal, now, settings):
    settings.GEOLIMS_SITE_URL = ""
    journal = approve(journal, now)
    draft = made(request_journal_report(journal, "protocol", author=None, now=now), now)
    text, links = read(draft)
    assert "ЧЕРНОВИК" in text and (draft.number, links) == ("", [])

    output = journal.result.calculated
    output.warn("late", output.values["water_content_pct"].quantity.label)
    Result.objects.update(output=output.dump(), reasons={"late": "Согласовано <i>"})
    first = issued(journal, now, site="http://bench.test:8000")
    text, links = read(first)
    assert links == [f"http://bench.test:8000/check/{first.check_key}/"] and "ЧЕРНОВИК" not in text
    assert all(words in text for words in ("№ 1/2026", "Submitter", "Approver", "Согласовано <i>"))

    settings.GEOLIMS_SITE_URL = "https://lims.example.org"
    Client.objects.update(name="ОАО «Новое имя»")
    second = made(amend(first, now, site="http://bench.test:8000"), now)
    text, links = read(second)
    assert links == [f"https://lims.example.org/check/{second.check_key}/"]
    assert all(words in text for words in ("№ 2/2026", "№ 1/2026", "Исправлен заказчик <b>", "Новое имя"))
    assert "ООО «Заказчик»" in read(first)[0]


def test_only_a_fresh_approved_result_is_issued_and_only_once_a_language(journal, now, quick):
    with pytest.raises(Refused, match="только на утверждённый"):
        issued(journal, now)
    approve(journal, now)
    with pytest.raises(Forbidden):
        issue_protocol(journal, author=User.objects.create_user("nobody"), now=now)
    Journal.objects.update(is_stale=True)
    with pytest.raises(Refused, match="изменились после утверждения"):
        issued(journal, now)
    first = issued(journal, now, accept_stale=True)
    assert issued(journal, now) == first and Report.objects.count() == 1
    assert issued(journal, now, language="en", accept_stale=True).number == "2/2026"


def test_standing_through_a_retraction_a_failed_amendment_and_a_made_one(journal, now, quick):
    first = issued(approve(journal, now), now)
    for reason, refusal in {" ": "Укажите причину", "Just so": "ничего не изменилось"}.items():
        with pytest.raises(Refused, match=refusal):
            amend(first, now, reason)
    retract(journal, now)
    assert standings() == ["withdrawn"]
    with pytest.raises(Refused, match="только на утверждённый"):
        amend(first, now)
    approve(reopen(journal, now), now)
    with pytest.raises(Refused, match="1/2026 этого испытания отозван"):
        issued(journal, now)

    quick.append("broken")
    second = amend(first, now)
    assert amend(first, now) == second and standings() == ["withdrawn"]
    assert made(second, now).status == "failed" and standings() == ["withdrawn"]
    assert not retry_report(second, now=now)
    quick.clear()
    assert made(amend(first, now), now).number == "2/2026" and standings() == ["superseded", "valid"]
    with pytest.raises(Conflict):
        amend(first, now, "Another reason")


def test_a_result_retracted_while_its_protocol_waits_is_not_issued_and_burns_no_number(journal, now, monkeypatch):
    waiting = issue_protocol(approve(journal, now), author=person("Approver"), now=now)
    retract(journal, now)
    assert "аннулирован" in made(waiting, now).cause and standings() == []
    monkeypatch.setitem(KINDS, "protocol", replace(KINDS["protocol"], build=lambda report: b"pdf"))
    assert issued(approve(reopen(journal, now), now), now).number == "1/2026" and standings() == ["valid"]


@pytest.mark.django_db(transaction=True)
def test_people_who_issue_at_once_get_one_protocol(journal, now):
    approve(journal, now)
    author, start, got = person("Approver"), threading.Barrier(4), []

    def click():
        start.wait()
        got.append(issue_protocol(journal, author=author, now=now).pk)
        connection.close()

    people = [threading.Thread(target=click) for _ in range(4)]
    [each.start() for each in people]
    [each.join() for each in people]
    assert got == [Report.objects.get().pk] * 4


def test_the_check_page_gives_nothing_away(journal, now, quick, client):
    first = issued(approve(journal, now), now)
    url = reverse("issued:check", args=[first.check_key])
    page = client.get(url)
    assert all(words in page.text for words in ("1/2026", "2 марта 2026", "Действует", first.sha256))
    assert not any(words in page.text for words in ("Заказчик", "26-00001", "Жилой", "Approver", "<a "))
    assert (page["X-Robots-Tag"], page["Referrer-Policy"]) == ("noindex, nofollow", "no-referrer")

    Client.objects.update(name="Другой")
    second = amend(first, now)
    for key in (second.check_key, first.check_key[:-1], str(first.pk)):
        assert client.get(reverse("issued:check", args=[key])).status_code == 404
    assert "Действует" in client.get(url).text
    second = made(second, now)
    page = client.get(url).text
    assert "Заменён на № 2/2026" in page and second.check_key not in page and "Исправлен" not in page


def test_a_client_sees_only_what_was_issued_for_their_projects(journal, project, now, quick, client):
    apply_roles()
    protocol = issued(approve(journal, now), now)
    draft = made(request_journal_report(journal, "protocol", author=None, now=now), now)
    user = User.objects.create_user("client")
    user.groups.add(Group.objects.get(name="client"))
    client.force_login(user)

    def seen(report):
        answers = {
            client.get(reverse(f"reports:{name}", args=[report.pk])).status_code for name in ("status", "download")
        }
        return answers, f'"{report.get_absolute_url()}"' in client.get(reverse("issued:mine")).text

    set_memberships(user, projects=[Project.objects.create(code="P-2", name="Мост")])
    assert seen(protocol) == seen(draft) == ({404}, False)
    set_memberships(user, clients=[project.client])
    assert (seen(protocol), seen(draft)) == (({200}, True), ({404}, False))
    retract(journal, now)
    assert "Отозван" in client.get(reverse("issued:mine"), {"q": "ЖИЛОЙ 1/2026"}).text
    assert "1/2026" not in client.get(reverse("issued:mine"), {"q": "мост"}).text


def test_the_pages_issue_many_amend_and_never_edit_or_delete(journal, sample, project, now, quick, admin_client):
    approve(journal, now)
    open_one = start_journal(sample, "doubling", author=None, now=now)
    url = reverse("issued:issue_project", args=[project.pk])
    assert admin_client.get(url).text.count('name="journal"') == 1
    admin_client.post(url, {"journal": [journal.pk, open_one.pk, "x"], "language": "ru"})
    first = made(Report.objects.get(), now)
    assert 'name="journal"' not in admin_client.get(url).text
    assert admin_client.post(reverse("issued:issue", args=[open_one.pk])).status_code == 400

    url = reverse("issued:amend", args=[first.pk])
    assert url in admin_client.get(reverse("journals:detail", args=[journal.pk])).text
    refused = admin_client.post(url, {"reason": "Новое <имя>"})
    assert refused.status_code == 400 and "Новое &lt;имя&gt;" in refused.text
    Client.objects.update(name="Другой")
    admin_client.post(url, {"reason": "Новое <имя>"})
    second = made(first.superseded_by, now)
    assert "Новое &lt;имя&gt;" in admin_client.get(second.get_absolute_url()).text

    listed = admin_client.get(reverse("admin:reports_report_changelist"), {"standing": "superseded"}).text
    assert "Заменён на №" in listed and second.get_absolute_url() not in listed
    assert (
        admin_client.post(reverse("admin:reports_report_delete", args=[first.pk]), {"post": "yes"}).status_code == 403
    )
    admin_client.post(reverse("admin:reports_report_change", args=[first.pk]), {"number": "9"})
    assert Report.objects.get(pk=first.pk).number == first.number


def test_a_column_is_a_draft_until_its_values_are_approved(journal, sample, now):
    Layer.objects.create(location=sample.location, top_m=0, base_m=6, lithology="loam")
    draft = made(request_column(sample.location, author=None, now=now), now)
    assert draft.is_draft and "ЧЕРНОВИК" in read(draft)[0]
    approve(journal, now)
    assert not request_column(sample.location, author=None, now=now).is_draft
