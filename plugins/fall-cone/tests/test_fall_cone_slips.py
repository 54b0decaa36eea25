"""Slips in invented journals of varied soils must be caught, and the journals themselves must raise nothing."""

import json
from copy import deepcopy
from decimal import Decimal as D
from math import log, sqrt
from pathlib import Path
from random import Random

import pytest
from geolims_fall_cone import METHOD

from geolims.sdk import Level
from geolims.sdk.testing import check_case, check_slips

FLOORS = {"depth_mm": 1, "penetration_resistance_kpa": 5, "liquid_limit_pct": 2, "plastic_limit_pct": 2}
# The free drop in mm, the load step of 6.2.2 in kg, and IL, from semi-hard to fluid-plastic.
STATES = [
    ((2.5, 4), 0.75, 0.1),
    ((4, 7.4), 0.5, 0.35),
    ((7.4, 12), 0.3, 0.6),
    ((12, 16), 0.15, 0.8),
    ((16, 20), 0.05, 1),
]
PLASTICITY = {"sandy_loam": (3, 7), "loam": (7, 17), "clay": (17, 45)}
PAST_THE_RING = {"faces-differ": {"deeper_than_ring"}, "one-drop-far-off": {"deeper_than_ring"}}


def sound_journal(chance, noise=0.03):
    """Return a journal with uneven faces, a P0 of either sign, a slightly bent line and `noise` on every depth."""
    depths, step, liquidity = chance.choice(STATES)
    drop = chance.uniform(*depths)
    soil = chance.choice(list(PLASTICITY))
    plasticity = chance.uniform(*PLASTICITY[soil])
    plastic = chance.uniform(10, 20) + 0.3 * plasticity
    journal = {"drops": [], "loads": [], "pastes": []}
    offset, count = chance.choice((0, chance.uniform(-0.08, 0.18))), chance.randint(6, 9)
    for face in ("top", "bottom"):
        first, bend = drop * chance.uniform(0.92, 1.08), chance.uniform(0.48, 0.52)
        for _drop in range(3):
            journal["drops"].append({"face": face, "depth_mm": round(first * chance.uniform(0.92, 1.08), 1)})
        for load in (round(0.3 + step * each, 2) for each in range(count)):
            depth = first * sqrt(1 - offset / 0.3) * ((load - offset) / (0.3 - offset)) ** bend
            depth *= chance.uniform(1 - noise, 1 + noise)
            journal["loads"].append({"face": face, "load_kg": load, "depth_mm": round(depth, 1)})
    journal["ring_height_mm"] = 50
    slope = log(1 + plasticity / plastic) / log(22.5 / 4)
    for low, high in [(3, 6), (18, 25), (3, 6), (18, 25), (7, 17)][: chance.choice((2, 3, 4, 4, 5))]:
        depth = chance.uniform(low, high)
        water = plastic * (depth / 4) ** slope + chance.uniform(-0.7, 0.7)
        journal["pastes"].append({"depth_mm": round(depth, 1), "water_content_pct": round(water, 1)})
    if chance.random() < 0.5:
        liquidity += chance.uniform(-0.15, 0.25)
        water = (plastic + liquidity * plasticity) * chance.uniform(0.95, 1.05)
        journal |= {"soil_type": soil, "liquidity_index": round(liquidity, 2), "water_content_pct": round(water, 1)}
    return journal


def alarms(journal):
    return {finding.code for finding in METHOD.run(journal).findings if finding.level is not Level.NOTE}


def test_harmful_slips_are_caught():
    chance = Random(1)
    check_slips(METHOD, [sound_journal(chance) for _journal in range(8)], FLOORS, most=40)


def test_untidy_sound_journals_raise_nothing():
    chance = Random(2)
    raised = [alarms(sound_journal(chance)) - {"too_shallow"} for _journal in range(60)]
    assert not any(raised)


@pytest.mark.parametrize("path", sorted((Path(__file__).parent / "messy").glob("*.json")), ids=lambda path: path.stem)
def test_messy_journal(path):
    case = json.loads(path.read_text(encoding="utf-8"))
    assert alarms(case["journal"]) == set(case["expect"].get("alarms", [])) | PAST_THE_RING.get(path.stem, set())
    check_case(METHOD, case)


