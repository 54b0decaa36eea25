from decimal import Decimal as D
from pathlib import Path

import pytest
from geolims_fall_cone import METHOD
from hypothesis import given, settings
from hypothesis import strategies as st

from geolims.sdk import Basis, Level
from geolims.sdk.classification import REPORTED_KEYS
from geolims.sdk.testing import check_case, check_method

FACES = ("top", "bottom")


def drops(*depths):
    depths = depths * 4 if len(depths) == 1 else depths
    return [{"face": FACES[index % 2], "depth_mm": depth} for index, depth in enumerate(depths)]


def loads(kpa=50, offset=0, depths=(10, 12, 14, 16, 18, 20), faces=FACES):
    """Exactly on P = offset + R·h²."""
    return [
        {"face": face, "load_kg": D(offset) + D(kpa) * D(h) ** 2 / 10000, "depth_mm": h}
        for face in faces
        for h in depths
    ]


def pastes(*points):
    return [{"depth_mm": depth, "water_content_pct": water} for depth, water in points]


def first_load(**cells):
    first, *rest = loads(30)
    return [{**first, **cells}, *rest]


def run(**journal):
    return METHOD.run(journal)


@pytest.mark.parametrize("case", sorted((Path(__file__).parent / "cases").glob("*.json")), ids=lambda path: path.stem)
def test_case(case):
    check_case(METHOD, case)


def test_contract():
    check_method(METHOD)
    assert not METHOD.run(METHOD.example).findings
    assert not set(METHOD.provides) & {*REPORTED_KEYS, "strength_class"}


@pytest.mark.parametrize(
    ("depth", "index", "consistency", "step"),
    [
        ("0.9", None, "hard", "1"),
        ("1.0", "-0.27", "hard", "1"),
        ("1.1", "-0.26", "hard", "1"),
        ("1.2", "-0.25", "semi_hard", "0.75"),
        ("4.1", "0.01", "stiff_plastic", "0.5"),
        ("7.5", "0.26", "soft_plastic", "0.3"),
        ("16.3", "0.75", "soft_plastic", "0.3"),
        ("16.4", "0.76", "fluid_plastic", "0.15"),
        ("22.6", "1.00", "fluid_plastic", "0.15"),
        ("22.7", "1.01", "fluid", "0.05"),
        ("48.0", "1.89", "fluid", "0.05"),
        ("48.1", None, "fluid", "0.05"),
    ],
)
def test_consistency_bounds(depth, index, consistency, step):
    result = run(drops=drops(depth))
    assert (result["consistency_index"], result["consistency"]) == (index and D(index), consistency)
    assert ("outside_table" in result.codes()) == (index is None)
    assert result.tables["load_step"].rows[0]["load_step_kg"] == D(step)


def test_index_rises_with_depth_and_restored_rows_are_declared():
    results = {tenths: run(drops=drops(D(tenths) / 10)) for tenths in (*range(10, 150), *range(150, 481, 10))}
    indices = [result["consistency_index"] for result in results.values()]
    assert indices == sorted(indices)
    declared = [h for h, result in results.items() if "fall_cone_table_b" in {one.key for one in result.unverified}]
    assert declared == [55, 56, 57, 61, 62, 63]


def test_liquidity_class_stands_beside_the_cones():
    result = run(drops=drops(5), liquidity_index="0.51")
    assert (result["consistency"], result["consistency_by_liquidity"]) == ("stiff_plastic", "soft_plastic")


@pytest.mark.parametrize(
    ("bound", "within", "beyond"),
    [
        (10, "extremely_low", "very_low"),
        (20, "very_low", "low"),
        (40, "low", "medium"),
        (75, "medium", "high"),
        (150, "high", "very_high"),
        (300, "very_high", "extremely_high"),
    ],
)
def test_strength_is_named_by_the_reported_resistance(bound, within, beyond):
    assert run(loads=loads(bound + D("0.4")))["strength_class"] == within
    assert run(loads=loads(bound + D("0.5")))["strength_class"] == beyond


@pytest.mark.parametrize(
    ("offset", "subtracted"), [("0.001", "0.001"), ("0.1", "0.1"), ("0.101", "0.101"), ("-0.15", "0")]
)
def test_any_positive_offset_is_subtracted(offset, subtracted):
    result = run(loads=loads("47.5", offset))
    assert result.tables["faces"].rows[0]["offset_kg"] == D(subtracted)


