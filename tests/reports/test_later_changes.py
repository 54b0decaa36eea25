"""What happens to a sample after its protocol is issued."""

import json
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.contrib.auth.models import Group, User
from django.db import connection
from django.test import Client as Browser
from django.urls import reverse
from django.utils import timezone

from geolims.access.clients import set_memberships
from geolims.access.tokens import new_token
from geolims.delivery.models import Schedule
from geolims.delivery.schedules.pausing import resume_schedule
from geolims.delivery.schedules.services import save_schedule
from geolims.exchange.imports import importing
from geolims.exchange.imports.reading import read_file
from geolims.history.models import Change
from geolims.journals.review.services import act_on_sample
from geolims.journals.services import start_journal, type_in_properties
from geolims.lab.errors import Forbidden, Refused
from geolims.lab.models import Laboratory
from geolims.lab.sweeps import run_to_the_end
from geolims.reports.bundles.services import request_bundle
from geolims.reports.documents import KINDS
from geolims.reports.issued.services import amend_protocol, issue_protocol
from geolims.reports.models import Report
from geolims.samples.models import Client, GeologicalUnit, Location, Project, Sample
from tests.support.issuing import approve, issued, made, person, retract

pytestmark = pytest.mark.usefixtures("toy_methods")

LOAM = {"liquid_limit_pct": 30, "plastic_limit_pct": 20}
CLAY = {"liquid_limit_pct": 50, "plastic_limit_pct": 20}


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setitem(KINDS, "protocol", replace(KINDS["protocol"], build=lambda report: report.number.encode()))


def approved(sample, now):
    typed = {"weighings": [{"wet_g": 120, "dry_g": 100}]}
    return approve(start_journal(sample, "drying", author=None, now=now, typed=typed), now)


@pytest.fixture
def protocol(sample, now):
    type_in_properties(sample, LOAM, author=person("Approver"), now=now)
    return issued(approved(sample, now), now)


@pytest.fixture
def other_project(db):
    return Project.objects.create(code="P-2", name="Склад", client=Client.objects.create(name="ЗАО «Другой»"))


def visitor(role, name="", **access):
    """A browser that is signed in, and sends the same user's token to the API."""
    user = User.objects.create_user(name or role, is_staff=role != "client")
    user.groups.add(Group.objects.get(name=role))
    set_memberships(user, **access)
    token = new_token(user, name="test", now=timezone.now())
    browser = Browser(headers={"Authorization": f"Token {token}", "Accept-Language": "en"})
    browser.force_login(user)
    browser.user = user
    return browser


def patch(browser, path, **changes):
    revision = browser.get(f"/api/v1/{path}/").json()["revision"]
    return browser.patch(f"/api/v1/{path}/", json.dumps({"revision": revision, **changes}), "application/json")


def flagged():
    return {report.pk: set(report.differences) for report in Report.objects.needing_amendment()}


def reaches(browser, report):
    paths = [report.get_absolute_url(), reverse("reports:download", args=[report.pk])]
    paths += [f"/api/v1/reports/{report.pk}/", f"/api/v1/reports/{report.pk}/download/"]
    answers = {browser.get(path).status_code == 200 for path in paths}
    answers.add(report in browser.get(reverse("issued:mine")).context["page"])
    (answer,) = answers
    return answer


def amend(report, now, **options):
    return made(amend_protocol(report, reason="Исправление", author=person("Approver"), now=now, **options), now)


