"""A plugin's property goes through the whole product, with no word of it in the core."""

from io import BytesIO

import openpyxl
import pytest
from django.utils import translation
from python_ags4 import AGS4

from geolims.equipment.models import Apparatus
from geolims.exchange.sheets.samples import read_samples
from geolims.journals.flow import choose_property
from geolims.journals.services import start_journal, type_in_properties
from geolims.journals.state import sample_state
from geolims.lab.errors import Refused
from geolims.studies.charts import charts_of
from geolims.studies.content import enabled_study, study_of, tables_of

KEY = "swelling_pressure_kpa"
SHEET = "Лаб. №;Скважина;Глубина, м;ИГЭ;Давление набухания Рsw, МПа;Коэффициент фильтрации, м/сут\n" + "".join(
    f"{number};1;{number},5;2;0,1{number}0;0,0{number}\n" for number in range(1, 6)
)
LOAM = {"water_content_pct": 20, "density_g_cm3": 2, "particle_density_g_cm3": "2.7"}
LOAM |= {"liquid_limit_pct": 30, "plastic_limit_pct": 18}


def in_use(sample):
    sample.refresh_from_db()
    stored = [item for item in sample_state(sample).in_use.values() if item.stored]
    return {item.key: (str(item.stored.value), str(item.reported.remark or "").lower()) for item in stored}


def edit(client, sample, **typed):
    sample.refresh_from_db()
    record = {"project": sample.project_id, "location": sample.location_id, "unit": sample.unit_id or ""}
    record |= {"depth_m": sample.depth_m, "revision": sample.revision}
    return client.post(f"/admin/samples/sample/{sample.pk}/change/", record | typed)


def valid_ags(content, folder):
    (folder / "out.ags").write_bytes(content)
    found = AGS4.check_file(str(folder / "out.ags"))
    assert "Summary of data" in found
    assert {rule: each for rule, each in found.items() if rule.startswith(("AGS", "Validator"))} == {}
    return AGS4.AGS4_to_dataframe(str(folder / "out.ags"))[0]


def test_typed_in_imported_summarised_studied_and_exported(
    swelling, sample, admin_client, imported, exported, tmp_path
):
    project = imported(SHEET.encode(), sample.project.code)
    sample.unit = project.units.get()
    sample.save()
    assert "не больше 5000" in edit(admin_client, sample, **{KEY: "9000"}).text
    assert edit(admin_client, sample, **{KEY: "160,0"}).status_code == 302
    assert "Давление набухания" in admin_client.get(f"/samples/{sample.pk}/").text

    rows = list(openpyxl.load_workbook(BytesIO(exported(project, "xlsx"))).active.values)
    [column] = {place for row in rows for place, cell in enumerate(row) if "Давление набухания" in str(cell)}
    assert sorted(row[column] for row in rows if isinstance(row[column], int | float)) == [110, 120, 130, 140, 150, 160]

    with translation.override("en"):
        [table] = tables_of(study_of(project, enabled_study())["units"][0])
    [row] = [row for row in table.rows if "Swelling" in str(row["property"])]
    assert (row["count"], row["mean"], row["lower_95"], row["upper_95"]) == (6, 135, None, 150)
    assert KEY in [figure.key for figure in charts_of(project)]

    groups = valid_ags(exported(project, "ags"), tmp_path)
    assert list(groups["CONG"]["CONG_SPRS"][2:]) == ["160.0", "110", "120", "130", "140", "150"]
    assert list(groups["XPRO"]["XPRO_VAL"][2:]) == ["0.01", "0.02", "0.03", "0.04", "0.05"]


@pytest.mark.parametrize("extension", ["csv", "ags"])
def test_our_own_files_bring_measured_values_back_with_their_conditions(
    extension, swelling, sample, now, imported, exported, tmp_path
):
    typed = LOAM | {"modulus_mpa": "12.5", "modulus_mpa_conditions": "plate; 600 cm2"}
    type_in_properties(sample, typed, author=None, now=now)
    start_journal(sample, "swelling", author=None, now=now, typed={"pressure_kpa": 120})
    with translation.override("en"):
        expected = in_use(sample)
    assert expected["shrinkage_pct"] == ("2.4", "")
    assert expected["modulus_mpa"] == ("12.5", "plate; 600 cm2")
    assert sample.values["friction_angle_deg"], "a tabulated value, which must not come back as a measured one"

    content = exported(sample.project, extension)
    if extension == "ags":
        valid_ags(content, tmp_path)
    else:
        expected[KEY] = ("120", "без расширения")
    assert in_use(imported(content, "COPY", f"own.{extension}").samples.get()) == expected


