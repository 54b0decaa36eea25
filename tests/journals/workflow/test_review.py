from datetime import date, timedelta

import pytest

from geolims.equipment.models import Apparatus, Calibration
from geolims.journals.models import Journal, Result
from geolims.journals.readings import ReadingChange
from geolims.journals.recalculation import recalculate_for_apparatus
from geolims.journals.review.checks import obstacles
from geolims.journals.review.selectors import queue_of
from geolims.journals.review.services import act_on_sample, order_tests
from geolims.journals.selectors import inputs_of
from geolims.journals.services import save_journal, start_journal, type_in_properties
from geolims.journals.tray.tares import enter_vessels
from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.lab.models import Laboratory
from geolims.registry.plugins import registry

WEIGHING = ReadingChange("weighings", {"wet_g": 130, "dry_g": 100})


def fresh(journal):
    return Journal.objects.get(pk=journal.pk)


def test_a_second_person_approves_unless_the_lab_has_only_one(lab, now):
    journal = lab.dried()
    save_journal(journal, author=lab.engineer, now=now, entries=[WEIGHING])
    lab.do(journal, "submit", by=lab.manager)
    for user in (lab.engineer, lab.manager):
        assert not queue_of(user, now=now).to_approve
        with pytest.raises(Forbidden, match="someone else"):
            lab.do(journal, "approve", by=user)
    with pytest.raises(Refused, match="closed to changes"):
        save_journal(journal, author=lab.technician, now=now, entries=[WEIGHING])
    Laboratory.objects.create(pk=1, needs_second_person=False)
    assert list(queue_of(lab.engineer, now=now).to_approve) == [journal]
    result = lab.do(journal, "approve").result
    assert (result.is_standing, result.is_frozen, result.approved_by) == (True, True, lab.engineer)


def test_the_approver_approves_what_they_saw_and_explains_departures(lab):
    Apparatus.objects.create(kind="tin", number="7", mass_g=20)
    journal = lab.do(lab.dried(tin="7"), "submit")
    Apparatus.objects.update(in_service=False)
    with pytest.raises(Conflict, match="has changed"):
        lab.do(journal, "approve")
    assert fresh(journal).result.calculated.codes() == {"out_of_service"}
    with pytest.raises(Refused, match="digest"):
        lab.do(journal, "approve", digest="")
    with pytest.raises(Refused, match="7 is out of service"):
        lab.do(journal, "approve", reasons={"out_of_service": " "})
    result = lab.do(journal, "approve", reasons={"out_of_service": "Dented later", "other": "x"}).result
    assert result.reasons == {"out_of_service": "Dented later"}


def test_errors_and_empty_journals_are_not_submitted(lab, now):
    for journal, cause in ((lab.start(weighings=[{"dry_g": 1}]), "errors"), (lab.dried(dry_g=None), "no result")):
        with pytest.raises(Refused, match=cause):
            lab.do(journal, "submit")


def test_every_methods_example_can_be_submitted_and_no_untouched_journal_can(lab, now):
    methods = [method for method in registry().methods.values() if method.example]
    blank = [start_journal(lab.sample, method.id, author=lab.manager, now=now) for method in methods]
    assert [journal.method_id for journal in blank if not obstacles(fresh(journal))] == []
    for method in methods:
        journal = lab.do(lab.start(method.id, **method.example), "submit")
        assert lab.do(
            journal, "approve", reasons=dict.fromkeys(journal.result.calculated.codes(), "x")
        ).result.is_frozen
    tests = [journal for journal in blank if not registry().methods[journal.method_id].names_samples]
    assert [journal.method_id for journal in tests if not obstacles(fresh(journal))] == []


def test_the_approved_result_feeds_the_sample_until_its_retest_is_approved(lab, now):
    first = lab.approved(lab.dried())
    second = lab.do(first, "retest")
    with pytest.raises(Conflict, match="already under way"):
        lab.do(first, "retest")
    save_journal(second, author=lab.technician, now=now, entries=[WEIGHING])
    assert (second.retest_of, second.assignee) == (first, lab.technician)
    assert (lab.value(), lab.sample.status) == ("20.0", "in_test")
    lab.approved(second)
    assert (lab.value(), lab.sample.status, fresh(first).result.is_standing) == ("30.0", "done", True)
    lab.do(second, "retract")
    assert lab.value() == "20.0"


def test_retracting_withdraws_the_values_and_keeps_the_frozen_result(lab, now):
    source = lab.approved(lab.dried())
    approved, still_open = lab.approved(lab.start("doubling")), lab.start("doubling")
    frozen = lab.do(source, "retract", comment="Wrong tin").result
    assert (lab.value(), fresh(approved).is_stale) == (None, True)
    assert fresh(still_open).result.calculated["doubled_pct"] is None
    assert source in queue_of(lab.technician, now=now).my_work
    save_journal(lab.do(source, "reopen"), author=lab.technician, now=now, entries=[WEIGHING])
    frozen = Result.objects.get(pk=frozen.pk)
    assert (frozen.is_standing, frozen.is_retracted, frozen.retraction_reason) == (False, True, "Wrong tin")
    assert (frozen.calculated["water_content_pct"], len(inputs_of(frozen)["weighings"]), lab.value()) == (20, 1, "25.0")


