from decimal import Decimal as D

import pytest
from geolims_gost_12248_4 import METHOD
from hypothesis import given, settings
from hypothesis import strategies as st

from geolims.sdk.testing import check_method

LOADING = [(50, "0.2"), (100, "0.4"), (200, "0.65"), (400, "1")]
SPECIMEN = {"id": "1", "ring_height_mm": 20, "dry_density_g_cm3": "1.5"}  # e0 = 2.7 / 1.5 − 1 = 0.8


def rows(steps, **columns):
    return [{"specimen": "1", "pressure_kpa": p, "dial1_mm": mm, **columns} for p, mm in steps]


def run(loading=LOADING, unloading=(), reloading=(), **fields):
    journal = {
        "soil_type": "loam",
        "particle_density_g_cm3": "2.7",
        "specimens": [SPECIMEN],
        "calibration": [{"specimen": "1", "pressure_kpa": 1000, "deformation_mm": 0}],
        "readings": rows(loading) + rows(unloading, stage="unloading") + rows(reloading, stage="reloading"),
    }
    return METHOD.run(journal | fields)


def faults(result):
    return result.codes() - {"stabilisation_not_shown"}


def test_contract():
    check_method(METHOD)
    result = METHOD.run(METHOD.example)
    assert (result.findings, result.unverified) == ([], list(METHOD.unverified))
    assert result["oedometer_modulus_mpa"] == D("7.6")  # 0.1 · 25 / (0.80 − 0.47)
    assert "modulus_mpa" not in METHOD.provides


def test_all_three_branches():
    result = run(LOADING, [(200, "0.95"), (100, "0.9")], [(200, "0.98")])
    columns = ("pressure_kpa", "strain", "void_ratio", "compressibility_per_mpa", "oedometer_modulus_mpa")
    assert [tuple(row[key] for key in columns) for row in result.summary("en")["tables"]["compressibility"]] == [
        (0, 0, 0.8, None, None),
        (50, 0.01, 0.782, 0.36, 5),
        (100, 0.02, 0.764, 0.36, 5),
        (200, 0.033, 0.742, 0.225, 8),
        (400, 0.05, 0.71, 0.158, 11.4),
        (200, 0.048, 0.715, 0.023, 80),
        (100, 0.045, 0.719, 0.045, 40),
        (200, 0.049, 0.712, 0.072, 25),
    ]
    keys = ("oedometer_modulus_mpa", "compressibility_per_mpa", "unloading_modulus_mpa", "reloading_modulus_mpa")
    assert ([result[key] for key in keys], faults(result)) == ([8, D("0.225"), 40, 25], set())
    assert [figure.series[1].points[0] for figure in result.figures] == [(400, D("0.05")), (400, D("0.71"))]


def test_an_interval_between_steps():
    result = run(interval_from_kpa=75, interval_to_kpa=300)  # 0.225 · 20 / (0.825 − 0.3)
    assert (result["oedometer_modulus_mpa"], faults(result)) == (D("8.6"), {"interval_interpolated"})


def test_a_saturated_specimen_has_its_own_keys():
    result = run(specimens=[SPECIMEN | {"role": "soaked"}], readings=rows([(0, "-0.1"), *LOADING], state="soaked"))
    assert (result["oedometer_modulus_mpa"], result["soaked_oedometer_modulus_mpa"], faults(result)) == (None, 8, set())


def test_the_density_of_the_sample_stands_in():
    result = run(specimens=[{"id": "1", "ring_height_mm": 20}], density_g_cm3="1.92", water_content_pct=20)
    assert (result["initial_void_ratio"], faults(result)) == (D("0.688"), {"sample_density_used"})


@pytest.mark.parametrize(
    ("journal", "codes", "modulus"),
    [
        ({"planned_pressure_kpa": 400}, set(), 8),
        ({"planned_pressure_kpa": 401}, {"test_unfinished"}, 8),
        ({"interval_to_kpa": 401}, {"test_unfinished"}, None),
        ({"interval_to_kpa": 100}, {"interval_reversed"}, None),
        ({"loading": [(100, "0.4"), (200, "0.4")]}, {"no_compression"}, None),
        ({"loading": [*LOADING, (100, "0.5")]}, {"conflicting_readings"}, None),
        ({"loading": [*LOADING, (800, "8.88")]}, {"dial_jump"}, 8),  # the pores are 20 · 0.8 / 1.8 = 8.889 mm
        ({"loading": [*LOADING, (800, "8.89")]}, {"dial_jump", "beyond_pores", "impossible_compression"}, None),
        ({"unloading": [(400, "1")]}, {"stage_order"}, 8),
        ({"reloading": [(100, "1")]}, {"stage_order"}, 8),
        ({"unloading": [(200, "0.9")], "reloading": [(200, "1")]}, {"stage_order", "interval_not_covered"}, 8),
        ({"unloading": [(200, "1.01")]}, {"interval_not_covered"}, 8),
        ({"unloading": [(200, "1.02")]}, {"interval_not_covered", "moves_against_load"}, 8),
        ({"readings": rows(LOADING, state="soaked")}, {"state_mismatch"}, None),
        ({"specimens": [SPECIMEN | {"ring_height_mm": ""}]}, {"missing_input"}, None),
        ({"particle_density_g_cm3": ""}, {"void_ratio_unknown"}, 8),
        ({"soil_type": ""}, {"soil_type_unknown"}, 8),
        ({"soil_type": "coarse_soil"}, {"soil_not_covered"}, 8),
    ],
)
def test_checks(journal, codes, modulus):
    result = run(**journal)
    assert (faults(result), result["oedometer_modulus_mpa"]) == (codes, modulus)


