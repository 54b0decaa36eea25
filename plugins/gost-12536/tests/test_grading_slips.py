from collections import Counter
from copy import deepcopy
from decimal import Decimal as D
from itertools import pairwise
from math import log10
from random import Random
from statistics import NormalDist

import pytest
from geolims_gost_12536 import METHOD

from geolims.sdk import Level
from geolims.sdk.testing import check_slips

SIEVES, READ = (10, 5, 2, 1, 0.5, 0.25, 0.1), (0.05, 0.01, 0.002)
SCHEMES = ("dry", "washed", "hydrometer")
FLOORS = {"d10_mm": "0.001", "d60_mm": "0.005", "uniformity_coefficient": "0.5", "coarse_pct": 3}
HARM_TO_THE_CURVE_PCT = 10


def shares_of_a_soil(chance, scheme):
    """Log-normal sand or silt, mixed with fines and sometimes gravel, and each fraction off by up to a quarter."""
    between = chance.uniform
    if scheme == "hydrometer":
        parts = [(1, between(-2.2, -0.9), between(0.4, 0.9)), (between(0.1, 0.9), -2.8, 0.7)]
    else:
        parts = [
            (1, between(-0.8, 0.2), between(0.2, 0.6)),
            (between(0, 0.3 if scheme == "washed" else 0.04), -1.5, 0.5),
        ]
    parts.append((chance.choice([0, 0, between(0.02, 0.3)]), between(0, 0.8), 0.5))
    finer = [sum(part * NormalDist(at, width).cdf(log10(size)) for part, at, width in parts) for size in SIEVES + READ]
    bounds = [sum(part[0] for part in parts), *finer, 0]
    shares = [(more - less) * between(0.75, 1.25) for more, less in pairwise(bounds)]
    return [share / sum(shares) for share in shares]


def sound_journal(chance, scheme):
    between, shares = chance.uniform, shares_of_a_soil(chance, scheme)
    mass = chance.choice([100, 200, 500, 1000, 2000]) * chance.choice([1, between(1, 1.1)])
    kept = mass * between(0.992, 1.002)
    residues, header = [kept * share for share in shares[:7]], {"sample_mass_g": mass, "pan_g": kept * sum(shares[7:])}
    readings = []
    if scheme == "washed":
        header["pan_g"] *= between(0.02, 0.2)
        header["washed_mass_g"] = min(mass, (sum(residues) + header["pan_g"]) * mass / kept)
    if scheme == "hydrometer":
        fine, water, density = sum(shares[4:]), between(0.5, 6), between(2.62, 2.76)
        portion = chance.choice([20, 30, 40]) * chance.choice([1, between(1, 1.05)])
        dry, room = portion / (1 + water / 100), between(17, 24)
        zero, meniscus, dispersant = (round(between(*span), 1) for span in [(-0.8, 0.8), (0.2, 0.8), (0, 1.5)])
        residues[4:] = [dry * share / fine for share in shares[4:7]]
        header |= {"portion_mass_g": portion, "portion_water_content_pct": water, "particle_density_g_cm3": density}
        header |= {"zero_correction": zero, "meniscus_correction": meniscus, "dispersant_correction": dispersant}
        header["pan_g"] = kept * fine
        if chance.random() < 0.3:
            del header["pan_g"]
        for place, size in enumerate(READ, start=8):
            celsius = round(2 * (room + between(-1.5, 1.5))) / 2
            corrected = sum(shares[place:]) / fine * dry * (density - 1) / density
            reading = corrected - 0.19 * (celsius - 20) - zero - meniscus + dispersant
            readings.append({"size_mm": str(size), "reading": f"{reading:.1f}", "temperature_c": str(celsius)})
    sieves = [{"size_mm": str(size), "retained_g": f"{each:.2f}"} for size, each in zip(SIEVES, residues, strict=True)]
    typed = {name: f"{value:.2f}" for name, value in header.items()}
    return {"scheme": scheme, **typed, "sieves": sieves, "readings": readings}


def sound_journals(number, seed, schemes=SCHEMES):
    chance = Random(seed)
    return [sound_journal(chance, schemes[index % len(schemes)]) for index in range(number)]


def alarms(result):
    return [(each.code, each.field, each.likely) for each in result.findings if each.level != Level.NOTE]


def changed(cells, journal=METHOD.example):
    journal = deepcopy(journal)
    for path, value in cells.items():
        name, *place = path.split(".")
        if place:
            journal[name][int(place[0])][place[1]] = value
        else:
            journal[name] = value
    return journal


def slips_in(journal):
    cells = {name: value for name, value in journal.items() if name not in ("scheme", "sieves", "readings")}
    for table in ("sieves", "readings"):
        cells |= {
            f"{table}.{row}.{name}": cell for row, each in enumerate(journal[table]) for name, cell in each.items()
        }
    for path, right in cells.items():
        signs = list(right)
        first, second, *_ = [place for place, sign in enumerate(signs) if sign.isdigit()] * 2
        signs[first], signs[second] = signs[second], signs[first]
        for typed in (None, D(right) * 10, D(right) / 10, D("".join(signs))):
            if typed != D(right):
                yield path, D(right), typed


