from datetime import datetime

import pytest
from django.urls import reverse
from django.utils import timezone

from geolims.history.models import Change
from geolims.journals.selectors import typed_journal
from geolims.registry.plugins import Registry, registry
from geolims.registry.plugins.discovery import Candidate, candidates

STEP = {"constant-specimen": "1", "constant-state": "unsoaked", "constant-pressure_kpa": "50"}
STAMPED = "Logger 7\n\nМетка;Индикатор 1, мкм;T, °C\n01.03.2026 09:00:30;120;20,1\n01.03.2026 10:30:00;155,5;20,2\n"


@pytest.fixture
def journal(desk):
    return desk.start("gost-23161", {"specimens": registry().method("gost-23161").example["specimens"][:1]})


def step(journal):
    return STEP | {"constant-specimen": journal.header["specimens"][0]["id"]}


def read(desk, journal, text, **choices):
    return desk.send(desk.upload(journal, text.encode(), "log.csv"), **step(journal) | choices)


def test_timestamps_give_elapsed_time_only_from_a_start(desk, journal):
    assert "give the start" in desk.problems(read(desk, journal, STAMPED))[0][1]
    assert desk.problems(read(desk, journal, STAMPED, start="01.03.2026 09:01"))[0][0] == "A4"
    preview = read(desk, journal, STAMPED, start="01.03.2026 09:00")
    assert desk.apply(preview).status_code == desk.apply(preview).status_code == 302
    rows = typed_journal(journal)["readings"]
    assert [(row["elapsed_min"], row["dial1_mm"], row["pressure_kpa"]) for row in rows] == [
        ("0.5", "0.12", "50"),
        ("90", "0.1555", "50"),
    ]
    assert journal.readings.standing()[0].observed_at == datetime(
        2026, 3, 1, 9, 0, 30, tzinfo=timezone.get_current_timezone()
    )
    assert Change.objects.filter(channel="import", reason="log.csv").exists()
    assert journal.files.get().file.read() == STAMPED.encode()


def test_timestamps_that_cannot_be_read_are_refused(desk, journal):
    for title, stamp in (("When", "1 Mrz 2026 09:00:30"), ("When", "01.03.26 09:00"), ("Timestamp", "1772355630")):
        problems = desk.problems(read(desk, journal, f"{title};elapsed_min;dial1_mm\n{stamp};1.5;0.25\n"))
        assert [place for place, _cause in problems] == ["A2"], stamp
    assert "the time of the upload" in read(desk, journal, "elapsed_min,dial1_mm\n1.5,0.25\n").text


def test_units_come_from_the_file_or_the_user(desk, journal):
    for text, choices in [
        ("elapsed_min,dial1_mm\n1.5,0.25\n", {}),
        ("Dial1 [µm],t (s)\n250,90\n", {}),
        ("Time\tDial 1\nh\tmm\n0.025\t0.25\n", {}),
        ("Time,Dial 1\n0:01:30,0.025\n", {"unit-elapsed_min": "h:mm:ss", "unit-dial1_mm": "cm"}),
        (
            "90;250\n",
            {
                "table": "readings",
                "column-elapsed_min": 0,
                "unit-elapsed_min": "s",
                "column-dial1_mm": 1,
                "unit-dial1_mm": "µm",
            },
        ),
    ]:
        preview = read(desk, journal, text, **choices)
        assert desk.problems(preview) == [], text
        cells = preview.context["plan"].added["readings"][0].cells
        assert (cells["elapsed_min"], cells["dial1_mm"]) == ("1.5", "0.25"), text


def test_what_is_in_doubt_is_asked(desk, journal):
    start = {"start": "01.02.2026 09:00"}
    slashed = "Date,Time,dial1_mm\n01/02/2026,09:30:00,1\n"
    for text, choices, place, cause in [
        ("Time,dial1_mm\n1,2\n", {}, "A", "choose the unit"),
        ("elapsed_min,Dial 1 (in)\n1,2\n", {}, "B", "choose the unit"),
        ("elapsed_min,dial1_mm\n1,2\n2,ERR\n", {}, "B3", "not a number"),
        ("elapsed_min,dial1_mm\n1,2\n2,\n", {}, "B3", "missing"),
        ("elapsed_min,dial1_mm\n1,2\n", {"constant-specimen": "Z"}, "2", "is not in the table"),
        ("elapsed_min,dial1_mm\n1,2\n2,2\n3,2,5\n", {}, "4", "separators"),
        (slashed, start, "A2", "either way round"),
        ("at,dial1_mm\n2150-01-01 10:00,1\n", {"constant-elapsed_min": "1"}, "2", "future"),
        (
            "at,pressure_kpa,dial1_mm\n2026-02-01 10:00,50,1\n2026-02-01 11:00,100,2\n",
            start | {"constant-pressure_kpa": ""},
            "3",
            "Another step",
        ),
    ]:
        [(found_at, message)] = desk.problems(read(desk, journal, text, **choices))
        assert (found_at, cause in message) == (place, True), message
    added = read(desk, journal, slashed, date_order="dmy", **start).context["plan"].added
    assert added["readings"][0].cells["elapsed_min"] == "30"


def test_a_plugins_reader_is_offered_and_a_failing_one_is_named(desk, monkeypatch):
    extended = Registry([*candidates(), Candidate("cone-reader", "1.0", "tests.support.cone_reader", [])])
    monkeypatch.setattr(registry(), "readers", extended.readers)
    journal = desk.start("fall-cone")
    assert '<option value="cone">Cone' in desk.client.get(reverse("workbooks:files", args=[journal.pk])).text
    for data, cause in [
        (b"CRASH", "reader crash failed (ZeroDivisionError"),
        (b"MISFIT", "reader misfit gave “drops.colour”"),
        (b"CONE\n2026-03-01T09:00 x", "Cone: “x” is not a number"),
    ]:
        assert cause in desk.upload(journal, data).text
    preview = desk.upload(journal, b"CONE\n2026-03-01T09:00 725\n2026-03-01T09:01 725")
    assert "reader nosy failed (IndexError" in preview.text
    desk.apply(preview)
    journal.refresh_from_db()
    assert typed_journal(journal) == {"frozen": False, "drops": [{"face": "top", "depth_mm": "7.25"}] * 2}
