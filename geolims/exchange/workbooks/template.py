"""A method's journal as an XLSX workbook, blank or filled."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import IO, Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from geolims.exchange.sheets.grid import column_letter
from geolims.journals.models import Journal
from geolims.lab.language import current_language, localised
from geolims.reports.spreadsheets import BODY, HEADING, TITLE, Book, Cell, Sheet, Style, write_workbook
from geolims.sdk import Method, Text
from geolims.sdk.forms import FieldSpec

from .stamp import FIELDS, LISTS, Stamp, digest_of, identity_of
from .values import OBSERVED_AT, READING_ID, choice_words, heading_of, sheet_value

_FORMATS = {"text": "@", "choice": "@", "date": "dd.mm.yyyy", "datetime": "dd.mm.yyyy hh:mm:ss"}
_WRAPPED = Style(wrap=True)
_LAST_ROW = 1_048_575
FIELD_COLUMNS = [
    FieldSpec(Text.of(en="Field", ru="Поле"), "field"),
    FieldSpec(Text.of(en="Value", ru="Значение"), "value"),
    FieldSpec(Text.of(en="Hint", ru="Подсказка"), "hint"),
]


def write_template(out: IO[bytes], method: Method, journal: Journal | None = None) -> None:
    """Write a method's template: blank, or filled with what a journal holds.

    The journal must have the method's shape.
    """
    header = journal.header if journal else {}
    specs = [spec for spec in method.form.fields if spec.source == "typed" or spec.name in header]
    stamp = Stamp(method=method.id, standard=localised(method.standard), shape=method.shape)
    if journal:
        stamp.journal = identity_of(journal)
        stamp.written = {spec.name: digest_of(spec, header[spec.name]) for spec in specs if spec.name in header}
    with write_workbook(out, title=localised(method.title)) as book:
        guide = book.add_sheet(pgettext("template", "Instructions"), widths=[130])
        lists = _DropDowns()
        sheet = _write_fields(book, [spec for spec in specs if spec.kind != "table"], header, lists)
        stamp.sheets[FIELDS] = sheet.worksheet.name
        for table in (spec for spec in specs if spec.kind == "table"):
            columns = [*table.columns, *([OBSERVED_AT] if table.readings else [])]
            columns += [READING_ID] if table.readings and journal else []
            rows = _readings(journal, table) if journal and table.readings else header.get(table.name, [])
            stamp.sheets[table.name] = _write_table(book, table, columns, rows, lists).worksheet.name
        stamp.sheets[LISTS] = lists.write(book)
        _write_guide(guide, method, journal, stamp)


def headings(specs: Sequence[FieldSpec], language: str) -> list[str]:
    """Return a heading for each column that tells it from the others, so that columns may be moved."""
    plain = [heading_of(spec).render(language) for spec in specs]
    return [
        each if plain.count(each) == 1 else f"{each} [{spec.name}]" for spec, each in zip(specs, plain, strict=True)
    ]


class _DropDowns:
    """A template's drop-down lists.

    They are kept on a sheet, as a list written into the rule itself can hold neither commas nor 256 characters.
    """

    def __init__(self) -> None:
        self._wanted: list[tuple[Sheet, tuple[int, int, int, int], list[str]]] = []

    def add(self, sheet: Sheet, spec: FieldSpec, area: tuple[int, int, int, int]) -> None:
        if spec.kind in ("choice", "flag"):
            self._wanted.append((sheet, area, list(choice_words(spec).values())))

    def write(self, book: Book) -> str:
        lists = book.add_sheet(pgettext("template", "Lists"))
        lists.worksheet.hide()
        for row, (sheet, area, words) in enumerate(self._wanted):
            lists.add_row(words)
            ends = (f"${column_letter(column)}${row + 1}" for column in (0, len(words) - 1))
            source = f"='{lists.worksheet.name}'!{':'.join(ends)}"
            sheet.worksheet.data_validation(*area, {"validate": "list", "source": source})
        return str(lists.worksheet.name)


def _readings(journal: Journal, table: FieldSpec) -> Iterable[Mapping[str, Any]]:
    standing = journal.readings.filter(table=table.name).standing()
    for pk, cells, observed_at in standing.values_list("pk", "cells", "observed_at").iterator():
        yield {**cells, OBSERVED_AT.name: observed_at.isoformat(), READING_ID.name: pk}


def _style(spec: FieldSpec) -> Style:
    return Style(number_format=_FORMATS.get(spec.kind, "General"))


def _write_fields(book: Book, specs: Sequence[FieldSpec], header: Mapping[str, Any], lists: _DropDowns) -> Sheet:
    sheet = book.add_sheet(pgettext("template", "Header"), widths=[60, 30, 70])
    sheet.add_row(headings(FIELD_COLUMNS, current_language()), HEADING)
    sheet.end_header()
    for spec, heading in zip(specs, headings(specs, current_language()), strict=True):
        lists.add(sheet, spec, (sheet.rows_written, 1, sheet.rows_written, 1))
        value = Cell(sheet_value(spec, header.get(spec.name)), replace(_style(spec), border=True, align="left"))
        sheet.add_row([heading, value, localised(spec.help) if spec.help else None], replace(BODY, wrap=True))
    return sheet


def _write_table(
    book: Book, table: FieldSpec, columns: Sequence[FieldSpec], rows: Iterable[Mapping[str, Any]], lists: _DropDowns
) -> Sheet:
    sheet = book.add_sheet(localised(table.label))
    styles = [_style(spec) for spec in columns]
    for index, (spec, style) in enumerate(zip(columns, styles, strict=True)):
        sheet.worksheet.set_column(index, index, 24 if spec.kind == "choice" else 20, book.format(style))
        lists.add(sheet, spec, (1, index, _LAST_ROW, index))
        if spec.help:
            prompt = {"validate": "any", "input_message": localised(spec.help)[:255]}
            sheet.worksheet.data_validation(0, index, 0, index, prompt)
    sheet.add_row(headings(columns, current_language()), HEADING, height=54)
    sheet.end_header()
    for row in rows:
        values = (sheet_value(spec, row.get(spec.name)) for spec in columns)
        sheet.add_row(map(Cell, values, styles))
    return sheet


def _write_guide(sheet: Sheet, method: Method, journal: Journal | None, stamp: Stamp) -> None:
    sheet.add_row([f"{localised(method.title)} · {localised(method.standard)}"], TITLE)
    sheet.add_row([str(journal.sample)] if journal else [])
    rules = [
        _("Fill in the sheets in the units of their headings, then upload this file on the journal's page."),
        _("You may move columns and save as XLSX, XLS or ODS. Keep the headings, the sheets' names and this sheet."),
        _(
            "To correct a saved reading, change its row and keep its record number. To strike it out, clear its"
            " values and keep the number. Deleting a row leaves the reading in the journal."
        ),
    ]
    for line in [*rules, "", *(f"{number}. {localised(step)}" for number, step in enumerate(method.instructions, 1))]:
        sheet.add_row([line], _WRAPPED, height=14 * (len(line) // 125 + 1) + 4)
    sheet.add_row()
    sheet.add_row([_("The hidden line below tells the program which template this is. Do not delete it.")])
    sheet.worksheet.set_row(sheet.rows_written, None, None, {"hidden": True})
    sheet.add_row([stamp.as_cell()])
