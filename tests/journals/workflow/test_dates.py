from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from geolims.journals.date_checks import impossible_dates
from geolims.journals.days import days_of_result
from geolims.journals.flow import update_samples
from geolims.journals.models import Journal
from geolims.journals.readings import ReadingChange
from geolims.journals.services import save_journal
from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.registry.plugins import registry
from geolims.reports.render.content import Content
from geolims.reports.snapshot import printable, printed_facts, snapshot_of
from geolims.samples.models import Sample

WEIGHING = {"wet_g": 120, "dry_g": 100}


def findings(journal):
    found = Journal.objects.get(pk=journal.pk).result.calculated.findings
    return [(each.level.value, each.code, each.field) for each in found]


def printed(snapshot, language="en"):
    return [fact.value for fact in Content(printable(snapshot), language).origin()][-6:-2]


def set_dates(lab, **dates):
    update_samples(Sample.objects.filter(pk=lab.sample.pk), dates, now=lab.now)


@pytest.mark.parametrize(
    ("received_on", "started_on", "finished_on", "observed_days_ago", "expected"),
    [
        (date(2026, 3, 2), "2026-03-02", "2026-03-02", None, None),
        (None, "2026-02-10", "2026-02-09", None, ("error", "finished_before_started", "finished_on")),
        (None, "2026-03-03", None, None, ("error", "date_in_future", "started_on")),
        (None, None, "2026-03-03", None, ("error", "date_in_future", "finished_on")),
        (date(2062, 2, 1), None, None, None, ("error", "date_in_future", "")),
        (date(2026, 2, 11), "2026-02-10", "2026-02-12", None, ("error", "before_sample", "started_on")),
        (date(2026, 2, 11), None, None, 20_000, ("error", "before_sample", "")),
        (None, "2026-03-01", None, 2, ("error", "observed_outside_test", "started_on")),
        (None, None, "2026-02-27", 2, ("error", "observed_outside_test", "finished_on")),
        (None, "2026-02-28", "2026-02-28", 2, None),
        (date(2024, 2, 1), "2026-02-10", "2026-02-12", None, ("warning", "long_after_sample", "finished_on")),
        (None, None, None, 20_000, ("warning", "long_before_registration", "started_on")),
    ],
)
def test_impossible_dates_are_errors_and_doubtful_ones_warnings(
    lab, received_on, started_on, finished_on, observed_days_ago, expected
):
    Sample.objects.update(received_on=received_on)
    journal = lab.start(started_on=started_on, finished_on=finished_on)
    observed_at = observed_days_ago and lab.now - timedelta(days=observed_days_ago)
    entry = ReadingChange("weighings", WEIGHING, observed_at=observed_at)
    save_journal(journal, author=lab.technician, now=lab.now, entries=[entry])
    assert findings(journal) == ([expected] if expected else [])


def test_a_test_too_short_for_one_specimens_readings_is_doubted(lab):
    def is_doubted(*runs):
        example = registry().methods["gost-23161"].example
        first = example["readings"][0]
        rows = [first | {"specimen": name, "elapsed_min": minutes} for name, minutes in runs]
        typed = example | {"readings": rows, "started_on": "2026-02-10", "finished_on": "2026-02-10"}
        return ("warning", "shorter_than_readings", "finished_on") in findings(lab.start("gost-23161", **typed))

    assert is_doubted(("1", 5), ("1", 800), ("1", 5), ("1", 800))
    assert not is_doubted(("1", 5), ("1", 800), ("2", 5), ("2", 800))


def test_neither_typing_nor_correcting_a_reading_dates_the_test(lab):
    journal = lab.start()
    typed_at, corrected_at = lab.now + timedelta(days=1), lab.now + timedelta(days=2)
    save_journal(journal, author=None, now=typed_at, entries=[ReadingChange("weighings", WEIGHING)])
    correction = ReadingChange("weighings", WEIGHING | {"wet_g": 121}, journal.readings.get().pk, "slip")
    result = save_journal(journal, author=None, now=corrected_at, entries=[correction]).result
    assert days_of_result(result).known == []
    assert printed(snapshot_of(result, now=lab.now), "ru") == ["не указана"] * 4


def test_a_snapshot_of_the_first_release_prints_as_it_did(lab):
    fresh = snapshot_of(lab.start(started_on="2026-02-10", finished_on="2026-02-12").result, now=lab.now)
    old = {key: value for key, value in fresh.items() if key != "test_days"}
    old["worked_between"] = ["2026-03-01", "2026-03-02"]
    assert printed(old) == ["", "", "2026-02-10", "2026-02-12"]
    assert printed_facts(old) == printed_facts(fresh)
    old["result"] = old["result"] | {"header": {}}
    assert printed(old) == ["", "", "2026-03-01", "2026-03-02"]
    old["result"]["header"] = {"finished_on": "2026-01-10"}
    assert printed(old) == ["", "", "", "2026-01-10"]


def test_a_samples_dates_reach_its_journals_and_stop_approval(lab):
    journal = lab.do(lab.start(started_on="2026-02-10", weighings=[WEIGHING]), "submit")
    set_dates(lab, received_on=date(2026, 2, 11))
    assert findings(journal) == [("error", "before_sample", "started_on")]
    with pytest.raises(Refused, match="before the sample was received, 2026-02-11"):
        lab.do(journal, "approve")
    set_dates(lab, received_on=date(2026, 2, 10))
    assert findings(journal) == []
    assert impossible_dates(lab.do(journal, "approve").result, now=lab.now) == []
    set_dates(lab, received_on=date(2026, 2, 11))
    assert len(impossible_dates(Journal.objects.get().result, now=lab.now)) == 1


def test_dates_given_at_submission_replace_none_and_are_no_test(lab):
    with pytest.raises(Conflict):
        lab.do(lab.start(started_on="2026-02-10", weighings=[WEIGHING]), "submit", days={"started_on": "2026-02-11"})
    with pytest.raises(Refused, match="not a date"):
        lab.do(lab.dried(), "submit", days={"started_on": "soon"})
    with pytest.raises(Refused, match="no result"):
        lab.do(lab.start(), "submit", digest="", days={"started_on": "2026-02-11"})


def test_a_stored_future_receipt_is_refused_until_it_is_corrected(lab):
    Sample.objects.update(received_on=date(2962, 2, 1))
    with pytest.raises(ValidationError) as refusal:
        lab.fresh_sample().clean()
    assert list(refusal.value.message_dict) == ["received_on"]
    with pytest.raises(Refused, match="in the future"):
        set_dates(lab, received_on=date(2961, 2, 1))
    set_dates(lab, received_on=date(2026, 2, 1))
    assert lab.fresh_sample().received_on == date(2026, 2, 1)


def test_a_refused_self_approval_names_the_switch(lab):
    journal = lab.do(lab.dried(), "submit", by=lab.engineer)
    with (
        translation.override("en"),
        pytest.raises(Forbidden, match="manager can switch off “A second person approves”"),
    ):
        lab.do(journal, "approve")
