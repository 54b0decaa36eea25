from decimal import Decimal
from io import BytesIO

import pytest
from django.contrib.auth.models import Permission, User
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import translation
from openpyxl import load_workbook

from geolims.journals.services import start_journal, type_in_properties
from geolims.registry.plugins import registry
from geolims.registry.services import record_check, set_enabled
from geolims.reports.documents import KINDS
from geolims.reports.models import Report, Ruling
from geolims.samples.models import Location, Sample
from geolims.samples.services import register_samples
from geolims.studies.charts import MOST_POINTS, _thinned, charts_of
from geolims.studies.content import enabled_study, study_of, tables_of

SOIL = {"density_g_cm3": "1.9", "particle_density_g_cm3": "2.7", "liquid_limit_pct": "30", "plastic_limit_pct": "18"}


@pytest.fixture
def add(project, now, admin_user):
    hole = Location.objects.create(project=project, name="1")
    hole.layers.create(top_m=0, base_m=10, unit=project.units.create(code="2"))

    def add(water, depth=1, **fields):
        sample = Sample(project=project, location=hole, depth_m=Decimal(depth), **fields)
        register_samples([sample], now=now)
        type_in_properties(sample, {"water_content_pct": water, **SOIL}, author=admin_user, now=now)
        return sample

    return add


@pytest.fixture
def outlier(add):
    return [add(water) for water in ("20.1", "21.3", "19.8", "20.7", "21.0", "20.3", "29.0")][-1]


def content(project):
    with translation.override("en"):
        return study_of(project, enabled_study())


def water_count(project):
    return tables_of(content(project)["units"][0])[0].rows[0]["count"]


def test_units_and_what_is_left_out(project, add, now, admin_user):
    add("20")
    with CaptureQueriesContext(connection) as few:
        content(project), charts_of(project)
    add("20", unit=project.units.create(code="10"))
    add("20", depth=12)
    Sample.objects.filter(pk=add("20").pk).update(status=Sample.Status.REJECTED)
    with CaptureQueriesContext(connection) as many:
        found, charts = content(project), charts_of(project)
    assert len(many) == len(few)
    assert [(unit["name"], len(unit["samples"])) for unit in found["units"]] == [("2", 1), ("10", 1)]
    assert [line[-2] for line in found["left_out"]] == ["1", "1"]
    assert "void_ratio" in found["units"][0]["properties"]
    assert "cohesion_kpa" not in found["units"][0]["properties"]  # only tabulated
    assert [mark.y for mark in charts[0].marks] == [1, 7, 17]
    assert [series.points for series in charts[0].series] == [[(30, 12)]] * 3
    for rule in enabled_study().unverified:
        record_check("gost-20522", rule.key, version="1.1.0", edition="2012", author=admin_user, now=now)
    assert (len(found["unverified"]), content(project)["unverified"]) == (3, [])


def test_overruling(project, outlier, admin_client, admin_user, client, now):
    page, url = (reverse(f"studies:{name}", args=[project.pk]) for name in ("project", "overrule"))
    assert reverse("passport:detail", args=[outlier.pk]) in admin_client.get(page).text
    keep = {"sample": outlier.lab_number, "key": "water_content_pct", "verdict": "keep", "reason": "<b>линза"}
    for wrong in ({"reason": " "}, {"seen": "28"}, {"key": "name"}, {"sample": "0"}, {"verdict": ""}):
        assert admin_client.post(url, keep | wrong).status_code == 400
    viewer = User.objects.create(username="viewer")
    viewer.user_permissions.add(Permission.objects.get(codename="view_sample"))
    client.force_login(viewer)
    assert client.post(url, keep).status_code == 403
    assert (water_count(project), Ruling.objects.count()) == (6, 0)
    assert "&lt;b&gt;линза" in admin_client.post(url, keep, follow=True).text
    assert (water_count(project), Ruling.objects.get().author) == (7, admin_user)
    admin_client.post(url, keep | {"verdict": "withdraw"})
    assert water_count(project) == 6
    admin_client.post(url, keep)
    type_in_properties(outlier, {"water_content_pct": "39"}, author=admin_user, now=now)
    assert water_count(project) == 6
    assert content(project)["units"][0]["singled_out"][0]["ruling"].startswith("Lapsed")
    set_enabled("gost-20522", False)
    assert admin_client.post(url, keep).status_code == 200
    assert Ruling.objects.count() == 3
    assert outlier.lab_number not in admin_client.get(page).text


def test_workbook_is_a_draft_while_a_value_is_unapproved(project, outlier, add, admin_client, admin_user, now):
    def workbook():
        admin_client.post(reverse("studies:document", args=[project.pk]), {"kind": "study_xlsx", "language": "en"})
        report = Report.objects.latest("pk")
        with translation.override("en"):
            return report, load_workbook(BytesIO(KINDS[report.kind].build(report)))

    report, book = workbook()
    assert not report.is_draft
    assert [cell.value for cell in book["Statistics"][4]][2:6] == [6, 19.8, 21.3, 20.5]
    assert [cell.value for cell in book["Outliers and decisions"][4]][1::3] == [outlier.lab_number, 29]
    start_journal(outlier, "gost-5180", author=admin_user, now=now, typed=registry().method("gost-5180").example)
    report, book = workbook()
    assert report.is_draft
    assert "(draft)" in book["Statistics"]["A1"].value
    assert "Void ratio" in report.parameters["study"]["units"][0]["unapproved"][0]["properties"]


def test_a_crowd_is_thinned_and_a_lone_point_stays():
    crowd = [(Decimal(x), Decimal(y)) for x in range(70) for y in range(70)]
    lone = Decimal(100), Decimal(100)
    [thinned] = _thinned([[lone, *crowd]])
    assert lone in thinned
    assert MOST_POINTS / 3 < len(thinned) <= MOST_POINTS
