from decimal import Decimal as D
from pathlib import Path

import pytest
from geolims_gost_12248_5 import METHOD

from geolims.sdk import Level
from geolims.sdk.testing import check_case, check_method

CASES = sorted((Path(__file__).parent / "cases").glob("*.json"))
LOADS = (25, 50, 100, 200, 400)


def reading(specimen, state, pressure, dial, time=None):
    return {"specimen": specimen, "state": state, "pressure_kpa": pressure, "dial1_mm": dial, "elapsed_min": time}


def loading(specimen, state, loads, mm_per_kpa):
    return [reading(specimen, state, p, D(p) * D(mm_per_kpa)) for p in loads]


def filtrate(specimen, time, volume=1, residue=10):
    return {"specimen": specimen, "elapsed_min": time, "volume_l": volume, "residue_g_l": residue}


def filtration(specimen, pressure, start, growth):
    end = start + D("0.5")
    return [reading(specimen, "leaching", pressure, dial, t) for t, dial in ((100, end), (200, end + D(growth)))]


def filtrates(specimen, degree):
    """Of 20 g of salt; the second one carries the last 0.1."""
    return [filtrate(specimen, 100, 2 * D(degree) - D("0.2")), filtrate(specimen, 200, "0.2")]


def journal(scheme, roles, readings, taken, last=(), extra=(), more_filtrates=(), **header):
    """Rings of 25 mm, a rigid apparatus and no overburden, so that a strain is a dial reading over 25."""
    ring = {"ring_height_mm": 25, "ring_diameter_mm": 85, "dry_density_g_cm3": "1.41", "dry_mass_g": 200}
    specimens = [{"id": str(number), "role": role, **ring} for number, role in enumerate(roles, start=1)]
    specimens[-1].update(last)
    return {
        "scheme": scheme,
        "soil_type": "loam",
        "natural_pressure_kpa": 0,
        "salinity_pct": 10,
        "specimens": specimens,
        "calibration": [{"specimen": one["id"], "pressure_kpa": 1000, "deformation_mm": 0} for one in specimens],
        "readings": [*readings, *extra],
        "filtrates": [*taken, *more_filtrates],
        **header,
    }


def one(loads=LOADS, collapse="0.25", degree="0.8", growth=0, **more):
    p = loads[-1]
    soaked = D(p) / 1000 + D(collapse)
    readings = [*loading("1", "unsoaked", loads, "0.001"), reading("1", "soaked", p, soaked)]
    return journal(
        "one_curve", ["natural"], readings + filtration("1", p, soaked, growth), filtrates("1", degree), **more
    )


def three(leached="0.0045", degree="0.8", **more):
    readings = loading("1", "unsoaked", LOADS, "0.001") + loading("2", "soaked", LOADS, "0.002")
    readings += filtration("2", 400, D("0.8"), 0) + loading("3", "leached", LOADS, leached)
    taken = filtrates("2", "0.8") + filtrates("3", degree)
    return journal("three_curves", ["natural", "soaked", "leached"], readings, taken, **more)


def sand(loads, solid="2.65"):
    return one(loads, soil_type="sand", particle_density_g_cm3=solid)


def ring(diameter, height):
    return one(last={"ring_diameter_mm": diameter, "ring_height_mm": height, "dry_density_g_cm3": None})


def twin(density):
    return three(last={"dry_density_g_cm3": density, "dry_mass_g": None})


def timed(state, dial, creep, minutes, **more):
    typed = without(one(**more), state=state, pressure_kpa=400)
    typed["readings"] += [
        reading("1", state, 400, D(dial) - D(creep), 10),
        reading("1", state, 400, dial, 10 + minutes),
    ]
    return typed


def without(typed, **cells):
    return {**typed, "readings": [row for row in typed["readings"] if not cells.items() <= row.items()]}


def after(mass, salinity=2):
    return {"final_dry_mass_g": mass, "final_salinity_pct": salinity}


def weighed(gross):
    return {"ring_mass_g": 100, "final_ring_with_soil_g": gross, "final_water_content_pct": 20}


def barely_leached(final_mass):
    return one(filtrates=[filtrate("1", 200, "0.1")], last=after(final_mass, 9))


def column(result, table, key):
    return [row[key] for row in result.tables[table].rows]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_case(case):
    check_case(METHOD, case)


def test_the_contract():
    check_method(METHOD)
    assert not METHOD.run(METHOD.example).findings
    assert METHOD.run(METHOD.starter).codes() == METHOD.run(METHOD.starter).codes(Level.NOTE) == {"test_unfinished"}


