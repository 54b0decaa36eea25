from datetime import timedelta
from decimal import Decimal

import pytest
from django.db.models import F
from django.urls import reverse

from geolims.equipment.models import Apparatus
from geolims.journals.models import Journal, Reading
from geolims.journals.services import start_journal

pytestmark = pytest.mark.usefixtures("manager")
TRAY = ["gost-5180", "moisture"]


def row(sample, tin, dry="120", **more):
    cells = {"lab_number": getattr(sample, "lab_number", sample), "tin": tin, "wet_g": "140", "dry_g": dry}
    return {"table": "moisture", "key": f"n{tin}", "cells": {k: v for k, v in cells.items() if v}, **more}


def save(client, *rows, key="a"):
    url = reverse("tray:save", args=TRAY) + "?from=0"
    return client.post(url, {"rows": rows, "key": key}, content_type="application/json")


def moisture(sample):
    return sample.journals.get(method_id="gost-5180").result.calculated["water_content_pct"]


def paste(client, text, kind="tin", **more):
    return client.post(reverse("admin:equipment_apparatus_paste", args=[kind]), {"items": text, **more})


def test_a_repeated_save_adds_nothing(client, samples):
    answers = [save(client, row(samples[0], "1"), row(samples[1], "2")).json() for _ in range(2)]
    assert answers[0] == answers[1]
    assert (Journal.objects.count(), Reading.objects.count(), len(answers[0]["saved_as"])) == (2, 2, 2)


def test_a_repeated_save_names_its_own_row_among_identical_ones(client, samples):
    mine, theirs, repeated = (save(client, row(samples[0], "1"), key=key).json()["saved_as"] for key in "aba")
    first, second = Reading.objects.order_by("id").values_list("id", flat=True)
    assert mine == repeated == {"n1": [first, first]}
    assert theirs == {"n1": [second, second]}


def test_a_repeated_save_adds_nothing_to_a_journal_started_meanwhile(client, samples, now):
    first = save(client, row(samples[0], "1")).json()["saved_as"]
    start_journal(samples[0], "gost-5180", author=None, now=now)
    assert save(client, row(samples[0], "1")).json()["saved_as"] == first
    assert Reading.objects.count() == 1


def test_every_bad_row_is_named_and_nothing_is_saved(client, samples):
    answer = save(client, row(samples[0], "1"), row("99-1", "2"), row(samples[1], "3", "x"), row("", "4"))
    places = [(each["row"], each["column"]) for each in answer.json()["findings"]]
    assert places == [("n2", "lab_number"), ("n3", "dry_g"), ("n4", "lab_number")]
    assert not Journal.objects.exists()


def test_a_late_refusal_undoes_the_earlier_samples(client, samples):
    saved = save(client, row(samples[1], "2")).json()["saved_as"]["n2"][0]
    answer = save(client, row(samples[0], "1"), row(samples[1], "2", "121", replaces=saved), key="b")
    assert answer.json()["message"].startswith(samples[1].lab_number)
    assert not samples[0].journals.exists()
    assert save(client, row(samples[0], "2", replaces=saved, reason="moved"), key="c").status_code == 422
    Journal.objects.update(status="approved")
    assert save(client, row(samples[1], "2", "121", replaces=saved, reason="late"), key="d").status_code == 422


def test_next_day_only_unfinished_samples_are_on_the_tray(client, samples):
    save(client, row(samples[0], "1"), row(samples[1], "2", ""))
    Reading.objects.update(recorded_at=F("recorded_at") - timedelta(days=1))
    rows = client.get(reverse("tray:detail", args=TRAY)).context["setup"]["state"]["rows"]
    assert [each["history"][0]["cells"]["tin"] for each in rows] == ["2"]


@pytest.mark.parametrize(("mistake", "expected"), [({}, 20), ({"was_mistake": "on"}, 25)])
@pytest.mark.parametrize("pasted", [True, False])
def test_a_tin_weighed_again_changes_results_only_on_request(client, samples, mistake, expected, pasted):
    save(client, row(samples[0], "1"))
    if pasted:
        paste(client, "1\t40", **mistake)
    else:
        tin = Apparatus.objects.get(number="1")
        fields = {"kind": "tin", "number": "1", "mass_g": "40", "revision": tin.revision, **mistake}
        fields |= {"calibrations-TOTAL_FORMS": 0, "calibrations-INITIAL_FORMS": 0}
        client.post(reverse("admin:equipment_apparatus_change", args=[tin.pk]), fields)
    save(client, row(samples[1], "1"), key="b")
    assert [moisture(each) for each in samples] == [expected, 25]


def test_a_deleted_tin_leaves_its_mass_and_a_new_one_fills_waiting_rows(client, samples):
    save(client, row(samples[0], "1"), row(samples[1], "7а"))
    tin = Apparatus.objects.get(number="1")
    client.post(reverse("admin:equipment_apparatus_delete", args=[tin.pk]), {"post": "yes"})
    assert [moisture(each) for each in samples] == [20, None]
    paste(client, "Номер\tМасса\n7а\t40,0\n07 21.5\n7 22")
    assert moisture(samples[1]) == 25
    assert Apparatus.objects.get(number="07").mass_g == Decimal("21.5")


def test_a_bad_list_names_its_lines(client):
    errors = paste(client, "1 40 50\n1 41 50\n2 0 50\n3 40", "ring").context["form"].errors["items"]
    assert [error.split(":")[0][-1] for error in errors] == ["2", "3", "4"]
    assert not Apparatus.objects.exists()


@pytest.mark.parametrize(("dry", "warned"), [("", {"n1", "other"}), ("120", set())])
def test_one_tin_cannot_dry_two_samples_at_once(client, samples, dry, warned):
    rows = [row(samples[0], "1", dry), row(samples[1], "2", ""), row(samples[1], "1", "", key="other")]
    answer = client.post(reverse("tray:preview", args=TRAY) + "?from=0", {"rows": rows}, "application/json").json()
    findings = [each for each in answer["outcome"]["findings"] if each["code"] == "vessel_repeated"]
    assert {each["row"] for each in findings} == warned
    assert all(each["column"] == "tin" and "26-00001, 26-00002" in each["message_html"] for each in findings)
