import csv
import json
from decimal import Decimal
from io import BytesIO, StringIO

import openpyxl
import pdfplumber
import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import translation
from pypdf import PdfReader

from geolims.delivery.models import Schedule
from geolims.delivery.schedules.contents import parts_of
from geolims.exchange.exports.formats import WRITERS
from geolims.exchange.sheets.samples import read_samples
from geolims.journals.services import start_journal
from geolims.registry.plugins import registry
from geolims.reports.models import Report
from geolims.reports.services import stored_content
from geolims.reports.spreadsheets import write_workbook
from geolims.samples.models import GeologicalUnit, Location, Sample
from geolims.samples.properties import as_entered, store_values
from geolims.samples.services import register_samples
from geolims.sdk.properties import entered_properties
from geolims.summary import pages, pdf
from geolims.summary.fractions import fractions_of
from tests.support.issuing import approve, made, person

LOAM = {
    "water_content_pct": "11.3",
    "density_g_cm3": "1.58",
    "particle_density_g_cm3": "2.69",
    "liquid_limit_pct": "27.6",
    "plastic_limit_pct": "17.9",
}
AWKWARD = ["1-10", "007", "=1+1", "+7", "-3", "@A1", 'a;"b"', "<r>&</r>"]


def curve(*points):
    return [{"size_mm": size, "passing_pct": finer} for size, finer in points]


@pytest.fixture
def add(project, now):
    location = Location.objects.create(project=project, name="2а")

    def add(reference, values=LOAM, **facts):
        sample = Sample(project=project, reference=reference, location=location, depth_m=Decimal("0.8"), **facts)
        register_samples([sample], now=now)
        store_values(sample, values, origin="import", now=now)
        return sample

    return add


def exported(project, extension, **options):
    out = BytesIO()
    with translation.override("ru"):
        WRITERS[extension](project, out, **options)
    return out.getvalue()


def sheet_of(content):
    return openpyxl.load_workbook(BytesIO(content)).active


def column(sheet, label):
    """The filled cells under the first heading that starts so."""
    found = (cells for cells in sheet.iter_cols(min_row=4) if str(cells[0].value).startswith(label))
    return [cell for cell in next(found, ())[2:] if cell.value is not None]


def first_cells(sheet):
    return [cell.value for cell in sheet["A"] if cell.value]


def collapse_test(sample, now):
    example = registry().method("gost-23161").example
    return start_journal(sample, "gost-23161", author=person("technician"), now=now, typed=example)


def test_json_has_numbers_nulls_and_names_in_the_order_registered(project, add):
    add("2-1")
    add("007", {})
    loam, bare = json.loads(exported(project, "json"))
    expected = {"reference": "2-1", "location": "2а", "depth_m": 0.8, "void_ratio": 0.89, "liquidity_index": -0.68}
    assert loam.items() >= {**expected, "consistency": "hard", "name": "суглинок твёрдый", "unapproved": []}.items()
    assert bare.items() >= {"reference": "007", "liquid_limit_pct": None, "soil_type": None, "name": None}.items()


def test_csv_suits_russian_excel_and_is_read_back(project, add):
    grading = curve(("2", "100"), ("0.05", "61.5"), ("0.002", "12"))
    for reference in AWKWARD:
        add(reference, {**LOAM, "grading": grading})
    content = exported(project, "csv")
    assert content.startswith(b'\xef\xbb\xbf"reference";"location";"depth_m";')
    rows = list(csv.DictReader(StringIO(content.decode("utf-8-sig")), delimiter=";"))
    assert [row["reference"] for row in rows[:3]] == ["\t1-10", "\t007", "\t=1+1"]
    assert not any(row["reference"].startswith(tuple("=+-@")) for row in rows)
    assert rows[0]["liquidity_index"] == "-0,68"
    records = read_samples(content, "samples.csv")
    assert not records.questions
    assert [(each.reference, each.location) for each in records.samples] == [(each, "2а") for each in AWKWARD]
    read = {key: each.value for key, each in records.samples[0].properties.items()}
    assert {key: Decimal(read[key]) for key in LOAM} == {key: Decimal(value) for key, value in LOAM.items()}
    assert {float(row["size_mm"]): float(row["passing_pct"]) for row in read["grading"]} == {
        2: 100,
        0.05: 61.5,
        0.002: 12,
    }


def test_workbook_has_real_numbers_and_text_that_stays_text(project, add):
    for reference in AWKWARD:
        add(reference)
    sheet = sheet_of(exported(project, "xlsx"))
    assert [(cell.value.strip(), cell.data_type) for cell in column(sheet, "Номер пробы")] == [
        (r, "s") for r in AWKWARD
    ]
    index = column(sheet, "Показатель текучести")[0]
    assert (index.value, index.number_format) == (-0.68, "0.00")
    assert (sheet.freeze_panes, sheet.print_title_rows, sheet.page_setup.orientation) == ("E6", "$3:$5", "landscape")
    assert "Гранулометрический" not in str([cell.value for cell in sheet[3]])