def mistyped(path, typed):
    """Return the example with one cell retyped, and what that cell held."""
    journal = deepcopy(dict(METHOD.example))
    table, row, column = path.split(".")
    cells = journal[table][int(row)]
    meant, cells[column] = cells[column], typed
    return journal, D(meant)


@pytest.mark.parametrize(
    ("path", "typed"),
    [
        ("drops.0.depth_mm", "0.66"),
        ("drops.2.depth_mm", "3.6"),
        ("loads.0.depth_mm", "0.63"),
        ("loads.0.depth_mm", "63"),
        ("loads.0.load_kg", "3"),
        ("loads.2.load_kg", "3.1"),
        ("loads.3.depth_mm", "51.6"),
        ("loads.11.load_kg", "0.28"),
        ("pastes.0.water_content_pct", "81.2"),
        ("pastes.1.depth_mm", "53"),
        ("pastes.3.water_content_pct", "13.7"),
    ],
)
def test_a_slip_is_placed_at_its_cell_with_what_was_meant(path, typed):
    journal, meant = mistyped(path, typed)
    findings = METHOD.run(journal).findings
    assert [(each.field, each.likely) for each in findings if each.code == "outlier"] == [(path, meant)]
    assert not {each.code for each in findings} & {"faces_disagree", "drop_disagrees", "sample_disagrees"}


def test_nothing_is_offered_where_no_slip_explains_the_stray():
    assert offers(mistyped("loads.5.depth_mm", "27.7")[0], "outlier") == {"loads.5.depth_mm": None}


def offers(journal, code):
    return {each.field: each.likely for each in METHOD.run(journal).findings if each.code == code}


def two_pastes(stiff, soft):
    return {
        "pastes": [{"depth_mm": "4.8", "water_content_pct": stiff}, {"depth_mm": "20.6", "water_content_pct": soft}]
    }


def test_a_moved_point_shows_in_two_pastes():
    assert offers(two_pastes("2.35", "41.3"), "implausible") == {"pastes.0.water_content_pct": D("23.5")}
    assert offers(two_pastes("23.5", "413"), "implausible") == {"pastes.1.water_content_pct": D("41.3")}


def test_fractions_give_no_limits():
    journal = two_pastes("0.235", "0.413")
    assert list(offers(journal, "implausible").values()) == [D("23.5"), D("41.3")]
    result = METHOD.run(journal)
    assert (result["liquid_limit_pct"], result.codes(Level.ERROR)) == (None, {"implausible"})


@pytest.mark.parametrize("count", [2, 3, 30])
def test_a_stray_shows_among_too_few_or_too_many_steps_for_a_line(count):
    loads = [
        {"face": face, "load_kg": D("0.3") * step, "depth_mm": round(6.1 * sqrt(step), 1)}
        for face in ("top", "bottom")
        for step in range(1, count + 1)
    ]
    loads[0]["depth_mm"] = "0.61"
    assert offers({"loads": loads}, "outlier") == {"loads.0.depth_mm": D("6.1")}


def test_a_shallow_step_that_pulls_the_mean_is_a_stray_though_near_the_line():
    steps = [("0.3", "0.7"), (1, "5.1"), (2, "7.7"), (3, "9.7"), (4, "11.3"), (5, "12.6")]
    journal = {"loads": [{"face": "top", "load_kg": load, "depth_mm": depth} for load, depth in steps]}
    [finding] = [each for each in METHOD.run(journal).findings if each.code == "outlier"]
    assert finding.field == "loads.0.depth_mm"
    assert "moves the mean" in finding.message.render("en")


def test_a_depth_beyond_a_typed_ring_is_an_error():
    assert METHOD.run({**METHOD.example, "ring_height_mm": 19}).codes(Level.ERROR) == {"deeper_than_ring"}
    assert offers({**METHOD.example, "ring_height_mm": 19}, "deeper_than_ring") == {"loads.5.depth_mm": None}
    assert offers({**METHOD.example, "ring_height_mm": 18}, "deeper_than_ring") == {"loads": None}


@pytest.mark.parametrize(("depth", "level"), [("16.7", Level.NOTE), ("16.6", Level.WARNING)])
def test_a_small_fall_of_the_depth_is_only_noted(depth, level):
    assert "depth_decreases" in METHOD.run(mistyped("loads.5.depth_mm", depth)[0]).codes(level)