def harm_to_the_curve(sound, slipped):
    """The largest shift of the percentage finer than any size, row for row."""
    if "grading" not in slipped.tables:
        return 0
    pairs = zip(sound.tables["grading"].rows, slipped.tables["grading"].rows, strict=False)
    return max(abs(right["passing_pct"] - found["passing_pct"]) for right, found in pairs)


def trials(journals, chance, each):
    for journal in journals:
        sound, every = METHOD.run(journal), list(slips_in(journal))
        for path, right, typed in chance.sample(every, min(each, len(every))):
            slipped = METHOD.run(changed({path: typed}, journal))
            yield path, right, harm_to_the_curve(sound, slipped), set(alarms(slipped)) - set(alarms(sound))


def offers(tried):
    tally = Counter()
    for path, right, _harm, raised in tried:
        if offered := {(field, likely) for _code, field, likely in raised if likely is not None}:
            tally["right" if offered == {(path, right)} else "wrong"] += 1
    return tally


def test_slips_that_harm_the_headline_values_are_caught():
    check_slips(METHOD, sound_journals(12, seed=1), FLOORS, most=50)


def test_slips_that_harm_the_curve_are_caught_and_the_right_value_is_offered():
    tried = list(trials(sound_journals(15, seed=2), Random(2), each=50))
    caught = [bool(raised) for _path, _right, harm, raised in tried if harm > HARM_TO_THE_CURVE_PCT]
    assert len(caught) > 50 and sum(caught) >= 0.95 * len(caught)
    tally = offers(tried)
    assert tally["right"] > 150 and tally["wrong"] <= 0.03 * tally["right"]


def test_untidy_sound_journals_raise_nothing():
    assert sum(bool(alarms(METHOD.run(journal))) for journal in sound_journals(150, seed=3)) <= 3


RESIDUES = ("0", "4.1", "6.3", "20.7", "47.2", "61.5", "40.1")
SAND = {
    "scheme": "dry",
    "sample_mass_g": "200",
    "pan_g": "19.6",
    "sieves": [{"size_mm": str(size), "retained_g": mass} for size, mass in zip(SIEVES, RESIDUES, strict=True)],
}
WASHED = {**SAND, "scheme": "washed", "washed_mass_g": "184", "pan_g": "3.6"}
LOAM = METHOD.example


@pytest.mark.parametrize(
    ("journal", "field", "typed", "code", "likely"),
    [
        (SAND, "sieves.4.retained_g", "74.2", "mass_excess", "47.2"),
        (SAND, "sieves.5.retained_g", "6.15", "mass_loss", "61.5"),
        (SAND, "sample_mass_g", "2000", "mass_loss", "200"),
        (SAND, "sieves.5.size_mm", "2.5", "outlier", "0.25"),
        (SAND, "sieves.0.size_mm", "1", "duplicate_size", "10"),
        (WASHED, "sample_mass_g", "2000", "implausible", None),
        (WASHED, "washed_mass_g", "814", "mass_excess", "184"),
        (LOAM, "portion_mass_g", "300", "implausible", "30"),
        (LOAM, "particle_density_g_cm3", "2.07", "implausible", "2.70"),
        (LOAM, "meniscus_correction", "4", "implausible", "0.4"),
        (LOAM, "dispersant_correction", None, "correction_not_given", None),
        (LOAM, "readings.0.reading", "1.35", "impossible_fraction", "13.5"),
        (LOAM, "readings.0.reading", "1.0135", "reading_is_density", "13.5"),
        (LOAM, "readings.2.reading", "0.2", "impossible_fraction", "2"),
        (LOAM, "readings.0.reading", "1.02", "reading_is_density", None),
        (LOAM, "sieves.6.retained_g", "0.26", "outlier", None),
        (LOAM, "readings.2.size_mm", "0.02", "unknown_size", "0.002"),
        (LOAM, "readings.1.temperature_c", "12", "temperature_out_of_range", "21"),
        (LOAM, "readings.1.temperature_c", "28", "outlier", None),
        (LOAM, "dispersant_correction", "0.09", "outlier", "0.9"),
        ({**LOAM, "pan_g": None}, "sample_mass_g", "20", "implausible", None),
        (changed({"pan_g": None, "sieves.2.retained_g": "0"}), "sample_mass_g", "20", "mass_balance", None),
    ],
)
def test_a_slip_is_named_at_its_cell(journal, field, typed, code, likely):
    assert (code, field, likely and D(likely)) in alarms(METHOD.run(changed({field: typed}, journal)))


def test_a_small_loss_is_not_blamed_on_a_cell():
    assert alarms(METHOD.run({**SAND, "pan_g": "17.2"})) == [("mass_loss", "sieves", None)]


@pytest.mark.parametrize("sizes", [SIEVES[::-1], (10, 5, 2.5, 1.25, 0.63, 0.315, 0.16), (2, 10, 0.1, 5, 1, 0.25, 0.5)])
def test_other_sets_and_orders_of_sieves_are_sound(sizes):
    cells = {f"sieves.{row}.size_mm": str(size) for row, size in enumerate(sizes)}
    assert not alarms(METHOD.run(changed(cells, SAND)))