@pytest.mark.parametrize(
    ("before", "after"),
    [("submit", "approve"), ("submit", "return"), ("submit approve", "retract reopen"), ("cancel", "restore")],
)
def test_a_tin_weighed_anew_changes_no_journal_that_was_closed_meanwhile(lab, now, before, after):
    Apparatus.objects.create(kind="tin", number="7", mass_g=20)
    journal = lab.do(lab.dried(tin="7"), *before.split())
    enter_vessels("tin", [{"number": "7", "mass_g": 50}], was_mistake=False, author=lab.engineer, now=now)
    recalculate_for_apparatus(Apparatus.objects.get(), now=now)
    result = lab.do(journal, *after.split()).result
    assert (lab.value(), result.calculated.codes()) == ("25.0", {"differs_from_register"})


def test_a_classification_journal_goes_stale_and_steers_only_while_it_counts(lab, now):
    limits = {"liquid_limit_pct": 30, "plastic_limit_pct": 20}
    type_in_properties(lab.sample, limits | {"water_content_pct": 22}, author=None, now=now)
    journal = lab.start("stb-943", liquid_limit_pct=45)
    journal = lab.approved(journal, reasons=dict.fromkeys(journal.result.calculated.codes(), "x"))
    assert (lab.value("soil_type"), journal.is_stale) == ("clay", False)
    draft = lab.start("stb-943", liquid_limit_pct=25)
    type_in_properties(lab.sample, limits | {"water_content_pct": 29}, author=None, now=now)
    assert (lab.value("soil_type"), fresh(journal).is_stale) == ("clay", True)
    lab.do(journal, "retract")
    assert lab.value("soil_type") == "sandy_loam"
    lab.do(draft, "cancel")
    assert lab.value("soil_type") == "loam"


def test_ordering_fills_the_queues_once(lab, now):
    def order(author=lab.manager):
        terms = {"assignee": lab.technician, "due_on": now.date()}
        return order_tests([lab.sample] * 2, ["drying", "doubling"], author=author, now=now, **terms)

    def queues(user, days=0):
        return {name: list(found) for name, found in vars(queue_of(user, now=now + timedelta(days))).items() if found}

    with pytest.raises(Forbidden):
        order(lab.engineer)
    drying, doubling = order()
    assert (order(), queues(lab.technician), queues(lab.manager)) == ([], {"my_work": [drying, doubling]}, {})
    save_journal(drying, author=lab.technician, now=now, entries=[WEIGHING])
    lab.do(drying, "submit")
    assert queues(lab.manager, 1) == {"to_approve": [drying], "overdue": [drying, doubling]}
    lab.do(drying, "return")
    assert queues(lab.technician) == {"my_work": [doubling], "returned": [drying]}
    act_on_sample(lab.sample, "reject", author=lab.engineer, now=now, comment="Dried out")
    assert queues(lab.technician, 1) == {}
    for refused in (order, lab.dried, lambda: lab.do(drying, "submit")):
        with pytest.raises(Refused, match="rejected"):
            refused()


def calibrated(kind, *periods):
    item = Apparatus.objects.create(kind=kind, number="1")
    for first, last in periods:
        Calibration.objects.create(apparatus=item, calibrated_on=date(2026, 2, first), valid_until=date(2026, 2, last))
    return item


def expired(journal):
    return [
        each.message.render("ru") for each in journal.result.calculated.findings if each.code == "calibration_expired"
    ]


def test_equipment_must_be_in_calibration_from_start_to_finish(lab):
    cases = {
        ((1, 12),): None,
        ((1, 10), (11, 20)): None,
        (): "10.02.2026",
        ((1, 9),): "10.02.2026",
        ((11, 20),): "10.02.2026",
        ((1, 10), (12, 20)): "11.02.2026",
        ((1, 11),): "12.02.2026",
    }
    for periods, day in cases.items():
        item = calibrated("balance", *periods)
        found = expired(lab.start("gost-5180", balance="1", started_on="2026-02-10", finished_on="2026-02-12"))
        assert [day in text for text in found] == ([True] if day else []), periods
        item.delete()
    calibrated("tin")
    calibrated("cone", (1, 9))
    assert expired(lab.dried(tin="1")) == []
    example = registry().methods["fall-cone"].example | {"cone": "1", "valid_until": None, "started_on": "2026-02-10"}
    assert len(expired(lab.start("fall-cone", **example | {"finished_on": None}))) == 1


def test_an_approved_result_keeps_its_calibration_and_an_open_one_follows(lab, now):
    tin = calibrated("tin", (1, 20))
    typed = {"started_on": "2026-02-10", "finished_on": "2026-02-12", "weighings": [WEIGHING.cells | {"tin": "1"}]}
    approved, still_open = lab.approved(lab.start(**typed)), lab.start(**typed)
    Calibration.objects.update(calibrated_on=date(2026, 2, 2), valid_until=date(2026, 2, 11))
    recalculate_for_apparatus(tin, now=now)
    kept = fresh(approved).result
    assert (kept.digest, kept.equipment[0]["valid_until"]) == (approved.result.digest, "2026-02-20")
    assert inputs_of(kept)["weighings"][0]["checked_on"] == "2026-02-01" and expired(fresh(still_open))
    Calibration.objects.create(apparatus=tin, calibrated_on=date(2026, 2, 12), valid_until=date(2027, 2, 12))
    assert (recalculate_for_apparatus(tin, now=now), expired(fresh(still_open))) == (1, [])
