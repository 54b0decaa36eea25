import pytest
from django.urls import reverse
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
expect.set_options(timeout=20_000)


@pytest.fixture
def visit(page, live_server, technician, client):
    page.context.add_cookies([{"name": "sessionid", "value": client.session.session_key, "url": live_server.url}])
    return lambda path: page.goto(live_server.url + path)


def card(page, number):
    return page.locator(f".specimen[aria-label^='{number} ']")


def box(page, number, name="dial1_mm"):
    return card(page, number).locator(f"[name='value:{name}']")


def refresh(page):
    with page.expect_response("**/bench/state/"):
        page.evaluate("dispatchEvent(new Event('online'))")


def dials(journal):
    rows = journal.readings.filter(table="readings").order_by("pk").values_list("cells", flat=True)
    return [(row["specimen"], row["elapsed_min"], row["dial1_mm"], row["dial2_mm"]) for row in rows]


def test_from_the_programme_to_readings(page, visit, new_journal, loaded, clock):
    other, journal = loaded("К-3"), new_journal()
    visit(reverse("journals:detail", args=[journal.pk]))
    page.get_by_role("button", name="Начать испытание по графику").click()
    page.select_option("[name=header-scheme]", "two_curves")
    page.select_option("[name=header-soil_type]", "loam")
    page.fill("[name=header-natural_pressure_kpa]", "100")
    page.fill("[name=header-planned_pressure_kpa]", "много")
    for specimen in "12":
        page.select_option(f"[name=specimen-{specimen}-apparatus]", f"К-{specimen}")
        page.fill(f"[name=specimen-{specimen}-ring_height_mm]", "25")
        page.fill(f"[name=specimen-{specimen}-ring_diameter_mm]", "87,4")
    expect(page.locator("option[value='К-3']")).to_have_count(0)
    page.click("[name=start]")
    expect(page.locator("[name=header-planned_pressure_kpa]")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("[name=specimen-2-ring_diameter_mm]")).to_have_value("87,4")
    page.fill("[name=header-planned_pressure_kpa]", "300")
    page.click("[name=start]")

    # A double Enter records the zeros, and does not go on to confirm the load.
    expect(box(page, "К-1", "dial1_zero_mm")).to_be_focused()
    page.keyboard.type("0\n0\n\n")
    expect(card(page, "К-1")).to_contain_text("3,06 кг")
    page.keyboard.press("Enter")
    page.wait_for_timeout(800)
    assert journal.readings.count() == 1
    card(page, "К-1").get_by_role("button", name="Выполнено").dblclick()
    expect(box(page, "К-1")).to_be_visible()
    expect(card(page, "К-1")).to_have_attribute("data-state", "next")

    # The board goes by the server's clock, and a refresh leaves what is being typed.
    box(page, "К-1").press_sequentially("0,")
    clock.wait(minutes=20)
    refresh(page)
    expect(card(page, "К-1")).to_have_attribute("data-state", "overdue")
    page.keyboard.type("10\n0.12\n\n")
    expect(box(page, "К-3")).to_be_focused()
    assert dials(journal) == [("1", "20", "0.10", "0.12")]

    page.keyboard.type("7,5\n0,1\n")
    expect(card(page, "К-3")).to_contain_text("Всё верно")
    with page.expect_response("**/record/*/"):
        page.keyboard.press("Enter")
    assert dials(other) == []

    # A confirmed reading outlives a dead network and a reload, and keeps its time.
    page.route("**/record/*/", lambda route: route.abort())
    card(page, "К-3").get_by_role("button", name="Всё верно").click()
    expect(card(page, "К-3")).to_contain_text("Пока не записано")
    clock.wait(minutes=7)
    visit(reverse("bench:board") + "?apparatus=К-3")
    expect(box(page, "К-3")).to_be_focused()
    expect(box(page, "К-3")).to_have_value("7,5")
    expect(card(page, "К-3")).to_contain_text("Пока не записано")
    page.unroute("**/record/*/")
    refresh(page)
    expect(page.locator("#bench-status")).to_contain_text("К-3")
    assert dials(other) == [("1", "20", "7.5", "0.1")]


def test_a_row_copied_from_paper_on_the_journal_page(page, visit, loaded, clock):
    journal = loaded("К-1")
    clock.wait(hours=1)
    visit(reverse("journals:detail", args=[journal.pk]))
    expect(page.locator("[data-table=events] [data-column=at]").first).to_have_value("02.03.2026 10:00:00")
    row = page.locator("[data-table=readings] tr.row").first
    for column, value in {"specimen": "1", "state": "unsoaked"}.items():
        row.locator(f"[data-column={column}]").select_option(value)
    for column, value in {"pressure_kpa": "50", "elapsed_min": "5", "dial1_mm": "0,1", "dial2_mm": "0,1"}.items():
        row.locator(f"[data-column={column}]").fill(value)
    row.get_by_role("button", name="с бумаги").click()
    row.locator(".observed").fill("02.03.2026 10:05")
    page.click("#journal-save")
    expect(row.locator(".record")).to_contain_text("снят 02.03.2026 10:05")
    expect(row.locator(".record")).to_contain_text("внесён 02.03.2026 11:00")
    expect(page.locator("#journal-guide")).to_contain_text("10:10")


def test_a_misread_dial_is_questioned_and_its_likely_value_recorded(page, visit, loaded, do_next, clock):
    journal = loaded("К-1")
    clock.wait(minutes=5)
    do_next(journal, dial1_mm="0.40", dial2_mm="0.42")
    clock.wait(minutes=5)
    visit(reverse("bench:board") + "?apparatus=К-1")
    expect(box(page, "К-1")).to_be_focused()
    page.keyboard.type("0,45\n0,74\n")  # no jump on its own: only the other dial shows the slip
    take = card(page, "К-1").get_by_role("button", name="Записать 0,47")
    expect(take).to_be_visible()
    assert len(dials(journal)) == 1
    take.click()
    expect(page.locator("#bench-status")).to_contain_text("0,45; 0,47")
    assert dials(journal)[-1] == ("1", "10", "0.45", "0.47")
