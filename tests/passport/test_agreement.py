"""A protocol agrees with itself and with its sample, in whatever order its journals are approved."""

from datetime import timedelta
from itertools import permutations

import pytest
from django.urls import reverse
from django.utils import translation

from geolims.journals.flow import choose_property
from geolims.journals.models import Journal
from geolims.journals.review.services import act_on_journal
from geolims.journals.services import save_journal, start_journal, type_in_properties
from geolims.journals.state import sample_state
from geolims.lab.errors import Refused
from geolims.registry.plugins import registry
from geolims.reports.issued.services import issue_protocol
from geolims.reports.models import Report
from geolims.samples.models import Sample
from tests.support.issuing import approve, person

CLAY_PASTES = [{"depth_mm": h, "water_content_pct": w} for h, w in (("4.0", "19"), ("22.5", "38"))]


@pytest.fixture(autouse=True)
def in_english():
    with translation.override("en"):
        yield


@pytest.fixture
def start(sample, now):
    """Start a method's example without what the sample can tell it. The limits by weighing are a loam's."""

    def start(method_id, **typed):
        method = registry().methods[method_id]
        example = {name: value for name, value in method.example.items() if name not in method.needs}
        return start_journal(sample, method_id, author=None, now=now, typed=example | typed)

    return start


@pytest.fixture
def rivals(start, sample, now):
    cone = start_journal(sample, "fall-cone", author=None, now=now, typed={"pastes": CLAY_PASTES})
    return {"weighed": start("gost-5180"), "cone": cone}


def issue(journal, now, **options):
    return issue_protocol(journal, author=person("Approver"), now=now, **options)


def choose(journal, now):
    value = journal.sample.properties.get(key="liquid_limit_pct", journal_id=journal.pk)
    choose_property(journal.sample, value.pk, author=None, now=now)


@pytest.mark.parametrize("order", list(permutations(["weighed", "cone"])))
def test_the_order_of_approvals_decides_nothing_and_a_person_chooses_before_issue(rivals, sample, now, order):
    for name in order:
        approve(rivals[name], now)
        assert sample_state(sample).values["soil_type"] == "loam"
        assert not Journal.objects.filter(is_stale=True).exists()
    for journal in rivals.values():
        with pytest.raises(Refused, match=r"different values: Liquid limit; Plastic limit\. Choose"):
            issue(journal, now)
    choose(rivals["weighed"], now)
    assert [issue(journal, now).journal for journal in rivals.values()] == list(rivals.values())


def test_one_choice_takes_both_limits_and_a_result_for_another_soil_is_never_issued(rivals, sample, now):
    for journal in rivals.values():
        approve(journal, now)
    choose(rivals["cone"], now)
    state = sample_state(sample)
    assert (state.values["plasticity_index_pct"], state.values["soil_type"], state.contested) == ("19.0", "clay", [])
    assert state.properties["water_content_pct"].journal_id == rivals["weighed"].pk
    with pytest.raises(Refused, match="calculated for the soil «loam», but the sample is named «clay»"):
        issue(rivals["weighed"], now, accept_stale=True)


def test_a_retest_is_not_made_stale_by_its_own_result(start, sample, now):
    approve(start("gost-5180"), now)
    wetter = [
        {**row, "wet_g": float(row["wet_g"]) + 3} for row in registry().methods["gost-5180"].example["liquid_limit"]
    ]
    second = start("gost-5180", liquid_limit=wetter)
    assert (sample_state(sample).values["soil_type"], second.result.from_sample) == ("loam", {"soil_type": "clay"})
    assert not approve(second, now).is_stale
    assert sample_state(sample).values["soil_type"] == "clay"


def test_a_value_from_a_journal_that_is_not_approved_is_not_issued(start, sample, now):
    type_in_properties(sample, {"natural_pressure_kpa": 75}, author=None, now=now)
    weighed, collapse = start("gost-5180"), approve(start("gost-23161"), now)
    with pytest.raises(Refused, match=r"not approved: .*Water content"):
        issue(collapse, now)
    approve(weighed, now)
    assert issue(collapse, now)


def test_a_test_that_still_runs_does_not_hold_up_a_result_that_takes_nothing_from_it(start, sample, now):
    type_in_properties(sample, {"natural_pressure_kpa": 75}, author=None, now=now)
    weighed = approve(start("gost-5180"), now)
    start("gost-23161")
    assert issue(weighed, now).parameters["subject"]["soil_name"].endswith("(предварительно)")


