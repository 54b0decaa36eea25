from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from geolims.access.tokens import new_token
from geolims.journals.services import start_journal
from geolims.lab.models import Counter, Laboratory
from geolims.labels.codes import find_by_code, path_of
from geolims.reports.documents import KINDS
from geolims.reports.issued.services import amend_protocol
from geolims.reports.numbers import protocol_series
from geolims.samples.models import Sample
from geolims.samples.services import register_samples
from geolims.site.backup.numbers import continue_numbers, given_numbers
from tests.office.test_records import LABORATORY
from tests.support.issuing import approve, issued, made, person, reopen, retract

YEAR = timedelta(days=366)


def save(manager, **typed):
    form = LABORATORY | {"revision": Laboratory.current().revision} | typed
    return manager.post("/admin/lab/laboratory/1/change/", form)


def register(project, now, count=1):
    samples = [Sample(project=project) for _ in range(count)]
    register_samples(samples, now=now)
    return [sample.lab_number for sample in samples]


@pytest.fixture
def broken(monkeypatch):
    """A protocol is only its number. It fails while the returned list holds anything."""
    faults = []

    def build(report):
        if faults:
            raise ValueError("no luck")
        return report.number.encode()

    monkeypatch.setitem(KINDS, "protocol", replace(KINDS["protocol"], build=build))
    return faults


@pytest.fixture
def approved(sample, toy_methods, now):
    typed = {"weighings": [{"wet_g": 120, "dry_g": 100}]}
    return lambda: approve(start_journal(sample, "drying", author=None, now=now, typed=typed), now)


def test_a_paper_register_is_continued_and_never_repeated(manager, project):
    now = timezone.now()
    assert save(manager, sample_number_format="Г-{NNN}", next_sample_serial=9800).status_code == 302
    assert save(manager, next_sample_serial=98).status_code == 302
    assert register(project, now, 2) + register(project, now + YEAR) == ["Г-098", "Г-099", "Г-100"]
    Sample.objects.filter(lab_number="Г-100").delete()
    assert "Номер Г-100 уже выдан" in save(manager, next_sample_serial=100).text
    assert register(project, now) == ["Г-101"]


def test_a_number_that_another_format_wrote_is_passed_over(manager, project, now):
    save(manager, sample_number_format="1{N}")
    assert register(project, now, 2) == ["11", "12"]
    assert "Номер 12 уже выдан" in save(manager, sample_number_format="{N}", next_sample_serial=5).text
    save(manager, sample_number_format="{N}")
    assert register(project, now, 11)[-2:] == ["10", "13"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("{YY}", "ровно один раз"),
        ("{N}-{N}", "ровно один раз"),
        ("{Н}", "латинскими"),
        ("{N}%", "не может быть знака «%»"),
        ("-{N}", "начинаться"),
        ("Лаборатория-{YYYY}-{N}", "слишком длинный"),
        ("", "Обязательное поле"),
    ],
)
def test_a_bad_format_is_refused(manager, typed, cause):
    assert cause in save(manager, protocol_number_format=typed, next_protocol_serial=5).text
    assert not Laboratory.objects.exists()


@pytest.mark.parametrize("number_format", ["Г-{N}/{YY}", "{YYYY}-{N}", "{YY}-{N}", "{N}", "S.{NN}"])
def test_a_sample_is_found_in_any_format(manager, project, now, number_format):
    register(project, now)
    save(manager, sample_number_format=number_format)
    sample = Sample.objects.get(lab_number=register(project, now)[0])
    assert find_by_code(sample.lab_number.lower()) == sample
    assert set(path_of(sample).removeprefix("/q/s/")) <= set("0123456789-/")
    assert manager.get(path_of(sample)).url == f"/samples/{sample.pk}/"


def test_a_reserved_number_is_reused_only_within_its_series(manager, approved, broken, now):
    save(manager, protocol_number_format="П-{N}")
    first, second = approved(), approved()
    broken.append(True)
    assert [issued(first, now).number, issued(second, now).number] == ["П-1", "П-1"]
    protocol_series(Laboratory.current(), now).start_at(40)
    assert issued(second, now).number == "П-40"
    broken.clear()
    assert [issued(second, now + YEAR).number, issued(first, now).number] == ["П-40", "П-41"]


@pytest.mark.parametrize("prefix", ["", "/api/v1"])
def test_a_failed_protocol_and_a_failed_amendment_are_retried(manager, technician, approved, broken, now, prefix):
    for name, client in {"manager": manager, "technician": technician}.items():
        client.defaults["HTTP_AUTHORIZATION"] = f"Token {new_token(person(name), name=name, now=now)}"

    def retried(report):
        assert made(report, now).status == "failed"
        broken.clear()
        assert "нет права выдавать" in technician.post(f"{prefix}/reports/{report.pk}/retry/").text
        assert made(report, now).status == "failed"
        manager.post(f"{prefix}/reports/{report.pk}/retry/")
        return made(report, now)

    save(manager, protocol_number_format="{N}")
    journal = approved()
    broken.append(True)
    first = retried(issued(journal, now))
    assert (first.number, first.standing, first.requested_by.username) == ("1", "valid", "manager")
    approve(reopen(retract(journal, now), now), now)
    broken.append(True)
    second = retried(amend_protocol(first, reason="Бюкс", author=person("Approver"), now=now))
    assert (second.number, second.supersedes, second.standing) == ("2", first, "valid")


def test_a_number_reserved_in_a_backup_and_issued_since_is_not_given_again(approved, broken, now):
    broken.append(True)
    journal = approved()
    assert issued(journal, now).number == "1/2026"
    broken.clear()
    assert "continue" in continue_numbers(replace(given_numbers(), reserved=set())).render("en")
    assert issued(journal, now).number == "2/2026"


def test_replaced_data_that_are_behind_the_backup_prove_nothing(project, now):
    register(project, now)
    behind = given_numbers()
    register(project, now)
    assert "not known" in continue_numbers(behind).render("en")
    assert Counter.objects.get().last == 2
