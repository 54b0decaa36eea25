import html
import re
import subprocess

import pytest
from django.contrib.auth.models import Permission, User
from django.urls import reverse
from django.utils import timezone

from geolims.journals.flow import choose_property, refresh_sample
from geolims.journals.models import Journal
from geolims.journals.readings import ReadingChange
from geolims.journals.services import save_journal, start_journal, type_in_properties
from geolims.lab.errors import Refused
from geolims.registry.plugins import registry
from geolims.reports.jobs import run_job
from geolims.reports.models import Report
from geolims.reports.services import stored_content
from geolims.samples.models import Project, Sample
from geolims.samples.properties import reported, store_values

LOAM = {
    "water_content_pct": "23",
    "density_g_cm3": "1.95",
    "particle_density_g_cm3": "2.71",
    "liquid_limit_pct": "35",
    "plastic_limit_pct": "18",
}


@pytest.fixture(autouse=True)
def _named_by_stb(sample, toy_methods):
    Project.objects.update(classification="stb-943")


@pytest.fixture
def start(sample, now):
    return lambda method, **typed: start_journal(sample, method, author=None, now=now, typed=typed)


@pytest.fixture
def type_in(sample, now, admin_user):
    return lambda **typed: type_in_properties(sample, typed, author=admin_user, now=now)


@pytest.fixture
def read(admin_client, sample):
    """The page's text, or that of each line of one property."""

    def plain(markup):
        return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).split())

    def read(key=None):
        page = admin_client.get(reverse("passport:detail", args=[sample.pk]), headers={"accept-language": "en"}).text
        lines = re.findall(rf'<tbody data-key="{key}".*?</tbody>', page, re.DOTALL)
        return [plain(line) for line in lines] if key else plain(page)

    return read


def test_every_value_names_its_origin_and_tabulated_ones_stand_apart(read, type_in, sample, now):
    type_in(**LOAM)
    store_values(sample, {"salinity_pct": "0.4"}, origin="import", source="<b>lab.csv", now=now)
    assert "1.95 g/cm³ Typed in admin, 2026-03-02" in read("density_g_cm3")[0]
    assert "0.4 % Imported: <b>lab.csv" in read("salinity_pct")[0]
    assert "0.71" in read("void_ratio")[0] and "Derived by STB" in read("void_ratio")[0]
    measured, tabulated = read().split("Tabulated values, not measured")
    assert "228 kPa" in tabulated and "228 kPa" not in measured


def test_choosing_a_source_renames_the_soil_and_moves_dependants(read, type_in, start, sample, admin_client):
    type_in(**LOAM)
    start("drying", weighings=[{"wet_g": 117, "dry_g": 100}])
    start("doubling")
    used, unused = read("water_content_pct")
    assert "17.0" in used and "not used" not in used and "23 % Typed in not used" in unused
    assert Sample.objects.get().values["name"]["ru"] == "суглинок твёрдый"
    typed = sample.properties.get(key="water_content_pct", origin="typed")
    admin_client.post(reverse("passport:choose", args=[sample.pk, typed.pk]))
    values = Sample.objects.get().values
    assert (values["name"]["ru"], values["doubled_pct"]) == ("суглинок тугопластичный", "46.0")
    assert "23 % Typed in used by choice: admin" in read("water_content_pct")[0]


def test_a_choice_outlasts_a_passing_error(read, start, sample, now):
    first = start("drying", weighings=[{"wet_g": 117, "dry_g": 100}])
    start("drying", weighings=[{"wet_g": 130, "dry_g": 100}])
    choose_property(sample, sample.properties.get(journal_id=first.pk).pk, author=None, now=now)
    save_journal(first, author=None, now=now, entries=[ReadingChange("weighings", {"dry_g": 100})])
    assert "used while the chosen source gives no value" in read("water_content_pct")[0]
    mended = ReadingChange(
        "weighings", {"wet_g": 119, "dry_g": 100}, replaces=first.readings.latest("pk").pk, reason="late"
    )
    save_journal(first, author=None, now=now, entries=[mended])
    assert Sample.objects.get().values["water_content_pct"] == "18.0"


