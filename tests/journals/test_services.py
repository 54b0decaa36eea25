from datetime import date, timedelta
from decimal import Decimal

import pytest

from geolims.equipment.models import Apparatus
from geolims.journals.models import Reading
from geolims.journals.readings import ReadingChange
from geolims.journals.selectors import inputs_of, typed_journal
from geolims.journals.services import save_journal, start_journal
from geolims.lab.errors import Conflict, Refused
from geolims.registry.models import MethodSetup

pytestmark = pytest.mark.usefixtures("toy_methods")


@pytest.fixture
def journal(sample, now):
    return start_journal(sample, "drying", author=None, now=now, typed={"weighings": [{"wet_g": "120", "dry_g": 100}]})


@pytest.fixture
def save(journal, now):
    return lambda *entries, **options: save_journal(journal, author=None, now=now, entries=entries, **options)


def weighing(wet, dry=None, **options):
    return ReadingChange("weighings", {"wet_g": wet, "dry_g": dry}, **options)


def water_content(journal):
    return journal.result.calculated["water_content_pct"]


def test_a_reading_keeps_its_digits_whichever_separator_was_typed(save):
    journal = save(weighing("130,00", "100.0"))
    assert typed_journal(journal)["weighings"][1] == {"wet_g": "130.00", "dry_g": "100.0"}
    assert water_content(journal) == 25


def test_one_unreadable_cell_saves_nothing_and_is_placed(save):
    with pytest.raises(Refused) as refusal:
        save(weighing(130, 100), weighing("13O", 100, row=7), header={"remarks": "x"}, revision=1)
    assert [finding.field for finding in refusal.value.findings] == ["weighings.7.wet_g"]
    assert Reading.objects.get().journal.header == {}


def test_a_correction_needs_a_reason_and_keeps_the_old_row_and_its_place(journal, save):
    first = journal.readings.get()
    save(weighing(130, 100))
    with pytest.raises(Refused):
        save(weighing(110, 100, replaces=first.pk, reason=" "))
    journal = save(weighing(110, 100, replaces=first.pk, reason="misread"))
    assert [row["wet_g"] for row in typed_journal(journal)["weighings"]] == ["110", "130"]
    assert Reading.objects.get(pk=first.pk).cells["wet_g"] == "120"


def test_filling_in_a_blank_needs_no_reason(save):
    half_done = save(weighing(140)).readings.latest("id")
    assert water_content(save(weighing(140, 100, replaces=half_done.pk))) == 30


def test_a_struck_out_row_leaves_the_calculation(journal, save):
    journal = save(ReadingChange("weighings", {}, replaces=journal.readings.get().pk, reason="spilt"))
    assert water_content(journal) is None
    assert journal.readings.count() == 2


def test_two_people_cannot_both_correct_one_reading(journal, save):
    first = journal.readings.get()
    save(weighing(110, 100, replaces=first.pk, reason="a"))
    with pytest.raises(Conflict):
        save(weighing(115, 100, replaces=first.pk, reason="b"))


def test_a_stale_header_overwrites_nothing(save):
    save(header={"remarks": "first"}, revision=1)
    with pytest.raises(Conflict):
        save(header={"remarks": "second"}, revision=1)
    assert save().header == {"remarks": "first"}


def test_a_repeated_key_adds_nothing_and_cannot_carry_other_data(journal, save):
    save(weighing(130, 100), key="k")
    save(weighing(130, 100), key="k")
    assert journal.readings.count() == 2
    with pytest.raises(Conflict):
        save(weighing(131, 100), key="k")


def test_a_reading_from_the_future_is_refused(save, now):
    with pytest.raises(Refused):
        save(weighing(130, 100, observed_at=now + timedelta(hours=1)))


def test_a_switched_off_method_starts_no_journal_but_lets_one_go_on(sample, save, now):
    MethodSetup.objects.create(method_id="drying", enabled=False)
    with pytest.raises(Refused):
        start_journal(sample, "drying", author=None, now=now)
    assert water_content(save(weighing(130, 100))) == 25


def test_a_failing_calculation_is_named_and_the_reading_is_kept(save):
    journal = save(ReadingChange("weighings", {"tin_g": 100, "wet_g": 120, "dry_g": 100}))
    assert "drying" in str(journal.result.calculated.findings[0].message)
    assert (journal.result.error_count, journal.readings.count()) == (1, 2)


def test_equipment_fills_blanks_with_the_calibration_of_the_test_date(journal, save):
    tin = Apparatus.objects.create(kind="tin", number="7", mass_g=Decimal(50))
    for year in (2025, 2026):
        tin.calibrations.create(calibrated_on=date(year, 2, 1), valid_until=date(year + 1, 2, 1))
    rows = [ReadingChange("weighings", {"tin": "7", "wet_g": 120, "dry_g": 100, **own}) for own in ({}, {"tin_g": 20})]
    filled = inputs_of(save(*rows, header={"started_on": "31.01.2026"}, revision=1).result)["weighings"]
    assert [(row["tin_g"], row["checked_on"]) for row in filled[1:]] == [("50", "2025-02-01"), ("20", "2025-02-01")]


def test_an_unregistered_number_is_pointed_out(save):
    [finding] = save(ReadingChange("weighings", {"tin": "8", "wet_g": 120})).result.calculated.findings
    assert (finding.code, finding.field) == ("unknown_equipment", "weighings.1.tin")
    assert "реестре" in finding.message.render("ru")


def test_a_result_gives_back_its_own_inputs_after_later_corrections(journal, save):
    earlier = journal.result
    save(weighing(110, 100, replaces=journal.readings.get().pk, reason="misread"), weighing(150, 100))
    assert inputs_of(earlier) == {"weighings": [{"wet_g": "120", "dry_g": "100"}]}


def test_a_tare_that_is_not_the_tins_own_is_pointed_out(save):
    Apparatus.objects.create(kind="tin", number="7", mass_g=Decimal(50))
    rows = [ReadingChange("weighings", {"tin": "7", "wet_g": 120, "tin_g": tare}) for tare in ("50,00", "49,2", "")]
    [finding] = save(*rows).result.calculated.findings
    assert (finding.code, finding.field) == ("differs_from_register", "weighings.2.tin")
