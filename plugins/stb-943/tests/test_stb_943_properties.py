from geolims_stb_943 import METHOD
from hypothesis import given, settings
from hypothesis import strategies as st

from geolims.sdk import Result


def numbers(low, high, *extremes):
    return st.decimals(low, high, places=2).map(str) | st.sampled_from([low, high, *extremes])


SIZES = st.sampled_from(["1e-30", "0.05", "0.1", "0.25", "0.3", "0.5", "2", "2.00000000000000000001", "10", "2000"])
ANY_GRADING = st.lists(st.fixed_dictionaries({"size_mm": SIZES, "passing_pct": numbers("0", "100")}), max_size=4)
RISING_GRADING = st.builds(
    lambda sizes, shares: [
        {"size_mm": size, "passing_pct": share}
        for size, share in zip(sorted(sizes, key=float), sorted(shares), strict=False)
    ],
    st.lists(SIZES, unique_by=float, min_size=2),
    st.lists(st.integers(0, 100) | st.sampled_from([0, 100]), min_size=6, max_size=6),
)
STATE = {
    "water_content_pct": numbers("0", "45", "5000", "1e-30"),
    "density_g_cm3": numbers("1.4", "2.3", "6", "1e-30"),
    "particle_density_g_cm3": numbers("2.5", "2.8", "1.0000001", "6"),
}
LIMITS = {"liquid_limit_pct": numbers("18", "60", "2000"), "plastic_limit_pct": numbers("10", "25", "1e-30")}
OTHERS = {
    "non_plastic": st.booleans(),
    "sand_kind": st.sampled_from(["gravelly", "coarse", "medium", "fine", "silty"]),
    "organic_content_pct": numbers("0", "100"),
    "grading": RISING_GRADING | ANY_GRADING,
    "table_lookup": st.sampled_from(["interpolate", "next_column"]),
}
JOURNALS = st.one_of(
    st.fixed_dictionaries({}, optional=STATE | LIMITS | OTHERS),
    st.fixed_dictionaries(STATE | LIMITS, optional=OTHERS),
    st.fixed_dictionaries(STATE | {"non_plastic": st.just(True), "grading": RISING_GRADING}),
)


@settings(max_examples=150)
@given(JOURNALS)
def test_any_journal_gives_a_result_that_explains_its_gaps(journal):
    result = METHOD.run(journal)
    assert not result.codes() & {"plugin_failed", "invalid_input"}
    assert all(finding.clause for finding in result.findings)
    assert not any("_" in text for finding in result.findings for text in finding.message.dump().values())
    assert set(result.values) == set(METHOD.provides)
    assert Result.load(result.dump()).dump() == result.dump()
    if result["r0_kpa"] is None or result["modulus_mpa"] is None:
        assert result.has_errors or result.codes() & {
            "outside_table",
            "table_conditions",
            "table_inputs_missing",
            "soil_type_unknown",
        }


@given(JOURNALS)
def test_row_order_and_decimal_commas_change_nothing(journal):
    def retyped(cells):
        return {name: cell.replace(".", ",") if isinstance(cell, str) else cell for name, cell in cells.items()}

    other = retyped(journal) | {"grading": [retyped(row) for row in reversed(journal.get("grading", []))]}
    first, second = METHOD.run(journal), METHOD.run(other)
    assert (first.values, first.codes()) == (second.values, second.codes())
