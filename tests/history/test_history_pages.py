import pytest
from celery import shared_task
from django.urls import reverse
from django.utils import translation

from geolims.access.tokens import new_token
from geolims.equipment.models import Apparatus
from geolims.history import labels, policy, tasks  # noqa: F401 - a worker imports every app's tasks
from geolims.history.cells import cell_lines
from geolims.history.models import Change
from geolims.journals.bench import selectors, services
from geolims.journals.readings import ReadingChange
from geolims.journals.review.services import act_on_sample
from geolims.journals.services import save_journal, start_journal, type_in_properties
from geolims.registry.plugins import registry
from geolims.samples.models import Client

JSON = "application/json"


def url_of(record):
    return reverse("history:record", args=[record._meta.app_label, record._meta.model_name, record.pk])


def entries(client, record, **query):
    return list(client.get(url_of(record), query).context["page"])


def lines(entry):
    return [(line.label, line.before, line.after) for line in entry.lines]


def test_an_edit_in_the_admin_shows_who_what_and_why(manager, project):
    url = reverse("admin:samples_client_change", args=[project.client_id])
    assert 'name="change_reason"' in manager.get(url).text
    manager.post(url, {"name": "<b>Новый", "revision": 1, "change_reason": "<i>Письмо {{ 7 }}"})
    page = manager.get(reverse("admin:samples_client_history", args=[project.client_id]), follow=True)
    entry = page.context["page"][0]
    assert (entry.who, entry.channel, entry.reason) == ("manager", "Карточка", "<i>Письмо {{ 7 }}")
    assert [line[1:] for line in lines(entry)] == [("ООО «Заказчик»", "<b>Новый")]
    for text in (page.text, manager.get(reverse("admin:history_change_changelist")).text):
        assert "&lt;b&gt;Новый" in text
        assert "<b>Новый" not in text
        assert "<i>Письмо" not in text


@shared_task
def rename_clients():
    Client.objects.update(name="renamed")


def test_each_channel_is_told_apart(manager, sample, now):
    def channels(send):
        since = Change.objects.latest("id").pk
        send()
        return set(Change.objects.filter(id__gt=since).values_list("channel", "user_name"))

    bulk = {"action": "delete_selected", "_selected_action": Client.objects.create(name="x").pk, "post": "yes"}
    assert channels(lambda: manager.post(reverse("admin:samples_client_changelist"), bulk)) == {("bulk", "manager")}

    cells = {"lab_number": sample.lab_number, "tin": "1", "wet_g": "140", "dry_g": "120"}
    tray = {"rows": [{"table": "moisture", "key": "n1", "cells": cells}], "key": "a"}
    url = reverse("tray:save", args=["gost-5180", "moisture"]) + "?from=0"
    assert channels(lambda: manager.post(url, tray, content_type=JSON)) == {("tray", "manager")}

    start = {"sample": sample.pk, "method": "gost-23161"}
    assert channels(lambda: manager.post(reverse("journals:start"), start)) == {("page", "manager")}

    journal = sample.journals.get(method_id="gost-23161")
    Apparatus.objects.create(kind="oedometer", number="К-1", lever_ratio=10)
    fields = {"scheme": "one_curve", "planned_pressure_kpa": 300, "soil_type": "loam", "natural_pressure_kpa": 100}
    specimen = {"id": "1", "apparatus": "К-1", "ring_height_mm": 25, "ring_diameter_mm": "87.4"}
    services.start_guided_test(journal, fields=fields, specimens=[specimen], author=manager.user, now=now)
    zero = {"key": selectors.expected_actions().first().key, "values": {"dial1_zero_mm": "0", "dial2_zero_mm": "0"}}
    url = reverse("bench:record", args=[journal.pk])
    assert channels(lambda: manager.post(url, zero, content_type=JSON)) == {("bench", "manager")}

    assert channels(rename_clients.apply) == {("sweep", "")}

    headers = {"authorization": f"Token {new_token(manager.user, name='logger', now=now)}"}
    manager.logout()
    body = {"code": "P-2", "name": "Склад"}
    found = channels(lambda: manager.post("/api/v1/projects/", body, content_type=JSON, headers=headers))
    assert found == {("api", "manager")}