REMOULDED, READILY_SOLUBLE = {"preparation": "remoulded"}, {"salt_kind": "readily_soluble"}
LEACHED_AT_100 = {"specimen": "3", "pressure_kpa": 100}
LIMITS = [
    ("soil_not_covered", one(soil_type="sandy_loam"), one(soil_type="clay")),
    ("soil_not_covered", one(soil_type="sand", sand_kind="coarse"), one(soil_type="sand", sand_kind="gravelly")),
    ("ring_size", ring(70, 22), ring("69.9", 22)),
    ("ring_size", ring(84, 30), ring("83.9", 30)),
    ("ring_size", ring("87.5", 25), ring("87.6", 25)),
    ("ring_size", one(largest_particle_mm=5), one(largest_particle_mm="5.1")),
    ("final_pressure", one(natural_pressure_kpa=399), one(natural_pressure_kpa=400)),
    ("final_pressure", sand([D("12.5"), *LOADS[:4]]), sand([D("12.5"), *LOADS[:3]])),
    ("final_pressure", sand(LOADS, "2.45"), sand(LOADS, "2.47")),
    ("final_pressure", sand([*LOADS[1:], 800], "2.26"), sand([*LOADS[1:], 800], "2.27")),
    ("final_pressure", sand(LOADS, "2.4"), sand([*LOADS[:4], 300], "2.4")),
    ("twin_mismatch", twin("1.46"), twin("1.47")),
    ("not_stabilised", timed("unsoaked", "0.4", "0.0125", 720), timed("unsoaked", "0.4", "0.013", 720)),
    ("not_stabilised", timed("unsoaked", "0.4", 0, 360, plasticity_index_pct=11), timed("unsoaked", "0.4", 0, 719)),
    ("not_stabilised", timed("soaked", "0.65", "0.01", 180), timed("soaked", "0.65", "0.011", 180)),
    ("leaching_incomplete", one(degree="0.595"), one(degree="0.594")),
    ("leaching_incomplete", one(degree="0.5", last=after(190, 1)), one(degree="0.7", last=after(186, 8))),
    ("leaching_incomplete", three(degree="0.65"), three(degree="0.64")),
    ("suffusion_not_stabilised", one(growth="0.025"), one(growth="0.028")),
    ("suffusion_not_stabilised", one(growth="0.05", suffusion_growth_limit="0.002"), one(growth="0.05")),
    ("suffusion_not_stabilised", one(), one(extra=[reading("1", "leaching", 400, 2, 900)])),
    ("suffusion_not_stabilised", one(), one(filtrates=[filtrate("1", 200, "0.1")])),
    ("salt_balance", one(degree="1.004"), one(degree="1.005")),
    ("salt_balance", one(feed_residue_g_l=10), one(feed_residue_g_l="10.1")),
    ("salt_balance", one(degree="1.1", last=after(178)), one(last=after("200.1"))),
    ("salt_balance", barely_leached(200), barely_leached("200.1")),
    ("salt_balance", one(last=after(180)), one(degree=800, last=after(180))),
    ("salt_balance", one(last=after(176)), one(last=after("175.9"))),
    ("salt_balance", one(last=after("189.3")), one(last=after("189.4"))),
    ("salt_balance", one(last=after(184, "7.6")), one(last=after(184, "7.7"))),
    ("mass_balance", one(last=after(178)), one(last=after("177.9"))),
    ("mass_balance", one(last={"dry_mass_g": 206}), one(last={"dry_mass_g": 207})),
    ("mass_balance", one(last=weighed("320.8")), one(last=weighed(340))),
    ("twin_mismatch", twin("1.43") | REMOULDED, twin("1.44") | REMOULDED),
    ("pressure_step", three(extra=[reading("3", "leached", 300, "1.35")]), without(three(), **LEACHED_AT_100)),
    ("direct_disagrees", three("0.003875"), three("0.00394")),
    ("implausible", one(salinity_pct=80), one(salinity_pct=81)),
    ("implausible", one(salinity_pct=40, **READILY_SOLUBLE), one(salinity_pct=41, **READILY_SOLUBLE)),
    ("implausible", one(filtrates=[filtrate("1", 9, 1, 400)]), one(filtrates=[filtrate("1", 9, 1, 401)])),
    ("soaking_not_recorded", one(), without(one(), state="soaked")),
    ("leaching_not_shown", one(), one(filtrates=[])),
    ("leaching_not_shown", one(salinity_pct=None, last=after(184)), one(salinity_pct=None)),
    ("leaching_not_shown", one(), one(salinity_pct=0)),
    ("leaching_not_shown", one(last={"dry_mass_g": None}), one(last={"dry_mass_g": None, "dry_density_g_cm3": None})),
    ("leaching_not_shown", three(), three(soil_type=None)),
    ("inconsistent_properties", one(last={"dry_mass_g": 201}), one(last={"dry_mass_g": 203})),
    ("test_unfinished", one(planned_pressure_kpa=400), one(planned_pressure_kpa=800)),
    ("test_unfinished", three(), without(three(), state="leaching")),
    ("not_in_scheme", three(), three(extra=[reading("1", "soaked", 400, 1)])),
    ("not_in_scheme", three(), three(more_filtrates=[filtrate("1", 50)])),
    ("not_in_scheme", three(extra=[reading("3", "leaching", 0, 0)]), three(extra=[reading("3", "leaching", 25, 0)])),
]


@pytest.mark.parametrize(("code", "within", "beyond"), LIMITS)
def test_a_limit(code, within, beyond):
    assert not METHOD.run(within).has_errors
    assert code not in METHOD.run(within).codes()
    assert code in METHOD.run(beyond).codes(Level.WARNING)