def test_values_and_equipment_outlive_their_plugin(swelling, sample, admin_client, now, exported, tmp_path):
    type_in_properties(sample, {KEY: "160", f"{KEY}_conditions": "в кольце"}, author=None, now=now)
    item = {"kind": "swell_meter", "number": "Н-1", "calibrations-TOTAL_FORMS": 0, "calibrations-INITIAL_FORMS": 0}
    admin_client.post("/admin/equipment/apparatus/add/", item)
    with translation.override("ru"):
        assert str(Apparatus.objects.get()) == "Прибор набухания Н-1"

    swelling()
    assert edit(admin_client, sample, water_content_pct="20").status_code == 302
    assert in_use(sample) == {KEY: ("160", "в кольце"), "water_content_pct": ("20", "")}
    assert "Давление набухания" in admin_client.get(f"/samples/{sample.pk}/").text
    assert valid_ags(exported(sample.project, "ags"), tmp_path)["XPRO"]["XPRO_VAL"][2] == "160"
    admin_client.post(
        f"/admin/equipment/apparatus/{Apparatus.objects.get().pk}/change/", item | {"model": "М", "revision": 1}
    )
    assert Apparatus.objects.values_list("kind", "model").get() == ("swell_meter", "М")


def test_conditions_need_their_value(swelling, sample, admin_client, now):
    assert "Введите значение" in edit(admin_client, sample, **{f"{KEY}_conditions": "в кольце"}).text
    with pytest.raises(Refused):
        type_in_properties(sample, {f"{KEY}_conditions": "в кольце"}, author=None, now=now)


def test_a_measured_value_outranks_a_tabulated_one(swelling, sample, by_api, now, exported):
    type_in_properties(sample, LOAM, author=None, now=now)
    assert not sample_state(sample).in_use["cohesion_kpa"].is_measured
    start_journal(sample, "swelling", author=None, now=now, typed={"cohesion_kpa": 50})
    type_in_properties(sample, LOAM | {"cohesion_kpa": 7}, author=None, now=now)

    sample.refresh_from_db()
    assert sample.values["cohesion_kpa"] == "7"
    assert by_api(sample)["cohesion_kpa"] == 7
    cells = [
        str(cell)
        for row in openpyxl.load_workbook(BytesIO(exported(sample.project, "xlsx"))).active.values
        for cell in row
    ]
    assert sum("дельное сцепление" in cell for cell in cells) == 1
    with pytest.raises(Refused):
        choose_property(sample, sample.properties.get(key="cohesion_kpa", origin="journal").pk, author=None, now=now)


@pytest.mark.parametrize(
    ("group", "heading", "taken", "asked"),
    [
        ("", "Удельное сцепление с, МПа", {"cohesion_kpa": ("31", "")}, []),
        ("Сдвиг", "Удельное сцепление, МПа", {"cohesion_kpa": ("31", "Сдвиг")}, []),
        ("Табличные значения, не измерены", "Удельное сцепление, МПа", {}, []),
        ("", "Удельное сцепление по СП 22, МПа", {}, []),
        ("При водонасыщении", "Удельное сцепление, МПа", {}, ["D"]),
        ("", "Удельное сцепление, %", {}, ["D"]),
        ("", "Удельное сцепление", {}, ["D.unit"]),
        ("", "Коэффициент фильтрации, м/с", {}, ["D"]),
    ],
)
def test_a_heading_is_taken_only_when_its_unit_and_state_are_plain(swelling, group, heading, taken, asked):
    top = f"Лаб. №;Скважина;Глубина, м;{group or heading}\n" + (f";;;{heading}\n" if group else "")
    records = read_samples(f"{top}1;1;2,5;0,031\n".encode(), "lab.csv")
    assert {key: (each.value, each.conditions) for key, each in records.samples[0].properties.items()} == taken
    assert [question.key for question in records.questions] == asked
