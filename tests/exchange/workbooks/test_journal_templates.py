import io
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
from django.contrib.auth.models import Permission
from django.urls import reverse

from geolims.journals.models import Journal
from geolims.journals.selectors import typed_journal
from geolims.journals.services import save_journal
from geolims.registry.plugins import registry

TINS = {"moisture": [{"tin": "007", "wet_g": "45.10", "dry_g": "40", "tin_g": "20"}] * 2, "oven": "=1+1"}


def edited(data, change):
    book, out = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    change(book)
    book.save(out)
    return out.getvalue()


def put(sheet, **cells):
    def change(book):
        for address, value in cells.items():
            book.worksheets[sheet][address] = value

    return change


def reverse_columns(book):
    for sheet in book.worksheets[1:-1]:
        for row in sheet.iter_rows():
            for cell, value in zip(row, [cell.value for cell in reversed(row)], strict=True):
                cell.value, cell.number_format = value, "dd.mm.yyyy" if isinstance(value, date) else "General"
                cell.data_type = "s" if isinstance(value, str) else cell.data_type


def outcome(journal):
    result = Journal.objects.get(pk=journal.pk).result.calculated
    values = {key: value.value for key, value in result.values.items()}
    return values, {key: table.rows for key, table in result.tables.items()}, [each.code for each in result.findings]


def test_every_example_gives_the_same_result_through_its_template(desk):
    for method in registry().methods.values():
        source = desk.start(method.id, method.example)
        russian, english = desk.download(source), desk.download(source, language="en")
        assert desk.upload(source, russian).context["plan"].is_empty, method.id
        for data in (russian, edited(english, reverse_columns)):
            copy = desk.start(method.id)
            assert desk.apply(desk.upload(copy, data)).status_code == 302, method.id
            assert outcome(copy) == outcome(source), method.id
            assert outcome(copy)[0]
            assert desk.upload(copy, data).context["plan"].is_empty, method.id


def test_a_blank_template_has_units_text_columns_and_drop_downs(desk):
    journal = desk.start("gost-5180", TINS)
    blank = desk.download(journal, "?blank")
    book = openpyxl.load_workbook(io.BytesIO(blank))
    assert book.sheetnames[:2] == ["Инструкция", "Шапка"]
    assert book.worksheets[2]["B1"].value.endswith(", г")
    assert book.worksheets[2].column_dimensions["A"].number_format == "@"
    assert any(rule.formula1.startswith("'Списки'!") for rule in book["Шапка"].data_validations.dataValidation)
    desk.apply(desk.upload(journal, edited(blank, put(2, A2=12, B2="50,5", C2=44, D2=20))))
    journal.refresh_from_db()
    assert typed_journal(journal)["moisture"][2] == {"tin": "12", "wet_g": "50.5", "dry_g": "44", "tin_g": "20"}
    assert journal.header == {"oven": "=1+1"}


def test_corrections_need_a_reason_and_undo_nobodys_later_work(desk, now):
    journal = desk.start("gost-5180", TINS)
    data = desk.download(journal)
    save_journal(journal, author=desk.user, now=now, header={"oven": "later"}, revision=journal.revision)
    changed = edited(data, put(2, C2=41, A3=None, B3=None, C3=None, D3=None))
    preview = desk.upload(journal, changed, "весы.xlsx")
    assert "Give a reason" in desk.apply(preview).text
    assert journal.readings.count() == 2
    assert desk.apply(preview, reason="Misread").status_code == 302
    journal.refresh_from_db()
    assert typed_journal(journal) == {"oven": "later", "moisture": [{**TINS["moisture"][0], "dry_g": "41"}]}
    assert journal.readings.standing().get().reason == "Misread"
    assert desk.upload(journal, changed).context["plan"].is_empty
    assert desk.upload(journal, data).context["plan"].is_empty
    assert "corrected after" in desk.problems(desk.upload(journal, edited(data, put(2, C2=42))))[0][1]
    token, name = desk.client.get(reverse("workbooks:files", args=[journal.pk])).context["kept"][0]
    kept = desk.client.get(reverse("workbooks:original", args=[journal.pk, token]))
    assert (name, b"".join(kept.streaming_content)) == ("весы.xlsx", changed)


def test_only_what_was_previewed_is_applied_and_only_to_an_open_journal(desk, now, django_user_model):
    journal = desk.start("gost-5180")
    data = desk.download(desk.start("gost-5180", TINS))
    preview = desk.upload(journal, data)
    save_journal(journal, author=desk.user, now=now, header={"oven": "mine"}, revision=journal.revision)
    assert desk.apply(preview).status_code == 409
    preview = desk.upload(journal, data)
    Journal.objects.filter(pk=journal.pk).update(status="submitted")
    assert "closed to changes" in desk.apply(preview).text
    viewer = django_user_model.objects.create_user("viewer", is_staff=True)
    viewer.user_permissions.add(Permission.objects.get(codename="view_journal"))
    desk.client.force_login(viewer)
    assert desk.apply(preview).status_code == 403
    assert not journal.readings.exists()


def test_bad_files_are_refused_by_place_and_name(desk):
    journal = desk.start("gost-5180", TINS)
    data = desk.download(journal)
    preview = desk.upload(journal, edited(data, put(2, A2=date(2026, 2, 1), B3="4o", H2=5)))
    assert [place for place, _message in desk.problems(preview)] == ["H1", "A2", "B3"]
    assert desk.send(preview, apply="").status_code == 200
    without = edited(data, lambda book: book.worksheets[2].delete_cols(2))
    assert "is missing" in desk.problems(desk.upload(journal, without))[0][1]

    def reshape(book):
        cell = book.worksheets[0].cell(book.worksheets[0].max_row, 1)
        cell.value = cell.value.replace('"shape":1', '"shape":7')

    other = desk.download(desk.start("fall-cone"))
    for bad, cause in [
        (other, "(fall-cone)"),
        (edited(data, reshape), "form 7"),
        (data[:900], "cut short"),
        (b"", "empty"),
    ]:
        refused = desk.upload(journal, bad)
        assert (refused.status_code, cause in refused.text) == (422, True), cause
    assert journal.readings.count() == 2


def as_ods(data):
    def cell(value):
        if isinstance(value, date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value.isoformat()}"/>'
        if isinstance(value, int | float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        return f'<table:table-cell office:value-type="string"><text:p>{escape(value or "")}</text:p></table:table-cell>'

    def table(sheet):
        rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in sheet.values)
        return f'<table:table table:name="{sheet.title}">{rows}</table:table>'

    tables = "".join(map(table, openpyxl.load_workbook(io.BytesIO(data))))
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return out.getvalue()


def test_a_template_saved_as_ods_is_read(desk):
    source, copy = desk.start("gost-5180", registry().method("gost-5180").example), desk.start("gost-5180")
    desk.apply(desk.upload(copy, as_ods(desk.download(source)), "journal.ods"))
    assert outcome(copy) == outcome(source)
