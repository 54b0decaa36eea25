import sys
from dataclasses import replace

import pytest
from django.contrib.auth.models import Group
from django.urls import reverse

from geolims.journals.method_setup import apply_plugin_changes
from geolims.journals.models import Journal
from geolims.journals.pages import outcome
from geolims.journals.services import start_journal, type_in_properties
from geolims.lab.roles import apply_missing_roles
from geolims.registry.plugins import Registry, discovery
from geolims.registry.services import classifications, disabled_method_ids, lab_checked
from geolims.reports.render.content import Content
from geolims.reports.snapshot import printable, snapshot_of
from geolims.samples.models import Sample
from geolims.sdk import Result, Text
from tests.support.changing_plugin import CHART, FIRST, installer, reporting

FAULTY = Text.plain("{missing}", given=1)
CHECK = {"action": "check", "key": "chart", "version": "1.0", "edition": "<b>2020</b>"}


def url(owner_id=None):
    if owner_id is None:
        return reverse("admin:registry_methodsetup_changelist")
    return reverse("admin:registry_methodsetup_detail", args=[owner_id])


@pytest.fixture
def install(monkeypatch):
    return installer(monkeypatch)


@pytest.fixture
def journal(install, sample, now):
    install("1.0", FIRST)
    return start_journal(sample, "dropping", author=None, now=now, typed={"drops": [{"depth_mm": 2}]})


def test_the_list_names_installed_broken_and_gone_methods(journal, install, manager):
    assert "geolims-dropping" in manager.get(url()).text
    assert "pip install --upgrade ./geolims_dropping-" in manager.get(url("dropping")).text
    assert "hatches" in manager.get(url("borehole-column")).text
    install("1.1", FIRST, title=FAULTY)
    page = manager.get(url())
    assert [plugin.id for plugin in page.context["broken"] if "KeyError" in str(plugin.problem)] == ["dropping"]
    install()
    assert "Погружение, STD 1 (dropping 1.0)" in manager.get(url()).text
    assert manager.get(url("dropping")).status_code == 404


def test_only_a_manager_changes_methods(journal, client_of):
    engineer, technician = client_of("engineer"), client_of("technician")
    assert [user.get(url("dropping")).status_code for user in (engineer, technician)] == [200, 403]
    assert engineer.post(url("dropping"), {"action": "off"}).status_code == 403
    assert not disabled_method_ids()


def test_a_check_lifts_the_caveat_until_it_is_withdrawn(journal, manager, now):
    def caveats():
        printed = Content(printable(snapshot_of(journal.result, now=now)), "en").unverified()
        return bool(printed), "Chart of depths" in outcome.stored_outcome(journal.result)["html"]

    for refused in ({"edition": " "}, {"version": "0.9"}, {"key": "other"}):
        manager.post(url("dropping"), CHECK | refused)
    assert caveats() == (True, True)
    assert "&lt;b&gt;2020" in manager.post(url("dropping"), CHECK, follow=True).text
    assert caveats() == (False, False)
    manager.post(url("dropping"), CHECK | {"action": "uncheck"})
    assert caveats() == (True, True)


def test_a_check_lapses_with_the_version_or_the_declaration(journal, install, manager):
    manager.post(url("dropping"), CHECK)
    assert lab_checked("dropping") == {"chart"}
    install("1.1", FIRST)
    assert not lab_checked("dropping")
    install("1.0", FIRST, unverified=[replace(CHART, source=Text.plain("STD 2"))])
    assert not lab_checked("dropping")


