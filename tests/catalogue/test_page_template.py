from dataclasses import replace

import pytest
from playwright.sync_api import expect

from geolims.journals.services import start_journal
from geolims.registry.plugins import registry


@pytest.fixture
def journal(swelling, sample, now):
    return start_journal(sample, "swelling", author=None, now=now)


@pytest.mark.browser
def test_a_plugin_lays_its_page_out_and_no_field_is_lost(journal, page, live_server, admin_client):
    cookie = {"name": "sessionid", "value": admin_client.session.session_key, "url": live_server.url}
    page.context.add_cookies([cookie])
    page.goto(f"{live_server.url}/journals/{journal.pk}/")
    page.fill("[name=pressure_kpa]", "120")
    expect(page.locator("#journal-result")).to_contain_text("2,4")
    order = page.eval_on_selector_all(
        "#journal-sheet :is(#own sub, #between, [name])", "all => all.map(e => e.name || e.textContent)"
    )
    assert order[:4] == ["sw", "pressure_kpa", "ru", "device"]
    assert {"cohesion_kpa", "started_on"} <= set(order[4:])


def test_a_broken_template_is_named_and_the_page_still_works(journal, admin_client, monkeypatch):
    monkeypatch.setitem(registry().methods, "swelling", replace(registry().methods["swelling"], page="lost.html"))
    text = admin_client.get(f"/journals/{journal.pk}/").text
    assert "TemplateNotFound: &#x27;lost.html&#x27;" in text
    assert '<div id="journal-sheet"></div>' in text
