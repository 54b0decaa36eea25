from decimal import Decimal
from itertools import pairwise

import pytest
from geolims_stb_943 import METHOD

from geolims.sdk import Basis, Level

PARTICLE_DENSITY = Decimal("2.7")
PLASTICITY = {"sandy_loam": 5, "loam": 12, "clay": 22}
STRENGTH_KEYS = ("cohesion_kpa", "friction_angle_deg", "modulus_mpa")
TABULATED_KEYS = ("r0_kpa", *STRENGTH_KEYS)


def state(void_ratio, saturation):
    water = Decimal(saturation) * Decimal(void_ratio) / PARTICLE_DENSITY * 100
    density = PARTICLE_DENSITY * (1 + water / 100) / (1 + Decimal(void_ratio))
    return {"water_content_pct": water, "density_g_cm3": density, "particle_density_g_cm3": PARTICLE_DENSITY}


def sand(kind, void_ratio, saturation="0.3"):
    return METHOD.run(state(void_ratio, saturation) | {"sand_kind": kind})


def clayey(soil, void_ratio, liquidity, saturation="1", **fields):
    journal = state(void_ratio, saturation)
    plastic = journal["water_content_pct"] - Decimal(liquidity) * PLASTICITY[soil]
    return METHOD.run(journal | {"plastic_limit_pct": plastic, "liquid_limit_pct": plastic + PLASTICITY[soil]} | fields)


def strength(result):
    return None if result["cohesion_kpa"] is None else "/".join(f"{result[key].normalize():f}" for key in STRENGTH_KEYS)


@pytest.mark.parametrize(
    ("kind", "saturation", "dense", "medium"),
    [
        ("coarse", "0.9", 600, 500),
        ("medium", "0.3", 500, 400),
        ("fine", "0.5", 400, 300),
        ("fine", "0.8", 400, 300),
        ("fine", "0.81", 300, 250),
        ("silty", "0.5", 300, 250),
        ("silty", "0.51", 250, 150),
        ("silty", "0.81", 200, 100),
    ],
)
def test_resistance_of_sands(kind, saturation, dense, medium):
    found = [sand(kind, ratio, saturation)["r0_kpa"] for ratio in ("0.44", "0.45", "0.54", "0.55", "0.70")]
    assert found == [dense, dense, dense, medium, medium]


@pytest.mark.parametrize(
    ("kind", "void_ratio", "resistance"),
    [("gravelly", "0.5", None), ("coarse", "0.71", None), ("fine", "0.75", 300), ("silty", "0.76", None)],
)
def test_sands_at_the_weak_end(kind, void_ratio, resistance):
    result = sand(kind, void_ratio)
    assert (result["r0_kpa"], "outside_table" in result.codes(Level.NOTE)) == (resistance, resistance is None)


@pytest.mark.parametrize(
    ("soil", "void_ratio", "liquidity", "resistance"),
    [
        ("sandy_loam", "0.5", "1", 300),
        ("sandy_loam", "0.7", "0", 250),
        ("sandy_loam", "0.7", "1", 200),
        ("sandy_loam", "0.71", "0", None),
        ("loam", "0.5", "0.5", 275),
        ("loam", "0.7", "0.5", 215),
        ("loam", "1.0", "1", 100),
        ("loam", "1.0", "1.01", None),
        ("loam", "1.01", "0", None),
        ("clay", "0.49", "-0.01", 600),
        ("clay", "0.5", "0.5", 500),
        ("clay", "0.7", "0.5", 325),
        ("clay", "1.1", "0.25", 213),
        ("clay", "1.11", "0", None),
    ],
)
def test_resistance_of_clayey_soils(soil, void_ratio, liquidity, resistance):
    assert clayey(soil, void_ratio, liquidity)["r0_kpa"] == resistance


@pytest.mark.parametrize(
    ("soil", "void_ratio", "liquidity", "expected"),
    [
        ("sandy_loam", "0.65", "0.25", "15/27/16"),
        ("sandy_loam", "0.65", "0.26", "13/24/16"),
        ("sandy_loam", "0.85", "0.75", "9/18/7"),
        ("sandy_loam", "0.85", "0.76", None),
        ("sandy_loam", "0.76", "0.25", None),
        ("loam", "0.75", "0.25", "25/23/17"),
        ("loam", "0.75", "0.26", "23/21/14"),
        ("loam", "0.75", "0.5", "23/21/14"),
        ("loam", "0.75", "0.51", "20/18/12"),
        ("loam", "0.55", "0.6", "25/19/17"),
        ("loam", "0.96", "0.5", None),
        ("clay", "0.85", "0.25", "47/18/18"),
        ("clay", "0.85", "0.26", "43/16/15"),
        ("clay", "1.05", "0.75", "29/7/7"),
        ("clay", "1.06", "0.75", None),
    ],
)
def test_strength_of_clayey_soils(soil, void_ratio, liquidity, expected):
    assert strength(clayey(soil, void_ratio, liquidity)) == expected


def test_strength_of_sands():
    found = [strength(sand("coarse", ratio)) for ratio in ("0.40", "0.50", "0.65", "0.66")]
    assert found == ["2/43/50", "1.5/41.5/45", "0/38/30", None]


