"""A study as XLSX: a sheet for each of its tables, with all the units in it, then the outliers and the notes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from io import BytesIO
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from geolims.lab.language import current_language, localised
from geolims.reports.spreadsheets import BODY, HEADING, TITLE, Book, Sheet, write_workbook
from geolims.sdk import Quantity
from geolims.sdk.results import Table

from .content import tables_of

_PROSE = replace(BODY, wrap=True)


def workbook_of(study: Mapping[str, Any], *, as_of: str) -> bytes:
    """Return a study as an XLSX file. `study` is from `content.study_of`."""
    tables: dict[str, list[tuple[str, Table]]] = {}
    for unit in study["units"]:
        for table in tables_of(unit):
            tables.setdefault(table.key, []).append((unit["name"], table))
    out = BytesIO()
    with write_workbook(out, title=study["title"]) as book:

        def sheet(name: str, columns: Sequence[tuple[str, int]]) -> Sheet:
            return _add_sheet_with_header(book, name, study, as_of, [(_("Geological unit"), 28), *columns])

        for parts in tables.values():
            first = parts[0][1]
            _statistics(sheet(localised(first.title), list(map(_column, first.columns))), parts)
        columns = [(_("sample"), 12), (_("borehole or pit"), 22), (_("property"), 40), (_("value"), 10)]
        columns += [(pgettext("ruling", "Outcome"), 50), (pgettext("ruling", "decision"), 50)]
        _outliers(sheet(_("Outliers and decisions"), [(str(capfirst(name)), width) for name, width in columns]), study)
        _notes(sheet(_("Notes"), [("", 130)]), study)
    return out.getvalue()


def _add_sheet_with_header(
    book: Book, name: str, study: Mapping[str, Any], as_of: str, columns: Sequence[tuple[str, int]]
) -> Sheet:
    sheet = book.add_sheet(name, widths=[width for _heading, width in columns])
    title = f"{study['title']}, {study['standard']}"
    sheet.add_row([_("%(title)s (draft)") % {"title": title} if study["is_draft"] else title], TITLE)
    sheet.add_row([f"{study['project']} · {as_of}"])
    sheet.add_row([heading for heading, _width in columns], HEADING, height=42)
    sheet.end_header(frozen_columns=1)
    return sheet


def _column(column: Quantity) -> tuple[str, int]:
    return ", ".join(localised(part) for part in (column.label, column.unit) if part), 13 if column.numeric else 44


def _statistics(sheet: Sheet, parts: Sequence[tuple[str, Table]]) -> None:
    columns, language = parts[0][1].columns, current_language()
    for name, table in parts:
        for row in table.rows:
            cells = ((each, row.get(each.key)) for each in columns)
            # A cell has no subscripts, so their marks go.
            written = (cell if each.numeric else each.show(cell, language).replace("_", "") for each, cell in cells)
            sheet.add_row([name, *written], _PROSE)


def _outliers(sheet: Sheet, study: Mapping[str, Any]) -> None:
    for unit in study["units"]:
        for line in unit["singled_out"]:
            named = [unit["name"], line["lab_number"], line["place"], line["property"]]
            sheet.add_row([*named, Decimal(line["value"]), line["finding"], line["ruling"]], _PROSE)


def _notes(sheet: Sheet, study: Mapping[str, Any]) -> None:
    for unit in study["units"]:
        for finding in unit["findings"]:
            sheet.add_row([unit["name"], finding["message"]], _PROSE)
        for each in unit["unapproved"]:
            sheet.add_row([unit["name"], f"{each['lab_number']}, {_('not approved')}: {each['properties']}"], _PROSE)
    unchecked = pgettext("page", "Not checked against the standard's text")
    for line in (*study["left_out"], *study["legends"], *(f"{unchecked}: {item}" for item in study["unverified"])):
        sheet.add_row([None, line], _PROSE)
