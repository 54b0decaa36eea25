"""An AGS4 file's bytes as groups of rows."""

import codecs
import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from geolims.exchange.records import Place, Problem
from geolims.sdk import InputError, Text, Translator

from .dictionary import GROUPS, KEYS, Cells

_ = Translator(__name__)

_NEEDED = {*GROUPS, "ABBR", "DICT"}
_FIRST_GROUP = re.compile(r'(?:^|\r)[ \t]*("?)GROUP *"? *([,;\t]) *"? *[A-Z0-9]{4}\b', re.MULTILINE | re.IGNORECASE)
_AGS3 = re.compile(r'^\s*"\*\*\??[A-Z]{4}"', re.MULTILINE)
_DESCRIPTOR = re.compile(r'\s*"?(GROUP|HEADING|UNIT|TYPE|DATA)\b *"? *([,;\t]|$)', re.IGNORECASE)
_HEAD = 8192


@dataclass(slots=True)
class Row:
    group: str
    line: int
    cells: Cells  # no blank ones

    def __getitem__(self, heading: str) -> str:
        return self.cells.get(heading, "")

    def place(self, heading: str = "") -> Place:
        return Place(self.group, self.line, heading)


@dataclass
class Group:
    name: str
    line: int
    headings: list[str] = field(default_factory=list)
    units: Cells = field(default_factory=dict)
    unit_line: int | None = None
    rows: list[Row] = field(default_factory=list)
    count: int = 0  # of DATA lines, read or not


def looks_like_ags(data: bytes) -> bool:
    """Tell whether a file begins as AGS does. AGS3 counts too, so that it gets its own refusal."""
    head = data[:_HEAD].decode(_wide_encoding(data) or "utf-8-sig", errors="replace")
    return bool((_FIRST_GROUP.search(head) and "HEADING" in head.upper()) or _AGS3.match(head))


def read_groups(data: bytes, problems: list[Problem]) -> list[Group]:
    """Read a file's groups, in the file's order.

    Only the groups that we need get rows, so a fault in another one costs nothing.
    """
    text = _decode(data, problems)
    if not text.strip():
        raise InputError(_("The file is empty."))
    if _AGS3.search(text[:_HEAD]):
        raise InputError(_("This is an AGS3 file. Only AGS4 is read: ask its sender for AGS4, or convert it."))
    if not (first := _FIRST_GROUP.search(text[:_HEAD])):
        raise InputError(_("This is not an AGS4 file: it does not begin with a GROUP line."))
    groups: list[Group] = []
    number, is_whole = 0, True
    for number, line in _lines(text, first[2]):
        cells = _split(line, first[2])
        descriptor = cells[0].upper()
        if descriptor == "GROUP":
            groups.append(Group("".join(cells[1:2]).upper(), number))
        elif groups:
            _add_line(groups[-1], number, descriptor, cells[1:], problems)
            is_closed = not first[1] or (line.endswith('"') and line.count('"') % 2 == 0)
            is_whole = is_closed and descriptor == "DATA" and len(cells) > len(groups[-1].headings)
    # A faulty last row that its line end follows was written so, not cut.
    if not groups or not groups[-1].count or not (is_whole or text.rstrip(" \t\x1a").endswith(("\n", "\r"))):
        raise cut_short(_("it breaks off at line {line}", line=number))
    return groups


def cut_short(sign: Text) -> InputError:
    return InputError(_("The file seems to be cut short: {sign}. Ask for it again.", sign=sign))


def _wide_encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if data[1:4:2] == b"\0\0":
        return "utf-16-le"
    if data[0:3:2] == b"\0\0":
        return "utf-16-be"
    return ""


def _decode(data: bytes, problems: list[Problem]) -> str:
    wide = _wide_encoding(data)
    try:
        return data.decode(wide or "utf-8-sig")
    except UnicodeDecodeError:
        if wide:
            raise cut_short(_("it breaks off inside a character")) from None
    # Russian words are runs of high bytes; Western text has them one or two at a time.
    encoding = "cp1251" if re.search(rb"[\xc0-\xff]{3}", data) else "cp1252"
    problems.append(Problem("note", _("The file is not UTF-8, and was read as {encoding}.", encoding=encoding)))
    return data.removeprefix(codecs.BOM_UTF8).decode(encoding, errors="replace")


def _lines(text: str, separator: str) -> Iterator[tuple[int, str]]:
    """Yield each row's text with the number of its first line.

    A line break inside quotes joins two lines, but an unclosed quote never swallows the next row.
    """
    start, quotes = 0, 0
    parts: list[str] = []
    for number, line in enumerate(re.split(r"\r*\n|\r", text.replace("\0", "").rstrip("\x1a")), 1):
        if not line.replace('""', "").strip(f" \t{separator}"):
            continue
        if parts and (quotes % 2 == 0 or _DESCRIPTOR.match(line)):
            yield start, " ".join(parts)
            parts, quotes = [], 0
        start = start if parts else number
        parts.append(line.strip(" "))
        quotes += line.count('"')
    if parts:
        yield start, " ".join(parts)


def _split(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a cell of absurd length
        return [""]
    return [cell.strip() for cell in cells]


def _add_line(group: Group, number: int, descriptor: str, cells: list[str], problems: list[Problem]) -> None:
    if descriptor == "HEADING":
        while cells and not cells[-1]:
            cells.pop()
        group.headings = [cell.upper() for cell in cells]
    group.count += descriptor == "DATA"
    if group.name not in _NEEDED or descriptor == "TYPE":
        return
    fits = len(cells) >= len(group.headings) and not any(cells[len(group.headings) :])
    filled = {heading: cell for heading, cell in zip(group.headings, cells, strict=False) if cell}
    place = Place(group.name, number)
    if descriptor == "HEADING":
        _check_headings(group, number)
    elif descriptor not in ("UNIT", "DATA"):
        problems.append(Problem("error", _("The line is not HEADING, UNIT, TYPE or DATA, and is left out."), place))
    elif not group.headings:
        raise _refusal(group, number, _("the HEADING line is missing"))
    elif descriptor == "UNIT":
        if not fits:
            raise _refusal(group, number, _("the units do not line up with the headings"))
        group.units, group.unit_line = filled, number
    elif fits:
        group.rows.append(Row(group.name, number, filled))
    else:
        message = _(
            "The row is left out: cells {cells}, headings {headings}.", cells=len(cells), headings=len(group.headings)
        )
        problems.append(Problem("error", message, place))


def _check_headings(group: Group, number: int) -> None:
    seen: set[str] = set()
    for heading in group.headings:
        if heading in seen:
            raise _refusal(group, number, _("the heading {heading} is given twice", heading=heading))
        seen.add(heading)
    for heading in KEYS.get(group.name, ()):
        if heading not in seen and heading in ("LOCA_ID", "SAMP_TOP", "GEOL_TOP", "GEOL_BASE", "GRAT_SIZE"):
            raise _refusal(group, number, _("the heading {heading} is missing", heading=heading))


def _refusal(group: Group, number: int, cause: Text) -> InputError:
    message = _(
        "Group {group}, line {line}: {cause}. The file is damaged or cut short.",
        group=group.name,
        line=number,
        cause=cause,
    )
    return InputError(message)
