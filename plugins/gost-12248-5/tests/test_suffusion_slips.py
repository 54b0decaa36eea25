import json
from copy import deepcopy
from decimal import Decimal as D
from math import exp, pi
from pathlib import Path
from random import Random

import pytest
from geolims_gost_12248_5 import METHOD

from geolims.sdk import Level
from geolims.sdk.testing import check_case, check_slips

HERE = Path(__file__).parent
FLOORS = {
    "suffusion_strain": "0.005",
    "collapse_strain": "0.005",
    "initial_suffusion_pressure_kpa": 40,
    "leaching_degree": "0.1",
}
LOADS = ((25, 50, 100, 200, 400), (50, 100, 200, 300), (50, 100, 150, 200, 250, 300), (25, 50, 100, 200))
DAY = 1440


def sound_journal(seed):
    """Invent a physically sound test, as untidy as a real one."""
    chance = Random(seed)
    between = chance.uniform
    gypsum, three = chance.random() < 0.3, chance.random() < 0.5
    loads = chance.choice(LOADS)
    height, diameter = chance.choice(((25, 87.4), (25, 71.4), (22, 70)))
    density, salinity = between(1.3, 1.65), between(10, 30) if gypsum else between(2, 14)
    feed, water = chance.choice((0, 0.1, 0.3)), between(6, 15)
    gap = 14 * DAY if gypsum else 7 * DAY
    times = [chance.choice((60, 180, 360)), chance.choice((2, 3)) * DAY]
    times += [times[1] + gap * week + chance.choice((-DAY, 0, 0, 2 * DAY)) for week in range(1, chance.randint(4, 9))]
    natural, collapse, suffusion = between(0.015, 0.05), between(0, 0.05), between(0.012, 0.06)
    bends = between(0.6, 0.9), between(0.9, 1.5), between(0.7, 1.1)
    is_dismantled = chance.random() < 0.7
    journal = {
        "scheme": "three_curves" if three else "one_curve",
        "soil_type": chance.choice(("loam", "sandy_loam")),
        "natural_pressure_kpa": chance.randrange(30, 150, 5),
        "salinity_pct": round(salinity, 1),
        "salt_kind": "moderately_soluble" if gypsum else "readily_soluble",
        "feed_residue_g_l": feed,
        "specimens": [],
        "calibration": [],
        "readings": [],
        "filtrates": [],
    }

    def strain(state, pressure):
        parts = (natural, collapse, suffusion)[: {"unsoaked": 1, "soaked": 2}.get(state, 3)]
        return sum(part * (pressure / loads[-1]) ** bend for part, bend in zip(parts, bends, strict=False))

    def add_specimen(number, role):
        own_density = round(density + between(-0.02, 0.02), 2)
        mass = own_density * pi * diameter**2 * height / 4000 * between(0.998, 1.002)
        zeros, tilt = (round(between(0.5, 3), 2), round(between(0.5, 3), 2)), between(-0.12, 0.12)
        softness, give = between(0.97, 1.03), between(0.001, 0.002)
        specimen = {
            "id": number,
            "role": role,
            "ring_height_mm": height,
            "ring_diameter_mm": diameter,
            "water_content_pct": round(water + between(-0.4, 0.4), 1),
            "dry_density_g_cm3": own_density,
            "dry_mass_g": round(mass, 1),
            "dial1_zero_mm": zeros[0],
            "dial2_zero_mm": zeros[1],
        }
        journal["specimens"].append(specimen)
        for pressure in (50, 100, 200, 300, 400):
            point = {"pressure_kpa": pressure, "deformation_mm": round(give * pressure**0.75, 2)}
            journal["calibration"].append({"specimen": number, **point})

        def read(state, pressure, share, time=None):
            travel = share * softness * height + give * pressure**0.75 + between(-0.004, 0.004)
            dials = round(zeros[0] + travel * (1 + tilt), 2), round(zeros[1] + travel * (1 - tilt), 2)
            row = {"state": state, "pressure_kpa": pressure, "elapsed_min": time}
            journal["readings"].append({"specimen": number, **row, "dial1_mm": dials[0], "dial2_mm": dials[1]})

        state = "unsoaked" if role == "natural" else role
        for pressure in loads:
            read(state, pressure, strain(state, pressure))
        if not three:
            read("soaked", loads[-1], strain("soaked", loads[-1]))
        if role == "soaked" or not three:
            pace = times[-1] / between(7, 10)
            for time in sorted({15, 60, 300, DAY, *times, times[-1] + DAY}):
                read("leaching", loads[-1], strain("soaked", loads[-1]) + suffusion * (1 - exp(-time / pace)), time)
        if role != "natural" or not three:
            leach(specimen, mass)

    def leach(specimen, mass):
        """The flow drifts and wavers; the residue falls, after a plateau for gypsum; some fines are washed out."""
        own_salt = salinity / 100 * mass * between(0.85, 1.15)
        salt = own_salt * between(0.66, 0.97 if is_dismantled else 0.85)
        drift, fall, bend = between(-1, 0.8), between(1.5, 4), between(2, 4) if gypsum else between(0.5, 1.1)
        volumes, residues = [], []
        for start, end in zip([0, *times], times, strict=False):
            volumes.append((end - start) * exp(drift * end / times[-1]) * between(0.8, 1.25))
            residues.append(exp(-fall * (end / times[-1]) ** bend) * between(0.9, 1.1))
        volumes[0] *= between(0.6, 2)
        residues[0] *= between(0.6, 1.5)
        peak = between(1.8, 2.4) if gypsum else between(3, 25)
        means = [(earlier + later) / 2 for earlier, later in zip([residues[0], *residues], residues, strict=False)]
        scale = salt / peak / sum(mean * volume for mean, volume in zip(means, volumes, strict=True))
        for time, volume, residue in zip(times, volumes, residues, strict=True):
            cells = {"volume_l": float(f"{volume * scale:.3g}"), "residue_g_l": round(feed + peak * residue, 2)}
            journal["filtrates"].append({"specimen": specimen["id"], "elapsed_min": time, **cells})
        if is_dismantled:
            left = mass - salt - between(-0.002, 0.006) * mass
            specimen["final_dry_mass_g"] = round(left, 2)
            specimen["final_salinity_pct"] = round((own_salt - salt) / left * 100, 2)

    for number, role in enumerate(("natural", "soaked", "leached") if three else ("natural",), start=1):
        add_specimen(str(number), role)
    return journal


