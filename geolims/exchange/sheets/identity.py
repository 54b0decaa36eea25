"""What names a sample: its number, borehole, unit, description and dates."""

import re
from collections import Counter
from datetime import date
from itertools import pairwise

from geolims.sdk import InputError, Text
from geolims.sdk.dates import Order, leading_numbers

from ..records import SampleRecord
from .grid import cell_text
from .headings import Heading
from .messages import _
from .reading import Reading, Source, place_of
from .rows import Line
from .sections import section_of
from .values import DITTO, date_of, day_and_month, is_blank

Pairs = list[tuple[Line, SampleRecord]]

_KINDS = (("undisturbed", r"монолит|ненар|undist|intact|u\d*$|ut$"), ("disturbed", r"нар|dist|bulk|[bd]$"))


def read_identity(pairs: Pairs, sources: dict[str, Source], reading: Reading) -> None:
    for meaning in ("location", "unit", "description", "reference"):
        _read_names(pairs, meaning, sources.get(meaning), reading)
    if "description" in sources:
        _join_descriptions(pairs, sources["description"])
    for meaning in ("location", "reference"):
        if meaning in sources:
            _restore_from_dates(pairs, meaning, sources[meaning], reading)
    for meaning in ("sampled_on", "received_on"):
        if meaning in sources:
            _read_dates(pairs, meaning, sources[meaning], reading)
    if "kind" in sources:
        for line, sample in pairs:
            text = cell_text(line.cells[sources["kind"].index])
            sample.kind = next((kind for kind, pattern in _KINDS if re.match(pattern, text, re.I)), "")


def read_lab_numbers(pairs: Pairs, headings: list[Heading]) -> None:
    """Read the samples' lab numbers, even where another column is the reference, as in our own CSV."""
    columns = (
        index for index, each in enumerate(headings) if each.meaning == "reference" and re.search("лаб|lab", each.words)
    )
    if (column := next(columns, None)) is not None:
        for line, sample in pairs:
            sample.lab_number = cell_text(line.cells[column])


def _read_names(pairs: Pairs, meaning: str, source: Source | None, reading: Reading) -> None:
    texts = [cell_text(line.cells[source.index]) if source else "" for line, _sample in pairs]
    repeats = sum(bool(first) and first == second for first, second in pairwise(texts))
    # A name that is written on every row is not implied where it is missing.
    is_named_once = {"location": repeats < texts.count(""), "unit": not repeats and source and source.heading.rank < 3}
    above, filled_down = "", False
    previous: tuple[Line, SampleRecord] | None = None
    for (line, sample), text in zip(pairs, texts, strict=True):
        if previous and (
            previous[0].section is not line.section or (meaning == "unit" and previous[1].location != sample.location)
        ):
            above = (
                above if meaning == "location" and previous[0].grid is line.grid and meaning not in line.section else ""
            )
        if DITTO.fullmatch(text):
            text = getattr(previous[1], meaning) if previous else ""
        elif not text and above and is_named_once.get(meaning):
            text, filled_down = above, True
        elif not text:
            text = line.section.get(meaning, "")
        elif meaning == "unit":
            text = section_of([text]).get("unit", text)
        above = "" if not text.strip("-–—_ ") else text
        setattr(sample, meaning, above)
        previous = (line, sample)
    if source and filled_down:
        source.explain(_("Blank cells take the name above them."))


def _join_descriptions(pairs: Pairs, source: Source) -> None:
    """Join a description's parts: with two rows a sample, a long name runs on into the second."""
    for line, sample in pairs:
        if line.seconds:
            texts = [sample.description, *(cell_text(second.cells[source.index]) for second in line.seconds)]
            parts = [text for text in texts if not (is_blank(text) or DITTO.fullmatch(text))]
            sample.description = " ".join(dict.fromkeys(parts))


