"""The checks against slips that all oedometer methods share."""

import json
from copy import deepcopy
from decimal import Decimal as D
from pathlib import Path

import pytest
from geolims_gost_12248_4 import METHOD as COMPRESSION
from geolims_gost_12248_5 import METHOD as SUFFUSION
from geolims_gost_23161 import METHOD as COLLAPSE

from geolims.sdk import Level, Result, oedometer
from geolims.sdk.testing import check_slips
from tests.support.sound_oedometer import collapse_journal, compression_journal


def alarms(result):
    return [finding for finding in result.findings if finding.level != Level.NOTE]


def retyped(method, cells):
    journal = deepcopy(method.example)
    for path, typed in cells.items():
        *place, name = path.split(".")
        (journal[place[0]][int(place[1])] if place else journal)[name] = typed
    return method.run(journal)


def one_curve(*dials, zero=0):
    """Final values of one dial at 50, 100 and 150 kPa, and after soaking."""
    steps = zip(("unsoaked", "unsoaked", "unsoaked", "soaked"), (50, 100, 150, 150), dials, strict=True)
    readings = [{"specimen": "1", "state": state, "pressure_kpa": p, "dial1_mm": mm} for state, p, mm in steps]
    specimen = {"id": "1", "role": "natural", "ring_height_mm": 25, "dial1_zero_mm": zero}
    return COLLAPSE.run({"scheme": "one_curve", "specimens": [specimen], "readings": readings})


def test_slips_in_collapse_tests_are_caught():
    floors = {"collapse_strain": "0.005", "initial_collapse_pressure_kpa": 20}
    check_slips(COLLAPSE, map(collapse_journal, range(6)), floors, most=50)


def test_slips_in_compression_tests_are_caught():
    floors = {"oedometer_modulus_mpa": "0.5", "compressibility_per_mpa": "0.02"}
    check_slips(COMPRESSION, map(compression_journal, range(6)), floors, most=50)


def test_sound_untidy_journals_raise_nothing():
    for seed in range(30):
        assert alarms(COMPRESSION.run(compression_journal(seed))) == []
        # Some of these soils are rightly unfit for the combined scheme.
        assert {found.code for found in alarms(COLLAPSE.run(collapse_journal(seed)))} <= {"combined_not_applicable"}


@pytest.mark.parametrize(
    ("method", "path", "typed", "code", "likely"),
    [
        (COLLAPSE, "readings.20.dial2_mm", "2.33", "dials_disagree", "1.33"),
        (COLLAPSE, "readings.55.dial1_mm", "4.18", "dials_disagree", "3.18"),
        (COLLAPSE, "specimens.0.dial1_zero_mm", "12.0", "dials_disagree", "1.20"),
        (COLLAPSE, "readings.50.elapsed_min", "300", "dial_jump", "30"),
        (COLLAPSE, "calibration.3.deformation_mm", "0.8", "calibration_order", "0.08"),
        (COLLAPSE, "calibration.19.deformation_mm", "2.4", "calibration_order", "0.24"),
        (COLLAPSE, "calibration.11.pressure_kpa", "60", "calibration_order", "600"),
        (COLLAPSE, "specimens.0.final_ring_with_soil_g", "415.58", "mass_balance", "451.58"),
        (COLLAPSE, "specimens.0.final_height_mm", "32.1", "mass_balance", None),
        (COLLAPSE, "specimens.0.water_content_pct", "7.5", "sample_disagrees", None),
        (COLLAPSE, "natural_pressure_kpa", "0.075", "implausible", "7.5"),
        (COMPRESSION, "readings.14.dial1_mm", "1.51", "dial_jump", "0.51"),
        (COMPRESSION, "specimens.0.ring_height_mm", "52", "implausible", "25"),
        (COMPRESSION, "specimens.0.ring_with_soil_g", "742.15", "implausible", None),
        (COMPRESSION, "specimens.0.water_content_pct", "62.2", "oversaturated", None),
        (SUFFUSION, "specimens.1.dry_density_g_cm3", "1.64", "sample_disagrees", "1.46"),
        (SUFFUSION, "specimens.1.dry_density_g_cm3", "0.146", "implausible", "1.46"),
    ],
)
def test_a_slip_is_found_at_its_cell(method, path, typed, code, likely):
    found = [(each.field, each.likely) for each in alarms(retyped(method, {path: typed})) if each.code == code]
    assert found == [(path, likely and D(likely))]


def test_the_natural_pressure_must_suit_the_depth():
    found = [bool(alarms(retyped(COLLAPSE, {"depth_m": depth}))) for depth in (4, 25, 26)]
    assert found == [False, False, True]


@pytest.mark.parametrize(
    ("dials", "zero", "cause"),
    [
        (("8.2", "8.4", "8.5", "0.16"), 8, "end of their travel"),
        (("3.2", "3.4", "0.02", "1.1"), 3, "been reset"),
        (("1.2", "1.4", "0.5", "1.6"), 1, "whole turn"),
        (("0.2", "0.3", "1.4", "2.4"), 0, "whole turn"),
    ],
)
def test_a_jump_names_its_cause(dials, zero, cause):
    [found] = [each for each in one_curve(*dials, zero=zero).findings if each.code == "dial_jump"]
    assert cause in str(found.message)


@pytest.mark.parametrize("soaked", ["0.1", "4.5"])
def test_swelling_and_a_great_collapse_are_not_jumps(soaked):
    assert "dial_jump" not in one_curve("0.2", "0.4", "0.5", soaked).codes()


def test_dials_that_drop_during_filtration():
    messy = Path(__file__).parents[3] / "plugins/gost-12248-5/tests/messy"
    case = json.loads((messy / "dials-reset-in-filtration.json").read_text(encoding="utf-8"))
    [found] = [each for each in alarms(SUFFUSION.run(case["journal"])) if each.code == "dial_jump"]
    assert "at 2880 min the reading went back by 0.84 mm" in str(found.message)
    assert found.likely is None


@pytest.mark.parametrize(
    ("twins", "direct", "disagree"),
    [("0.002", "0.012", False), ("0.002", "0.013", True), ("0.06", "0.04", False), ("0.06", "0.039", True)],
)
def test_twin_curves_against_the_direct_measurement(twins, direct, disagree):
    result = Result()
    oedometer.check_direct(result, oedometer.COLLAPSE, D(twins), D(direct), field="readings", clause="")
    assert ("direct_disagrees" in result.codes()) == disagree


def test_a_collapse_that_is_still_growing_is_not_compared_with_its_twin():
    journal = next(each for each in map(collapse_journal, range(1, 60, 3)) if len(each["readings"]) > 40)
    journal["readings"].sort(key=lambda row: row["specimen"], reverse=True)  # the natural specimen is soaked last
    for count in range(len(journal["readings"]) - 6, len(journal["readings"]) + 1):
        assert "direct_disagrees" not in COLLAPSE.run(journal | {"readings": journal["readings"][:count]}).codes()
