"""The summary sheet as XLSX."""

import math
from dataclasses import replace
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from typing import IO

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from geolims.lab.models import Laboratory
from geolims.reports.letterhead import letterhead_of
from geolims.reports.spreadsheets import BODY, HEADING, PLAIN, TITLE, Cell, Sheet, Style, write_workbook

from .columns import Field, Section, SummaryColumn
from .content import Summary
from .notes import UNAPPROVED

_LINE_PT = 13
_WIDEST_ON_A4 = 200  # characters
_UNIT = Style(bold=True, border=True, fill="#EAF0F6")


def write_xlsx(summary: Summary, out: IO[bytes]) -> None:
    widths = [_width(column) for column in summary.columns]
    with write_workbook(out, title=summary.title) as book:
        sheet = book.add_sheet(_("Summary sheet"), widths=widths, a3=sum(widths) > _WIDEST_ON_A4)
        _write_header(sheet, summary)
        for heading, rows in groupby(summary.rows(), itemgetter(0)):
            if heading:
                sheet.add_row([Cell(heading, _UNIT, span=len(widths))])
            for _heading, row in rows:
                sheet.add_row(map(_cell, summary.columns, row))
        sheet.add_row()
        for note in summary.notes:
            lines = math.ceil(1.1 * len(note) / sum(widths))
            sheet.add_row([Cell(note, Style(wrap=True), span=len(widths))], height=min(400, _LINE_PT * lines + 2))


def _write_header(sheet: Sheet, summary: Summary) -> None:
    draft = pgettext("summary sheet", "DRAFT") if summary.is_draft else ""
    sheet.worksheet.set_header(f"&R&B{draft}")
    sheet.add_row([" — ".join(filter(None, (summary.title, draft)))], TITLE)
    sheet.add_row(["; ".join(filter(None, (letterhead_of(Laboratory.current())["name"], *summary.facts)))], PLAIN)
    first_row, small = sheet.rows_written, replace(HEADING, bold=False, size=9)
    sheet.add_row([Cell(section.title, span=span) for section, span in summary.sections], HEADING, height=3 * _LINE_PT)
    labels = [
        Cell(column.label, replace(small, upright=column.section is not Section.NAME)) for column in summary.columns
    ]
    sheet.add_row(labels, height=110)
    sheet.add_row([", ".join(filter(None, (each.symbol, each.unit))) for each in summary.columns], small, height=26)
    sheet.end_header(frozen_columns=summary.sections[0][1], first_row=first_row)


def _width(column: SummaryColumn) -> float:
    if column.section is Section.NAME:
        return 48
    if column.section is Section.IDENTITY:
        return 10
    if column.is_remark:
        return 14
    return 7 if column.section is Section.GRADING else 8.5


def _cell(column: SummaryColumn, field: Field | None) -> Cell:
    if field is None:
        return Cell(None, BODY)
    style = replace(
        BODY,
        align="left" if column.section is Section.NAME else "center",
        wrap=not isinstance(field.value, Decimal),
        italic=not column.section.is_measured,
        fill="#FFF2CC" if UNAPPROVED in field.marks else "",
    )
    return Cell(field.value, style, mark=field.marks)
