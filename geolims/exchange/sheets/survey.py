"""A look inside a zipped workbook before it is loaded: its limits, and the formats that calamine does not give."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from xml.etree import ElementTree

from .. import limits
from .delimited import wrong_type
from .grid import Span, column_index

PERCENT = "%"
NO_VALUE = "#VALUE!"

_FILLED_CELL = re.compile(
    rb'<(?:\w+:)?c\b([^>]*?) r="([A-Z]{1,3})(\d+)"([^>]*)(?<!/)>(<f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)?'
)
_STYLE = re.compile(rb' s="(\d+)"')
_BUILT_IN_PERCENT = {"9", "10"}
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


@dataclass(slots=True)
class Marks:
    cells: list[tuple[int, int, str]] = field(default_factory=list)
    merged: list[Span] = field(default_factory=list)


def survey(content: bytes) -> dict[str, Marks]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_unpacked(sum(entry.file_size for entry in archive.infolist()))
        names = set(archive.namelist())
        if "xl/workbook.xml" in names:
            styles = _percent_styles(archive) if "xl/styles.xml" in names else set()
            parts = [(sheet, part) for sheet, part in _parts(archive) if part in names]
            return {sheet: _survey_xlsx(archive, sheet, part, styles) for sheet, part in parts}
        if {"mimetype", "content.xml"} <= names and b"spreadsheet" in archive.read("mimetype"):
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise PermissionError
            return _survey_ods(archive)
    raise wrong_type()


def _parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next((value for key, value in sheet.items() if key.endswith("}id")), "")]
        yield sheet.get("name", ""), "xl/" + target.lstrip("/").removeprefix("xl/")


def _percent_styles(archive: zipfile.ZipFile) -> set[int]:
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENT | {
        form.get("numFmtId", "")
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", form.get("formatCode", ""))
    }
    return {
        index for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("numFmtId") in formats
    }


def _survey_xlsx(archive: zipfile.ZipFile, sheet: str, part: str, percent_styles: set[int]) -> Marks:
    @cache
    def mark_of(attributes: bytes) -> str:
        if b't="e"' in attributes:
            return NO_VALUE
        style = _STYLE.search(attributes)
        return PERCENT if style and int(style[1]) in percent_styles else ""

    marks, rows, columns, rest = Marks(), 0, 0, b""
    with archive.open(part) as file:
        while chunk := file.read(limits.MEGABYTE):
            whole, _end, tail = (rest + chunk).rpartition(b"row>")
            rest = tail[-limits.MEGABYTE :]
            if not (cells := _FILLED_CELL.findall(whole)):
                continue
            indexes = {letters: column_index(letters.decode()) for letters in {cell[1] for cell in cells}}
            rows = max(rows, *map(int, {cell[2] for cell in cells}))
            columns = max(columns, max(indexes.values()) + 1)
            limits.check_extent(sheet, rows, columns)
            for before, letters, row, after, uncalculated in cells:
                lacks_value = uncalculated and b't="str"' not in after
                mark = NO_VALUE if lacks_value else mark_of(before + after)
                if mark:
                    marks.cells.append((int(row) - 1, indexes[letters], mark))
    return marks


def _survey_ods(archive: zipfile.ZipFile) -> dict[str, Marks]:
    found: dict[str, Marks] = {}
    marks, sheet, row, columns = Marks(), "", 0, 0
    with archive.open("content.xml") as file:
        for event, element in ElementTree.iterparse(file, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                sheet, row, columns = element.get(f"{_TABLE}name", ""), 0, 0
                marks = found[sheet] = Marks()
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                rows, column = range(row, row + _count(element, "rows-repeated")), 0
                for cell in element:
                    span = range(column, column + _count(cell, "columns-repeated"))
                    if cell.get(_VALUE_TYPE) or len(cell):
                        columns = max(columns, span.stop)
                        limits.check_extent(sheet, rows.stop, columns)
                    if cell.get(_VALUE_TYPE) == "percentage":
                        marks.cells += [(down, across, PERCENT) for down in rows for across in span]
                    last = (row + _count(cell, "rows-spanned") - 1, column + _count(cell, "columns-spanned") - 1)
                    if last != (row, column):
                        marks.merged.append(((row, column), last))
                    column = span.stop
                row = rows.stop
                element.clear()
    return found


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