def test_a_moved_sample_leaves_its_protocol_with_the_first_client(protocol, sample, project, other_project, now):
    first = visitor("client", "first", clients=[project.client])
    second = visitor("client", "second", clients=[other_project.client])
    move = {"project": other_project.pk, "location": None, "reference": "чужая", "reason": "Не тот объект"}
    assert patch(visitor("engineer"), f"samples/{sample.pk}", **move).status_code == 200
    assert (reaches(first, protocol), reaches(second, protocol)) == (True, False)
    page = first.get(reverse("issued:mine"), {"q": "1-1"}).text
    assert "(1-1)" in page and "чужая" not in page and "Needs amendment" not in page
    assert not first.get(reverse("issued:mine"), {"q": "чужая"}).context["page"]
    with pytest.raises(Refused):
        request_bundle(other_project, "protocols_zip", author=person("Approver"), now=now)

    amendment = amend(protocol, now)
    assert (reaches(first, amendment), reaches(second, amendment), flagged()) == (False, True, {})
    assert f'"{amendment.get_absolute_url()}"' not in first.get(protocol.get_absolute_url()).text
    bundle = request_bundle(other_project, "protocols_zip", author=person("Approver"), now=now)
    assert [part.report for part in bundle.parts.all()] == [amendment]


def test_a_project_changes_hands(protocol, project, now):
    twin = Client.objects.create(name=project.client.name)
    old = visitor("client", "old", clients=[project.client])
    old_foreman = visitor("client", "foreman", projects=[project])
    assert reaches(old_foreman, protocol)
    assert patch(visitor("engineer"), f"projects/{project.pk}", client=twin.pk, reason="Продан").status_code == 200
    new, new_foreman = visitor("client", "new", clients=[twin]), visitor("client", "next", projects=[project])
    assert flagged() == {protocol.pk: {"client"}}
    amendment = amend(protocol, now)
    people = (old, old_foreman, new, new_foreman)
    assert [reaches(each, protocol) for each in people] == [True, False, False, False]
    assert [reaches(each, amendment) for each in people] == [False, False, True, True]


def test_the_migration_finds_the_client_at_issue_and_the_sweep_finds_the_differences(sample, project, other_project):
    first_client = project.client_id
    before = issued(approved(sample, timezone.now()), timezone.now())
    Project.objects.filter(pk=project.pk).update(client=other_project.client)
    after = issued(approved(sample, timezone.now()), timezone.now())
    Report.objects.update(client=None, search_text="", differences=None, compared_under=None)
    migration = import_module("geolims.reports.migrations.0003_clients_as_issued")
    migration.fill_in(apps, SimpleNamespace(connection=connection))
    stored = Report.objects.order_by("pk").values_list("client", "search_text")
    assert list(stored) == [(first_client, before.search_text), (other_project.client_id, after.search_text)]
    assert run_to_the_end(clock=timezone.now) == {}
    assert flagged() == {before.pk: {"client"}}


def test_the_date_of_issue_stays_when_the_time_zone_changes(protocol, client):
    lab = Laboratory.current()
    lab.time_zone = "Pacific/Honolulu"
    lab.save()
    assert lab.date_of(protocol.requested_at).day == 1
    assert client.get(reverse("issued:check", args=[protocol.check_key])).context["report"].issued_on.day == 2


def test_a_rejected_sample_gets_no_protocol_and_flags_those_that_it_has(protocol, sample, now):
    journal, engineer = approved(sample, now), visitor("engineer")
    act_on_sample(sample, "reject", author=engineer.user, now=now, comment="Высох")
    assert flagged() == {protocol.pk: {"rejected"}}
    refusals = [
        engineer.post(reverse("issued:issue", args=[journal.pk])),
        engineer.post(f"/api/v1/reports/{protocol.pk}/amend/", {"reason": "x"}, "application/json"),
    ]
    assert all(each.status_code == 400 and "is rejected" in each.text for each in refusals)
    act_on_sample(sample, "restore", author=person("Approver"), now=now, comment="Цел")
    assert flagged() == {}
    for action in ("reject", "dispose"):
        act_on_sample(sample, action, author=person("Approver"), now=now, comment="Высох")
    assert flagged() == {protocol.pk: {"rejected"}}
    retract(protocol.journal, now)
    assert flagged() == {}


