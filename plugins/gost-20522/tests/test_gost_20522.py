from dataclasses import replace
from decimal import Decimal

import pytest
from geolims_gost_20522 import STUDY
from geolims_gost_20522.critical_values import design_coefficient, outlier_criterion
from geolims_gost_20522.distributions import grubbs, student
from hypothesis import given, settings
from hypothesis import strategies as st

from geolims.registry.plugins import registry
from geolims.sdk import Basis, Quantity, StudiedSample, Text
from geolims.sdk.results import Value

SIX = "20.1 21.3 19.8 20.7 21.0 20.3"


def samples(key, numbers, *, step="0.01", remark=None, basis=Basis.MEASURED, rulings=None):
    quantity = Quantity.number(key, Text.plain(key), step=step)
    return [
        StudiedSample(
            f"{remark or ''}{place}",
            {key: Value(quantity, Decimal(number), basis, remark and Text.plain(remark))},
            {key: rulings[place]} if place in (rulings or {}) else {},
            registry().declared_properties,
        )
        for place, number in enumerate(numbers.split())
    ]


def rows(result):
    return result.summary("en")["tables"]["statistics"]


def test_computed_values_are_near_the_printed_ones():
    for count, printed in {6: 1.89, 10: 2.29, 20: 2.71, 50: 3.13}.items():
        assert float(grubbs(count)) == pytest.approx(printed, abs=0.005)
    for freedom, confidence, printed in [(5, "0.85", 1.16), (5, "0.95", 2.01), (10, "0.85", 1.10), (10, "0.95", 1.81)]:
        assert float(student(Decimal(confidence), freedom)) == pytest.approx(printed, abs=0.007)
    assert student(Decimal("0.95"), 1) == Decimal("6.313752")  # tan(0.45π)


def test_the_tables_are_used_as_far_as_they_go():
    low, high = Decimal("0.85"), Decimal("0.95")
    assert [outlier_criterion(count) for count in (3, 50, 51)] == [Decimal("1.16"), Decimal("3.14"), grubbs(51)]
    assert [design_coefficient(low, freedom) for freedom in (2, 3, 10)] == [
        student(low, 2),
        Decimal("1.25"),
        Decimal("1.10"),
    ]
    assert [design_coefficient(high, freedom) for freedom in (50, 60, 61)] == [
        Decimal("1.675"),
        Decimal("1.67"),
        student(high, 61),
    ]


def test_the_tables_have_no_misprint():
    for count in range(3, 51):
        assert abs(outlier_criterion(count) - grubbs(count)) < Decimal("0.015")
    for confidence in (Decimal("0.85"), Decimal("0.95")):
        for freedom in range(3, 61):
            assert abs(design_coefficient(confidence, freedom) - student(confidence, freedom)) < Decimal("0.01")


def test_statistics_without_the_outlier():
    result = STUDY.run(samples("water_content_pct", f"{SIX} 29.0"))
    expected = {"count": 6, "least": 19.8, "greatest": 21.3, "mean": 20.53, "deviation": 0.568, "variation": 0.028}
    expected |= {"lower_85": 20.26, "upper_85": 20.8, "lower_95": 20.07, "upper_95": 21.0, "caution": ""}
    assert rows(result)[0].items() >= expected.items()
    assert [(each.code, each.field) for each in result.findings] == [("outlier", "6.water_content_pct")]
    assert result.unverified == list(STUDY.unverified)


def test_outliers_go_one_by_one_and_an_engineer_overrules():
    for rulings, count, codes in [
        ({}, 6, ["outlier", "outlier"]),
        ({6: True}, 7, ["outlier", "outlier_kept"]),
        ({7: True}, 8, ["outlier_kept", "high_variation"]),
        ({0: False, 7: False}, 5, ["excluded_by_engineer", "excluded_by_engineer", "outlier", "too_few_values"]),
    ]:
        result = STUDY.run(samples("water_content_pct", f"{SIX} 29 90", rulings=rulings))
        assert (rows(result)[0]["count"], [each.code for each in result.findings]) == (count, codes)


def test_safe_side_and_limit_of_variation():
    for key, lower, upper, warned in [
        ("oedometer_modulus_mpa", True, False, False),
        ("collapse_strain", False, True, False),
        ("density_g_cm3", True, True, True),
        ("unknown", True, True, True),
    ]:
        result = STUDY.run(samples(key, "8 8 10 10 12 12"))
        row = rows(result)[0]
        assert (bool(row["lower_95"]), bool(row["upper_95"])) == (lower, upper)
        assert ("high_variation" in result.codes()) == warned


def test_what_is_never_pooled():
    strains = [each for p in ("300", "300.0", "200") for each in samples("collapse_strain", "0.05", remark=f"at {p}")]
    tabulated = samples("cohesion_kpa", SIX, basis=Basis.TABULATED)
    limits = samples("liquid_limit_pct", "30") + samples("liquid_limit_pct", "31", remark="extended")
    found = {row["property"]: row["count"] for row in rows(STUDY.run(strains + tabulated + limits))}
    assert found == {"liquid_limit_pct": 2, "collapse_strain (at 200)": 1, "collapse_strain (at 300)": 2}


def test_no_variation_where_it_means_nothing():
    for key, numbers in [("liquidity_index", "0.1 0.2 0.3"), ("collapse_strain", "0 0.001 0.002"), ("x", "-1 1 2")]:
        row = rows(STUDY.run(samples(key, numbers)))[0]
        assert row["variation"] is None
        assert row["upper_95"] >= row["mean"]


def test_a_design_value_is_not_negative():
    result = STUDY.run(samples("cohesion_kpa", "1 9"))
    assert rows(result)[0]["lower_95"] is None
    assert "design_value_below_zero" in result.codes()


def test_a_broken_study_is_named():
    assert replace(STUDY, calculate=lambda _samples: 1 / 0).run([]).codes() == {"plugin_failed"}


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.decimals(-5, 500, places=2), min_size=1, max_size=12),
    st.dictionaries(st.integers(0, 11), st.booleans()),
    st.sampled_from(["0.01", None]),
)
def test_every_value_is_used_or_listed(numbers, rulings, step):
    result = STUDY.run(samples("x", " ".join(map(str, numbers)), rulings=rulings, step=step))
    listed = [each for each in result.findings if each.code in ("outlier", "excluded_by_engineer")]
    assert rows(result)[0]["count"] + len(listed) == len(numbers)


def test_three_values_are_too_few_to_reject_one():
    assert rows(STUDY.run(samples("particle_density_g_cm3", "2.68 2.68 2.67")))[0]["count"] == 3


def test_conditions_typed_in_russian_join_a_journals():
    [typed] = samples("collapse_strain", "0.05", remark="При 0,30 МПа")
    measured = replace(typed.values["collapse_strain"], remark=Text.of(en="at 0.3 MPa", ru="при 0,3 МПа"))
    journal = replace(typed, lab_number="2", values={"collapse_strain": measured})
    assert [row["count"] for row in rows(STUDY.run([journal, typed]))] == [2]
