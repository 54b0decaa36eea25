import json
from decimal import Decimal
from pathlib import Path
from random import Random

import pytest
from geolims_stb_943 import METHOD

from geolims.sdk import Level
from geolims.sdk.testing import check_case, check_slips

MESSY = sorted((Path(__file__).parent / "messy").glob("*.json"))
KEYS = ("water_content_pct", "density_g_cm3", "particle_density_g_cm3", "liquid_limit_pct", "plastic_limit_pct")
FLOORS = {"void_ratio": "0.05", "saturation": "0.1", "plasticity_index_pct": 2, "liquidity_index": "0.1"}


def typed(numbers, **fields):
    return dict(zip(KEYS, numbers.split(), strict=False)) | fields


def sound_soils(count, seed=1):
    """Sands from air-dry to saturated, and clayey soils from dry loess and dense till to soft clay."""
    chance = Random(seed)
    while count:
        particles, saturation = chance.uniform(2.62, 2.76), min(chance.uniform(0.1, 1.4), chance.uniform(0.95, 1.03))
        if count % 3:
            plasticity = chance.uniform(2, 35)
            plastic = chance.uniform(11, 20) + plasticity * chance.uniform(0.1, 0.5)
            water = max(plastic + plasticity * chance.uniform(-1.2, 1.3), 5)
            void_ratio = water / 100 * particles / saturation
            limits, fields = f"{plastic + plasticity:.1f} {plastic:.1f}", {}
            if not 0.25 < void_ratio < (1.2 if saturation < 0.9 else 2):
                continue
        else:
            void_ratio = chance.uniform(0.38, 0.95)
            water = 100 * saturation * void_ratio / particles
            limits, fields = "", {"sand_kind": chance.choice(["coarse", "medium", "fine", "silty"])}
        density = particles * (1 + water / 100) / (1 + void_ratio)
        count -= 1
        yield typed(f"{water:.1f} {density:.2f} {particles:.2f} {limits}", **fields)


def alarms(result):
    return [(each.code, each.field, each.likely) for each in result.findings if each.level != Level.NOTE]


@pytest.mark.parametrize("path", MESSY, ids=lambda path: path.stem)
def test_messy_journal(path):
    case = json.loads(path.read_text(encoding="utf-8"))
    expected = case["expect"].get("alarms", [])
    check_case(METHOD, case)
    assert {code for code, _field, _likely in alarms(METHOD.run(case["journal"]))} == set(expected)


def test_sound_soils_raise_nothing():
    unusual = [
        typed("900 0.55 1.54", organic_content_pct=95),
        typed("175.3 1.2 1.9 280 208"),
        typed("42.2 1.55 2.0 83 36"),
        typed("0.4 1.55 2.65", sand_kind="fine"),
        typed("9 2.33 2.7 21 11"),
    ]
    assert [each for each in (*sound_soils(60), *unusual) if alarms(METHOD.run(each))] == []


def test_slips_are_caught():
    check_slips(METHOD, sound_soils(9), FLOORS, caught=0.7)  # a swap that gives another real soil cannot be seen


@pytest.mark.parametrize(
    ("journal", "code", "field", "likely"),
    [
        (typed("0.17 2.14 2.67", sand_kind="fine"), "implausible", "water_content_pct", "17"),
        (typed("1.7 2.14 2.67", sand_kind="fine"), "implausible", "water_content_pct", None),  # 17 or 7.1
        (typed("170 2.14 2.67", sand_kind="fine"), "implausible", "water_content_pct", "17"),
        (typed("2.3 1.95 2.71 35 18"), "implausible", "water_content_pct", None),  # 23 or 20.3
        (typed("230 1.95 2.71 35 18"), "implausible", "water_content_pct", "23"),
        (typed("23 0.195 2.71 35 18"), "implausible", "density_g_cm3", "1.95"),
        (typed("23 1.95 2.17 35 18"), "implausible", "particle_density_g_cm3", "2.71"),
        (typed("23 1.95 2.71 350 18"), "implausible", "liquid_limit_pct", "35"),
        (typed("23 1.95 2.71 35 1.8"), "implausible", "plastic_limit_pct", None),  # 18 or 10.8
        (typed("23 1.95 2.71 0.35 0.18"), "implausible", "liquid_limit_pct", "35"),
        (typed("23 1.95 2.71 35 18", organic_content_pct=65), "implausible", "organic_content_pct", "6.5"),
        (typed("5 2.25 2.66", sand_kind="fine"), "implausible", "density_g_cm3", None),
        (typed("21 2.14 2.67", sand_kind="fine"), "oversaturated", "water_content_pct", None),
    ],
)
def test_the_likely_cell_and_value(journal, code, field, likely):
    assert (code, field, likely and Decimal(likely)) in alarms(METHOD.run(journal))


def test_an_implausible_soil_gets_nothing_from_the_tables():
    result = METHOD.run(typed("5 2.25 2.66", sand_kind="fine"))
    assert (result["r0_kpa"], result["modulus_mpa"], result.codes(Level.NOTE)) == (None, None, {"table_conditions"})


def test_a_grading_in_fractions():
    grading = [{"size_mm": size, "passing_pct": share} for size, share in ((2, 1), ("0.5", "0.7"), ("0.1", "0.1"))]
    assert alarms(METHOD.run({"grading": grading})) == [("implausible", "grading", None)]
