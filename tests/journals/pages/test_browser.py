import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from geolims.history.models import Change
from geolims.journals.models import Journal, Submission
from geolims.journals.selectors import typed_journal
from geolims.reports.models import Report
from tests.support.browser import log_in

pytestmark = pytest.mark.browser
expect.set_options(timeout=20_000)


@pytest.fixture
def visit(page, live_server, technician, client):
    client.force_login(technician)
    page.context.add_cookies([{"name": "sessionid", "value": client.session.session_key, "url": live_server.url}])
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])

    def visit(journal, tab=page):
        tab.on("dialog", lambda dialog: dialog.accept())
        tab.goto(live_server.url + reverse("journals:detail", args=[journal.pk]))
        tab.wait_for_selector("#journal-sheet .row")
        return tab

    return visit


def rows(page, table="readings"):
    return page.locator(f"[data-table={table}] tr.row")


def cell(page, row, column, table="readings"):
    return rows(page, table).nth(row).locator(f"[data-column={column}]")


def notice(page, topic):
    return page.locator(f"[data-topic={topic}]")


def paste(control, text):
    control.focus()
    control.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    control.press("Control+v")


def save(page):
    page.keyboard.press("Control+s")
    expect(page.locator("#journal-status")).to_have_attribute("data-state", "saved")


def saved(journal):
    return typed_journal(Journal.objects.get(pk=journal.pk))


def dials(journal):
    return [row["dial1_mm"] for row in saved(journal).get("readings", [])]


def test_typing_and_pasting_give_live_results(page, visit, start, oedometer):
    journal = start(("50", "0.125"))
    visit(journal)
    expect(page.locator("[name=natural_pressure_kpa]")).to_have_attribute("placeholder", "100")
    assert page.locator("#journal-equipment-oedometer option").evaluate_all("all => all.map(o => o.value)") == ["К-7"]
    cell(page, 0, "apparatus", "specimens").fill("К-7")
    expect(page.locator("[data-table=calibration] .grid-supplied")).to_contain_text("0,15")

    cell(page, 0, "dial2_mm").press("Enter")
    expect(cell(page, 1, "pressure_kpa")).to_be_focused()
    page.keyboard.type("100")
    expect(page.locator("#journal.outdated")).to_have_count(0)
    expect(page.locator("[data-code=incomplete_row]")).to_have_count(0)
    page.keyboard.press("ArrowUp")
    expect(page.locator(".row-notes [data-code=incomplete_row]")).to_be_visible()
    page.locator("#journal-findings [data-code=incomplete_row] button").click()
    expect(cell(page, 1, "dial1_mm")).to_be_focused()
    page.keyboard.type("1,05\n\n\n5")
    expect(rows(page)).to_have_count(4)
    page.keyboard.press("Backspace")

    block = '1\t"Unsoaked"\t200\t\t1.60\r\n1\tsoaked\t200\t\t2,56\r\n'
    paste(cell(page, 2, "pressure_kpa"), block)
    expect(notice(page, "paste")).to_contain_text("Ничего не вставлено")
    expect(rows(page)).to_have_count(3)
    page.get_by_role("button", name="Вставить с первого столбца").click()
    expect(rows(page)).to_have_count(5)
    # h0 = 25 − (1.05 − 0.05) = 24 mm, and 0.96 / 24 = 0.040.
    expect(page.locator(".result-values [data-key=collapse_strain] b")).to_have_text("0,040")
    expect(page.locator("#journal-result svg.graph").first).to_be_visible()
    assert dials(journal) == ["0.125"]

    with page.expect_navigation():
        page.locator("button[value=protocol]").click()
    assert dials(journal) == ["0.125", "1.05", "1.60", "2.56"]
    assert Report.objects.count() == 1


def test_corrections_need_a_reason_and_stay_in_sight(page, visit, start):
    journal = start(("50", "0.125"), ("100", "0.31"))
    visit(journal)
    expect(cell(page, 0, "dial1_mm")).to_have_value("0,125")
    cell(page, 0, "dial2_mm").fill("0.13")
    save(page)

    cell(page, 0, "dial1_mm").fill("0,152")
    page.get_by_label("Вычеркнуть строку: Отсчёты, строка 2").click()
    page.keyboard.press("Control+s")
    expect(page.locator("#journal-reason")).to_contain_text("0,125 → 0,152")
    page.keyboard.press("Escape")
    expect(page.locator("#journal-status")).to_have_attribute("data-state", "unsaved")
    assert dials(journal) == ["0.125", "0.31"]

    page.keyboard.press("Control+s")
    page.get_by_label("Причина исправления").fill("<b>описка</b>")
    page.keyboard.press("Enter")
    expect(page.locator(".correction").nth(1)).to_contain_text("0,125 → 0,152.<b>описка</b>")
    expect(page.locator(".correction").nth(2)).to_contain_text("technician, вычеркнуто")
    assert dials(journal) == ["0.152"]

    Journal.objects.update(status="approved", method_id="uninstalled")
    page.reload()
    expect(cell(page, 0, "dial1_mm")).to_have_value("0,152")
    expect(page.locator("#journal-sheet :is(input:not([readonly]), select:enabled)")).to_have_count(0)