@pytest.mark.parametrize(
    ("journal", "strength"),
    [
        ({"drops": drops("4.1")}, 50),
        ({"drops": drops(30), "organic_content_pct": "2.9"}, 50),
        ({"drops": drops(4)}, None),
        ({"drops": drops(1)}, None),
        ({}, None),
        ({"liquidity_index": "0.26"}, 50),
        ({"liquidity_index": "1.5", "soil_type": "sandy_loam"}, 50),
        ({"liquidity_index": "0.25"}, None),
        ({"liquidity_index": "0.6", "drops": drops(4)}, None),
        ({"liquidity_index": "0.6", "soil_type": "sand"}, None),
        ({"drops": drops(8), "organic_content_pct": 3}, None),
        ({"drops": drops(8), "organo_mineral": True}, None),
        ({"drops": drops(8), "soil_type": "sand"}, None),
        ({"drops": drops(8), "sand_kind": "fine"}, None),
    ],
)
def test_undrained_strength(journal, strength):
    result = run(loads=loads(), **journal)
    assert (result["penetration_resistance_kpa"], result["undrained_strength_kpa"]) == (50, strength)


@pytest.mark.parametrize(
    ("code", "passes", "fails"),
    [
        ("no_readings", {"drops": drops(5)}, {}),
        ("out_of_scope", {"frozen": False}, {"frozen": True}),
        ("out_of_scope", {"coarse_pct": 10}, {"coarse_pct": "10.1"}),
        ("out_of_scope", *({"drops": [{**drops(5)[0], "sinking_s": time}]} for time in (5, "5.1"))),
        ("out_of_scope", *({"coarse_pct": 15, "soil_type": soil} for soil in ("sand", "loam"))),
        ("out_of_scope", *({"coarse_pct": 15, "soil_type": "sand", "pastes": rows} for rows in ([], pastes((4, 20))))),
        ("load_step", *({"liquidity_index": index, "loads": loads()} for index in ("0.6", "1.1"))),
        ("outlier", *({"drops": drops(10, 10, 10, 10, 10, depth)} for depth in (13, "13.1"))),
        ("outlier", *({"drops": drops(7, 12, 7, 12, 7, depth)} for depth in (12, 21))),
        ("faces_disagree", *({"drops": drops(*(10, depth) * 3)} for depth in ("14.1", "14.2"))),
        ("faces_disagree", *({"loads": loads(faces=["top"]) + loads(kpa, faces=["bottom"])} for kpa in (100, 101))),
        ("drop_disagrees", *({"drops": drops(10), "loads": loads(kpa)} for kpa in (90, 91))),
        ("drop_disagrees", *({"drops": drops(5), "loads": loads(kpa)} for kpa in (40, 39))),
        ("drop_disagrees", *({"drops": drops(5), "loads": loads(30, offset)} for offset in ("0.2", 0))),
        ("deeper_than_ring", *({"drops": drops(depth)} for depth in (35, "35.1"))),
        ("deeper_than_ring", *({"loads": loads(), "ring_height_mm": height} for height in (20, 19))),
        ("implausible", *({"pastes": pastes((4, water), ("22.5", 20))} for water in ("6.1", "5.9"))),
        ("implausible", *({"pastes": pastes((4, 20), ("22.5", water))} for water in (99, 101))),
        ("implausible", *({"pastes": pastes((4, 20), ("22.5", water))} for water in ("21.1", "20.9"))),
        ("implausible", *({"pastes": pastes((4, 120), (20, 250)), "organo_mineral": flag} for flag in (True, False))),
        ("implausible", *({"drops": drops(5), "water_content_pct": water} for water in (23, "0.23"))),
        ("few_pastes", *({"pastes": pastes((4, 20), (20, 40)) * count} for count in (2, 1))),
        ("sample_disagrees", *({"drops": drops(15), "liquidity_index": index} for index in ("0.21", "0.2"))),
        ("sample_disagrees", *({"drops": drops(depth), "liquidity_index": 2} for depth in ("5.4", "5.2"))),
        ("sample_disagrees", *({"pastes": pastes((4, 20), (20, 50)), "soil_type": soil} for soil in ("clay", "loam"))),
        (
            "sample_disagrees",
            *(
                {"pastes": pastes((4, water), (20, 41)), "water_content_pct": 28, "liquidity_index": "0.25"}
                for water in (23, 32)
            ),
        ),
        (
            "sample_disagrees",
            *({"pastes": pastes((4, 20), (20, 40)), "drops": drops(15), "water_content_pct": w} for w in (35, 20)),
        ),
        ("soil_not_covered", {"organic_content_pct": 50}, {"organic_content_pct": 51}),
        ("soil_not_covered", {"soil_type": "sand"}, {"soil_type": "coarse_soil"}),
        ("calibration_expired", *({"started_on": "2025-03-02", "valid_until": f"2025-03-0{day}"} for day in (2, 1))),
        ("too_few_drops", {"drops": drops("4.8", "5.2", 5, 5)}, {"drops": drops("4.8", "5.3", 5, 5)}),
        ("too_few_drops", {"drops": drops(4, 6, 5, 5, 5, 5)}, {"drops": drops(4, 6, 5, 5, 5)}),
        ("too_few_drops", {"drops": drops(5)}, {"drops": drops(5)[:1] * 5 + drops(5)[1:2]}),
        ("step_count", *({"loads": loads(depths=range(10, 10 + count))} for count in (6, 5))),
        ("step_count", *({"loads": loads(depths=range(10, 10 + count))} for count in (9, 10))),
        ("too_shallow", *({"loads": loads(depths=(9, last))} for last in (10, "9.9"))),
        ("one_face_only", {"loads": loads()}, {"loads": loads(faces=["top"])}),
        ("duplicate_step", {"loads": loads()}, {"loads": loads() + loads()[:1]}),
        ("no_penetration", {"loads": loads()}, {"loads": [{**row, "depth_mm": 12} for row in loads()]}),
        ("depth_decreases", *({"loads": first_load(depth_mm=depth)} for depth in (12, 13))),
        ("load_below_cone", *({"loads": first_load(load_kg=load)} for load in ("0.3", "0.29"))),
        ("free_sinking_time", *({"loads": first_load(held_s=time)} for time in (30, 29))),
        ("free_sinking_time", *({"loads": first_load(held_s=time)} for time in (60, 61))),
        ("not_stabilised", *({"loads": first_load(last_15_s_mm=depth)} for depth in ("0.1", "0.2"))),
        (
            "load_below_offset",
            {"loads": loads(50, 1)},
            {"loads": [*loads(50, 1), {"face": "top", "load_kg": "0.3", "depth_mm": 1}]},
        ),
        ("paste_range", {"pastes": pastes((3, 20), (25, 40))}, {"pastes": pastes(("2.9", 20), (25, 40))}),
        ("paste_range", {"pastes": pastes((6, 20), (18, 40))}, {"pastes": pastes(("6.1", 20), (18, 40))}),
        ("paste_range", {"pastes": pastes((3, 20), (25, 40))}, {"pastes": pastes((3, 20), ("25.1", 40))}),
        ("paste_range", {"pastes": pastes((6, 20), (18, 40))}, {"pastes": pastes((6, 20), ("17.9", 40))}),
        ("paste_trend", {"pastes": pastes((4, 20), (20, 40))}, {"pastes": pastes((4, 40), (20, 20))}),
        ("extra_paste", {"pastes": pastes((4, 20), (20, 40))}, {"pastes": pastes((4, 20), (9, 30), (20, 40))}),
    ],
)
def test_check(code, passes, fails):
    assert code not in METHOD.run(passes).codes()
    assert code in METHOD.run(fails).codes()


