from datetime import timedelta
from decimal import Decimal

import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from geolims.journals.models import Journal, Reading, Result
from geolims.journals.readings import ReadingChange
from geolims.journals.selectors import inputs_of, typed_journal
from geolims.journals.services import catch_up_journals, recalculate_journal, save_journal, start_journal
from geolims.lab.errors import Refused
from geolims.reports.render.content import Content
from geolims.reports.snapshot import printable, snapshot_of
from tests.support.changing_plugin import FIRST, RENAMED, SECOND, installer, reporting


@pytest.fixture
def install(monkeypatch):
    return installer(monkeypatch)


@pytest.fixture
def journal(install, sample, now, client):
    install("1.0", FIRST)
    client.force_login(User.objects.create_superuser("manager"))
    journal = start_journal(sample, "dropping", author=None, now=now, typed={"operator": "A"})
    for days, depth in ((3, "1.5"), (1, "2")):
        entry = ReadingChange("drops", {"depth_mm": depth}, observed_at=now - timedelta(days=days))
        journal = save_journal(journal, author=User.objects.create(username=f"t{days}"), now=now, entries=[entry])
    return journal


def stored():
    return [list(model.objects.order_by("pk").values()) for model in (Journal, Reading, Result)]


def observers(journal):
    return list(journal.readings.standing().values_list("author", "observed_at"))


def opened(client, journal):
    return client.get(reverse("journals:detail", args=[journal.pk]), headers={"accept-language": "en"})


@pytest.mark.parametrize(("method", "table"), [(SECOND, "drops"), (RENAMED, "falls")])
def test_opening_carries_a_journal_over_and_keeps_its_past(journal, install, client, method, table):
    old, observed, rows = journal.result, observers(journal), stored()[1]
    install("2.0", method)
    assert opened(client, journal).context["why_read_only"] == ""
    journal = Journal.objects.get()
    typed = typed_journal(journal)
    assert (typed["crew"], [Decimal(row["depth_um"]) for row in typed[table]]) == ("A", [1500, 2000])
    assert (journal.shape, journal.result.method.version, str(journal.result.calculated["total_mm"])) == (
        2,
        "2.0",
        "3.5",
    )
    assert observers(journal) == observed
    assert stored()[1][:2] == rows
    assert all("2.0" in row["reason"] for row in stored()[1][2:])
    old = Result.objects.get(pk=old.pk, is_frozen=True, method__version="1.0")
    assert inputs_of(old) == {"operator": "A", "drops": [{"depth_mm": "1.5"}, {"depth_mm": "2"}]}
    once = stored()
    opened(client, journal)
    assert stored() == once


def test_a_save_upgrades_first_and_a_refused_one_leaves_the_old_shape(journal, install, now):
    install("2.0", SECOND)
    before = stored()
    with pytest.raises(Refused):
        save_journal(journal, author=None, now=now, entries=[ReadingChange("drops", {"depth_mm": "1"})])
    assert stored() == before
    saved = save_journal(journal, author=None, now=now, entries=[ReadingChange("drops", {"depth_um": "500"})])
    assert saved.result.calculated["total_mm"] == 4


def test_a_page_opened_before_the_upgrade_cannot_save(journal, install, client):
    stale = opened(client, journal).context["setup"]["urls"]["save"]
    install("2.0", FIRST, upgrades=[lambda old: old])
    fresh = opened(client, journal).context["setup"]["urls"]["save"]
    body = {"rows": [{"table": "drops", "key": "n1", "cells": {"depth_mm": "1"}}]}
    assert [client.post(url, body, "application/json").status_code for url in (stale, fresh)] == [422, 200]
    assert Reading.objects.count() == 3


@pytest.mark.parametrize(
    ("upgrade", "cause"),
    [
        (lambda old: old["missing"], "KeyError"),
        (lambda old: None, "AttributeError"),
        (lambda old: old, "drops.0.depth_mm"),
        (lambda old: {"crew": "A"}, "number of readings"),
    ],
)
def test_a_failing_upgrade_is_named_and_harms_nothing(journal, install, client, now, upgrade, cause):
    before = stored()
    install("2.0", SECOND, upgrades=[upgrade])
    why = opened(client, journal).context["why_read_only"]
    assert "dropping" in why
    assert cause in why
    recalculate_journal(journal, now=now)
    assert stored() == before


def test_a_closed_journal_is_never_touched(journal, install, client, now):
    Journal.objects.update(status=Journal.Status.APPROVED)
    before = stored()
    install("2.0", SECOND)
    assert opened(client, journal).status_code == 200
    report = printable(snapshot_of(recalculate_journal(journal, now=now).result, now=now))
    assert (report.method.version, report.result["total_mm"]) == ("1.0", Decimal("3.5"))
    assert stored() == before


def test_a_downgrade_leaves_the_journal_read_only(journal, install, client, now):
    install("2.0", SECOND)
    recalculate_journal(journal, now=now)
    before = stored()
    install("1.0", FIRST)
    assert "newer version" in opened(client, journal).context["why_read_only"]
    assert stored() == before


def test_a_new_version_recalculates_once_and_a_new_shape_can_wait(journal, install, sample, now):
    install("1.1", FIRST, calculate=lambda journal: reporting(7))
    assert [catch_up_journals(Journal.objects.all(), now=now, upgrade=False) for _ in range(2)] == [1, 0]
    sample.refresh_from_db()
    assert Decimal(sample.values["total_mm"]) == 7
    install("2.0", SECOND)
    assert catch_up_journals(Journal.objects.all(), now=now, upgrade=False) == 0


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ({}, ["2026-02-27", "2026-03-01"]),
        ({"started_on": "2026-02-20"}, ["2026-02-20", "2026-03-01"]),
        ({"finished_on": "2026-01-10"}, ["2026-02-27", "2026-01-10"]),  # an error, which a draft shows as it is
    ],
)
def test_test_dates_fall_back_on_the_readings(journal, now, typed, printed):
    journal = save_journal(journal, author=None, now=now, header=typed, revision=journal.revision)
    facts = {fact.label: fact.value for fact in Content(printable(snapshot_of(journal.result, now=now)), "en").origin()}
    assert [facts["Test started"], facts["Test finished"]] == printed


def test_with_no_readings_the_dates_are_not_known_and_a_blank_journal_has_none(journal, sample, now):
    result = start_journal(sample, "dropping", author=None, now=now).result
    assert printable(snapshot_of(result, now=now)).test_days == (None, None)
    assert printable(snapshot_of(result, now=now, blank=True)).test_days is None
