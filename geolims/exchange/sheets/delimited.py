"""CSV, TSV and TXT: the encoding and the separator are found from the content."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from itertools import islice

from geolims.sdk import InputError

from .. import limits
from .grid import Cell, Grid
from .messages import _

_SEPARATORS = ("\t", ";", "|", ",")
_SAMPLE = 200_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_KINDS = re.compile(r'\s*(%PDF|\{\\rtf|<\?xml|<!doctype|<html|<table|[\[{]\s*[{"])|.*?[\x00-\x08]', re.I | re.S)


def wrong_type() -> InputError:
    return InputError(_("This is not a spreadsheet. Save the table as XLSX, XLS, ODS or CSV."))


def decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "")
    if not encoding and b"\0" in (start := content[:4000]):
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
        if start.count(0) < len(start) / 10 or not re.search(rb"\0[\r\n]|[\r\n]\0", content):
            raise wrong_type()
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if error.reason in ("unexpected end of data", "truncated data") and not content[: error.start].isascii():
            raise InputError(_("The file is cut short in the middle of a character. Save it again.")) from None
        if encoding:
            raise wrong_type() from None
        lenient = content.decode("utf-8", "replace")
        if len(re.findall("[а-яА-Я]", lenient[:_SAMPLE])) > 2 * lenient.count("\ufffd"):
            row = content.count(b"\n", 0, error.start) + 1
            raise InputError(_("Row {row} is not in UTF-8, as the rest is. Save the file again.", row=row)) from None
    return max((content.decode(page, "replace") for page in ("cp1251", "cp866", "koi8-r", "cp1252")), key=_plausibility)


def _plausibility(text: str) -> int:
    """Score how likely a text is to have been decoded with the right code page.

    Russian is mostly runs of its common small letters; Western text has lone accents beside Latin letters.
    """
    sample = text[:_SAMPLE]
    return len(re.findall("[оеаинтсрвл]{2}|[a-z][à-ÿ³²]", sample)) - len(re.findall("[а-яё][А-Я]|[─-▓\ufffd]", sample))


def read_delimited(content: bytes, name: str) -> Grid:
    text = decode(content)
    if _OTHER_KINDS.match(text[:2000]):
        raise wrong_type()
    text = unicodedata.normalize("NFC", text).replace("\ufeff", "").rstrip("\x1a").replace("\r\r\n", "\n")
    declared = re.match(r'"?sep=(.)"?[^\r\n]*', text, re.I)
    if declared:
        text = text[declared.end() :]
    separator = declared[1] if declared else _separator(text[:_SAMPLE])
    rows: list[list[Cell]] = []
    # An open quote swallows this last line, which is how it is noticed.
    lines = io.StringIO(text + ("" if text.endswith(("\n", "\r")) else "\n") + "\0", newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    lengths: Counter[int] = Counter()
    blanks = widest = 0
    try:
        for row in reader:
            rows.append(list(row))
            if any(row):
                lengths[len(row)] += 1
                widest = max(widest, len(row))
            else:
                blanks += 1
            if len(rows) - min(blanks, limits.MAX_SHEET_ROWS) > limits.MAX_SHEET_ROWS:
                raise limits.too_many_rows()
            if widest > limits.MAX_COLUMNS or len(rows) * widest > limits.MAX_CELLS:
                limits.check_extent(name, len(rows), widest)
    except csv.Error:
        rows.append([])
    if rows.pop() != ["\0"]:
        raise InputError(
            _("Row {row}: a quotation mark is never closed. The file may be cut short.", row=len(rows) + 1)
        )
    grid = Grid("", rows, separator=separator, unterminated=not text.endswith(("\n", "\r")))
    usual = max(lengths, key=lambda length: (lengths[length] * (length > 1), length), default=0)
    for index, cells in enumerate(rows):
        if len(cells) != usual and any(cells):
            grid.ragged[index] = len(cells) - usual
        cells[widest:] = []
        cells += [""] * (widest - len(cells))
    if grid.unterminated and grid.ragged.get(len(rows) - 1, 0) < 0 and _ends_abruptly(grid):
        raise InputError(_("Row {row} breaks off: the file is cut short. Save it again.", row=len(rows)))
    return grid


def _ends_abruptly(grid: Grid) -> bool:
    """Tell whether a short last row comes straight after whole ones, and does not read as a footnote."""
    last = len(grid.rows) - 1
    recent = range(max(last - 5, 0), last)
    whole = last > 0 and any(grid.rows[last - 1]) and not any(index in grid.ragged for index in recent)
    return whole and not re.match(r"\W*[^\W\d]{4}|#", str(grid.rows[last][0]))


def _separator(sample: str) -> str:
    """Return the separator that splits most rows alike. Commas lose a near tie, since they are also decimal marks."""

    def agreement(separator: str) -> float:
        try:
            rows = list(islice(csv.reader(io.StringIO(sample, newline=None), delimiter=separator), 300))
        except csv.Error:
            return 0
        lengths = Counter(len(row) for row in rows if len(row) > 1)
        return (max(lengths.values(), default=0) + lengths.total()) * (0.6 if separator == "," else 1)

    return max(_SEPARATORS, key=agreement)