def test_a_journals_own_limits_give_its_plasticity_index(start, sample, now):
    type_in_properties(sample, {"liquid_limit_pct": 30, "plastic_limit_pct": 20}, author=None, now=now)
    journal = start("gost-23161", liquid_limit_pct="33")
    assert journal.result.from_sample["plasticity_index_pct"] == "13.0"
    header = journal.header | {"plasticity_index_pct": "10"}
    journal = save_journal(journal, author=None, now=now, header=header, revision=journal.revision)
    [found] = [each for each in journal.result.calculated.findings if each.code == "inconsistent_properties"]
    assert "10 %, but the limits give 33 − 20 = 13 %" in str(found.message)


def test_a_test_that_was_broken_off_before_any_result_is_not_issued(start, sample, now):
    readings = registry().methods["gost-23161"].example["readings"][:3]
    events = [{"specimen": "1", "what": "abandoned", "at": now.isoformat(), "reason": "The ring cracked"}]
    journal = approve(start("gost-23161", readings=readings, events=events, natural_pressure_kpa=40), now)
    with pytest.raises(Refused, match="ended before it gave a result"):
        issue(journal, now)


def test_a_sample_that_arrived_after_its_test_gets_no_protocol(start, sample, now):
    journal = approve(start("gost-5180", started_on=str(now.date() - timedelta(days=2))), now)
    Sample.objects.update(received_on=now.date())
    with pytest.raises(Refused, match="before the sample was received"):
        issue(journal, now)


def test_a_choice_that_renames_an_issued_soil_needs_a_reason(client, rivals, sample, now):
    choose(rivals["weighed"], now)
    issue(approve(rivals["weighed"], now), now)
    value = sample.properties.get(key="liquid_limit_pct", journal_id=rivals["cone"].pk)
    client.force_login(person("Approver"))
    for reason, soil in (("", "loam"), ("The tins were mixed up", "clay")):
        client.post(reverse("passport:choose", args=[sample.pk, value.pk]), {"reason": reason})
        assert sample_state(sample).values["soil_type"] == soil
    assert Report.objects.needing_amendment().count() == 1


def submitted(journal, now):
    return act_on_journal(journal, "submit", author=person("Submitter"), now=now)


def test_one_screen_chooses_approves_and_issues(client, rivals, sample, now):
    unfinished = start_journal(sample, "gost-12248-4", author=None, now=now)
    client.force_login(person("Approver"))
    url = reverse("passport:review", args=[sample.pk])
    value = sample.properties.get(key="plastic_limit_pct", journal_id=rivals["weighed"].pk)
    choice = reverse("passport:choose", args=[sample.pk, value.pk])
    assert choice in client.get(url).text
    assert client.post(choice, {"from_review": ""}).url == url

    weighed, cone = (submitted(journal, now) for journal in rivals.values())
    page = client.get(url).text
    assert choice not in page
    assert f'name="take:{unfinished.pk}"' not in page
    ticked = {f"take:{weighed.pk}": weighed.result.digest, f"take:{cone.pk}": "an earlier result"}
    answer = client.post(url, ticked | {"issue": "", f"reason:{cone.pk}:other": "kept"})
    assert (answer.status_code, answer.text.count('class="errornote"')) == (400, 1)
    assert [report.journal for report in Report.objects.all()] == [weighed]
    assert client.post(url, {f"take:{cone.pk}": cone.result.digest, "approve": ""}).status_code == 302
    assert (Report.objects.count(), Journal.objects.filter(status="approved").count()) == (1, 2)
    client.post(url, {f"take:{cone.pk}": cone.result.digest, "issue": ""})
    assert Report.objects.count() == 2


def test_a_departure_is_approved_with_its_reason_and_never_in_bulk(client, start, sample, now):
    moisture = registry().methods["gost-5180"].example["moisture"][:1]
    single, clean = submitted(start("gost-5180", moisture=moisture), now), submitted(start("gost-12536"), now)
    ticked = {f"take:{each.pk}": Journal.objects.get(pk=each.pk).result.digest for each in (clean, single)}
    bulk = reverse("passport:approve_project", args=[sample.project_id])
    client.force_login(person("Submitter"))
    assert client.get(bulk).context["journals"] == []
    client.force_login(person("Approver"))
    assert client.get(bulk).context["journals"] == [clean]
    client.post(bulk, ticked)
    assert list(Journal.objects.filter(status="approved")) == [clean]

    reason = {f"reason:{single.pk}:single_determination": "Too little soil <b>"}
    url = reverse("passport:review", args=[sample.pk])
    assert "Too little soil &lt;b&gt;" in client.post(url, {f"take:{single.pk}": "other"} | reason).text
    client.post(url, ticked | reason)
    assert Journal.objects.get(pk=single.pk).result.reasons == {"single_determination": "Too little soil <b>"}
