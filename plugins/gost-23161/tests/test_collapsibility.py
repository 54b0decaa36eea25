import json
from decimal import Decimal as D
from pathlib import Path

import pytest
from geolims_gost_23161 import METHOD

from geolims.sdk import Level
from geolims.sdk.testing import check_case, check_method

CASES = sorted((Path(__file__).parent / "cases").glob("*.json"))
MESSY = sorted((Path(__file__).parent / "messy").glob("*.json"))
LOADS = range(50, 301, 50)


def steps(specimen, state, pressures, dial):
    return [{"specimen": specimen, "state": state, "pressure_kpa": p, "dial1_mm": dial(D(p))} for p in pressures]


def journal(scheme, readings, roles=("natural",), first=(), last=(), **header):
    """Rings of 25 mm, a rigid apparatus and no overburden, so that a strain is a dial reading over 25."""
    ring = {"ring_height_mm": 25, "ring_diameter_mm": 87, "water_content_pct": 10, "dry_density_g_cm3": "1.40"}
    specimens = [{"id": str(number), "role": role, **ring} for number, role in enumerate(roles, start=1)]
    specimens[0].update(first)
    specimens[-1].update(last)
    points = [row for one in specimens for row in calibration(one["id"], range(50, 1001, 50))]
    tables = {"specimens": specimens, "calibration": points, "readings": readings}
    return {"scheme": scheme, "soil_type": "loam", "natural_pressure_kpa": 0, **tables, **header}


def calibration(specimen, pressures):
    return [{"specimen": specimen, "pressure_kpa": p, "deformation_mm": 0} for p in pressures]


def natural(loads, collapse="0.05"):
    soaked = steps("1", "soaked", loads[-1:], lambda p: p / 1000 + 25 * D(collapse))
    return steps("1", "unsoaked", loads, lambda p: p / 1000) + soaked


def one_curve(loads=LOADS, collapse="0.05", extra=(), **more):
    return journal("one_curve", [*natural(loads, collapse), *extra], **more)


def two_curves(loads=LOADS, extra=(), **more):
    readings = [*natural(loads), *steps("2", "soaked", loads, lambda p: p * D("0.0035")), *extra]
    return journal("two_curves", readings, ("natural", "soaked"), **more)


def combined(dry=(50, 100), wet=(100, 150), initial=100, **more):
    soaked = steps("1", "soaked", wet, lambda p: p / 1000 + p / 4 / initial)
    more.setdefault("plasticity_index_pct", 9)
    return journal("combined", steps("1", "unsoaked", dry, lambda p: p / 1000) + soaked, **more)


def series(moistures=(16, 22), saturated=28, last=(), **more):
    """εsl = p / 10000 when saturated at 28 %, in proportion to the moisture above the natural 10 %."""
    typed = journal(
        "moisture_series", two_curves()["readings"], ("natural", "soaked", *["moistened"] * len(moistures)), **more
    )
    typed["specimens"][1]["saturated_water_content_pct"] = saturated
    for one, w in zip(typed["specimens"][2:], moistures, strict=True):
        one["water_content_pct"] = w
        typed["readings"] += steps(one["id"], "unsoaked", LOADS, lambda p, w=w: p / 1000 + p / 400 * (w - 10) / 18)
    typed["specimens"][-1].update(last)
    return typed


def presoaking(minutes, dial=0):
    return [{"specimen": "2", "state": "soaked", "pressure_kpa": 0, "elapsed_min": minutes, "dial1_mm": dial}]


def dated(calibrated_on, started_on="2025-03-01", valid_until=None, **more):
    return one_curve(first={"calibrated_on": calibrated_on, "valid_until": valid_until}, started_on=started_on, **more)


def ring(diameter, height):
    return one_curve(first={"ring_diameter_mm": diameter, "ring_height_mm": height})


def column(result, table, key):
    return [row[key] for row in result.summary("en")["tables"][table]]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_case(case):
    check_case(METHOD, case)


@pytest.mark.parametrize("path", MESSY, ids=lambda path: path.stem)
def test_a_messy_journal(path):
    check_case(METHOD, path)


def test_the_class_and_the_greatest_strain_name_their_pressure():
    case = json.loads((MESSY[0].parent / "curve-peaks-and-falls.json").read_text(encoding="utf-8"))
    result = METHOD.run(case["journal"])
    assert {str(result.values[key].remark) for key in ("collapse_strain_max", "collapsibility")} == {"at 150 kPa"}
    assert not result.codes(Level.WARNING)


