from decimal import Decimal
from pathlib import Path

import pytest
from geolims_stb_943 import METHOD

from geolims.sdk import Level
from geolims.sdk.testing import check_case, check_method

CASES = sorted((Path(__file__).parent / "cases").glob("*.json"))
LOAM = {
    "water_content_pct": 23,
    "density_g_cm3": 1.95,
    "particle_density_g_cm3": 2.71,
    "liquid_limit_pct": 35,
    "plastic_limit_pct": 18,
}
SAND = {"water_content_pct": 17, "density_g_cm3": 2.14, "particle_density_g_cm3": 2.67, "sand_kind": "fine"}


def graded(*points, **fields):
    rows = [{"size_mm": size, "passing_pct": passing} for size, passing in points]
    return {"non_plastic": True, "grading": rows, **fields}


def placed(result):
    return {(finding.level, finding.code, finding.field) for finding in result.findings}


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_case(case):
    check_case(METHOD, case)


def test_contract():
    check_method(METHOD)
    assert METHOD.run(METHOD.example).findings == []


@pytest.mark.parametrize(
    ("journal", "russian", "english"),
    [
        (LOAM, "суглинок тугопластичный", "stiff-plastic loam"),
        (LOAM | {"liquid_limit_pct": 45}, "глина полутвёрдая", "semi-hard clay"),
        (LOAM | {"liquid_limit_pct": 28, "plastic_limit_pct": 24}, "супесь твёрдая", "hard sandy loam"),
        (LOAM | {"liquid_limit_pct": 22}, "супесь текучая", "fluid sandy loam"),
        (LOAM | {"water_content_pct": ""}, "суглинок", "loam"),
        (SAND, "песок мелкий плотный водонасыщенный", "saturated dense fine sand"),
        ({"non_plastic": "да"}, "песок", "sand"),
        (graded((2, 40)), "крупнообломочный грунт с песчаным заполнителем", "coarse soil with a sand filler"),
        (graded((2, 39), (10, 80)), "гравийный грунт", "gravel soil"),
        (graded((2, 100), ("0.1", 50), non_plastic=None), "песок пылеватый", "silty sand"),
        (LOAM | {"organic_content_pct": 50}, "торф", "peat"),
        (
            LOAM | {"collapsibility": "slight"},
            "суглинок тугопластичный слабопросадочный",
            "slightly collapsible stiff-plastic loam",
        ),
        (
            LOAM | graded((2, 80), (10, 100), non_plastic=None, organic_content_pct=7),
            "суглинок тугопластичный с гравием, с примесью органического вещества",
            "stiff-plastic loam with gravel, with an admixture of organic matter",
        ),
    ],
)
def test_name(journal, russian, english):
    assert METHOD.run(journal)["name"].dump() == {"ru": russian, "en": english}


@pytest.mark.parametrize(
    ("d95", "index", "uniformity"),
    [
        ("1.97", "3.9", "uniform"),
        ("1.98", "4.0", "medium"),
        ("10.02", "20.0", "medium"),
        ("10.03", "20.1", "non_uniform"),
        ("20.02", "40.0", "non_uniform"),
        ("20.03", "40.1", "highly_non_uniform"),
    ],
)
def test_uniformity_bounds(d95, index, uniformity):
    result = METHOD.run(graded(("0.1", 5), ("0.2", 50), (d95, 95)))
    assert (result["max_uniformity_index"], result["uniformity"]) == (Decimal(index), uniformity)
    assert [each.key for each in result.unverified] == ["stb_943_umax"]
    assert [str(mark.label) for mark in result.figures[0].marks] == ["d_5", "d_50", "d_95"]


def test_uniformity_is_not_extrapolated():
    result = METHOD.run(graded(("0.1", 12), ("0.25", 70), (2, 100)))
    assert (result["sand_kind"], result["uniformity"], result.unverified) == ("fine", None, [])
    assert (Level.NOTE, "outside_grading", "grading") in placed(result)


@pytest.mark.parametrize(
    ("journal", "level", "code", "field"),
    [
        (
            SAND | {"density_g_cm3": 2.67, "particle_density_g_cm3": 2.14},
            "error",
            "impossible_density",
            "density_g_cm3",
        ),
        (LOAM | {"liquid_limit_pct": "17,99"}, "error", "limits_reversed", "liquid_limit_pct"),
        (graded((2, 90), ("0.5", 95)), "error", "impossible_grading", "grading.1.passing_pct"),
        (graded(("", ""), (2, 90), (2, 95)), "error", "impossible_grading", "grading.1.passing_pct"),
        (SAND | {"water_content_pct": 21}, "warning", "oversaturated", "water_content_pct"),
        (LOAM | {"non_plastic": True}, "warning", "plasticity_conflict", "non_plastic"),
        (LOAM | {"sand_kind": "fine"}, "warning", "plasticity_conflict", "sand_kind"),
        (graded((2, 70), sand_kind="fine"), "warning", "sand_kind_conflict", "sand_kind"),
        (graded((2, 30), sand_kind="fine"), "warning", "sand_kind_conflict", "sand_kind"),
        (graded((2, 30)) | LOAM | {"non_plastic": False}, "warning", "mostly_coarse", "grading"),
        (SAND | {"strength_class": "weak"}, "warning", "strength_class_conflict", "strength_class"),
        (LOAM | {"strength_class": "low"}, "warning", "strength_class_conflict", "strength_class"),
        (graded((2, 95), ("0.5", 80)), "note", "outside_grading", "grading"),
        ({"liquid_limit_pct": 30}, "note", "soil_type_unknown", "plastic_limit_pct"),
        (LOAM | {"density_g_cm3": None}, "note", "table_inputs_missing", "density_g_cm3"),
        (SAND | {"sand_kind": None, "non_plastic": True}, "note", "table_inputs_missing", "sand_kind"),
    ],
)
def test_finding(journal, level, code, field):
    assert (level, code, field) in placed(METHOD.run(journal))