def test_an_extended_line_is_marked():
    result = run(pastes=pastes((4, 20), (20, 40)))
    assert result.values["plastic_limit_pct"].remark is None
    assert "22.5" in str(result.values["liquid_limit_pct"].remark)


@pytest.mark.parametrize(
    ("depth", "shown"),
    [
        ("1.1", [None, None, "> 25", "> 270"]),
        ("1.2", ["29–30", "120–160", "20–25", "220–270"]),
        ("7.3", ["14–20", "14–25", "3–8", "40–100"]),
        ("7.4", ["8–13", "8–13", "1–3", "16–40"]),
        ("11.3", ["from 5", "from 5", "0.5–1", "5–16"]),
        ("22.4", [None, None, "< 0.5", "< 5"]),
    ],
)
def test_indicative_ranges(depth, shown):
    result = run(drops=drops(depth), soil_type="loam")
    assert [list(row.values()) for row in result.summary("en")["tables"]["indicative"]] == [["loam", *shown]]
    assert result.tables["indicative"].basis is Basis.INDICATIVE
    assert "fall_cone_annex_l" in {one.key for one in result.unverified}


def test_no_indicative_ranges_beyond_the_annex():
    assert "no_indicative_values" in run(drops=drops("22.5")).codes()
    assert "indicative" not in run(drops=drops(8), organo_mineral=True).tables


