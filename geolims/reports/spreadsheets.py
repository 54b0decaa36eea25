"""Writing XLSX files, row after row in constant memory and with text always as text. All of geolims uses this."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import IO, Any

import xlsxwriter
from django.utils.translation import gettext as _

from geolims.lab.errors import Refused

_A4, _A3 = 9, 8
_LONGEST_TEXT = 32767
_LONGEST_SHEET_NAME = 31


@dataclass(frozen=True, kw_only=True)
class Style:
    bold: bool = False
    italic: bool = False
    struck: bool = False
    border: bool = False
    wrap: bool = False
    upright: bool = False  # reads from the bottom up
    align: str = ""  # left, center, right
    fill: str = ""  # #RRGGBB
    size: int = 10
    number_format: str = ""  # by default a Decimal shows the places that it has


PLAIN = Style()
TITLE = Style(bold=True, size=13)
BODY = Style(border=True)
HEADING = Style(bold=True, border=True, wrap=True, align="center", fill="#EEEEEE")


@dataclass(frozen=True)
class Cell:
    """A value with a style of its own. `mark` is shown after a number, which stays a number."""

    value: Any
    style: Style | None = None
    span: int = 1  # columns merged
    mark: str = ""


class Sheet:
    """A sheet whose rows are written in order. `worksheet` is XlsxWriter's, for validation, comments and the like."""

    def __init__(self, book: "Book", worksheet: Any) -> None:
        self._book, self.worksheet = book, worksheet
        self.rows_written = 0

    def add_row(self, cells: Iterable[Any] = (), style: Style = PLAIN, *, height: float | None = None) -> None:
        """Write the next row.

        A cell is None, text, a number, a boolean, a date, a datetime (written as its clock reads) or a `Cell`.
        """
        row, column = self.rows_written, 0
        if height:
            self.worksheet.set_row(row, height)
        for each in cells:
            cell = each if isinstance(each, Cell) else Cell(each)
            self._write(row, column, cell, cell.style or style)
            column += cell.span
        self.rows_written += 1

    def end_header(self, *, frozen_columns: int = 0, first_row: int = 0) -> None:
        """Freeze the rows written so far, and repeat them from `first_row` on every printed page."""
        self.worksheet.freeze_panes(self.rows_written, frozen_columns)
        self.worksheet.repeat_rows(first_row, self.rows_written - 1)

    def _write(self, row: int, column: int, cell: Cell, style: Style) -> None:
        value, sheet = cell.value, self.worksheet
        cell_format = self._book.format(
            replace(style, number_format=style.number_format or _number_format(value, cell.mark))
        )
        if cell.span > 1:
            sheet.merge_range(row, column, row, column + cell.span - 1, "", cell_format)
        if value is None or value == "":
            failed = sheet.write_blank(row, column, None, cell_format)
        elif isinstance(value, bool):
            failed = sheet.write_boolean(row, column, value, cell_format)
        elif isinstance(value, int | float | Decimal):
            failed = sheet.write_number(row, column, float(value), cell_format)
        elif isinstance(value, date):
            failed = sheet.write_datetime(row, column, value, cell_format)
        else:
            failed = sheet.write_string(row, column, _plain_text(f"{value}{cell.mark}"), cell_format)
        if failed:
            raise Refused(
                _("This does not fit in a spreadsheet: row %(row)s is too far down or too wide.") % {"row": row + 1}
            )


class Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[Style, Any] = {}

    def add_sheet(self, name: str, *, widths: Sequence[float] = (), landscape: bool = True, a3: bool = False) -> Sheet:
        """Add a sheet that prints one page wide. Its name is shortened and cleaned as Excel demands."""
        worksheet = self.workbook.add_worksheet(self._unique_name(name))
        for column, width in enumerate(widths):
            worksheet.set_column(column, column, width)
        if landscape:
            worksheet.set_landscape()
        worksheet.set_paper(_A3 if a3 else _A4)
        worksheet.fit_to_pages(1, 0)
        worksheet.set_margins(left=0.4, right=0.4, top=0.6, bottom=0.6)
        worksheet.set_footer("&R&P / &N")
        return Sheet(self, worksheet)

    def format(self, style: Style) -> Any:
        """Return XlsxWriter's format for a style."""
        if style not in self._formats:
            properties = {
                "font_name": "Arial",
                "font_size": style.size,
                "bold": style.bold,
                "italic": style.italic,
                "font_strikeout": style.struck,
                "border": int(style.border),
                "text_wrap": style.wrap,
                "rotation": 90 if style.upright else 0,
                "align": style.align,
                "valign": "vcenter",
                "bg_color": style.fill,
                "num_format": style.number_format,
            }
            self._formats[style] = self.workbook.add_format({key: value for key, value in properties.items() if value})
        return self._formats[style]

    def _unique_name(self, wanted: str) -> str:
        base = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", str(wanted))[:_LONGEST_SHEET_NAME].strip(" '") or "1"
        taken = {sheet.name.lower() for sheet in self.workbook.worksheets()}
        name, copy = base, 1
        while name.lower() in taken:
            copy += 1
            name = f"{base[: _LONGEST_SHEET_NAME - 6]} ({copy})"
        return name


@contextmanager
def write_workbook(out: IO[bytes], *, title: str = "") -> Iterator[Book]:
    """Yield a new workbook, which is written to `out` when the block ends."""
    with TemporaryDirectory() as scratch:
        options = {
            "constant_memory": True,
            "tmpdir": scratch,
            "remove_timezone": True,
            "strings_to_formulas": False,
            "strings_to_urls": False,
        }
        with xlsxwriter.Workbook(out, options) as workbook:
            workbook.set_properties({"title": str(title)})
            yield Book(workbook)


def _number_format(value: Any, mark: str) -> str:
    if isinstance(value, datetime):
        return "dd.mm.yyyy hh:mm:ss"
    if isinstance(value, date):
        return "dd.mm.yyyy"
    if isinstance(value, str):
        return "@"  # stays text when it is edited, too
    suffix = f'"{mark}"' if mark else ""
    if isinstance(value, Decimal):
        places = -int(value.as_tuple().exponent)
        return ("0." + "0" * places if places > 0 else "0") + suffix
    return f"General{suffix}" if mark else ""


def _plain_text(text: str) -> str:
    """Return text that fits in a cell and cannot be taken for markup.

    XlsxWriter takes text in <r>…</r> for its own markup, and would write it unescaped.
    """
    text = text[: _LONGEST_TEXT - 1]
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
