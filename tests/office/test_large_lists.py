import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks._archive import add_archive
from benchmarks._pages import client_of, everyday_pages, query_count
from geolims.api import limits
from geolims.equipment.models import Apparatus
from geolims.journals.flow import refresh_sample
from geolims.journals.models import Journal
from geolims.journals.recalculation import recalculate_for_apparatus, refresh_project
from geolims.journals.services import start_journal, type_in_properties
from geolims.lab.search import json_may_hold
from geolims.reports.models import Report
from geolims.samples.models import Sample
from geolims.samples.services import register_samples

LIST = "/admin/samples/sample/"
LOAM = {"water_content_pct": "23", "liquid_limit_pct": "35", "plastic_limit_pct": "18"}


@pytest.fixture
def client(user_in, settings):
    settings.ALLOWED_HOSTS = ["localhost"]
    return client_of(user_in("manager"))


@pytest.fixture
def journal(toy_methods, sample, now):
    typed = {"weighings": [{"tin": "Б-1", "wet_g": "30", "dry_g": "25"}]}
    return start_journal(sample, "drying", typed=typed, author=None, now=now)


def test_everyday_pages_make_as_many_queries_in_a_larger_lab(client, journal):
    Journal.objects.update(status=Journal.Status.APPROVED)
    journal.refresh_from_db()
    counts = []
    for projects in (2, 9):
        add_archive(journal, projects)
        counts.append({page: query_count(client, url) for page, url in everyday_pages(journal).items()})
    assert counts[0] == counts[1]
    assert max(counts[1].values()) < 50  # fewer than the rows of a list


def test_a_long_list_says_that_it_has_stopped_counting_and_reaches_its_end(client, journal, sample, monkeypatch):
    add_archive(journal, 11)
    first = client.get(LIST, headers={"accept-language": "en"})
    assert "1000+ records" in first.text
    assert "Select all 1000+" in first.text
    newest = list(Sample.objects.all()[:100])
    assert list(first.context["cl"].result_list) == newest[:50]
    assert list(client.get(LIST, {"p": 2}).context["cl"].result_list) == newest[50:]
    last = client.get(LIST, {"p": 23}).context["cl"]
    assert (str(last.result_count), list(last.result_list)) == ("1101", [sample])
    assert [client.get(LIST, {"p": page}).status_code for page in ("24", "0", "9" * 30)] == [302] * 3
    found = [
        client.get(LIST, {"q": text}).context["cl"].result_count for text in (sample.lab_number, "ЖИЛОЙ", "бурый ил")
    ]
    assert found == [1, 1, 0]

    assert client.get("/api/v1/samples/?limit=1").json()["count"] == 1101
    monkeypatch.setattr(limits, "MOST_COUNTED", 1100)
    assert client.get("/api/v1/samples/?limit=1").json()["count"] is None


def test_the_sieve_finds_cyrillic_text_and_whole_ids(journal):
    Journal.objects.update(header={"rows": [{"id": 12, "ring": 'К_"1"'}, {"id": 7}]})
    asked = [('К_"1"', ""), ("К", ""), (12, "id"), (7, "id"), (1, "id")]
    found = [Journal.objects.filter(json_may_hold("header", value, key=key)).exists() for value, key in asked]
    assert found == [True, False, True, True, False]


def test_a_renumbered_item_is_followed_only_in_the_journals_that_used_it(toy_methods, sample, now):
    tin = Apparatus.objects.create(kind="tin", number="Б-1", mass_g=5)
    for number in ("Б-1", "Б-2"):
        typed = {"weighings": [{"tin": number, "wet_g": "30", "dry_g": "25"}]}
        start_journal(sample, "drying", typed=typed, author=None, now=now)
    tin.number = "Б-3"
    tin.save()
    assert recalculate_for_apparatus(tin, now=now) == 1
    followed = {"id": tin.pk, "kind": "tin", "number": "Б-1", "mass_g": "5", "registered_as": "Б-3"}
    assert [each.result.equipment for each in Journal.objects.all()] == [[], [followed]]


def test_a_project_is_named_anew_in_a_query_a_sample_and_as_one_by_one(project, now):
    samples = [Sample(project=project) for _ in range(20)]
    register_samples(samples, now=now)
    for sample in samples[:2]:
        type_in_properties(sample, LOAM, author=None, now=now)
    Sample.objects.update(values={"name": {"ru": "прежнее"}})
    with CaptureQueriesContext(connection) as queries:
        refresh_project(project, now=now)
    assert len(queries) < 2 * len(samples)
    at_once = list(Sample.objects.values_list("values", flat=True))
    for sample in samples:
        refresh_sample(sample.pk, now=now)
    assert at_once == list(Sample.objects.values_list("values", flat=True))
    assert "углинок" in at_once[-1]["name"]["ru"]


def test_the_api_asks_for_a_summary_sheet(client, sample):
    sent = {"kind": "summary_xlsx", "project": sample.project_id}
    assert client.post("/api/v1/reports/", sent, content_type="application/json").status_code == 202
    report = Report.objects.get()
    assert (report.kind, report.project, report.requested_by) == ("summary_xlsx", sample.project, User.objects.get())
