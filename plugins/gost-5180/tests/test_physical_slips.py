from collections import Counter
from copy import deepcopy
from decimal import Decimal as D
from itertools import count
from random import Random

import pytest
from geolims_gost_5180 import METHOD

from geolims.sdk import Level
from geolims.sdk.testing import check_slips

FLOORS = {
    "water_content_pct": 1,
    "liquid_limit_pct": 2,
    "plastic_limit_pct": 2,
    "density_g_cm3": "0.05",
    "particle_density_g_cm3": "0.05",
}
PLASTICITY = {"sand": None, "sandy_loam": (2, 7), "loam": (7, 17), "clay": (17, 55)}


def sound_journal(chance):
    """An invented soil, dry to saturated, with unequal portions and parallels that scatter within the tolerances."""
    between, numbers = chance.uniform, count(1)
    soil = chance.choice(list(PLASTICITY))
    particles, voids = between(2.62, 2.76), between(0.45, 1.6 if soil == "clay" else 0.8)
    water = 100 * min(1, between(0.1, 1.2)) * voids / particles
    tare, volume, plates = chance.choice([8, 15, 22, 40]), chance.choice([50, 100, 150]), chance.choice([0, 31.4])

    def row(vessel, **cells):
        return {vessel: str(next(numbers)), **{name: f"{value:.2f}" for name, value in cells.items()}}

    def tin(percent):
        empty, dry = tare * between(0.85, 1.15), between(12, 40)
        percent += between(-1, 1) * (0.04 if percent < 5.3 else 0.2 if percent < 10.8 else 0.85)
        return row("tin", tin_g=empty, dry_g=empty + dry, wet_g=empty + dry * (1 + percent / 100))

    def ring(density):
        empty = volume * between(0.8, 0.95)
        full = empty + plates + volume * (density + between(-0.014, 0.014))
        return row("ring", ring_g=empty, plates_g=plates, volume_cm3=volume, full_g=full)

    def flask(density):
        empty, dry = between(28, 38), between(14, 17)
        water = empty + between(99, 101)
        both = water + dry * (1 - 0.998 / (density + between(-0.004, 0.004)))
        masses = {"empty_g": empty, "with_soil_g": empty + dry, "with_water_g": water, "with_both_g": both}
        return row("pycnometer", temperature_c=between(19, 22), **masses)

    def parallels(make, value):
        return [make(value) for _ in range(chance.choice([2, 2, 3]))]

    journal = {"soil_type": chance.choice([soil, soil, None]), "moisture": parallels(tin, water)}
    journal["rings"] = parallels(ring, particles / (1 + voids) * (1 + water / 100))
    if chance.random() < 0.6:
        journal["pycnometers"] = parallels(flask, particles)
    if PLASTICITY[soil]:
        index = between(*PLASTICITY[soil])
        plastic = between(12, 20) + index / 3
        journal |= {"plastic_limit": parallels(tin, plastic), "liquid_limit": parallels(tin, plastic + index)}
    return journal


def sound_journals(number, seed):
    chance = Random(seed)
    return [sound_journal(chance) for _ in range(number)]


def alarms(journal):
    findings = METHOD.run(journal).findings
    return [(each.code, each.field, each.likely) for each in findings if each.level != Level.NOTE]


def changed(cells, journal=METHOD.example):
    journal = deepcopy(journal)
    for path, value in cells.items():
        table, *place = path.split(".")
        if place:
            journal[table][int(place[0])][place[1]] = value
        else:
            journal[table] = value
    return journal


def both(table, name, value):
    return {f"{table}.{index}.{name}": value for index in (0, 1)}


def offers(journals, chance, each):
    """Count the slips that raise an alarm, by whether the value offered is right, wrong or missing."""
    tally = Counter()
    for journal in journals:
        tables = {table: rows for table, rows in journal.items() if isinstance(rows, list)}
        cells = {
            f"{table}.{index}.{name}": value
            for table, rows in tables.items()
            for index, row in enumerate(rows)
            for name, value in row.items()
            if "." in value
        }
        for path, right in chance.sample(list(cells.items()), each):
            swapped = right[1] + right[0] + right[2:] if right[1] != "." else f"{right[2]}.{right[0]}{right[3:]}"
            if found := alarms(changed({path: chance.choice([D(right) * 10, D(right) / 10, swapped])}, journal)):
                offered = {(field, likely) for _code, field, likely in found if likely is not None}
                tally["none" if not offered else "right" if offered == {(path, D(right))} else "wrong"] += 1
    return tally


def test_harmful_slips_are_caught():
    check_slips(METHOD, sound_journals(8, seed=1), FLOORS, most=40)


