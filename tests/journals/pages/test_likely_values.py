from dataclasses import replace

import pytest
from playwright.sync_api import expect

from geolims.journals.selectors import typed_journal
from geolims.journals.services import start_journal
from geolims.registry.plugins import registry
from geolims.sdk import Result, Text, slips

pytestmark = pytest.mark.browser


def doubting(journal):
    result = Result()
    for place, row in enumerate(journal.weighings):
        if row.wet_g < 50:
            correction = slips.Correction(f"weighings.{place}.wet_g", row.wet_g, row.wet_g.scaleb(1))
            slips.report(result, "outlier", Text.plain("?"), field="weighings", correction=correction)
    return result


def test_one_click_corrects_a_saved_reading_with_its_reason(
    page, live_server, technician, client, sample, now, toy_methods, monkeypatch
):
    monkeypatch.setitem(registry().methods, "drying", replace(registry().methods["drying"], calculate=doubting))
    journal = start_journal(sample, "drying", author=technician, now=now, typed={"weighings": [{"wet_g": "12.05"}]})
    client.force_login(technician)
    page.context.add_cookies([{"name": "sessionid", "value": client.session.session_key, "url": live_server.url}])
    page.goto(f"{live_server.url}/journals/{journal.pk}/")
    settled = page.locator("#journal:not(.outdated)")

    settled.locator("#journal-sheet").get_by_role("button", name="Исправить на 120,5").click()
    expect(page.locator(".correction")).to_contain_text("12,05 → 120,5")
    assert typed_journal(journal)["weighings"] == [{"wet_g": "120.5"}]
    assert "Описка" in journal.readings.latest("pk").reason

    # A row that is not saved yet is only retyped, and a correction of one's own still asks why.
    page.locator("tr.row [data-column=wet_g]").nth(1).fill("13,1")
    page.locator("[name=started_on]").click()
    settled.locator("#journal-findings").get_by_role("button", name="Исправить на 131").click()
    expect(page.locator("tr.row [data-column=wet_g]").nth(1)).to_have_value("131")
    assert journal.readings.count() == 2
    page.locator("tr.row [data-column=wet_g]").first.fill("121")
    page.click("#journal-save")
    expect(page.locator("#journal-reason")).to_be_visible()
