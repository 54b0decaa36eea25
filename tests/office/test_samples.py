from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from geolims.journals.models import Journal
from geolims.journals.services import start_journal, type_in_properties
from geolims.samples.models import Location, Project, Sample
from geolims.samples.services import register_samples
from tests.support.browser import log_in

LIST = "/admin/samples/sample/"
LOAM = {
    "water_content_pct": "23",
    "density_g_cm3": "1,9537",
    "particle_density_g_cm3": "2.71",
    "liquid_limit_pct": "35",
    "plastic_limit_pct": "18",
}


def edit(client, sample, **typed):
    return client.post(f"{LIST}{sample.pk}/change/", {"project": sample.project_id, "revision": 1, **typed})


def act(client, action, samples, **answers):
    data = {"action": action, "_selected_action": [sample.pk for sample in samples], "apply": "", **answers}
    return client.post(LIST, data, follow=True).text


def more_samples(project, now, count, **fields):
    samples = [Sample(project=project, **fields) for _ in range(count)]
    register_samples(samples, now=now)
    return samples


def test_a_registered_sample_is_numbered_named_and_shown_raw(technician, project):
    page = technician.post(f"{LIST}add/", {"project": project.pk, "_save": "", **LOAM}, follow=True).text
    sample = Sample.objects.get()
    assert sample.lab_number.endswith("-00001")
    assert sample.values["density_g_cm3"] == "1.9537"
    assert "Суглинок тугопластичный" in page
    assert 'value="1,9537"' in technician.get(f"{LIST}{sample.pk}/change/").text
    assert f'href="/samples/{sample.pk}/"' in technician.get(LIST).text
    assert "Добавлено: проба" in page


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"density_g_cm3": "19,5"}, "19,5"),
        ({"grading": "2 100\n0,5"}, "Строка 2: нужно значений: 2, найдено: 1"),
        ({"grading": "2 100\n2,0 90"}, "Строка 2: значение 2,0 в таблице уже есть"),
        ({"grading": "2\t-"}, "Строка 1"),
        ({"depth_m": "5", "depth_base_m": "4"}, "Глубина не может"),
    ],
)
def test_bad_input_is_named_and_takes_no_number(technician, project, typed, message):
    page = technician.post(f"{LIST}add/", {"project": project.pk, "reference": "<b>7", **typed}).text
    assert message in page
    assert 'value="&lt;b&gt;7"' in page
    assert not Sample.objects.exists()


def test_a_borehole_of_another_project_is_refused(technician, sample):
    foreign = Location.objects.create(project=Project.objects.create(code="P-2", name="Мост"), name="9")
    assert "относится к другому объекту" in edit(technician, sample, location=foreign.pk).text


def test_a_stale_tab_overwrites_nothing_and_keeps_what_was_typed(technician, sample):
    assert edit(technician, sample, reference="first", water_content_pct="10").url == f"/samples/{sample.pk}/"
    page = edit(technician, sample, reference="second", water_content_pct="20").text
    sample.refresh_from_db()
    assert (sample.reference, sample.values["water_content_pct"]) == ("first", "10")
    assert "эту запись изменили" in page
    assert 'value="second"' in page
    assert 'name="revision" value="1"' in page


def test_search_folds_case_and_yo_in_lists_and_autocompletes(technician, sample, now):
    [loess] = more_samples(sample.project, now, 1, description="Лёсс палевый")
    assert list(technician.get(LIST, {"q": "ЛЕСС жилой"}).context["cl"].result_list) == [loess]
    query = {"app_label": "samples", "model_name": "sample", "field_name": "project", "term": "ЖИЛОЙ"}
    assert len(technician.get("/admin/autocomplete/", query).json()["results"]) == 1


def test_bulk_start_skips_open_journals(technician, sample, now):
    samples = [sample, *more_samples(sample.project, now, 2)]
    start_journal(sample, "gost-23161", author=None, now=now)
    assert "Начато журналов: 2" in act(technician, "start_journals", samples, method="gost-23161")
    assert sorted(Journal.objects.values_list("sample", flat=True)) == [each.pk for each in samples]


def test_bulk_changes_are_all_or_nothing_and_make_open_tabs_stale(technician, sample, now):
    [late] = more_samples(sample.project, now, 1, sampled_on=date(2026, 3, 1))
    page = act(technician, "set_date_of_receipt", [sample, late], received_on="20.02.2026")
    assert f"{late}: Проба не может" in page
    assert not Sample.objects.exclude(received_on=None).exists()
    unit = sample.project.units.create(code="1")
    act(technician, "assign_unit", [sample, late], unit=unit.pk)
    assert set(Sample.objects.values_list("unit", "revision")) == {(unit.pk, 2)}


