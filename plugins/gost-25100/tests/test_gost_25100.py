from decimal import Decimal as D

import pytest
from geolims_gost_25100 import METHOD
from hypothesis import given
from hypothesis import strategies as st

from geolims.sdk.testing import check_method


def clayey(index, **fields):
    return {"plastic_limit_pct": 20, "liquid_limit_pct": str(20 + D(index)), **fields}


def graded(*points):
    return {"grading": [{"size_mm": size, "passing_pct": str(passing)} for size, passing in points]}


def sandy(share):
    return graded((2, 95), ("0.05", 95 - D(share)))


def name(journal):
    return METHOD.run(journal)["name"].render("ru")


def sand(water, density):
    return {"sand_kind": "fine", "water_content_pct": water, "density_g_cm3": density, "particle_density_g_cm3": 2.64}


def test_contract():
    check_method(METHOD)
    result = METHOD.run(METHOD.example)
    assert result["name"].dump() == {
        "ru": "суглинок лёгкий пылеватый полутвёрдый слабопросадочный",
        "en": "slightly collapsible semi-hard silty light loam",
    }
    assert (result.findings, result.unverified) == ([], list(METHOD.unverified))
    assert "S = 28,1; S < 40 → пылеватый" in [line.formula.render("ru") for line in result.working]


@pytest.mark.parametrize(
    ("journal", "expected"),
    [
        (clayey("7"), "супесь"),
        (clayey("7.1"), "суглинок лёгкий"),
        (clayey("12.04"), "суглинок лёгкий"),
        (clayey("12.05"), "суглинок тяжёлый"),
        (clayey("17.1"), "глина лёгкая"),
        (clayey("27"), "глина лёгкая"),
        (clayey("27.1") | sandy("60"), "глина тяжёлая"),
        (clayey("5") | sandy("50"), "супесь песчанистая"),
        (clayey("5") | sandy("49.9"), "супесь пылеватая"),
        (clayey("15") | sandy("40"), "суглинок тяжёлый песчанистый"),
        (clayey("15") | sandy("39.9"), "суглинок тяжёлый пылеватый"),
        (clayey("20") | sandy("40"), "глина лёгкая песчанистая"),
        (clayey("20") | sandy("39.9"), "глина лёгкая пылеватая"),
        (clayey("5", water_content_pct=10, collapsibility="extreme"), "супесь твёрдая чрезвычайно просадочная"),
        (clayey("10", collapsibility="none"), "суглинок лёгкий непросадочный"),
        # ρd = 1.65 gives e = 0.60, and 1.64 gives 0.61; Sr = 4.4·w at e = 0.60.
        (sand(0, "1.65"), "песок мелкий плотный малой степени водонасыщения"),
        (sand(0, "1.64"), "песок мелкий средней плотности малой степени водонасыщения"),
        (sand(12, "1.848"), "песок мелкий плотный средней степени водонасыщения"),
        (sand(20, "1.98"), "песок мелкий плотный водонасыщенный"),
        ({"non_plastic": True} | graded(("0.1", 10), ("0.304", 60), (2, 100)), "песок мелкий однородный"),
        ({"non_plastic": True} | graded(("0.1", 10), ("0.305", 60), (2, 100)), "песок мелкий неоднородный"),
    ],
)
def test_name(journal, expected):
    assert name(journal) == expected


@pytest.mark.parametrize(
    ("points", "rounded", "angular"),
    [
        ([(2, 10), (10, 20), (200, "49.9")], "валунный", "глыбовый"),
        ([(2, 10), (10, 20), (200, 50)], "галечниковый", "щебенистый"),
        ([(2, 10), (10, "49.9"), (60, 80)], "галечниковый", "щебенистый"),
        ([(2, "49.9"), (10, 50)], "гравийный", "дресвяный"),
        ([(20, 30), (100, 90)], "галечниковый", "щебенистый"),
        ([(2, 10), (10, 40)], "крупнообломочный", "крупнообломочный"),
    ],
)
def test_coarse_soil(points, rounded, angular):
    assert name(graded(*points)) == f"{rounded} грунт"
    assert name(graded(*points) | {"angular": True}) == f"{angular} грунт"
    notes = {"outside_grading" if rounded == angular else "shape_assumed"}
    assert METHOD.run(graded(*points)).codes() == notes | ({"filler_not_named"} if rounded == "гравийный" else set())
    assert "shape_assumed" not in METHOD.run(graded(*points) | {"angular": False}).codes()


def test_a_clayey_filler_does_not_hide_a_coarse_soil():
    filler = clayey("10", water_content_pct=22, angular=False)
    result = METHOD.run(filler | graded((2, "49.9"), (10, 70)))
    assert (str(result["name"]), result["consistency"], result.codes()) == (
        "gravel soil with a loam filler",
        None,
        set(),
    )
    result = METHOD.run(filler | graded((2, 50), (10, 70)))
    assert (str(result["name"]), result.codes()) == ("semi-hard pebbly light loam", {"outside_grading"})


