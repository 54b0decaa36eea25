"""The workflow's pages: buttons, refusals, queues and bulk actions."""

import re
from datetime import date

import pytest
from django.contrib.auth.models import User

from geolims.journals.models import Journal
from geolims.journals.services import start_journal, type_in_properties
from geolims.reports.models import Report
from geolims.samples.models import Sample
from tests.acceptance.test_sample_to_protocol import CASE
from tests.office.test_samples import LOAM, act, more_samples


def press(client, journal, action, **typed):
    return client.post(f"/review/journals/{journal.pk}/", {"action": action, **typed}, follow=True).text


def buttons(page):
    return re.findall(r'name="action" value="(\w+)"', page)


def approval(page, reason):
    reasons = dict.fromkeys(re.findall(r'name="(reason:\w+)"', page), reason)
    return {"digest": re.search(r'name="digest" value="(\w+)"', page).group(1), **reasons}


@pytest.fixture
def journal(sample, technician, now):
    """It takes Ip from the sample, and has a departure."""
    type_in_properties(sample, {"liquid_limit_pct": "28", "plastic_limit_pct": "19"}, author=None, now=now)
    typed = {name: value for name, value in CASE["journal"].items() if name != "plasticity_index_pct"}
    typed["readings"] = typed["readings"][:-1]
    return start_journal(sample, "gost-23161", author=User.objects.get(username="technician"), now=now, typed=typed)


def test_buttons_refusals_and_marks_follow_the_state(journal, technician, manager, sample, now):
    url, passport = f"/journals/{journal.pk}/", f"/samples/{sample.pk}/"
    assert buttons(technician.get(url).text) == ["submit", "cancel"]
    assert buttons(press(technician, journal, "submit")) == ["withdraw"]
    assert "не утверждено" in technician.get(passport).text
    technician.post(f"{passport}pdf/")

    shown = manager.get(url).text
    assert buttons(shown) == ["approve", "return", "withdraw"]
    assert len(approval(shown, "")) > 1
    refused = press(manager, journal, "approve", **approval(shown, " "), comment="<i>видел")
    assert "data-refused" in refused and "&lt;i&gt;видел</textarea>" in refused
    assert "data-refused" not in manager.get(url).text

    approved = press(manager, journal, "approve", **approval(shown, "<u>допустимо"))
    assert buttons(approved) == ["retest", "retract"] and "&lt;u&gt;допустимо" in approved
    late = press(manager, journal, "return", comment="Длинное замечание")
    assert "review-error" in late and "Длинное замечание" in late
    assert "не утверждено" not in technician.get(passport).text
    technician.post(f"{passport}pdf/")
    assert list(Report.objects.order_by("pk").values_list("is_draft", flat=True)) == [True, False]

    type_in_properties(sample, {"liquid_limit_pct": "30", "plastic_limit_pct": "19"}, author=None, now=now)
    assert re.search(r"при утверждении — 9\S* %, сейчас у пробы — 11", manager.get(url).text)


def test_a_value_that_overrides_the_sample_is_pointed_out(technician, sample, now):
    type_in_properties(sample, LOAM, author=None, now=now)
    journal = start_journal(sample, "gost-23161", author=None, now=now, typed={"plasticity_index_pct": "16"})
    assert 'id="journal-overrides"><p' in technician.get(f"/journals/{journal.pk}/").text
    for typed, differs in {"16": True, "17,0": False, "": False, "?": False, "9": False}.items():
        changes = {"header": {"plasticity_index_pct": typed}}
        answer = technician.post(f"/journals/{journal.pk}/preview/", changes, "application/json").json()
        assert ("17" in answer["outcome"]["overrides_html"]) == differs, typed
        assert ("в журнале 9" in str(answer["outcome"])) == (typed == "9")  # so far off, it is a warning instead


def test_ordered_tests_reach_the_queue_and_are_reassigned(technician, manager, sample, now):
    person, boss = (User.objects.get(username=name) for name in ("technician", "manager"))
    samples = [sample, *more_samples(sample.project, now, 1)]
    order = {"method_ids": ["gost-23161"], "assignee": person.pk}
    act(technician, "order_tests", samples, **order)
    assert not Journal.objects.exists()
    act(manager, "order_tests", [sample], due_on="2020-03-09", **order)
    assert "Уже назначены или выполнены: 1" in act(manager, "order_tests", samples, due_on="2020-03-05", **order)
    later, sooner = Journal.objects.order_by("pk")

    def work(client, **query):
        return client.get("/queue/", query).context["sections"][-1].journals

    assert work(technician) == work(manager, person=person.pk) == [sooner, later]
    home = technician.get("/").text
    assert "просрочен" in home and "записей ещё нет" in home
    assert technician.get("/queue/", {"person": boss.pk}).status_code == 403
    assert manager.get("/queue/", {"person": "x"}).status_code == 404
    reassignment = {"action": "reassign", "_selected_action": later.pk, "apply": "", "assignee": boss.pk}
    manager.post("/admin/journals/journal/", reassignment)
    assert [(each, each.due_on) for each in work(manager)] == [(later, date(2020, 3, 9))]
    manager.post(f"/review/journals/{later.pk}/assign/", {"assignee": person.pk})
    assert [each.due_on for each in work(technician)] == [date(2020, 3, 5), None]


def test_samples_change_state_in_bulk_and_on_the_passport(technician, manager, sample, now):
    samples = [sample, *more_samples(sample.project, now, 1)]

    def states():
        return list(Sample.objects.order_by("pk").values_list("status", flat=True))

    assert buttons(technician.get(f"/samples/{sample.pk}/").text) == ["receive"]
    act(technician, "receive", samples)
    act(manager, "reject", samples, comment="")
    assert states() == ["received"] * 2
    act(manager, "reject", samples, comment="Высохла")
    act(manager, "dispose", samples[1:], comment="Срок хранения")
    page = manager.get(f"/samples/{sample.pk}/").text
    assert buttons(page) == ["dispose", "restore"] and "Высохла" in page
    manager.post(f"/review/samples/{sample.pk}/", {"action": "restore"})
    assert states() == ["received", "disposed"]