CORRELATION = [
    {"sand_kind": "fine", "resistance_kpa": 120, "void_ratio": "0.60", "density_g_cm3": "1.80"},
    {"sand_kind": "fine", "resistance_kpa": 40, "void_ratio": "0.80", "density_g_cm3": "1.60"},
    *({"sand_kind": "coarse", "resistance_kpa": 60, "void_ratio": e} for e in ("0.5", "0.6")),
]


@pytest.mark.parametrize(
    ("kind", "kpa", "read", "codes"),
    [
        ("fine", 60, (D("0.75"), D("1.65")), set()),
        ("fine", 120, (D("0.60"), D("1.80")), set()),
        ("fine", 121, (None, None), {"outside_correlation"}),
        ("fine", 39, (None, None), {"outside_correlation"}),
        ("silty", 60, (None, None), {"no_correlation"}),
        ("coarse", 60, (None, None), {"correlation_conflict", "no_correlation"}),
        (None, 60, (None, None), {"sand_kind_unknown"}),
    ],
)
def test_sands(kind, kpa, read, codes):
    result = run(soil_type="sand", sand_kind=kind, loads=loads(kpa), sand_correlation=CORRELATION)
    assert (result["sand_void_ratio"], result["sand_density_g_cm3"]) == read
    assert (result.codes(), result["strength_class"]) == (codes, None)


def rows(**columns):
    return st.lists(st.fixed_dictionaries({key: st.sampled_from(cells) for key, cells in columns.items()}), max_size=7)


DEPTHS = ["0.1", "3", "4", "6", "18", "22.5", "25", "100"]
JOURNALS = st.fixed_dictionaries(
    {
        "drops": rows(face=FACES, depth_mm=["0", *DEPTHS]),
        "loads": rows(face=FACES, depth_mm=DEPTHS, load_kg=["1e-30", "0.3", "0.6", "2", "100"]),
        "pastes": rows(depth_mm=DEPTHS, water_content_pct=["1", "20", "40", "2000"]),
        "soil_type": st.sampled_from([None, "sand", "clay", "coarse_soil"]),
        "sand_kind": st.sampled_from([None, "fine"]),
        "sand_correlation": rows(sand_kind=["fine"], resistance_kpa=[0, 50, 100000], void_ratio=[None, "0.5", 1]),
    }
)


@settings(max_examples=120, derandomize=True, deadline=None)
@given(JOURNALS)
def test_any_journal_is_calculated_whatever_its_row_order(journal):
    result = METHOD.run(journal)
    assert not result.codes(Level.ERROR) & {"plugin_failed", "invalid_input"}
    assert all(finding.clause and finding.field for finding in result.findings)
    assert (result["penetration_resistance_kpa"] or 0) >= 0
    assert (result["plasticity_index_pct"] or 0) >= 0
    backwards = METHOD.run({key: cell[::-1] if isinstance(cell, list) else cell for key, cell in journal.items()})
    assert backwards.summary("en")["values"] == result.summary("en")["values"]


def test_a_step_lighter_than_the_offset_stays_in_the_mean():
    """At h² of 1, 4 and 9 cm², P0 is 27/70 kg and R is −6/70, 30/70 and 18/70 kgf/cm²."""
    steps = [{"face": "top", "load_kg": p, "depth_mm": h} for p, h in (("0.3", 10), ("2.1", 20), ("2.7", 30))]
    result = run(loads=steps)
    assert result["penetration_resistance_kpa"] == 20
    assert "load_below_offset" in result.codes(Level.WARNING)


def test_an_offset_that_leaves_no_resistance_is_an_error():
    result = run(loads=[*loads(50, 1), {"face": "top", "load_kg": "0.3", "depth_mm": 1}])
    assert (result["penetration_resistance_kpa"], result.codes(Level.ERROR)) == (None, {"load_below_offset"})