def test_strain_at_the_natural_and_design_pressures():
    def strains(typed):
        result = METHOD.run(typed)
        uncovered = "pressure_not_covered" in result.codes()
        return result["collapse_strain_natural"], result["collapse_strain_design"], uncovered

    assert strains(two_curves(natural_pressure_kpa=80, design_pressure_kpa=170)) == (D("0.008"), D("0.017"), False)
    assert strains(two_curves(natural_pressure_kpa=80, design_pressure_kpa=301)) == (D("0.008"), None, True)
    assert strains(one_curve(natural_pressure_kpa=80, design_pressure_kpa=300)) == (None, D("0.050"), False)


def test_initial_moisture_is_a_headline_of_a_series():
    value = METHOD.run(series()).values["initial_collapse_moisture_pct"]
    assert (value.value, str(value.remark)) == (16, "at 300 kPa")


def test_a_swelling_is_not_called_a_collapse():
    remark = METHOD.run(one_curve(collapse="-0.01")).values["collapse_strain"].remark
    assert str(remark) == "at 300 kPa; swelling, not collapse"


def test_a_short_calibration_does_not_claim_the_cell_of_the_apparatus():
    [found] = METHOD.run(dated("2025-03-01", calibration=calibration("1", LOADS))).findings[-1:]
    assert (found.code, found.field) == ("calibration_expired", "calibration")


def test_the_plugin_contract_and_a_clean_example():
    check_method(METHOD)
    result = METHOD.run(METHOD.example)
    assert result.findings == []
    assert result.unverified == list(METHOD.unverified)


@pytest.mark.parametrize(
    ("strain", "name"),
    [
        ("-0.002", "none"),
        ("0.00949", "none"),
        ("0.0095", "slight"),
        ("0.03049", "slight"),
        ("0.0305", "medium"),
        ("0.07049", "medium"),
        ("0.0705", "strong"),
        ("0.12049", "strong"),
        ("0.1205", "extreme"),
    ],
)
def test_the_class_follows_the_reported_strain(strain, name):
    result = METHOD.run(one_curve(collapse=strain))
    assert result["collapsibility"] == name
    assert str(result.values["collapsibility"].remark) == "at 300 kPa"