def test_untidy_sound_journals_raise_nothing():
    assert sum(bool(alarms(journal)) for journal in sound_journals(100, seed=2)) <= 2


def test_the_value_offered_is_the_one_that_was_meant():
    tally = offers(sound_journals(15, seed=3), Random(3), each=10)
    assert tally["right"] > 0.7 * tally.total() and tally["wrong"] <= 0.03 * tally["right"]


@pytest.mark.parametrize(
    ("cells", "code", "field", "likely"),
    [
        ({"moisture.0.tin_g": "2.134"}, "parallels_differ", "moisture.0.tin_g", "21.34"),
        ({"rings.1.ring_g": "24.80"}, "parallels_differ", "rings.1.ring_g", "42.80"),
        ({"rings.1.full_g": "185.55"}, "parallels_differ", "rings", None),  # 158.10 for 185.10 would do as well
        ({"moisture.0.wet_g": "5.218"}, "impossible_masses", "moisture.0.wet_g", "52.18"),
        ({"moisture.1.tin_g": "0"}, "parallels_differ", "moisture.1.tin_g", None),
        ({"moisture.0.wet_g": "52.95"}, "parallels_differ", "moisture", None),
        ({"pycnometers.0.hygroscopic_pct": "2"}, "parallels_differ", "pycnometers.1.hygroscopic_pct", None),
        (both("moisture", "tin", "7"), "vessel_repeated", "moisture.1.tin", None),
        (both("rings", "ring", "7"), "vessel_repeated", "rings.1.ring", None),
        ({"moisture.0.tin": "7", "liquid_limit.1.tin": "7"}, "vessel_repeated", "liquid_limit.1.tin", None),
        (both("rings", "plates_g", "0"), "oversaturated", "moisture", None),
        ({**both("rings", "plates_g", "0"), "pycnometers": []}, "oversaturated", "moisture", None),
        (both("rings", "volume_cm3", "100"), "implausible", "rings", None),
        (
            {**both("rings", "plates_g", "0"), "rings.0.full_g": "168.1", "rings.1.full_g": "168", "soil_type": "sand"},
            "implausible",
            "rings",
            None,
        ),
        ({"soil_type": "clay"}, "sample_disagrees", "soil_type", None),
        ({"non_plastic": True, "plastic_limit": []}, "sample_disagrees", "non_plastic", None),
        ({"moisture": [{"tin_g": 20, "dry_g": 40, "wet_g": 60}] * 2, "rings": []}, "implausible", "moisture", None),
    ],
)
def test_a_slip_is_named_once_at_its_cell(cells, code, field, likely):
    assert [each[1:] for each in alarms(changed(cells)) if each[0] == code] == [(field, likely and D(likely))]


def test_a_wrong_tare_is_noticed_within_the_tolerance():
    rows = [{"tin_g": "2.15", "dry_g": "171.5", "wet_g": "189.5"}, {"tin_g": "22.0", "dry_g": "172", "wet_g": "190"}]
    assert alarms({"moisture": rows}) == [("outlier", "moisture.0.tin_g", D("21.5"))]


def test_a_light_dish_beside_a_heavy_tin_is_sound():
    rows = [{"tin_g": "2.15", "dry_g": "152.15", "wet_g": "170.15"}, {"tin_g": "22", "dry_g": "172", "wet_g": "190"}]
    assert not alarms({"moisture": rows})


def test_numbered_tins_cannot_all_weigh_nothing():
    journal = changed({**both("moisture", "tin_g", "0"), "moisture.0.tin": "1", "moisture.1.tin": "2"})
    assert alarms(journal) == [("implausible", f"moisture.{index}.tin_g", None) for index in (0, 1)]


def test_the_odd_row_of_three_is_named_when_no_slip_explains_it():
    rows = [{"tin_g": "20", "dry_g": "120", "wet_g": wet} for wet in ("140", "143.5", "140.2")]
    assert alarms({"moisture": rows}) == [("parallels_differ", "moisture.1", None)]


def test_a_tin_may_be_used_again_for_another_property():
    result = METHOD.run(changed({"moisture.0.tin": "7", "plastic_limit.0.tin": "7", "plastic_limit.0.tin_g": "21.34"}))
    assert result.codes() == result.codes(Level.NOTE) == {"vessel_repeated"}


@pytest.mark.parametrize(
    ("table", "name"), [("moisture", "dry_g"), ("rings", "full_g"), ("pycnometers", "with_both_g")]
)
def test_half_filled_rows_raise_nothing(table, name):
    for journal in sound_journals(10, seed=4):
        waiting = [{**row, name: None} for row in journal.get(table, [])]
        assert not alarms({**journal, table: waiting})
        assert not alarms({**journal, table: journal.get(table, []) + waiting})