@pytest.mark.parametrize(
    ("soil", "index", "organic", "minutes"),
    [
        ("sand", "", "3", 30),
        ("sand", "", "3.1", 1440),
        ("sandy_loam", "5", "5", 180),
        ("sandy_loam", "5", "5.1", 1440),
        ("loam", "11.9", "", 360),
        ("loam", "12", "", 720),
        ("loam", "", "", 720),
        ("clay", "21.9", "", 720),
        ("clay", "22", "", 1080),
        ("clay", "", "", 1080),
    ],
)
def test_stabilisation(soil, index, organic, minutes):
    def stable(wait, dial):
        readings = rows([(50, "0.2")], elapsed_min=10) + rows([(50, dial)], elapsed_min=10 + wait)
        result = run(readings=readings, soil_type=soil, plasticity_index_pct=index, organic_content_pct=organic)
        return "not_stabilised" not in result.codes()

    assert [stable(minutes, "0.21"), stable(minutes, "0.211"), stable(minutes - 1, "0.2")] == [True, False, False]


@pytest.mark.parametrize(
    ("solid", "pressures", "right"),  # e = ρs / 1.5 − 1
    [
        ("2.4", [50, 100, 200], True),
        ("2.415", [50, 100, 200], False),
        ("2.415", [25, 50, 100, 200], True),
        ("2.61", [25, 50, 100, 200], True),
        ("2.625", [25, 50, 100, 200], False),
        ("2.625", [12.5, 25, 50, 100, 200], True),
        ("2.4", [50, 100, 150, 200], False),
        ("2.4", [50, 100, 200, 300], True),
        ("2.4", [50, 100, 300], False),
    ],
)
def test_steps_of_a_sand(solid, pressures, right):
    steps = [(p, p / 1000) for p in pressures]
    result = run(steps, soil_type="sand", particle_density_g_cm3=solid, planned_pressure_kpa=pressures[-1])
    assert ("pressure_step" not in result.codes()) == right


def test_the_hanger_table_plans_the_steps_of_a_sand():
    specimen = SPECIMEN | {"ring_diameter_mm": 80, "lever_ratio": 10}
    result = run([], soil_type="sand", specimens=[specimen], planned_pressure_kpa=300)
    assert [row["pressure_kpa"] for row in result.tables["hanger"].rows] == [D("12.5"), 25, 50, 100, 200, 300]


def any_of(*values):
    return st.sampled_from(values)


PRESSURES = any_of(0, "1e-30", 50, 100, 200, 400, 100000)
READINGS = st.fixed_dictionaries(
    {
        "specimen": any_of("1", "1", "1", "2"),
        "pressure_kpa": PRESSURES,
        "dial1_mm": any_of(-1, 0, "1e-30", "0.3", "0.7", 19, 1000),
        "stage": any_of("loading", "unloading", "reloading"),
    },
    optional={"elapsed_min": any_of(0, 720), "state": any_of("unsoaked", "unsoaked", "soaked")},
)
HEADER = {
    "interval_from_kpa": PRESSURES,
    "interval_to_kpa": PRESSURES,
    "planned_pressure_kpa": PRESSURES,
    "soil_type": any_of("sand", "clay", ""),
    "particle_density_g_cm3": any_of("", "1.1", 6),
    "specimens": any_of([], [SPECIMEN, SPECIMEN | {"id": "2"}], [SPECIMEN, {"id": "2", "role": "soaked"}]),
}


@settings(max_examples=200)
@given(st.lists(READINGS, max_size=5), any_of([], LOADING), st.fixed_dictionaries({}, optional=HEADER))
def test_any_journal_gives_a_modulus_or_says_why_not_in_any_row_order(extra, loading, header):
    known = {specimen["id"] for specimen in header.get("specimens", [SPECIMEN])}
    readings = [row for row in rows(loading) + extra if row["specimen"] in known]
    header = header | {"calibration": []}
    result = run(readings=readings, **header)
    assert not result.codes() & {"plugin_failed", "invalid_input"}
    explained = result.has_errors or result.codes() & {"test_unfinished", "no_compression"}
    assert result["oedometer_modulus_mpa"] is not None or explained
    assert run(readings=readings[::-1], **header).values == result.values