def case(name):
    return json.loads((HERE / "cases" / f"{name}.json").read_bytes())["journal"]


def retyped(journal, cell, value):
    *place, name = cell.split(".")
    journal = deepcopy(journal)
    (journal[place[0]][int(place[1])] if place else journal)[name] = value
    return journal


def found(journal, code):
    return [finding for finding in METHOD.run(journal).findings if finding.code == code]


@pytest.mark.parametrize("path", sorted((HERE / "messy").glob("*.json")), ids=lambda path: path.stem)
def test_a_messy_journal_raises_its_alarms(path):
    check_case(METHOD, path)


def test_untidy_sound_journals_raise_nothing_but_true_departures():
    for seed in range(60):
        result = METHOD.run(sound_journal(seed))
        assert not result.has_errors, seed
        assert result.codes(Level.WARNING) <= {"leaching_incomplete", "suffusion_not_stabilised"}, seed


def test_harmful_slips_are_caught():
    check_slips(METHOD, [sound_journal(seed) for seed in range(8)], FLOORS, most=50)


@pytest.mark.parametrize(
    ("name", "cell", "typed", "meant", "code"),
    [
        ("one-curve-running", "filtrates.2.volume_l", "14", "1.4", "outlier"),
        ("one-curve-running", "filtrates.2.residue_g_l", "3.13", "1.33", "outlier"),
        ("one-curve-running", "filtrates.3.elapsed_min", "2448", "24480", "outlier"),
        ("one-curve", "filtrates.1.residue_g_l", "52.7", "5.27", "salt_balance"),
        ("one-curve", "specimens.0.final_salinity_pct", "0.0193", "1.93", "salt_balance"),
        ("one-curve", "specimens.0.final_salinity_pct", "0.193", "1.93", "salt_balance"),
        ("one-curve", "specimens.0.final_salinity_pct", "19.3", "1.93", "salt_balance"),
        ("one-curve", "salinity_pct", "0.086", "8.6", "salt_balance"),
        ("one-curve", "specimens.0.final_dry_mass_g", "109.65", "190.65", "mass_balance"),
        ("one-curve-running", "specimens.0.dry_mass_g", "20.55", "205.5", "mass_balance"),
        ("one-curve-running", "specimens.0.ring_height_mm", "52", "25", "mass_balance"),
    ],
)
def test_a_slip_is_traced_to_its_cell(name, cell, typed, meant, code):
    findings = METHOD.run(retyped(case(name), cell, typed)).findings
    offers = [finding for finding in findings if finding.likely is not None]
    assert {(finding.field, finding.likely) for finding in offers} == {(cell, D(meant))}
    assert code in {finding.code for finding in offers}


