import dataclasses
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from django.contrib.auth.models import Permission
from django.urls import reverse
from django.utils import timezone

from geolims import sdk
from geolims.journals.models import Journal, Reading, Result
from geolims.journals.pages import views
from geolims.journals.pages.changes import read_changes
from geolims.journals.readings import ReadingChange
from geolims.journals.services import save_journal, start_journal
from geolims.registry.plugins import registry

ROW = {"specimen": "1", "state": "unsoaked", "pressure_kpa": "100", "dial1_mm": "0,3"}


@pytest.fixture
def journal(start, client, technician):
    client.force_login(technician)
    return start(("50", "0.125"))


def url(name, journal):
    return reverse(f"journals:{name}", args=[journal.pk])


def post(client, name, journal, **body):
    return client.post(url(name, journal), body, content_type="application/json")


def new(key, **cells):
    return {"table": "readings", "key": key, "cells": {**ROW, **cells}}


def test_start_opens_the_journal_or_says_why_not(client, journal, sample):
    response = client.post(reverse("journals:start"), {"sample": sample.pk, "method": "stb-943"}, follow=True)
    assert response.context["journal"].method_id == "stb-943"
    response = client.post(reverse("journals:start"), {"sample": sample.pk, "method": "no-such"}, follow=True)
    assert "no-such" in response.text
    assert client.post(reverse("journals:start"), {"sample": "x"}).status_code == 400
    assert Journal.objects.count() == 2


def test_preview_stores_nothing_and_places_findings_at_rows(client, journal):
    before = list(Result.objects.values())
    outcome = post(client, "preview", journal, rows=[new("a"), new("b", dial1_mm="<i>")]).json()["outcome"]
    [finding] = outcome["findings"]
    assert (finding["name"], finding["row"], finding["column"]) == ("readings", "b", "dial1_mm")
    assert "&lt;i&gt;" in finding["message_html"]
    assert outcome["supplied"]["natural_pressure_kpa"] == {"value": "100", "origin": "из данных пробы"}
    assert (Reading.objects.count(), list(Result.objects.values())) == (1, before)


def test_a_repeated_save_adds_nothing_and_names_the_same_rows(client, journal):
    body = {"rows": [new("a"), new("b")], "key": "once"}
    first, second = (post(client, "save", journal, **body).json() for _attempt in range(2))
    assert first == second
    assert [position for _id, position in first["saved_as"].values()] == [2, 3]


def test_a_repeated_save_names_its_own_rows_among_identical_ones(client, journal):
    rows = [new("a"), {"table": "readings", "key": "blank", "cells": {}}, new("b")]
    mine = post(client, "save", journal, rows=rows, key="mine").json()["saved_as"]
    theirs = post(client, "save", journal, rows=rows, key="theirs").json()["saved_as"]
    ids = dict(journal.readings.values_list("position", "id"))
    assert mine == {"a": [ids[2], 2], "b": [ids[3], 3]}
    assert theirs == {"a": [ids[4], 4], "b": [ids[5], 5]}
    correction = new("a", dial1_mm="0.4") | {"replaces": ids[2], "reason": "misread"}
    assert post(client, "save", journal, rows=[correction], key="later").json()["saved_as"] == {}
    assert post(client, "save", journal, rows=rows, key="mine").json()["saved_as"] == mine


def test_an_identical_row_saved_before_the_answer_is_not_taken_for_ones_own(client, journal, now, monkeypatch):
    saved_state = views.saved_state

    def after_someone_else_saves(*arguments, **options):
        save_journal(journal, author=None, now=now, entries=[ReadingChange("readings", ROW)])
        return saved_state(*arguments, **options)

    monkeypatch.setattr(views, "saved_state", after_someone_else_saves)
    saved_as = post(client, "save", journal, rows=[new("a")], key="mine").json()["saved_as"]
    assert journal.readings.count() == 3
    assert saved_as == {"a": [journal.readings.get(position=2).pk, 2]}


@pytest.mark.parametrize(
    "body",
    [
        "{",
        "[]",
        {"rows": [{"table": "specimens", "key": "a", "cells": {}}]},
        {"header": {"specimens": "text"}},
        {"header": {"remarks": []}},
        {"since": 10**30},
    ],
)
def test_a_request_that_does_not_fit_is_refused(client, journal, body):
    for name in ("preview", "save"):
        assert client.post(url(name, journal), body, content_type="application/json").status_code == 422


def test_a_viewer_reads_but_cannot_write(client, journal, technician):
    technician.user_permissions.set(Permission.objects.filter(codename="view_journal"))
    response = client.get(url("detail", journal))
    assert "только для просмотра" in response.text
    assert not response.context["setup"]["editable"]
    assert {post(client, name, journal).status_code for name in ("preview", "save")} == {403}
    assert client.post(reverse("journals:start")).status_code == 403
    technician.user_permissions.clear()
    assert {client.get(url(name, journal)).status_code for name in ("detail", "state", "earlier")} == {403}


def test_a_journal_opens_without_its_plugin(client, journal, monkeypatch):
    monkeypatch.delitem(registry().methods, "gost-23161")
    context = client.get(url("detail", journal)).context
    assert "gost-23161" in context["why_read_only"]
    assert context["setup"]["state"]["rows"][0]["history"][0]["cells"]["dial1_mm"] == "0.125"
    assert "readings" in [field["name"] for field in context["setup"]["fields"]]


def test_a_failing_plugin_is_named(client, journal, monkeypatch):
    broken = dataclasses.replace(registry().methods["gost-23161"], calculate=lambda journal: 1 / 0)
    monkeypatch.setitem(registry().methods, "gost-23161", broken)
    [finding] = post(client, "preview", journal).json()["outcome"]["findings"]
    assert finding["code"] == "plugin_failed"
    assert "gost-23161" in finding["message_html"]


@pytest.mark.parametrize("typed", ["2.03.2026 9:30", "2026-03-02 09:30:00", "2026-03-02T06:30+00:00"])
def test_a_time_is_read_on_the_labs_clock(rf, typed):
    form = sdk.forms.Form([sdk.forms.FieldSpec(sdk.Text.plain("At"), name="at", kind="datetime")])
    with timezone.override(ZoneInfo("Europe/Minsk")):
        changes = read_changes(rf.post("/", {"header": {"at": typed}}, content_type="application/json"), form)
    assert datetime.fromisoformat(changes.header["at"]) == datetime.fromisoformat("2026-03-02T09:30+03:00")


def test_a_result_shows_its_working_and_what_is_not_measured_or_checked(client, journal, sample, technician, now):
    method = registry().methods["stb-943"]
    classified = start_journal(sample, method.id, author=technician, now=now, typed=method.example)
    html = client.get(url("detail", classified)).context["setup"]["outcome"]["html"]
    for shown in ("Ход расчёта", "Не сверено с текстом стандарта", sdk.Basis.TABULATED.label.render("ru")):
        assert shown in html