@pytest.mark.parametrize(
    ("model", "field", "value", "fact"),
    [
        (Sample, "depth_m", Decimal(7), "depth_m"),
        (Location, "name", "2", "location"),
        (GeologicalUnit, "name", "Глина", "geological_unit"),
        (Project, "address", "Минск", "site"),
        (Project, "classification", "gone", "soil_name"),
        (Client, "contacts", "123", "client_contacts"),
    ],
)
def test_any_write_flags_even_a_pending_protocol_until_it_is_undone(sample, project, now, model, field, value, fact):
    Sample.objects.update(unit=GeologicalUnit.objects.create(project=project, code="1"))
    type_in_properties(sample, LOAM, author=person("Approver"), now=now)
    pending = issue_protocol(approved(sample, now), author=person("Approver"), now=now)
    original = getattr(model.objects.get(), field)
    model.objects.update(**{field: value})
    assert flagged() == {pending.pk: {fact}}
    model.objects.update(**{field: original})
    assert flagged() == {}


def test_a_renamed_soil_is_in_the_queue_and_out_of_the_bundle(protocol, sample, project, now):
    type_in_properties(sample, CLAY, author=person("Approver"), now=now)
    engineer = visitor("engineer")
    for path in (reverse("office:queue"), protocol.get_absolute_url(), reverse("issued:amend", args=[protocol.pk])):
        page = engineer.get(path).text.lower()
        assert "the protocol has “суглинок" in page and "the records have “глина" in page
    assert "Needs amendment" in engineer.get(reverse("journals:detail", args=[protocol.journal_id])).text
    sound = issued(approved(sample, now), now)
    bundle = request_bundle(project, "protocols_zip", author=engineer.user, now=now)
    assert [part.report for part in bundle.parts.all()] == [sound]
    assert len(bundle.parameters["left_out"]) == 1
    sample.properties.filter(key="liquid_limit_pct").delete()
    assert flagged() == {protocol.pk: {"soil_name"}, sound.pk: {"soil_name"}}
    assert made(bundle, now).status == "failed"


def test_a_stale_result_is_flagged_until_it_is_confirmed_and_again_when_it_moves_on(sample, now):
    def water(value):
        type_in_properties(sample, {"water_content_pct": value}, author=person("Approver"), now=now)

    water(20)
    first = issued(approve(start_journal(sample, "doubling", author=None, now=now), now), now)
    water(21)
    assert flagged() == {first.pk: {"stale"}}
    second = amend(first, now, accept_stale=True)
    assert flagged() == {}
    water(22)
    assert flagged() == {second.pk: {"stale"}}


def test_the_api_needs_an_engineer_and_a_reason(protocol, sample):
    technician, engineer, path = visitor("technician"), visitor("engineer"), f"samples/{sample.pk}"
    assert patch(technician, path, description="Серый", depth_m="4,50").status_code == 200
    for change in ({"depth_m": 7}, {"properties": CLAY}):
        refusals = [patch(technician, path, **change, reason="Так надо"), patch(engineer, path, **change, reason="")]
        assert [each.status_code for each in refusals] == [403, 400]
        assert all(protocol.number in each.json()["detail"] for each in refusals)
    assert (Sample.objects.get().depth_m, flagged()) == (Decimal("4.5"), {})
    assert patch(engineer, path, depth_m=7, reason="Опечатка").status_code == 200
    assert Change.objects.filter(model="samples.sample").latest("pk").reason == "Опечатка"
    assert flagged() == {protocol.pk: {"depth_m"}}


def test_a_program_that_knows_of_no_reason_still_corrects_and_the_protocol_is_flagged(protocol, sample):
    assert patch(visitor("engineer"), f"samples/{sample.pk}", depth_m=7).status_code == 200
    assert flagged() == {protocol.pk: {"depth_m"}}