def test_sheet_is_grouped_by_unit_and_says_what_cannot_be_trusted(project, add):
    tenth, second = (GeologicalUnit.objects.create(project=project, code=code) for code in ("10", "2"))
    add("loose")
    add("western", unit=tenth).properties.filter(key="liquid_limit_pct").update(source_method="BS 1377-2")
    add("ours", LOAM | {"water_content_pct": "19", "density_g_cm3": "2.0"}, unit=second)  # wet enough for c, φ and E
    rejected = add("spoilt")
    Sample.objects.filter(pk=rejected.pk).update(status="rejected")
    sheet = sheet_of(exported(project, "xlsx"))
    assert [cell.value for cell in column(sheet, "Номер пробы")] == ["ours", "western", "loose"]
    assert [text for text in first_cells(sheet) if "ИГЭ" in text] == ["ИГЭ 2", "ИГЭ 10", "Не отнесены к ИГЭ"]
    assert [cell.number_format for cell in column(sheet, "Число пластичности")] == ["0.0", '0.0"†"', "0.0"]
    assert "Табличные значения (не измерялись)" in [cell.value for cell in sheet[3]]
    notes = "\n".join(first_cells(sheet))
    assert all(words in notes for words in ("BS 1377-2", "Не сверено", f"не включены: {rejected.lab_number}"))


def test_fractions_add_up_and_nothing_is_extrapolated():
    grading = as_entered(entered_properties().get("grading"), curve(("2", "90"), ("0.5", "50"), ("0.25", "8")))
    with translation.override("en"):
        found = [(each.label, each.share_pct, each.is_interpolated) for each in fractions_of(grading)]
    assert found == [
        ("> 2", 10, False),
        ("2–1", 20, True),
        ("1–0.5", 20, True),
        ("0.5–0.25", 42, False),
        ("< 0.25", 8, False),
    ]


def test_unapproved_value_makes_a_draft_and_is_never_mailed(project, add, now, client):
    journal = collapse_test(add("1"), now)
    client.force_login(User.objects.create_superuser("boss"))

    def asked():
        client.post(reverse("exports:request", args=[project.pk]), {"kind": "summary_xlsx", "language": "ru"})
        return made(Report.objects.latest("pk"), now)

    def strains(report):
        cells = column(sheet_of(stored_content(report)), "Относительная просадочность (при 300 кПа)")
        return report.is_draft, [(cell.value, cell.number_format) for cell in cells]

    def mailed():
        (part,) = parts_of(Schedule(project=project, contents=["summary"], language="ru"), now=now)
        assert [report.kind for report in part.attachments] == ["summary_xlsx", "summary_pdf"]
        return made(part.attachments[0], now)

    assert strains(asked()) == (True, [(0.053, '0.000"*"')])
    assert strains(mailed()) == (False, [])
    approve(journal, now)
    assert strains(asked()) == strains(mailed()) == (False, [(0.053, "0.000")])


def test_name_is_not_derived_from_a_withheld_value(project, add, now):
    example = registry().method("gost-5180").example
    start_journal(add("1", {}), "gost-5180", author=person("technician"), now=now, typed=example)
    assert column(sheet_of(exported(project, "xlsx")), "Наименование")[0].value.endswith("*")
    assert not column(sheet_of(exported(project, "xlsx", approved_only=True)), "Наименование")


def test_queries_do_not_grow_with_the_samples(project, add, now):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            exported(project, "xlsx")
        return len(captured)

    collapse_test(add("1"), now)
    queries()  # fills caches
    few = queries()
    for number in range(3):
        collapse_test(add(f"2-{number}"), now)
    assert queries() == few


@pytest.mark.parametrize("margins", [pages._TOP_AND_BOTTOM, -60], ids=["as planned", "overflowing"])
def test_pdf_set_in_parts_counts_its_pages_and_repeats_its_header(project, add, monkeypatch, margins):
    monkeypatch.setattr(pdf, "CELLS_AT_A_TIME", 1)
    monkeypatch.setattr(pages, "_TOP_AND_BOTTOM", margins)
    for number in range(45):
        add(f"<b>{number}", {})
    texts = [page.extract_text() for page in PdfReader(BytesIO(exported(project, "pdf"))).pages]
    assert len(texts) > 1
    for number, text in enumerate(texts, 1):
        assert f"Стр. {number} из {len(texts)}" in text
        assert "Номер пробы" in text or "<b>" not in text
    assert "".join(texts).count("<b>") == 45


def test_pdf_prints_each_value_under_the_number_of_its_column(project, add):
    references = ["plain", "AVAVAV fi_1", "שלום", "a reference long enough to be broken into lines"]
    for reference in references:
        add(reference)
    headings = [cell.value for cell in sheet_of(exported(project, "xlsx"))[4]]
    words = pdfplumber.open(BytesIO(exported(project, "pdf"))).pages[0].extract_words(x_tolerance=1)

    def middles(text):
        return [(word["x0"] + word["x1"]) / 2 for word in words if word["text"] == text]

    for heading, value in (("Влажность", "11,3"), ("Показатель текучести", "−0,68")):
        assert middles(value) == pytest.approx(middles(str(headings.index(heading) + 1))[:1] * 4, abs=1)
    assert {"plain", "fi_1", "lines"} <= {word["text"] for word in words}


def test_bad_requests_are_refused(project, client):
    client.force_login(User.objects.create_superuser("boss"))
    for kind in ("summary_pdf", "protocol"):  # no samples; not an export
        assert client.post(reverse("exports:request", args=[project.pk]), {"kind": kind}).status_code == 400
    assert not Report.objects.exists()


def test_sheet_names_are_made_fit_for_excel():
    out = BytesIO()
    with write_workbook(out) as book:
        for name in ("a/b", "A?b", "x" * 40):
            book.add_sheet(name)
    assert openpyxl.load_workbook(out).sheetnames == ["a b", "A b (2)", "x" * 31]
