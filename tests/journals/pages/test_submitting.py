import pytest
from django.contrib.auth.models import Group
from playwright.sync_api import expect

from geolims.journals.services import start_journal

pytestmark = pytest.mark.browser


def test_submitting_asks_for_the_dates_that_are_not_known(
    page, live_server, technician, client, sample, now, toy_methods
):
    technician.groups.add(Group.objects.get_or_create(name="technician")[0])
    typed = {"weighings": [{"wet_g": 120, "dry_g": 100}]}
    journal = start_journal(sample, "drying", author=technician, now=now, typed=typed)
    client.force_login(technician)
    page.context.add_cookies([{"name": "sessionid", "value": client.session.session_key, "url": live_server.url}])
    page.goto(f"{live_server.url}/journals/{journal.pk}/")
    start, finish = page.locator("[name='day:started_on']"), page.locator("[name='day:finished_on']")

    page.fill("[name=started_on]", "10.01.2026")  # not saved yet
    page.click("[data-opens=review-submit]")
    expect(start).to_be_disabled()
    finish.fill("09.01.2026")
    page.click("button[value=submit]")
    expect(page.locator("dialog[open] .errornote")).to_contain_text("09.01.2026, раньше его начала, 10.01.2026")
    expect(finish).to_have_value("09.01.2026")

    finish.fill("11.02.2026")
    page.click("button[value=submit]")
    expect(page.locator("#review-state")).to_have_attribute("data-state", "submitted")
    journal.refresh_from_db()
    assert journal.header == {"started_on": "2026-01-10", "finished_on": "2026-02-11"}
