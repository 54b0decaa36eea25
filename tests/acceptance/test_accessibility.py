"""The demo's main pages, in Russian: axe-core, stray English, a tablet's width and the keyboard."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.support.browser import log_in

pytestmark = pytest.mark.browser

PAGES = [
    "/",
    "/admin/samples/sample/",
    "/admin/samples/sample/add/",
    "/admin/samples/project/1/change/",
    "/admin/samples/location/2/change/",
    "/samples/1/",
    "/tray/",
    "/bench/",
    "/import/",
]
# Names, commands and symbols, and the demo's own notes, which are in both languages.
NOT_INTERFACE = re.compile(r"geolims( \w+)?|English|Excel|beat|Umax|Dsal|All data are invented.*|Invented data")


def faults_of(page):
    violations = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    faults = [
        f"{violation['id']}: {node['html'][:120]}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]
    words = re.findall(r"\b[A-Za-z][a-z]{3,}\b", NOT_INTERFACE.sub("", page.inner_text("body")))
    faults += [f"in English: {word}" for word in words]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        faults.append("wider than the screen")
    return [f"{page.url} {fault}" for fault in faults]


def tab_to(page, selector):
    for _press in range(40):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"Tab does not reach {selector}")


@pytest.fixture
def tablet(chromium):
    """The site's Content-Security-Policy would keep axe-core out."""
    context = chromium.new_context(viewport={"width": 800, "height": 1100}, locale="ru-RU", bypass_csp=True)
    yield context.new_page()
    context.close()


def test_the_main_pages_are_accessible_and_in_russian(geolims, tablet):
    site = geolims.with_demo().serve("--only", "web").url
    tablet.goto(f"{site}/login/")
    faults = faults_of(tablet)
    log_in(tablet, site, "manager", geolims.passwords["manager"])
    for path in PAGES:
        assert tablet.goto(site + path).ok, path
        faults += faults_of(tablet)

    tablet.goto(f"{site}/samples/18/")
    tab_to(tablet, "[name=method][value=gost-12536]")
    tablet.keyboard.press("Enter")
    tablet.wait_for_selector("#journal-sheet input")
    assert tablet.locator(".journal-welcome").is_visible()
    assert tablet.locator("#journal-sheet .finding.error").count() == 0, "nothing is typed, so nothing is wrong yet"
    faults += faults_of(tablet)
    tab_to(tablet, "#journal-sheet [inputmode=decimal]")
    tablet.keyboard.type("100")
    tablet.keyboard.press("Control+s")
    tablet.wait_for_selector("#journal-status[data-state=saved]", state="attached")
    tablet.reload()
    tablet.wait_for_selector("#journal-sheet .finding.error")
    faults += faults_of(tablet)
    assert not faults, "\n".join(faults)