def _restore_from_dates(pairs: Pairs, meaning: str, source: Source, reading: Reading) -> None:
    """Restore names that Excel turned into dates: `1-10` into 1 October or 10 January, `1-15` into January 2015."""
    dated = [(line, sample, pair) for line, sample in pairs if (pair := day_and_month(line.cells[source.index]))]
    if not dated:
        return
    matches = (re.fullmatch(r"\d+([-/.])\d+", getattr(sample, meaning)) for _line, sample in pairs)
    marks = Counter(match[1] for match in matches if match)
    mark = max(marks, key=marks.__getitem__, default="-")
    cells = [line.cells[source.index] for line, _sample, _pair in dated]
    typed_in = {cell.year for cell in cells if isinstance(cell, date) and cell.day > 1}
    spellings = []
    for cell, (_line, _sample, (day, month)) in zip(cells, dated, strict=True):
        spelled = {"day-month": f"{day}{mark}{month}", "month-day": f"{month}{mark}{day}"}
        if isinstance(cell, date) and day == 1:
            with_year = f"{month}{mark}{cell.year % 100}"
            if typed_in and cell.year not in typed_in:
                spelled = dict.fromkeys(spelled, with_year)
            spelled["month-year"] = with_year
        spellings.append(spelled)
    boreholes = [sample.location for _line, sample, _pair in dated]
    fitting = []
    for candidate in ("day-month", "month-day"):
        spelled_names = [spelled[candidate] for spelled in spellings]
        if all(name.startswith(borehole + mark) for name, borehole in zip(spelled_names, boreholes, strict=True)):
            fitting.append(candidate)
    key, place = f"{source.column.key}.order", place_of(dated[0][0].grid, dated[0][0].row, source.index)
    order = fitting[0] if len(fitting) == 1 and key not in reading.answers else None
    if order is None:
        options = {name: Text.plain(text) for name, text in spellings[0].items()}
        order = reading.ask(key, _("The spreadsheet turned this name into a date. What was typed?"), options, place)
    if order:
        for spelled, (line, sample, _pair) in zip(spellings, dated, strict=True):
            name, as_date = spelled.get(order, spelled["day-month"]), getattr(sample, meaning)
            setattr(sample, meaning, name)
            message = _("The date {date} is read as the name “{name}”.", date=as_date, name=name)
            reading.say("warning", message, place_of(line.grid, line.row, source.index))
    if meaning == "location":
        names = {cell_text(line.cells[source.index]): sample.location for line, sample, _pair in dated}
        for _line, sample in pairs:
            sample.location = names.get(sample.location, sample.location)


def _read_dates(pairs: Pairs, meaning: str, source: Source, reading: Reading) -> None:
    texts = [cell_text(line.cells[source.index]) for line, _sample in pairs]
    numbers = {text: found for text in set(texts) if (found := leading_numbers(text))}
    day_first = any(first > 12 for first, _second in numbers.values())
    month_first = any(second > 12 for _first, second in numbers.values())
    # With full stops the day always comes first.
    unclear = {
        text
        for text, (first, second) in numbers.items()
        if first != second and max(first, second) <= 12 and "." not in text[:3]
    }
    key = f"{source.column.key}.order"
    order: str | None = "month-day" if month_first and not day_first else "day-month"
    if (unclear and day_first == month_first) or key in reading.answers:
        at = next((index for index, text in enumerate(texts) if text in unclear), 0)
        order = reading.ask(
            key,
            _("Which comes first in the date {date}?", date=texts[at]),
            {"day-month": _("The day"), "month-day": _("The month")},
            place_of(pairs[at][0].grid, pairs[at][0].row, source.index),
        )
    known: dict[str, date] = {}
    for (line, sample), text in zip(pairs, texts, strict=True):
        if is_blank(text) or (order is None and text in unclear):
            continue
        try:
            known[text] = known.get(text) or date_of(
                text, Order.MONTH_FIRST if order == "month-day" else Order.DAY_FIRST
            )
            setattr(sample, meaning, known[text])
        except InputError as error:
            reading.say("error", error.message, place_of(line.grid, line.row, source.index))