@pytest.mark.parametrize(
    ("soil", "content", "expected"),
    [
        ({"non_plastic": True}, "3", "песок"),
        ({"non_plastic": True}, "3.1", "песок с примесью органического вещества"),
        (clayey("5"), "5.04", "супесь"),
        (clayey("5"), "5.1", "супесь с примесью органического вещества"),
        (clayey("5"), "10", "супесь с примесью органического вещества"),
        (clayey("5"), "10.1", "супесь с низким содержанием органического вещества"),
        (clayey("5"), "25", "супесь с низким содержанием органического вещества"),
        (clayey("5"), "25.1", "супесь со средним содержанием органического вещества"),
        (clayey("5"), "40", "супесь со средним содержанием органического вещества"),
        (clayey("5"), "40.1", "супесь с высоким содержанием органического вещества"),
        (clayey("5"), "49.9", "супесь с высоким содержанием органического вещества"),
        (clayey("5"), "49.95", "торф"),
        ({}, "50", "торф"),
    ],
)
def test_organic_content(soil, content, expected):
    result = METHOD.run(soil | {"organic_content_pct": content})
    assert (result["name"].render("ru"), result.findings) == (expected, [])
    assert (result["soil_type"] is None) == (expected == "торф")


@pytest.mark.parametrize(
    ("through_2", "through_10", "rounded", "angular"),
    [
        ("85.1", 100, "", ""),
        (85, "92.5", "с гравием", "с дресвой"),
        (75, 87, "с галькой", "со щебнем"),
        ("74.9", 100, "гравелистая", "дресвяная"),
        (50, 60, "галечниковая", "щебенистая"),
    ],
)
def test_inclusions(through_2, through_10, rounded, angular):
    journal = clayey("5") | graded((2, through_2), (10, through_10))
    assert name(journal) == f"супесь {rounded}".strip()
    assert name(journal | {"angular": True}) == f"супесь {angular}".strip()
    assert ("shape_assumed" in METHOD.run(journal).codes()) == bool(rounded)


def test_inclusions_that_were_not_sieved():
    assert name(clayey("5") | graded((2, 80))) == "супесь с крупнообломочными включениями"


@pytest.mark.parametrize(
    ("filler", "share", "ending"),
    [
        ({"non_plastic": True}, "39.9", ""),
        ({"non_plastic": True}, 40, " с песчаным заполнителем"),
        (clayey("5"), "29.9", ""),
        (clayey("5"), 30, " с супесчаным заполнителем"),
        (clayey("20"), 30, " с глинистым заполнителем"),
        ({}, 45, ""),
    ],
)
def test_filler(filler, share, ending):
    assert name(filler | graded((2, share), (10, 80))) == f"гравийный грунт{ending}"


def test_a_sand_with_blank_limits():
    result = METHOD.run(graded(("0.1", 10), ("0.304", 60), (2, 100)))
    assert (str(result["name"]), result.codes()) == ("uniform fine sand", {"assumed_non_plastic"})


def test_fractions_typed_as_percent():
    assert "implausible" in METHOD.run({"liquid_limit_pct": "0.35", "plastic_limit_pct": "0.18"}).codes()


def any_of(*values):
    return st.sampled_from(values)


GRADINGS = st.builds(
    lambda sizes, shares: graded(*zip(sorted(sizes, key=float), sorted(shares), strict=False))["grading"],
    st.lists(any_of("1e-30", "0.05", "0.1", "0.5", "2", "5", "10", "200", "2000"), unique=True),
    st.lists(st.integers(0, 100), min_size=6, max_size=6),
)
FIELDS = {
    "water_content_pct": any_of(0, 12, 30, 5000),
    "density_g_cm3": any_of("1e-30", 1.9, 6),
    "particle_density_g_cm3": any_of(1.5, 2.7),
    "liquid_limit_pct": st.integers(15, 60),
    "plastic_limit_pct": st.integers(15, 25),
    "non_plastic": st.booleans(),
    "angular": st.booleans(),
    "organic_content_pct": st.integers(0, 60),
    "collapsibility": any_of("none", "strong"),
}


@given(st.fixed_dictionaries({"grading": GRADINGS}, optional=FIELDS))
def test_any_journal_is_named_or_says_why_not_in_any_row_order(journal):
    result = METHOD.run(journal)
    assert not result.codes() & {"plugin_failed", "invalid_input"}
    assert set(result.values) == set(METHOD.provides)
    assert result["name"] or result.codes() & {"soil_type_unknown", "limits_reversed"}
    assert result["soil_type"] != "coarse_soil" or result["coarse_kind"] or "outside_grading" in result.codes()
    assert METHOD.run(journal | {"grading": journal["grading"][::-1]}).values == result.values