def test_a_refused_form_names_the_protocol_and_keeps_what_was_typed(protocol, sample):
    url = reverse("admin:samples_sample_change", args=[sample.pk])
    typed = {"project": sample.project_id, "location": sample.location_id, "reference": "1-1", "depth_m": "7,25"}
    typed |= {**LOAM, "description": "Серый", "revision": Sample.objects.get().revision}
    engineer = visitor("engineer")
    for browser, reason, advice in ((visitor("technician"), "Так надо", "Ask an"), (engineer, " ", "Give the reason")):
        page = browser.post(url, {**typed, "change_reason": reason}).text
        assert all(text in page for text in (protocol.number, advice, "7,25", "Серый", f'value="{reason}"'))
        assert "successfully" not in page and (Sample.objects.get().description, flagged()) == ("", {})
    assert engineer.post(url, {**typed, "change_reason": "Опечатка"}).status_code == 302
    assert flagged() == {protocol.pk: {"depth_m"}}


def test_a_clients_form_and_a_bulk_action_are_guarded(protocol, sample, project):
    engineer = visitor("engineer")
    renaming = {"name": "Иное", "revision": project.client.revision}
    action = {"action": "set_date_of_receipt", "_selected_action": sample.pk, "apply": "", "received_on": "2026-03-01"}
    for url, typed in (
        (reverse("admin:samples_client_change", args=[project.client_id]), renaming),
        (reverse("admin:samples_sample_changelist"), action),
    ):
        assert protocol.number in engineer.post(url, typed).text
        assert engineer.post(url, {**typed, "change_reason": "По письму"}).status_code == 302
    assert flagged() == {protocol.pk: {"client", "received_on"}}


def test_an_import_warns_of_the_protocol_and_needs_an_engineer(protocol, project, now):
    def prepared():
        content = "Номер образца;Скважина;Глубина, м;ИГЭ;Влажность, %\n1-1;1;4,5;3;20\n".encode()
        records, _answers = read_file(content, "a.csv", {})
        return importing.prepare(records, name="a.csv", code=project.code, progress=lambda *state: None)

    work = prepared()
    importing.preview(work, now=now)
    assert any(protocol.number in str(problem.message) for problem in work.rows[0].problems)
    with pytest.raises(Forbidden, match=protocol.number):
        importing.write(prepared(), author=visitor("technician").user, now=now, progress=lambda *state: None)
    importing.write(prepared(), author=visitor("engineer").user, now=now, progress=lambda *state: None)
    assert flagged() == {protocol.pk: {"geological_unit"}}


@pytest.fixture
def mailed(smtp, project, now):
    """Sets up a schedule, and gives a function that sweeps and returns the new mails."""
    fields = {"name": "Протоколы", "recipients": "a@example.org\nb@example.org", "contents": ["protocols"]}
    save_schedule(Schedule(project=project, frequency="on_issue", **fields), now=now)

    def mailed(at=now):
        known = len(smtp.messages)
        assert run_to_the_end(clock=lambda: at) == {}
        return smtp.messages[known:]

    return mailed


def test_a_schedule_holds_a_flagged_protocol_back(mailed, protocol):
    Sample.objects.update(reference="иная")
    assert mailed() == []
    Sample.objects.update(reference="1-1")
    assert [len(list(message.iter_attachments())) for message in mailed()] == [1, 1]


def test_a_schedule_pauses_when_its_project_changes_hands(mailed, protocol, project, other_project, now):
    Project.objects.filter(pk=project.pk).update(client=other_project.client)
    amend(protocol, now)
    assert mailed() == [] and Schedule.objects.get().cause
    resume_schedule(Schedule.objects.get(), now=now)
    assert len(mailed()) == 2


def test_those_who_were_mailed_a_protocol_are_told_once_that_it_has_ended(mailed, protocol, now):
    assert len(mailed()) == 2
    Schedule.objects.update(recipients="c@example.org")
    later = now + timedelta(days=1)
    Sample.objects.update(reference="иная")
    amendment = amend(protocol, later)
    told = {message["To"]: message["Subject"].strip() for message in mailed(later)}
    assert told["a@example.org"] == told["b@example.org"] == "Протокол № 1/2026 заменён протоколом № 2/2026"
    assert mailed(later) == []
    retract(amendment.journal, later)
    (notice,) = mailed(later)
    assert (notice["To"], notice["Subject"]) == ("c@example.org", "Протокол № 2/2026 отозван")
    assert mailed(later) == []
