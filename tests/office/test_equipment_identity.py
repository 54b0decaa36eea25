from datetime import date

import pytest

from geolims.equipment.models import Apparatus
from geolims.equipment.numbers import find_items
from geolims.journals.models import Journal
from geolims.journals.services import recalculate_journal, start_journal


@pytest.fixture
def tin(db):
    tin = Apparatus.objects.create(kind="tin", number="В-9", mass_g=20)
    tin.calibrations.create(calibrated_on=date(2020, 1, 1), valid_until=date(2021, 1, 1))
    return tin


@pytest.fixture
def weighed_in(sample, now, toy_methods):
    def start(number):
        typed = {"weighings": [{"tin": number, "wet_g": 120, "dry_g": 100}]}
        return start_journal(sample, "drying", author=None, now=now, typed=typed)

    return start


def save(manager, item=None, **fields):
    page = f"{item.pk}/change" if item else "add"
    sent = {"kind": "tin", "number": "В-9", "mass_g": "20", "in_service": "on", "revision": 1, **fields}
    inline = {"calibrations-TOTAL_FORMS": 0, "calibrations-INITIAL_FORMS": 0}
    assert manager.post(f"/admin/equipment/apparatus/{page}/", sent | inline).status_code == 302


def outcome(journal):
    result = Journal.objects.get(pk=journal.pk).result.calculated
    return result["water_content_pct"], result.codes()


@pytest.mark.parametrize("typed", ["в-9", "B-9", "b 9", "В – 009", "В9"])
def test_another_spelling_finds_the_item_and_its_departure(tin, weighed_in, typed):
    water, codes = outcome(weighed_in(typed))
    assert water == 25
    assert "calibration_expired" in codes


def test_a_spelling_that_fits_two_items_or_other_digits_finds_none(tin):
    for number in ("В-09", "12", "1.5", "10"):
        Apparatus.objects.create(kind="tin", number=number)
    typed = ["в-9", "В-9", "1-2", "1.05", "1"]
    assert find_items({("tin", number) for number in typed} | {("ring", "12")}) == {("tin", "В-9"): tin}


def test_a_renumbered_item_stays_the_journals(tin, weighed_in, manager, now):
    journal = weighed_in("В-9")
    save(manager, tin, number="77")
    assert "calibration_expired" in outcome(journal)[1]
    save(manager, mass_g="50")
    water, codes = outcome(recalculate_journal(journal, now=now))
    assert water == 25
    assert {"calibration_expired", "number_reused"} <= codes


def test_a_number_that_was_a_mistake_is_looked_up_anew(tin, weighed_in, manager):
    journal = weighed_in("В-9")
    save(manager, tin, number="77", was_mistake="on")
    assert outcome(journal)[0] == 20


def test_a_tin_spelt_otherwise_is_found_once_registered_and_keeps_its_tare(weighed_in, manager):
    journal = weighed_in("в-09")
    save(manager)
    assert outcome(journal)[0] == 25
    save(manager, Apparatus.objects.get(), mass_g="50")
    assert outcome(journal)[0] == 25