# The code of a warning, a journal just inside the limit, and one just outside it.
LIMITS = [
    ("ring_size", ring(70, 20), ring("69.9", 20)),
    ("ring_size", ring(90, 30), ring("90.1", 30)),
    ("ring_size", ring(80, 20), ring(80, "19.9")),
    ("ring_size", ring(90, 30), ring(90, "30.1")),
    ("ring_size", ring(75, 25), ring("74.9", 25)),
    ("calibration_expired", dated("2024-03-01"), dated("2024-02-29")),
    ("calibration_expired", dated("2024-02-29", "2025-02-28"), dated("2025-03-02")),
    ("calibration_expired", dated(None, valid_until="2025-03-01"), dated(None, valid_until="2025-02-28")),
    ("calibration_expired", dated("2025-03-01"), dated("2025-03-01", calibration=calibration("1", range(50, 951, 50)))),
    ("calibration_expired", dated("2025-03-01"), dated("2025-03-01", calibration=calibration("1", [500, 1000]))),
    ("twin_mismatch", two_curves(last={"dry_density_g_cm3": "1.37"}), two_curves(last={"dry_density_g_cm3": "1.36"})),
    ("twin_mismatch", two_curves(last={"water_content_pct": 12}), two_curves(last={"water_content_pct": "12.1"})),
    ("twin_mismatch", *(series(last={"dry_density_g_cm3": density}) for density in ("1.43", "1.44"))),
    ("swelled", one_curve(collapse="-0.002"), one_curve(collapse="-0.0024")),
    ("sample_disturbed", one_curve(sample_kind="undisturbed"), one_curve(sample_kind="disturbed")),
    ("final_pressure", two_curves(design_pressure_kpa=170), one_curve(design_pressure_kpa=170)),
    ("final_pressure", one_curve(natural_pressure_kpa=250), one_curve(natural_pressure_kpa=251)),
    ("final_pressure", one_curve(saturated_overburden_kpa=250), one_curve(saturated_overburden_kpa=251)),
    ("final_pressure", one_curve(design_pressure_kpa=273), one_curve(design_pressure_kpa=272)),
    ("final_pressure", one_curve(design_pressure_kpa=333), one_curve(design_pressure_kpa=334)),
    ("final_pressure", two_curves(range(50, 201, 50)), two_curves(range(25, 151, 25))),
    ("final_pressure", two_curves(range(50, 401, 50)), two_curves(range(50, 451, 50))),
    ("pressure_step", one_curve(range(25, 151, 25)), one_curve(range(50, 151, 50))),
    ("pressure_step", one_curve(range(50, 201, 50)), one_curve(range(25, 176, 25))),
    ("pressure_step", one_curve(), one_curve([100, 150, 200])),
    ("pressure_step", combined(dry=(25, 50, 100)), combined(dry=(24, 50, 100))),
    ("pressure_step", combined(wet=(100, 150)), combined(wet=(100, 151))),
    ("soaking_too_short", two_curves(last={"soaking_h": 6}), two_curves(last={"soaking_h": "5.9"})),
    ("soaking_too_short", two_curves(extra=presoaking(360)), two_curves(extra=presoaking(359))),
    ("soaking_too_short", *(two_curves(extra=presoaking(t), soil_type="sandy_loam") for t in (180, 179))),
    ("soaking_too_short", *(two_curves(extra=presoaking(180), soil_type=soil) for soil in ("sand", None))),
    ("soaking_too_short", combined(first={"soaking_h": 6}), combined(first={"soaking_h": 5})),
    ("water_temperature", one_curve(water_temperature_c=10), one_curve(water_temperature_c="9.9")),
    ("water_temperature", one_curve(water_temperature_c=25), one_curve(water_temperature_c="25.1")),
    ("water_temperature", one_curve(head_gradient=1), one_curve(head_gradient="0.99")),
    ("water_temperature", one_curve(head_gradient="1.1"), one_curve(head_gradient="1.11")),
    ("soil_not_covered", one_curve(soil_type="sand"), one_curve(soil_type="coarse_soil")),
    ("combined_not_applicable", combined(plasticity_index_pct=15), combined(plasticity_index_pct="15.1")),
    ("combined_not_applicable", *(combined(soil_type="sand", sand_kind=kind) for kind in ("fine", "medium"))),
    ("combined_not_applicable", combined(soil_type="sandy_loam"), combined(soil_type="clay")),
    ("combined_not_applicable", *(combined(dry=(25, 50), wet=(50, 100), initial=p) for p in (50, 40))),
    ("combined_not_applicable", *(combined(wet=(100, 150, 200), initial=p) for p in (150, 160))),
    ("combined_not_applicable", combined(), combined(initial=500)),
    ("combined_not_applicable", combined(wet=range(100, 301, 50)), combined(wet=[*range(100, 301, 50), 325])),
    ("combined_not_applicable", combined(), combined(dry=(50, 100, 125), wet=(125, 150))),
    ("moisture_series", series(), series([19])),
    ("moisture_series", series([14, 19, 23]), series([13, 17, 21, 24])),
    ("moisture_series", series(last={"rest_days": 2}), series(last={"rest_days": "1.9"})),
    ("moisture_series", *(series(last={"target_water_content_pct": w}) for w in (22, 10))),
    ("test_unfinished", one_curve(planned_pressure_kpa=300), one_curve(planned_pressure_kpa=350)),
    ("test_unfinished", combined(), combined(wet=[100])),
    ("not_in_scheme", two_curves(), {**two_curves(), "scheme": "one_curve"}),
    ("not_in_scheme", two_curves(), two_curves(extra=steps("2", "unsoaked", [50], lambda p: 0))),
    ("not_in_scheme", one_curve(), one_curve(extra=steps("1", "soaked", [350], lambda p: 3))),
    ("inconsistent_properties", *(one_curve(particle_density_g_cm3=density) for density in ("2.7", "1.4"))),
    ("inconsistent_properties", *(one_curve(liquid_limit_pct=w, plastic_limit_pct=20) for w in (20, 19))),
    ("inconsistent_properties", *(one_curve(first={"ring_mass_g": 100, "ring_with_soil_g": m}) for m in (330, 332))),
]


@pytest.mark.parametrize(("code", "inside", "outside"), LIMITS, ids=[code for code, *_journals in LIMITS])
def test_a_check_on_both_sides_of_its_limit(code, inside, outside):
    passed, failed = METHOD.run(inside), METHOD.run(outside)
    assert not passed.has_errors
    assert code not in passed.codes(Level.WARNING)
    assert code in failed.codes(Level.WARNING)


@pytest.mark.parametrize(
    ("code", "quiet", "noted"),
    [
        ("combined_not_applicable", combined(plasticity_index_pct="11.9"), combined(plasticity_index_pct=12)),
        ("calibration_partial", one_curve(), one_curve(calibration=calibration("1", LOADS))),
        ("calibration_not_checked", dated("2025-01-01"), dated("2020-01-01", started_on=None)),
        ("twins_not_compared", two_curves(), two_curves(last={"dry_density_g_cm3": None})),
        ("swell_not_recorded", two_curves(extra=presoaking(None)), two_curves()),
        ("moisture_spacing", series([13, 22]), series([12, 22])),
    ],
)
def test_a_note(code, quiet, noted):
    assert code not in METHOD.run(quiet).codes()
    assert code in METHOD.run(noted).codes(Level.NOTE)