def test_settings_are_validated_and_open_journals_follow(journal, manager, sample, now):
    closed = start_journal(sample, "dropping", author=None, now=now, typed={"drops": [{"depth_mm": 3}]})
    Journal.objects.filter(pk=closed.pk).update(status=Journal.Status.APPROVED)
    rows = {f"extras.{row}.{column}": "" for row in range(3) for column in ("depth_mm", "weight")}
    sent = {"action": "settings", "revision": 1, "factor": "1,5", **rows}

    def errors(changes):
        return set(manager.post(url("dropping"), sent | changes).context["form"].errors)

    assert errors({"factor": "0"}) == {"factor"}
    assert errors({"extras.1.weight": "1"}) == {"extras.1.depth_mm", "__all__"}
    assert 'value="1,5"' in manager.post(url("dropping"), sent | {"extras.2.depth_mm": "4"}, follow=True).text
    assert errors({"factor": "7"}) == {"__all__"}  # from a stale tab
    assert [each.result.calculated["total_mm"] for each in Journal.objects.order_by("pk")] == [9, 3]


def test_sample_names_follow_the_classifications_that_are_on(sample, manager, now):
    limits = {"water_content_pct": 20, "liquid_limit_pct": 30, "plastic_limit_pct": 18}
    type_in_properties(sample, limits, author=None, now=now)
    named, all_on = Sample.objects.get().values, classifications()
    assert "name" in named
    for method in all_on:
        manager.post(url(method.id), {"action": "off"})
    assert "name" not in Sample.objects.get().values
    for method in reversed(all_on):
        manager.post(url(method.id), {"action": "on"})
    assert Sample.objects.get().values == named


def test_a_start_names_samples_anew_when_their_classification_has_changed(install, sample, project, now):
    def after_installing(version, total):
        install(version, FIRST if version else None, names_samples=True, calculate=lambda journal: reporting(total))
        apply_plugin_changes(now=now)
        return Sample.objects.get().values.get("total_mm")

    project.classification = "dropping"
    project.save()
    type_in_properties(sample, {"water_content_pct": 20}, author=None, now=now)
    assert [after_installing(*each) for each in (("1", 1), ("1", 5), ("2", 2), ("", 0))] == ["1.0", "1.0", "2.0", None]


def test_a_text_that_cannot_be_shown_names_its_plugin():
    def calculate(journal):
        result = Result()
        result.note("faulty", FAULTY)
        return result

    [finding] = replace(FIRST, calculate=calculate).run({}).findings
    assert (finding.code, "dropping" in str(finding.message)) == ("plugin_failed", True)


@pytest.mark.parametrize("content", [b"[project", b"\xff", b"", b"project = 1"])
def test_a_broken_bundled_description_stops_only_its_plugin(tmp_path, monkeypatch, content):
    (tmp_path / "stb-943").symlink_to(discovery.BUNDLED_FOLDER.resolve() / "stb-943")
    (tmp_path / "torn").mkdir()
    (tmp_path / "torn" / "pyproject.toml").write_bytes(content)
    monkeypatch.setattr(discovery, "BUNDLED_FOLDER", tmp_path)
    monkeypatch.setattr("sys.path", list(sys.path))
    loaded = Registry(discovery.candidates())
    assert "stb-943" in loaded.methods
    assert [plugin.id for plugin in loaded.plugins if "pyproject.toml" in str(plugin.problem)] == ["torn"]


def test_missing_grants_come_back_and_checking_takes_one_query(db, django_assert_num_queries):
    granted = Group.objects.get(name="manager").permissions
    granted.filter(codename="change_methodsetup").delete()
    apply_missing_roles()
    assert granted.filter(codename="change_methodsetup").exists()
    with django_assert_num_queries(1):
        apply_missing_roles()


def test_the_sand_correlation_is_saved_and_shown_again(manager):
    form = manager.get(url("fall-cone")).context["form"]
    kind = next(iter(form.specs[0].columns[0].choices))
    row = {"sand_kind": kind, "resistance_kpa": "120", "void_ratio": "0,65", "density_g_cm3": "1,7"}
    sent = dict.fromkeys(form.fields, "") | {f"sand_correlation.1.{name}": value for name, value in row.items()}
    page = manager.post(url("fall-cone"), sent | {"action": "settings", "revision": 1}, follow=True)
    assert not page.context["form"].errors
    assert [page.context["form"][f"sand_correlation.0.{name}"].value() for name in row] == list(row.values())