@pytest.mark.parametrize("name", ["one-curve", "one-curve-running"])
def test_running_totals_are_named_with_or_without_the_final_mass(name):
    journal = case(name)
    for row, total in zip(journal["filtrates"], (0.05, 0.65, 2.05, 3.55, 5.05, 6.65), strict=True):
        row["volume_l"] = total
    (finding,) = found(journal, "salt_balance")
    assert "running totals" in finding.message.render("en")


def test_a_surge_of_flow_that_the_mass_lost_bears_out_is_no_outlier():
    surge = retyped(case("one-curve"), "filtrates.3.volume_l", 4.5)
    assert found(surge, "outlier")
    assert not found(retyped(surge, "specimens.0.final_dry_mass_g", 184.6), "outlier")


def test_remoulded_twins_must_begin_with_the_same_salinity():
    remoulded = case("three-curves") | {"preparation": "remoulded"}
    saltier = retyped(remoulded, "specimens.2.final_salinity_pct", 3.5)
    assert not found(remoulded, "twin_mismatch")
    assert not found(saltier | {"preparation": "undisturbed"}, "twin_mismatch")
    assert [finding.field for finding in found(saltier, "twin_mismatch")] == ["specimens.2.final_salinity_pct"]


def test_remoulded_specimens_need_not_be_as_wet_or_dense_as_the_sample():
    unlike = case("three-curves") | {"water_content_pct": 30, "density_g_cm3": 1.6}
    assert found(unlike, "sample_disagrees")
    assert not found(unlike | {"preparation": "remoulded"}, "sample_disagrees")


def test_blank_items_are_named_by_clause():
    blank = {**METHOD.example, "grading": [], "liquid_limit_pct": None, "features": None, "lab_number": "7"}
    notes = {finding.clause: finding.message.render("en") for finding in found(blank, "required_item_blank")}
    assert notes.keys() == {"4.4", "4.6"}
    assert notes["4.4"].endswith(": liquid limit; grading.")
    assert notes["4.6"].endswith(": borehole; sampling depth; geological unit; features of the specimens.")
    assert "liquid" not in found(blank | {"soil_type": "sand"}, "required_item_blank")[0].message.render("en")


@pytest.mark.parametrize("dropped", ["1000", "50", "700"])
def test_a_short_or_coarse_calibration_gets_a_note(dropped):
    rows = [row for row in METHOD.example["calibration"] if (row["specimen"], row["pressure_kpa"]) != ("2", dropped)]
    notes = found({**METHOD.example, "calibration": rows}, "calibration_range")
    assert [(note.level, note.field) for note in notes] == [(Level.NOTE, "specimens.1.apparatus")]
