"""A column's cells as numbers in the product's units."""

from decimal import Decimal

from geolims.sdk import InputError, Text, mean, round_to
from geolims.sdk.cells import parse_cell

from . import meanings as m
from .grid import Cell, cell_text
from .messages import _
from .reading import Reading, Source, place_of
from .rows import Line
from .values import NON_PLASTIC, THOUSANDS, interval_of, is_blank, readings_of

NOT_PLASTIC = Decimal(-1)
_DEEPEST_M = 2000
_EXACT_DIGITS = 4  # a factor with more, such as 1/9.81, would add digits that nobody measured
_REMEMBERED = 20_000
# Past these a value is a slip between fractions and percent.
_LEAST_LIMIT_PCT, _MOST_WATER_PCT = 2, 1500


class Measure:
    """A reader of one column's numbers. What cannot be read is reported at its cell, and gives no numbers."""

    def __init__(self, source: Source, lines: list[Line], reading: Reading) -> None:
        self.source, self.reading, self.meaning = source, reading, source.column.meaning
        self.units = m.units_of(self.meaning)
        self.known: dict[Cell, list[Decimal]] = {}
        typed = [text for line in lines[:2000] if isinstance(text := line.cells[source.index], str)]
        self.decimal_marks = {mark for text in typed if not THOUSANDS.fullmatch(text) for mark in ".," if mark in text}

    def read(self, line: Line) -> list[Decimal]:
        """Return the row's number in this column, or an interval's two; none for a blank or unreadable cell."""
        cell = line.cells[self.source.index]
        if cell in self.known:
            return self.known[cell]
        try:
            numbers = self._convert(cell_text(cell), line)
        except InputError as error:
            message = Text.join(": ", (m.label_of(self.meaning), error.message))
            level = "warning" if self.meaning in m.DERIVED else "error"
            self.reading.say(level, message, place_of(line.grid, line.row, self.source.index))  # type: ignore[arg-type]
            return []
        if len(self.known) < _REMEMBERED:
            self.known[cell] = numbers
        return numbers

    def _convert(self, text: str, line: Line) -> list[Decimal]:
        unit = "percent" if text.endswith("%") and "percent" in self.units else self.source.heading.unit
        if is_blank(text) or not unit:
            return []
        if self.meaning in (m.LIQUID, m.PLASTIC, m.PLASTICITY, m.LIQUIDITY) and NON_PLASTIC.fullmatch(text):
            return [] if self.meaning == m.LIQUIDITY else [NOT_PLASTIC]
        if grouped := THOUSANDS.fullmatch(text):
            text = self._ungroup(text, grouped[1], unit, line)
            if text == "":
                return []
        if self.meaning in (m.DEPTH, m.BASE):
            numbers = interval_of(text)
        else:
            numbers = readings_of(text)
            if len(numbers) > 1:
                numbers = self._one_of(numbers, text, line)
        return [self._checked(_scaled(number, self.units[unit]), text, unit) for number in numbers]

    def _ask(self, what: str, message: Text, options: dict[str, Text], line: Line) -> str | None:
        place = place_of(line.grid, line.row, self.source.index)
        return self.reading.ask(f"{self.source.column.key}.{what}", message, options, place)

    def _ungroup(self, text: str, mark: str, unit: str, line: Line) -> str:
        whole = text.replace(mark, "")
        if unit == "kg/m3":
            return whole
        is_foreign_mark = self.decimal_marks and mark not in self.decimal_marks
        if not is_foreign_mark or self.units is m.DENSITIES or not isinstance(line.cells[self.source.index], str):
            return text
        options = {"decimal": Text.plain("{number}", number=readings_of(text)[0]), "thousands": Text.plain(whole)}
        answer = self._ask("mark", _("Is “{typed}” a decimal or thousands?", typed=text), options, line)
        return {"decimal": text, "thousands": whole}.get(answer or "", "")

    def _one_of(self, numbers: list[Decimal], text: str, line: Line) -> list[Decimal]:
        options = {"mean": _("Their mean"), "first": _("The first"), "last": _("The last"), "": _("None of them")}
        answer = self._ask("readings", _("“{typed}” is several readings. Which is taken?", typed=text), options, line)
        if answer == "":
            raise InputError(_("“{typed}” is several readings.", typed=text))
        return {"mean": [mean_of(numbers)], "first": numbers[:1], "last": numbers[-1:]}.get(answer or "", [])

    def _checked(self, number: Decimal, text: str, unit: str) -> Decimal:
        meaning = self.meaning
        if meaning in m.specs():
            parse_cell(m.specs()[meaning], number)
        if (
            (meaning in (m.DEPTH, m.BASE) and not 0 <= number <= _DEEPEST_M)
            or (meaning in (m.LIQUID, m.PLASTIC) and number < _LEAST_LIMIT_PCT)
            or (meaning in (m.WATER, m.LIQUID, m.PLASTIC) and unit == "fraction" and number > _MOST_WATER_PCT)
            or (meaning == m.PLASTICITY and number < 0)
            or (m.is_grading(meaning) and not 0 <= number <= 100)
        ):
            raise InputError(_("“{typed}” is impossible in {unit}.", typed=text, unit=m.unit_label(unit, meaning)))
        return number


def mean_of(numbers: list[Decimal]) -> Decimal:
    """Return the mean of readings, with at most two more decimal places than they have."""
    step = min(Decimal(1).scaleb(int(number.as_tuple().exponent)) for number in numbers) / 100
    return Decimal(f"{round_to(mean(numbers), step).normalize():f}")


def _scaled(number: Decimal, factor: Decimal) -> Decimal:
    """Multiply a number by a unit's factor, keeping the digits that were given: 0.230 is 23.0 %."""
    if factor == 1:
        return number
    if len(factor.normalize().as_tuple().digits) > _EXACT_DIGITS:
        return round_to(number * factor, "0.001")
    return Decimal(f"{number * factor.normalize():f}")
