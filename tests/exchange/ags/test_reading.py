import pytest

from geolims.exchange.ags import looks_like_ags, read_ags
from geolims.exchange.ags.lithology import lithology_of
from geolims.sdk import InputError
from tests.support.ags import FIRST, QUIRKS, SECOND, ags, lab_group


def values(records):
    return [{key: each.value for key, each in sample.properties.items()} for sample in records.samples]


def said(records, group):
    return [(p.level, p.place.column, str(p.message)) for p in records.problems if p.place.sheet == group]


def test_quirks_give_the_right_values():
    records = read_ags(QUIRKS.encode())
    grading = [("2.00", "100"), ("0.0630", "12"), ("0.00200", "3")]
    assert values(records) == [
        {
            "water_content_pct": "21.55",
            "density_g_cm3": "2",
            "particle_density_g_cm3": "2.71",
            "liquid_limit_pct": "41",
            "plastic_limit_pct": "19",
            "undrained_strength_kpa": "45",
        },
        {
            "water_content_pct": "900",
            "particle_density_g_cm3": "2.65",
            "non_plastic": True,
            "grading": [{"size_mm": size, "passing_pct": passing} for size, passing in grading],
        },
    ]
    first, second = records.samples
    assert first.properties["liquid_limit_pct"].method == "BS 1377"
    assert second.properties["particle_density_g_cm3"].remark == "assumed"
    assert len(first.external["ags"]["LNMC"]) == 3
    assert [str(text) for text in records.left_out] == ["Group ISPT (rows: 2)"]
    assert not said(records, "ISPT")


def test_problems_name_group_line_and_heading():
    records = read_ags(QUIRKS.encode())
    negative, several = (problem for problem in records.problems if problem.place.sheet == "LNMC")
    assert (negative.level, negative.place.column) == ("error", "LNMC_MC")
    assert '"-4"' in QUIRKS.splitlines()[negative.place.row - 1]
    assert f"line {negative.place.row + 1} is used" in str(several.message)
    assert "несколько образцов" in several.message.render("ru")


def test_layers_that_cannot_be_drawn_are_reported_and_kept():
    records = read_ags(QUIRKS.encode())
    [location] = records.locations
    assert [layer.lithology for layer in location.layers] == ["clay", ""]
    assert len(location.external["ags"]["GEOL"]) == 2
    assert [column for _level, column, _text in said(records, "GEOL")] == ["", "GEOL_BASE", "GEOL_TOP"]


def test_every_way_of_saving_reads_the_same():
    expected = values(read_ags(QUIRKS.encode()))
    encoded = [QUIRKS.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")]
    for content in [*encoded, QUIRKS.replace("\r\n", "\n").rstrip().encode(), QUIRKS.replace('","', '";"').encode()]:
        assert looks_like_ags(content)
        records = read_ags(content)
        assert (values(records), records.project.name) == (expected, "Invented café")
    assert read_ags(QUIRKS.replace("café", "объект").encode("cp1251")).project.name == "Invented объект"


def test_density_units():
    for unit, cell, expected in [
        ("", "19.6", "1.998"),
        ("", "1.96", "1.96"),
        ("kg/m³", "1960", "1.96"),
        ("pcf", "122", "1.954"),
        ("slug/ft3", "5", None),
    ]:
        records = read_ags(ags(lab_group("LDEN", "LDEN_BDEN", unit, f"{FIRST}|||{cell}")).encode())
        assert values(records)[0].get("density_g_cm3") == expected
        assert said(records, "LDEN")


def test_faulty_rows_cost_only_themselves():
    rows = [f"{FIRST}|||20|extra", "BH1|9.00|7|B||||30", f"{SECOND}|||25"]
    records = read_ags(ags(lab_group("LNMC", "LNMC_MC", "%", *rows)).encode())
    assert values(records) == [{}, {"water_content_pct": "25"}]
    assert [level for level, *_rest in said(records, "LNMC")] == ["error", "error"]


def test_a_file_cut_anywhere_inside_a_line_is_refused():
    start = QUIRKS.index('"GROUP","LFCN"')
    for end in range(start + 1, len(QUIRKS.rstrip())):
        with pytest.raises(InputError, match="cut short"):
            read_ags(QUIRKS[:end].encode())


def test_refusals():
    lost_parent = lab_group("LNMC", "LNMC_MC", "%", "BH1|9.00|7|B||||30") + ags()
    for content, cause in [
        ("", "empty"),
        ('"**PROJ"\n"*PROJ_ID"\n', "AGS3"),
        ("a,b\n1,2", "not an AGS4"),
        (lost_parent, "cut short"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_ags(content.encode())


def test_lithology_only_where_plain():
    for description, legend, expected in [
        ("Grey clayey SAND with pockets of clay", "CLAY", "sand"),
        ("MADE GROUND: sandy GRAVEL", "", "made_ground"),
        ("Possible MADE GROUND: soft CLAY", "MADE GROUND", ""),
        ("Weak SANDSTONE", "", "rock"),
        ("Soft SILT", "CLAY", ""),
        ("Brown, fibrous", "Clayey PEAT", "peat"),
    ]:
        assert lithology_of(description, legend) == expected
