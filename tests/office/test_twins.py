import pytest
from django.contrib.auth.models import User
from playwright.sync_api import expect

from geolims.access.models import Membership
from geolims.journals.services import start_journal
from geolims.reports.models import Report
from geolims.samples.models import Client, Location, Project
from geolims.samples.twins import twins_of
from tests.support.browser import log_in


def merge(client, kept, *twins):
    sent = {"action": "merge_twins", "_selected_action": [each.pk for each in (kept, *twins)], "kept": kept.pk}
    return client.post(f"/admin/samples/{kept._meta.model_name}/", sent | {"apply": "1"}, follow=True).text


@pytest.mark.parametrize(
    ("name", "is_twin"),
    [("скв. 1", True), ("Скважина №01", True), ("С-1", True), ("Шурф 1", False), ("1а", False), ("10", False)],
)
def test_which_boreholes_are_twins(sample, name, is_twin):
    assert bool(twins_of(Location(project=sample.project, name=name))) == is_twin


def test_a_twin_client_is_warned_of_and_merged(page, live_server, user_in, project):
    kept = project.client
    log_in(page, live_server.url, user_in("manager").username)
    page.goto(f"{live_server.url}/admin/samples/client/add/")
    page.fill("[name=name]", "заказчик")
    page.fill("[name=address]", "Минск")
    page.click("[name=_save]")
    expect(page.locator(".messagelist .warning")).to_contain_text("ООО «Заказчик»")
    twin = Client.objects.get(name="заказчик")
    Project.objects.create(code="P-2", client=twin)
    Membership.objects.create(user=User.objects.create_user("reader"), client=twin)
    page.check("#action-toggle")
    page.select_option("[name=action]", "merge_twins")
    page.click("[name=index]")
    page.select_option("[name=kept]", str(kept.pk))
    page.click("[name=apply]")
    expect(page.locator(".messagelist")).to_contain_text("Объединено")
    assert (Client.objects.get().address, kept.projects.count(), Membership.objects.get().client) == ("Минск", 2, kept)


def test_boreholes_are_merged_by_the_manager_if_they_agree(manager, client_of, sample):
    twin = sample.location
    twin.layers.create(top_m=0, base_m=2)
    kept = Location.objects.create(project=sample.project, name="Скв. 1", collar_elevation_m=140)
    assert "140 / 135,6" in merge(manager, kept, twin)
    Location.objects.filter(pk=kept.pk).update(collar_elevation_m=None)
    merge(client_of("engineer"), kept, twin)
    assert Location.objects.count() == 2
    merge(manager, kept, twin)
    left = Location.objects.get()
    assert (left, left.collar_elevation_m) == (kept, twin.collar_elevation_m)
    assert (left.samples.get(), left.layers.count()) == (sample, 1)


def test_a_merge_that_reaches_a_protocol_is_refused(manager, sample, now):
    journal = start_journal(sample, "gost-5180", author=None, now=now)
    issued = {"result": journal.result, "number": "26-0042", "status": "done", "check_key": "k", "sha256": "0" * 64}
    Report.objects.create(
        kind="protocol",
        journal=journal,
        sample=sample,
        project=sample.project,
        requested_at=now,
        queued_at=now,
        file="x",
        **issued,
    )
    borehole, client = Location.objects.create(project=sample.project, name="скв. 1"), Client.objects.create(name="З")
    assert "26-0042" in merge(manager, borehole, sample.location)
    Membership.objects.create(user=User.objects.create_user("reader"), client=client)
    assert "26-0042" in merge(manager, sample.project.client, client)
    merge(manager, sample.location, borehole)
    assert (Location.objects.count(), Client.objects.count()) == (1, 2)
