import subprocess
from io import BytesIO

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

from geolims.equipment.models import Apparatus
from geolims.journals.models import GuidedTest, RunningSpecimen
from geolims.journals.services import start_journal
from geolims.lab.models import Counter
from geolims.reports.jobs import run_job
from geolims.reports.models import Report
from geolims.reports.services import stored_content
from tests.support.browser import log_in

PER_MM = 8  # a thermal printer's 203 dpi
RUSSIAN = str.maketrans("htplimsqa:/.", "рездшьыйфЖ.ю")


@pytest.fixture
def apparatus(db):
    return Apparatus.objects.create(number="КП-7", model="<b>{{ 7 }}</b> " + "Ш" * 180, serial_number="Ж" * 100)


def printed(client, changelist, item, now, **answers):
    chosen = {"action": "print_labels", "_selected_action": item.pk}
    assert "70×37" in client.post(changelist, chosen).text
    assert client.post(changelist, {**chosen, "apply": "", "start": 1, "copies": 1, **answers}).status_code == 302
    run_job(Report.objects.first().pk, clock=lambda: now)
    return stored_content(Report.objects.first())


def picture(pdf, page):
    command = ["pdftoppm", "-gray", "-r", str(PER_MM * 25.4), "-f", str(page), "-l", str(page)]
    return Image.open(BytesIO(subprocess.run(command, input=pdf, capture_output=True, check=True).stdout))


def ink_mm(image):
    return [edge / PER_MM for edge in image.point(lambda grey: 255 * (grey < 128)).getbbox()]


def test_labels_fit_their_paper_and_decode(admin_client, sample, apparatus, now, settings):
    counters = list(Counter.objects.values())
    roll = printed(admin_client, "/admin/equipment/apparatus/", apparatus, now, paper="roll", start=5, copies=2)
    pages = PdfReader(BytesIO(roll)).pages
    assert [[round(side * 25.4 / 72, 2) for side in page.mediabox[2:]] for page in pages] == [[58, 40]] * 2
    assert "<b>{{ 7 }}</b>" in pages[0].extract_text()
    assert zxingcpp.read_barcode(picture(roll, 2)).text == f"http://testserver/q/a/{apparatus.pk}/"
    left, top, right, bottom = ink_mm(picture(roll, 1))
    assert min(left, top, 58 - right, 40 - bottom) > 2.5

    settings.GEOLIMS_SITE_URL = "https://lims.example.org"
    sheets = printed(admin_client, "/admin/samples/sample/", sample, now, paper="a4", start=24, copies=2)
    assert len(PdfReader(BytesIO(sheets)).pages) == 2
    last, first = ink_mm(picture(sheets, 1)), ink_mm(picture(sheets, 2))
    assert 140 < last[0] < last[2] < 206 and 259.5 < last[1] < last[3] < 294
    assert 4 < first[0] < first[2] < 70 and 4 < first[1] < first[3] < 37.5
    assert zxingcpp.read_barcode(picture(sheets, 2)).text == "https://lims.example.org/q/s/26-00001/"
    assert list(Counter.objects.values()) == counters


def test_codes_open_the_item_or_its_due_reading(admin_client, admin_user, sample, apparatus, toy_methods, now):
    def opened(code):
        return admin_client.get("/q/", {"code": code}).get("Location")

    url = "https://127.0.0.1/q/s/26-00001/"
    for code in (url, url.swapcase(), url.translate(RUSSIAN), url.translate(RUSSIAN).swapcase(), " 26-00001", "26-1"):
        assert opened(code) == f"/samples/{sample.pk}/", code
    assert opened("кп-7") == f"/admin/equipment/apparatus/{apparatus.pk}/change/"
    for code in ("26-2", url[:-2], "http://x/q/a/" + "9" * 30 + "/", "<i>\0"):
        answer = admin_client.get("/q/", {"code": code})
        assert answer.status_code == 404 and "нет пробы или прибора" in answer.text and "<i>" not in answer.text

    journal = start_journal(sample, "drying", author=admin_user, now=now)
    test = GuidedTest.objects.create(journal=journal, responsible=admin_user, started_at=now)
    RunningSpecimen.objects.create(test=test, name="1", apparatus=apparatus, occupies=True)
    assert admin_client.get("/q/s/26-00001/").url == f"/bench/?journal={journal.pk}"
    assert admin_client.get(f"/q/a/{apparatus.pk}/").url == "/bench/?apparatus=%D0%9A%D0%9F-7"


@pytest.mark.browser
def test_a_keyboard_scanner_leaves_nothing_behind(live_server, page, admin_user, sample, toy_methods, now):
    keys = page.context.new_cdp_session(page)

    def scan(text):
        """As the keyboard sends it under the Russian layout."""
        for letter in text:
            signs = {":": "Semicolon", "/": "Slash", ".": "Period", "-": "Minus"}
            code = signs.get(letter) or ("Digit" if letter.isdigit() else "Key") + letter.upper()
            key = letter.translate(RUSSIAN)
            keys.send("Input.dispatchKeyEvent", {"type": "keyDown", "code": code, "key": key, "text": key})
        page.keyboard.press("Enter")

    log_in(page, live_server.url, admin_user.username, "password")
    journal = start_journal(sample, "drying", author=admin_user, now=now)
    page.goto(f"{live_server.url}/journals/{journal.pk}/")
    cell = page.locator("input.number:visible").first
    cell.fill("12,5")
    cell.select_text()
    scan("http://lims/q/s/26-00009/")
    assert "26-00009" in page.inner_text("#scan-message")
    assert cell.input_value() == "12,5" and cell.evaluate("cell => cell === document.activeElement")
    page.once("dialog", lambda dialog: dialog.accept())

    page.goto(f"{live_server.url}/q/")
    page.type("#code", "hh html h")
    expect(page.locator("#code")).to_have_value("hh html h")
    scan("https://lims/q/s/26-00001/")
    page.wait_for_url(f"**/samples/{sample.pk}/")

    page.goto(live_server.url)
    page.evaluate("document.activeElement.blur()")
    page.keyboard.type("26-1\n")
    page.wait_for_url(f"**/samples/{sample.pk}/")