def test_nothing_typed_is_lost(page, visit, start, live_server):
    journal = start(("50", "0.125"))
    visit(journal)
    page.fill("[name=water_temperature_c]", "20")
    cell(page, 1, "pressure_kpa").fill("100")
    cell(page, 1, "dial1_mm").fill("0,3l")
    page.keyboard.press("Control+s")
    expect(notice(page, "refusal")).to_be_visible()
    expect(cell(page, 1, "dial1_mm")).to_have_accessible_description("Ошибка. Индикатор 1: «0,3l» — не число.")

    page.reload()
    expect(cell(page, 1, "dial1_mm")).to_have_value("0,3l")
    cell(page, 1, "dial1_mm").fill("0,31")
    Session.objects.all().delete()
    page.keyboard.press("Control+s")
    expect(notice(page, "connection")).to_contain_text("Сеанс истёк")
    other = page.context.new_page()
    log_in(other, live_server.url, "technician")
    other.close()
    save(page)
    assert (dials(journal), saved(journal)["water_temperature_c"]) == (["0.125", "0.31"], "20")

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/save/*", lose_the_answer)
    paste(cell(page, 2, "pressure_kpa"), "150\t\t0,5")
    page.keyboard.press("Control+s")
    expect(notice(page, "connection")).to_contain_text("Сервер не отвечает")
    paste(cell(page, 3, "pressure_kpa"), "200\t\t0,7")
    page.unroute_all(behavior="wait")
    page.reload()
    expect(cell(page, 2, "dial1_mm")).to_have_value("0,5")
    save(page)
    assert dials(journal) == ["0.125", "0.31", "0.5", "0.7"]
    expect(rows(page)).to_have_count(5)


def test_a_save_repeated_across_an_upgrade_shows_its_row_once(page, visit, start):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    journal = start(("50", "0.125"))
    visit(journal)
    page.route("**/save/*", lose_the_answer)
    paste(cell(page, 1, "pressure_kpa"), "100\t\t0,3")
    page.keyboard.press("Control+s")
    expect(notice(page, "connection")).to_contain_text("Сервер не отвечает")
    assert Submission.objects.update(reading_ids=[]) == 1  # as 0.1.0 left it
    page.unroute_all(behavior="wait")
    save(page)
    expect(rows(page)).to_have_count(3)
    assert dials(journal) == ["0.125", "0.3"]


def test_two_tabs_lose_nothing(page, visit, start):
    journal = start(("50", "0.125"))
    first, second = visit(journal), visit(journal, page.context.new_page())
    second.route("**/preview/*", lambda route: route.abort())  # so that it learns of the other tab only on saving
    second.fill("[name=water_temperature_c]", "22")
    second.fill("[name=planned_pressure_kpa]", "300")
    cell(second, 0, "water_content_pct", "specimens").fill("12")
    paste(cell(second, 1, "pressure_kpa"), "150\t\t0,5")

    first.fill("[name=water_temperature_c]", "20")
    cell(first, 0, "dial1_zero_mm", "specimens").fill("0,01")
    paste(cell(first, 1, "pressure_kpa"), "100\t\t0,3")
    save(first)

    second.keyboard.press("Control+s")
    expect(second.locator(".clashes li")).to_have_count(1)
    second.get_by_role("button", name="Взять сохранённое: 20").click()
    save(second)
    both = saved(journal)
    assert (both["water_temperature_c"], both["planned_pressure_kpa"]) == ("20", "300")
    assert [(each["water_content_pct"], each["dial1_zero_mm"]) for each in both["specimens"]] == [("12", "0.01")]
    assert dials(journal) == ["0.125", "0.3", "0.5"]


def test_a_long_journal_shows_its_end_and_sends_only_changes(page, visit, start, monkeypatch):
    for module in ("saved", "views"):
        monkeypatch.setattr(f"geolims.journals.pages.{module}.PAGE_ROWS", 5)
    journal = start(*((str(pressure), f"0.{pressure}") for pressure in range(10, 22)))
    visit(journal)
    expect(rows(page)).to_have_count(6)
    page.get_by_role("button", name="скрыто: 7").click()
    expect(cell(page, 0, "pressure_kpa")).to_have_value("12")
    paste(cell(page, 10, "specimen"), "Dial 1\tДавление, кПа\n" + "".join(f"0.{p}\t{p}\n" for p in range(22, 30)))
    expect(rows(page)).to_have_count(16)
    with page.expect_request("**/save/*") as request:
        save(page)
    assert len(request.value.post_data_json["rows"]) == 8
    assert "header" not in request.value.post_data_json
    assert dials(journal) == [f"0.{pressure}" for pressure in range(10, 30)]
    expect(rows(page).last.locator("th")).to_have_text("21")


def test_correcting_a_set_up_table_needs_a_reason(page, visit, start):
    journal = start(("50", "0.125"))
    visit(journal)
    page.locator("tr.row [data-column=ring_height_mm]").first.fill("24,5")
    page.keyboard.press("Control+s")
    expect(page.locator("#journal-reason")).to_contain_text("25 → 24,5")
    page.keyboard.press("Escape")
    expect(page.locator("#journal-status")).to_have_attribute("data-state", "unsaved")

    page.keyboard.press("Control+s")
    page.get_by_label("Причина исправления").fill("Перемерено")
    page.keyboard.press("Enter")
    expect(page.locator("#journal-status")).to_have_attribute("data-state", "saved")
    journal.refresh_from_db()
    assert journal.header["specimens"][0]["ring_height_mm"] == "24.5"
    assert Change.objects.filter(reason="Перемерено").count() == 1