def test_next_column():
    found = [strength(clayey("loam", ratio, "0.3", table_lookup="next_column")) for ratio in ("0.65", "0.66", "0.96")]
    assert found == ["28/22/19", "23/21/14", None]


@pytest.mark.parametrize("soil", PLASTICITY)
def test_a_looser_soil_is_never_better(soil):
    for liquidity in ("0.2", "0.4", "0.6"):
        results = [clayey(soil, Decimal(ratio) / 100, liquidity) for ratio in range(45, 115, 5)]
        for key in TABULATED_KEYS:
            values = [-1 if result[key] is None else result[key] for result in results]
            assert all(denser >= looser for denser, looser in pairwise(values)), (liquidity, key)


def test_an_edge_is_noted_only_when_it_gave_a_value():
    assert sand("fine", "0.45").findings == []
    assert sand("fine", "0.44").codes() == {"table_edge_used"}
    assert clayey("loam", "0.7", "0").findings == []
    assert clayey("loam", "0.7", "-0.01").codes() == {"table_edge_used"}
    assert clayey("loam", "1.2", "-0.01").codes() == {"outside_table"}


@pytest.mark.parametrize(
    ("fields", "noted_at"),
    [
        ({"saturation": "0.8", "organic_content_pct": 5, "deposits": "deluvial"}, []),
        ({"collapsibility": "none", "collapse_strain": "0.009"}, []),
        ({"collapsibility": "slight", "collapse_strain": "0.02"}, ["collapsibility"]),
        ({"collapse_strain": "0.01"}, ["collapse_strain"]),
        ({"collapsibility": "none", "collapse_strain": "0.04"}, ["collapse_strain"]),
        ({"collapse_strain": "0.005", "collapse_strain_max": "0.012"}, ["collapse_strain_max"]),
        ({"initial_collapse_pressure_kpa": 120}, ["initial_collapse_pressure_kpa"]),
        ({"saturation": "0.79"}, ["water_content_pct"]),
        ({"organic_content_pct": "5.1"}, ["organic_content_pct"]),
        ({"deposits": "pre_quaternary"}, ["deposits"]),
        ({"deposits": "other_quaternary"}, ["deposits"]),
    ],
)
def test_table_conditions(fields, noted_at):
    result = clayey("loam", "0.7", "0.3", **fields)
    found = [(finding.level, finding.code, finding.field) for finding in result.findings]
    assert found == [(Level.NOTE, "table_conditions", field) for field in noted_at]
    assert (strength(result) is None) == bool(noted_at)
    assert (result["r0_kpa"] is not None) == (set(noted_at) <= {"water_content_pct", "deposits"})


@pytest.mark.parametrize(("organic", "covered"), [("3", True), ("3.1", False)])
def test_organic_sand(organic, covered):
    result = METHOD.run(state("0.6", "0.3") | {"sand_kind": "fine", "organic_content_pct": organic})
    assert {result[key] is not None for key in TABULATED_KEYS} == {covered}


def test_no_table_covers_a_mostly_coarse_soil():
    result = clayey("loam", "0.7", "0.3", grading=[{"size_mm": 2, "passing_pct": 40}])
    assert (result["r0_kpa"], strength(result), result.codes()) == (None, None, {"mostly_coarse", "table_conditions"})


def test_conditions_do_not_concern_a_table_that_gave_nothing():
    assert clayey("loam", "1.2", "0.3", saturation="0.5").codes() == {"outside_table"}


def test_only_the_unverified_tables_that_were_used_are_relied_on():
    def relied_on(result):
        return [each.key.removeprefix("stb_943_") for each in result.unverified]

    assert relied_on(clayey("loam", "0.7", "0.3")) == []
    assert relied_on(clayey("loam", "0.7", "0.2")) == ["strength"]
    assert relied_on(clayey("clay", "0.7", "0.9")) == ["resistance"]
    assert relied_on(clayey("clay", "1.5", "0.2")) == []


def test_values_say_that_they_are_tabulated_and_from_where():
    values = clayey("clay", "0.7", "0.2").values
    assert {key for key, value in values.items() if value.basis is Basis.TABULATED} == set(TABULATED_KEYS)
    assert values["r0_kpa"].remark.render("ru") == "СНиП 2.02.01-83"
    assert values["modulus_mpa"].remark.render("ru") == "СП 22.13330, приложение А"


@pytest.mark.parametrize(
    ("result", "code", "field"),
    [
        (sand("gravelly", "0.5"), "outside_table", "sand_kind"),
        (sand("fine", "0.76"), "outside_table", "density_g_cm3"),
        (sand("fine", "0.44"), "table_edge_used", "density_g_cm3"),
        (clayey("loam", "0.7", "1.01"), "outside_table", "water_content_pct"),
        (clayey("loam", "0.7", "-0.01"), "table_edge_used", "water_content_pct"),
    ],
)
def test_a_note_on_a_table_points_to_a_field(result, code, field):
    assert {(finding.code, finding.field) for finding in result.findings} == {(code, field)}