@pytest.mark.parametrize(
    ("code", "typed"),
    [
        ("step_order", without(one(), state="unsoaked", pressure_kpa=400)),
        ("conflicting_filtrates", one(more_filtrates=[filtrate("1", 100)])),
        ("unknown_specimen", without(three(last={"role": None}), specimen="3")),
        ("missing_input", one() | {"scheme": None}),
    ],
)
def test_an_error(code, typed):
    assert METHOD.run(typed).codes(Level.ERROR) - {"incomplete_row"} == {code}


@pytest.mark.parametrize(
    ("salinities", "least"),
    [
        (("0.1", "4.99"), "0.80 0.65 0.60"),
        ((5, 10), "0.85 0.70 0.65"),
        (("10.01", 20), "0.90 0.80 0.75"),
        (("20.01", 30), "0.95 0.90 0.85"),
        (("30.01", 100), "1.00 0.95 0.90"),
    ],
)
def test_table_8_1_is_entered_with_the_monoliths_salinity(salinities, least):
    for salinity in salinities:
        for soil, wanted in zip(("sand", "sandy_loam", "loam"), least.split(), strict=True):
            result = METHOD.run(three(salinity_pct=salinity, soil_type=soil, last=after(184)))
            assert column(result, "salt_balance", "least_leaching_degree") == [D("0.6"), D(wanted)]


def test_leaching_that_is_still_going_on_with_no_load_is_no_departure():
    assert "leaching_incomplete" in METHOD.run(without(three(degree="0.3"), specimen="3")).codes(Level.NOTE)


def test_swell_on_soaking_is_not_counted_as_suffusion():
    assert METHOD.run(one())["suffusion_strain"] == D("0.020")
    swollen = METHOD.run(one(collapse="-0.1"))
    assert (swollen["collapse_strain"], swollen["suffusion_strain"]) == (D("-0.004"), D("0.016"))


def test_the_twins_swell_alone_does_not_make_the_initial_pressure_zero():
    swell = [reading("2", "soaked", 0, "-0.3")]
    result = METHOD.run(three(extra=swell))
    assert (result["free_swell"], result["initial_suffusion_pressure_kpa"]) == (D("0.012"), 100)
    assert result.figures[0].series[1].points[0] == (0, D("-0.012"))
    assert METHOD.run(three(extra=[*swell, reading("3", "leaching", 0, 0)]))["initial_suffusion_pressure_kpa"] == 0


@pytest.mark.parametrize(("leached", "kpa"), [("0.0043", 100), ("0.00427", 120), ("0.002625", 400), ("0.00259", None)])
def test_the_initial_pressure_is_to_20_kpa_in_both_units(leached, kpa):
    result = METHOD.run(three(leached))
    assert result["initial_suffusion_pressure_kpa"] == kpa
    assert result["initial_suffusion_pressure_mpa"] == (kpa and D(kpa) / 1000)
    assert ("threshold_not_reached" in result.codes()) == (kpa is None)


def test_the_salt_balance_and_both_curves():
    taken = [filtrate("1", 50, 1, 9), filtrate("1", 200, 1, 5), filtrate("1", 300, 1, 1)]
    result = METHOD.run(one(filtrates=taken, feed_residue_g_l=1, last=after(180, 5)))
    assert column(result, "leaching", "salt_removed_g") == [8, 14, 16]
    assert column(result, "leaching", "suffusion_strain") == [D("0.01"), D("0.02"), None]
    assert (result["initial_salinity_pct"], result["leaching_degree"]) == (D("12.5"), D("0.64"))
    assert [series.points[-1][0] for series in result.figures[-1].series] == [D("0.7"), D("0.56")]
    assert "filtrate_after_readings" in result.codes(Level.NOTE)


def test_compressibility_is_over_the_ring_height():
    result = METHOD.run(one(natural_pressure_kpa=300, particle_density_g_cm3="2.82"))
    assert (result["oedometer_modulus_mpa"], result["compressibility_per_mpa"]) == (25, D("0.08"))
    assert column(result, "compressibility", "void_ratio")[-1] == D("0.968")


def test_a_lost_last_step_does_not_let_a_lower_pressure_stand_in():
    assert METHOD.run(three(extra=[reading("3", "leached", 400, 9)]))["suffusion_strain"] is None


def test_the_hanger_is_planned_before_any_reading():
    result = METHOD.run(one(last={"lever_ratio": 10}, planned_pressure_kpa=300) | {"readings": []})
    assert column(result, "hanger", "pressure_kpa") == [25, 50, 100, 200, 300]


def test_a_filtration_reading_on_one_of_two_dials_is_flagged():
    typed = one()
    for row in typed["readings"]:
        row["dial2_mm"] = row["dial1_mm"]
    assert "dial_missing" not in METHOD.run(typed).codes() | METHOD.run(one()).codes()
    del typed["readings"][6]["dial2_mm"]
    found = [(each.level, each.field) for each in METHOD.run(typed).findings if each.code == "dial_missing"]
    assert found == [(Level.WARNING, "readings.6.dial2_mm")]