@pytest.mark.parametrize(
    ("code", "typed"),
    [
        ("missing_input", {**one_curve(), "scheme": None}),
        ("missing_input", one_curve(first={"ring_height_mm": None})),
        ("missing_input", series(saturated=None)),
        ("duplicate_role", two_curves(last={"role": "natural"})),
        ("soaking_order", one_curve(extra=steps("1", "unsoaked", [350], lambda p: 3))),
        ("moisture_order", series([10, 22])),
        ("moisture_order", series([16, 28])),
        ("impossible_mass", one_curve(first={"ring_mass_g": 100, "ring_with_soil_g": 100})),
    ],
)
def test_an_error(code, typed):
    assert METHOD.run(typed).codes(Level.ERROR) == {code}


def test_a_new_journal_carries_no_departure():
    result = METHOD.run(METHOD.starter)
    assert result.codes() == result.codes(Level.NOTE) == {"test_unfinished"}


def test_a_half_finished_test_says_what_pressure_its_value_holds_for():
    typed = two_curves()
    typed["readings"] = [row for row in typed["readings"] if row["pressure_kpa"] <= 100]
    result = METHOD.run(typed)
    assert (result["collapse_strain"], result["initial_collapse_pressure_kpa"]) == (D("0.010"), 100)
    assert str(result.values["collapse_strain"].remark) == "at 100 kPa; the test is not finished"
    assert "test_unfinished" in result.codes(Level.WARNING)
    assert "pressure_step" not in result.codes()


def test_a_lost_last_step_does_not_let_a_lower_pressure_stand_in():
    result = METHOD.run(two_curves(extra=steps("2", "soaked", [300], lambda p: 9)))
    assert (result["collapse_strain"], result["collapsibility"]) == (None, None)
    assert column(result, "collapse", "pressure_kpa")[-1] == 250


@pytest.mark.parametrize(("dial", "swell", "initial"), [("-0.5", "0.020", 100), ("0.1", "0", 100), ("0.25", "0", 0)])
def test_soaking_with_no_load(dial, swell, initial):
    result = METHOD.run(two_curves(extra=presoaking(None, dial)))
    assert (result["free_swell"], result["initial_collapse_pressure_kpa"]) == (D(swell), initial)
    assert result.figures[0].series[1].points[0] == (0, D(dial) / 25)


def test_initial_moisture_by_pressure_and_by_specimen():
    result = METHOD.run(series())
    assert column(result, "initial_moisture", "water_content_pct") == [None, 28, 22, 19, 17.2, 16]
    assert column(result, "moisture_thresholds", "initial_collapse_pressure_kpa") == [300, 150, 100]
    assert [one.key for one in result.figures] == ["strain", "collapse", "initial_moisture", "collapse_by_moisture"]


def test_bench_aids():
    # V = 148.62 cm³ holds 208.06 g of dry soil; at ρs = 2.7 a saturation of 0.9 is w = 30.95 %.
    weighed = {"water_content_pct": None, "ring_mass_g": 100, "moistened_ring_with_soil_g": "353.84"}
    result = METHOD.run(series(last=weighed, first={"lever_ratio": 10}, particle_density_g_cm3="2.7"))
    assert column(result, "moistening", "target_water_content_pct") == [17, 24]
    assert column(result, "moistening", "water_cm3") == [14.6, 29.1]
    assert column(result, "moistening", "water_content_pct") == [None, 22]
    assert column(result, "moisture_thresholds", "water_content_pct") == [16, 22, 28]
    assert column(result, "hanger", "total_kg")[:2] == [3.03, 6.06]
    assert not result.tables["moistening"].in_protocol and not result.tables["hanger"].in_protocol


def test_physical_properties_before_and_after():
    tables = METHOD.run(METHOD.example).summary("en")["tables"]
    # 238.72 g in 149.99 cm³ before; 269.18 g, 23.085 mm high, after.
    assert list(tables["properties_before"][0].values()) == [
        "1",
        11.3,
        18.6,
        28.2,
        9.6,
        -0.76,
        2.7,
        1.59,
        1.43,
        0.89,
        0.34,
    ]
    assert list(tables["properties_after"][0].values()) == [
        "1",
        25.5,
        18.6,
        28.2,
        9.6,
        0.72,
        2.7,
        1.94,
        1.55,
        0.74,
        0.93,
    ]


def test_graphs_keep_the_scale_the_jump_and_the_dashes():
    strain, collapse = METHOD.run(combined()).figures
    for figure in (strain, collapse):
        assert (figure.x.mm_per_unit * 100, figure.y.mm_per_unit / 100, figure.y.reverse) == (20, 10, True)
    assert strain.series[2].points == [(100, D("0.004")), (100, D("0.014"))]
    assert [(one.line, [p for p, _strain in one.points]) for one in strain.series[3:]] == [
        ("dashed", [100, 150]),
        ("dashed", [0, 100]),
    ]
    assert [(mark.x, mark.y) for mark in collapse.marks] == [(None, D("0.01")), (100, D("0.01"))]