def test_a_derived_value_is_used_before_a_measured_one_and_says_so(read, type_in, sample, now):
    store_values(sample, {"plasticity_index_pct": "5"}, origin="import", now=now)
    type_in(**LOAM)
    derived, imported = read("plasticity_index_pct")
    assert "17.0" in derived and "the name rests on it" in derived and "not used" in imported
    with pytest.raises(Refused):
        choose_property(sample, sample.properties.get(origin="import").pk, author=None, now=now)


def test_a_missing_name_is_explained(read, type_in, start):
    start("drying", weighings=[{"dry_g": 100}])
    assert "A journal with errors gives the sample no properties" in read()
    type_in(**{**LOAM, "liquid_limit_pct": "15"})
    assert "are withheld. The liquid limit 15 % is below the plastic limit 18 %" in read()


def test_a_journals_own_value_is_flagged_only_while_it_disagrees(read, type_in, start):
    start("doubling", water_content_pct="23.0")
    type_in(water_content_pct="23")
    assert "uses its own" not in read()
    type_in(water_content_pct="25")
    assert "uses its own 23.0, but the sample has 25" in read()


def test_a_stale_journal_and_a_value_left_out_are_flagged(read, type_in, start):
    type_in(water_content_pct="10")
    start("doubling")
    Journal.objects.update(status=Journal.Status.APPROVED)
    type_in(water_content_pct="900")
    assert "inputs changed" in read("doubled_pct")[0]
    assert "outside what this method accepts" in read()


def test_a_value_keeps_its_words_when_its_plugin_is_gone(read, start, sample, now, django_assert_num_queries):
    start("gost-23161", **registry().methods["gost-23161"].example)
    before = [read(key) for key in ("collapse_strain", "collapsibility")]
    del registry().methods["gost-23161"]
    refresh_sample(sample.pk, now=now)
    assert [read(key) for key in ("collapse_strain", "collapsibility")] == before
    stored = sample.properties.get(key="collapse_strain")
    with django_assert_num_queries(0):
        assert "300 kPa" in str(reported(stored).remark)
    assert "300 kPa" in before[0][0] and "plugin is missing" in read()


def test_typing_in_makes_an_open_form_stale_only_if_something_changed(type_in):
    for water, revision in (("10", 2), ("10", 2), ("11", 3)):
        type_in(water_content_pct=water)
        assert Sample.objects.get().revision == revision


def test_a_viewer_sees_the_passport_and_changes_nothing(client, type_in, start, sample):
    type_in(**LOAM)
    start("drying", weighings=[{"wet_g": 117, "dry_g": 100}])
    viewer = User.objects.create_user("viewer")
    viewer.user_permissions.add(Permission.objects.get(codename="view_sample"))
    client.force_login(viewer)
    page = client.get(reverse("passport:detail", args=[sample.pk]))
    assert page.status_code == 200 and "/use/" not in page.text
    for url in (reverse("passport:choose", args=[sample.pk, 1]), reverse("passport:pdf", args=[sample.pk])):
        assert client.post(url).status_code == 403


def test_the_pdf_shows_the_sample_as_it_was_when_asked_for(admin_client, type_in, sample):
    Sample.objects.update(description="<i>a_b</i>")
    type_in(**LOAM, grading=[{"size_mm": "2", "passing_pct": "100"}, {"size_mm": "0.05", "passing_pct": "61.5"}])
    admin_client.post(reverse("passport:pdf", args=[sample.pk]), {"language": "ru"})
    type_in(non_plastic=True)
    run_job(Report.objects.get().pk, clock=timezone.now)
    pdf = stored_content(Report.objects.get())
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()
    for expected in ("Паспорт пробы 26-00001", "Суглинок тугопластичный", "61,5", "<i>a_b</i>", "228"):
        assert expected in text