def test_a_journal_shows_header_cells_and_readings_without_its_plugin(manager, sample, now, monkeypatch):
    who = {"author": manager.user, "now": now}
    journal = start_journal(sample, "gost-5180", typed={"moisture": [{"wet_g": "140.5", "dry_g": "120"}]}, **who)
    fix = ReadingChange("moisture", {"wet_g": "141.5", "dry_g": "120"}, journal.readings.get().pk, "Описка")
    save_journal(journal, header={"started_on": "2026-03-01"}, revision=journal.revision, entries=[fix], **who)
    method = registry().methods["gost-5180"]
    monkeypatch.setattr(registry(), "methods", {})

    corrected, _first = entries(manager, journal, only="readings")
    ((label, *values),) = lines(corrected)
    assert (corrected.reason, values) == ("Описка", ["140,5", "141,5"])
    assert label == "Бюкс с влажным грунтом, г"
    changes = entries(manager, journal, only="changes")
    assert lines(changes[0]) == [(method.form.get("started_on").label.render("ru"), "", "01.03.2026")]
    assert len(entries(manager, journal)) == len(changes) + 2


def test_a_sample_shows_its_properties_and_the_reason_of_a_step(manager, sample, now):
    for typed in ("20,5", "21"):
        type_in_properties(sample, {"water_content_pct": typed}, author=manager.user, now=now)
    ((label, *values),) = lines(entries(manager, sample)[0])
    assert ("лажность" in label, values) == (True, ["20,5", "21"])
    act_on_sample(sample, "reject", author=manager.user, now=now, comment="Разбит")
    assert entries(manager, sample)[0].reason == "Разбит"


def test_removing_a_row_leaves_the_rows_below_unchanged():
    with translation.override("en"):
        found = list(cell_lines({"t": [{"a": 1}, {"a": 2}, {"a": 3}]}, {"t": [{"a": 2}, {"a": 3}]}, ()))
    assert [(line.label, line.before, line.after) for line in found] == [("t, row 1 · a", "1", "")]


def test_a_deleted_record_is_found_in_the_log(manager):
    record = Client.objects.create(name="Ёлка")
    url = url_of(record)
    record.delete()
    log = reverse("admin:history_change_changelist")
    month = manager.get(log).context["cl"].filter_specs[3].lookup_choices[0][0]
    found = manager.get(log, {"q": "елка", "action__exact": "deleted", "model": "samples.client", "month": month})
    assert (found.context["cl"].result_count, url in found.text) == (1, True)
    assert "Эта запись удалена" in manager.get(url).text
    for missing in (("samples", "client", "999999"), ("samples", "client", "x"), ("no", "such", "1")):
        assert manager.get(reverse("history:record", args=missing)).status_code == 404


def test_a_role_sees_no_history_of_what_is_closed_to_it(client_of, sample):
    technician = client_of("technician")
    assert technician.get(url_of(sample)).status_code == 200
    assert technician.get(url_of(technician.user)).status_code == 403
    shown = technician.get(reverse("admin:history_change_changelist")).context["cl"].result_list
    assert {change.model.partition(".")[0] for change in shown} == {"samples"}
    assert client_of("client").get(url_of(sample)).status_code == 403


@pytest.mark.django_db
def test_every_kind_and_field_has_a_russian_name():
    with translation.override("ru"):
        names = {label: labels.kind_name(label) for label in policy.by_label()}
        for label, tracked in policy.by_label().items():
            shown = (field for field in tracked.fields if field.name not in tracked.hidden and field != tracked.parent)
            names |= {f"{label}.{field.name}": labels.field_name(field) for field in shown}
    assert [key for key, name in names.items() if name.isascii() and name not in ("SHA-256", "Message-ID")] == []
