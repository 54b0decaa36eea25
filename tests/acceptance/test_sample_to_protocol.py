"""From a sample to its amended protocol, in Chromium, against `geolims serve` and its real worker."""

import hashlib
import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import pdfplumber
import pytest
from playwright.sync_api import expect

from tests.support.browser import log_in

CASE = json.loads((Path(__file__).parents[2] / "plugins/gost-23161/tests/cases/two-curves.json").read_text())

pytestmark = pytest.mark.browser


def russian(value, places=None):
    return (str(value) if places is None else f"{value:.{places}f}").replace(".", ",")


def register_sample(page):
    page.locator("a[href$='/samples/sample/add/']").first.click()
    page.click("#id_project + .select2")
    page.get_by_role("option", name=re.compile("^DEMO")).click()
    page.fill("[name=reference]", "Лёсс-7")
    page.fill("[name=depth_m]", "4,5")
    page.select_option("[name=kind]", "undisturbed")
    page.click("[name=_save]")


def type_header(page, journal):
    for name in ("scheme", "soil_type"):
        page.select_option(f"[name={name}]", journal[name])
    for name in ("plasticity_index_pct", "natural_pressure_kpa"):
        page.fill(f"[name={name}]", russian(journal[name]))


def paste(page, table, rows):
    """As Excel copies a block: headings, tabs and decimal commas."""
    columns = list(dict.fromkeys(name for row in rows for name in row))
    lines = [columns, *([russian(row.get(name, "")) for name in columns] for row in rows)]
    grid = page.locator(f"[data-table={table}]")
    if grid.evaluate("element => element.open === false"):
        grid.locator("summary").click()
    page.evaluate("text => navigator.clipboard.writeText(text)", "".join("\t".join(line) + "\r\n" for line in lines))
    grid.locator("[data-column]").first.focus()
    page.keyboard.press("ControlOrMeta+V")
    expect(grid.locator("tr.row:not(.fresh)")).to_have_count(len(rows))


def act(page, action, state, reason=None):
    """Press one of the workflow's buttons, and answer all that it asks."""
    if reason:
        page.click(f"[data-opens=review-{action}]")
        for field in page.locator("dialog[open] textarea").all():
            field.fill(reason)
    elif action == "submit":
        page.locator("#review-state").wait_for()
        for opener in page.locator("[data-opens=review-submit]").all():  # there only if the journal lacks its dates
            opener.click()
    page.click(f"button[name=action][value={action}]")
    expect(page.locator("#review-state")).to_have_attribute("data-state", state, timeout=60_000)


def type_remarks(page, text):
    field = page.locator("[name=remarks]")
    field.wait_for(state="attached")
    if not field.is_visible():
        page.locator("details:has([name=remarks]) > summary").last.click()
    field.fill(text)


def open_from_queue(page, section, journal):
    page.click("#site-name a")
    page.click(f"#queue-{section} a[href='{urlsplit(journal).path}']")


def issued(page):
    """Confirm the issue. Gives the protocol's number, its file's name, and the text of each page."""
    page.click("#confirm-issue")
    page.wait_for_selector("#report-download", timeout=120_000)
    with page.expect_download() as download:
        page.click("#report-download")
    file = Path(download.value.path())
    assert hashlib.sha256(file.read_bytes()).hexdigest() in page.inner_text("#report-state")
    page.reload()
    number = re.search(r"№ (\S+)", page.inner_text("#content h1")).group(1)
    with pdfplumber.open(file) as pdf:
        pages = [" ".join(each.extract_text().split()) for each in pdf.pages]
    assert all(number in each and "ЧЕРНОВИК" not in each for each in pages)
    return number, download.value.suggested_filename, " ".join(pages)


def check_protocol(text):
    for expected in ("Лёсс-7", "Лаборант", "Инженер", "24,75", "0,046", "среднепросадочный"):
        assert expected in text
    assert re.search(r"Начальное просадочное давление\D*\b100\b", text)
    for row in CASE["expect"]["tables"]["collapse"]:
        strains = [russian(row[name], 3) for name in ("strain_unsoaked", "strain_soaked", "collapse_strain")]
        assert " ".join([str(row["pressure_kpa"]), *strains]) in text


def test_from_login_through_review_to_an_amended_protocol(geolims, page):
    passwords = geolims.with_demo().passwords
    with closing(sqlite3.connect(geolims.home / "geolims.sqlite3")) as database:
        database.executescript("UPDATE delivery_schedule SET is_active = 0")  # test_background_work.py follows it
    url = geolims.serve().url

    def become(role):
        page.goto("about:blank")
        page.context.clear_cookies()
        log_in(page, url, role, passwords[role])

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    become("technician")
    register_sample(page)
    page.click("button[value=gost-23161]")
    journal, lab_number = page.url, re.search(r"\d\d-\d{5}", page.inner_text("#content h1")).group()

    type_header(page, CASE["journal"])
    for table in ("specimens", "calibration", "readings"):
        paste(page, table, CASE["journal"][table])
    results = page.locator("#journal-result")
    expect(results).to_contain_text("0,048", timeout=60_000)
    expect(results).to_contain_text("среднепросадочный")
    expect(results.locator("svg").first).to_be_visible()
    act(page, "submit", "submitted")  # the button saves the journal first
    expect(results).to_contain_text("0,048")
    expect(page.locator("[data-opens=review-approve], #issue-protocol, #journal-save")).to_have_count(0)

    become("engineer")
    open_from_queue(page, "to_approve", journal)
    act(page, "return", "returned", "Укажите <b>примечание</b>")

    become("technician")
    open_from_queue(page, "returned", journal)
    expect(page.locator("#review-comment")).to_contain_text("Укажите <b>примечание</b>")
    type_remarks(page, "Монолит с трещиной")
    act(page, "submit", "submitted")

    become("engineer")
    open_from_queue(page, "to_approve", journal)
    act(page, "approve", "approved", "Проверено по тетради")
    open_from_queue(page, "to_issue", journal)
    page.click("#issue-protocol")
    number, file_name, text = issued(page)
    first = page.url
    assert file_name == f"Протокол_{number.replace('/', '_')}_{lab_number}_gost-23161.pdf"
    assert lab_number in text and "Монолит с трещиной" in text
    check_protocol(text)

    page.get_by_role("link", name="Вернуться к журналу").click()
    act(page, "retract", "retracted", "Примечание от другой пробы")

    become("technician")
    open_from_queue(page, "my_work", journal)
    act(page, "reopen", "in_progress")
    type_remarks(page, "Монолит без трещин")
    act(page, "submit", "submitted")

    become("engineer")
    open_from_queue(page, "to_approve", journal)
    act(page, "approve", "approved", "Исправлено")
    expect(page.locator(".review-trail li")).to_have_count(8)
    page.click("a[href$='/amend/']")
    page.fill("#reason", "Исправлено примечание")
    amended, _file_name, text = issued(page)
    assert amended != number
    for expected in (number, "Исправлено примечание", "Монолит без трещин"):
        assert expected in text
    check_protocol(text)

    become("client")
    expect(page).to_have_url(f"{url}/my-reports/")
    expect(page.locator("#content")).to_contain_text(amended)
    page.goto(first)
    expect(page.locator("#report-state .badge")).to_contain_text(amended)
    assert "Traceback" not in geolims.log