def test_lists_cost_the_same_number_of_queries_whatever_their_length(manager, sample, now):
    pages = ["/", *(f"/admin/samples/{name}/" for name in ("sample", "project", "location", "geologicalunit"))]
    pages += [f"/admin/journals/{name}/" for name in ("journal", "reading", "result")]
    reading = {"specimen": "1", "state": "unsoaked", "pressure_kpa": "50", "dial1_mm": "0.1"}
    typed = {"specimens": [{"id": "1", "role": "natural"}], "readings": [reading]}

    def grow_and_count(codes):
        for code in codes:
            project = Project.objects.create(code=code, name=code, client=sample.project.client)
            place = {"location": project.locations.create(name="1"), "unit": project.units.create(code="1")}
            start_journal(more_samples(project, now, 2, **place)[0], "gost-23161", author=None, now=now, typed=typed)
        counts = {}
        for page in pages:
            with CaptureQueriesContext(connection) as queries:
                assert manager.get(page).status_code == 200
            counts[page] = len(queries)
        return counts

    assert grow_and_count("A") == grow_and_count("BCD")


def test_changing_the_classification_renames_the_samples(manager, sample, now):
    Project.objects.update(classification="gone")
    type_in_properties(sample, LOAM, author=None, now=now)
    assert "name" not in Sample.objects.get().values
    url = f"/admin/samples/project/{sample.project_id}/change/"
    assert 'value="gone" selected' in manager.get(url).text
    manager.post(url, {"code": "P-1", "name": "Дом", "classification": "stb-943", "revision": 1})
    assert Sample.objects.get().values["name"]["ru"] == "суглинок тугопластичный"


@pytest.mark.browser
def test_a_technician_registers_a_run_of_samples(page, live_server, user_in, project):
    user_in("technician")
    project.locations.create(name="7")
    Project.objects.create(code="P-2", name="Мост").locations.create(name="8")
    log_in(page, live_server.url, "technician")
    page.click("text=Зарегистрировать пробу")
    page.click(".field-project .select2")
    page.click(".select2-results__option:has-text('Жилой дом')")
    page.click(".field-location .select2")
    page.wait_for_selector(".select2-results__option:has-text('Скважина 7')")
    assert page.locator(".select2-results__option").all_inner_texts() == ["Скважина 7"]
    page.keyboard.press("Enter")
    assert f"project={project.pk}" in page.get_attribute("#add_id_location", "href")
    page.fill("#id_sampled_on", "01.02.2020")
    page.fill("#id_depth_m", "2,5")
    page.click("[name=_addanother]")
    page.wait_for_selector(".messagelist")
    assert page.input_value("#id_depth_m") == ""
    page.select_option("#id_non_plastic", "True")
    page.fill("#id_grading", "d, мм\tпроход\n2\t100\n0,5\t90\n0.25 30\n0,1;5\n")
    page.click("[name=_save]")
    assert "Песок средн" in page.inner_text(".soil-name")
    assert list(Sample.objects.values_list("location__name", "sampled_on")) == [("7", date(2020, 2, 1))] * 2


def test_a_stored_receipt_in_the_future_opens_and_must_be_corrected(technician, sample):
    Sample.objects.update(received_on=date(2962, 3, 2))
    url, record = f"/admin/samples/sample/{sample.pk}/change/", {"project": sample.project_id, "revision": 1}
    assert "2962" in technician.get(url).text
    assert "не может быть в будущем" in technician.post(url, record | {"received_on": "02.03.2962"}).text
    technician.post(url, record | {"received_on": "02.03.2026"})
    assert Sample.objects.get().received_on == date(2026, 3, 2)


def test_a_date_is_read_alike_in_both_languages_and_never_guessed(technician, sample):
    technician.cookies["django_language"] = "en"
    assert "either way round" in act(technician, "set_date_of_receipt", [sample], received_on="02/03/2026")
    record = {"project": sample.project_id, "revision": sample.revision}
    technician.post(f"/admin/samples/sample/{sample.pk}/change/", record | {"sampled_on": "02.03.2026"})
    assert Sample.objects.get().sampled_on == date(2026, 3, 2)