@pytest.mark.parametrize(("water", "saturation", "warned"), [("52.74", "1.05", False), ("52.75", "1.06", True)])
def test_oversaturated_goes_by_the_reported_value(water, saturation, warned):
    density = 1 + Decimal(water) / 100  # so that ρd = 1 and e = 1
    result = METHOD.run({"water_content_pct": water, "density_g_cm3": density, "particle_density_g_cm3": 2})
    assert (result["saturation"], "oversaturated" in result.codes()) == (Decimal(saturation), warned)


def test_peat_is_possible():
    result = METHOD.run({"water_content_pct": 900, "density_g_cm3": "0.55", "particle_density_g_cm3": "1.54"})
    assert (result["void_ratio"], result.has_errors) == (27, False)


def test_borrowed_classes_are_unverified():
    assert [each.key for each in METHOD.run({"organic_content_pct": 80}).unverified] == ["stb_943_varieties"]


@pytest.mark.parametrize(
    ("points", "fields", "soil_type"),
    [
        ([(2, 100), ("0.1", 50), ("0.002", 3)], {}, "sand"),
        ([(2, 100), ("0.25", 40)], {}, "sand"),
        ([(2, 100), ("0.25", 60)], {}, None),
        ([(2, 100), ("0.1", "50.1")], {}, None),
        ([(2, 100), ("0.1", 40), ("0.002", "3.1")], {}, None),
        ([(2, 100), ("0.1", 40)], {"liquid_limit_pct": 25}, None),
        ([(2, 100), ("0.1", 40)], {"non_plastic": False}, None),
    ],
)
def test_blank_limits(points, fields, soil_type):
    result = METHOD.run(graded(*points, non_plastic=None) | fields)
    assert (result["soil_type"], "assumed_non_plastic" in result.codes(Level.NOTE)) == (soil_type, bool(soil_type))


def test_a_wet_non_plastic_soil_is_not_called_sand():
    result = METHOD.run({"water_content_pct": "350.8", "non_plastic": True})
    assert (result["name"], placed(result)) == (None, {(Level.NOTE, "soil_type_unknown", "organic_content_pct")})


def test_entered_classes_are_kept_as_text():
    result = METHOD.run(LOAM | {"soil_group": "осадочные {x}", "strength_class": "слабый"})
    assert (result["soil_group"], result["strength_class"], result.findings) == ("осадочные {x}", "weak", [])


def test_working_of_the_worked_example():
    working = METHOD.run(LOAM).working
    assert [line.formula.render("ru") for line in working] == [
        "ρ_d = ρ / (1 + w) = 1,95 / (1 + 0,23) = 1,59 г/см³",
        "e = ρ_s · (1 + w) / ρ − 1 = 2,71 · (1 + 0,23) / 1,95 − 1 = 0,71",
        "S_r = w · ρ_s / (e · ρ_w) = 0,23 · 2,71 / (0,709 · 1) = 0,88",
        "I_P = w_L − w_P = 35 − 18 = 17,0 %",
        "I_L = (w − w_P) / (w_L − w_P) = (23 − 18) / (35 − 18) = 0,29",
        "I_P = 17,0; 7 < I_P ≤ 17 → суглинок",
        "I_L = 0,29; 0,25 < I_L ≤ 0,5 → тугопластичная",
        "R_0 = 250 + (200 − 250) · (0,71 − 0,7) / (1,0 − 0,7) = 248,33 кПа",
        "R_0 = 180 + (100 − 180) · (0,71 − 0,7) / (1,0 − 0,7) = 177,33 кПа",
        "R_0 = 248,33 + (177,33 − 248,33) · 0,29 = 228 кПа",
        "c_n = 28 + (23 − 28) · (0,71 − 0,65) / (0,75 − 0,65) = 25,0 кПа",
        "φ_n = 22 + (21 − 22) · (0,71 − 0,65) / (0,75 − 0,65) = 21,4°",
        "E = 19 + (14 − 19) · (0,71 − 0,65) / (0,75 − 0,65) = 16,0 МПа",
    ]
    assert (
        str(working[-1].source) == "Worked example to STB 943-2007, table 8: loam, 0.25 < I_L ≤ 0.5; e = 0.65 and 0.75"
    )


def test_working_shows_each_sieve_that_was_tried():
    formulas = [str(line.formula) for line in METHOD.run(graded((2, 90), ("0.5", 50), ("0.25", 30))).working]
    assert (
        "coarser than 2 mm: 10.0 % ≤ 25 %; coarser than 0.5 mm: 50.0 % ≤ 50 %; "
        "coarser than 0.25 mm: 70.0 % > 50 % → medium"
    ) in formulas
