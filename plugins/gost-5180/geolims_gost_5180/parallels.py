"""Comparing parallel determinations, and finding the cell whose slip sets one apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from statistics import median
from typing import Any

from geolims.sdk import Result, Text, Translator, mean, slips

from .measured import Property

_ = Translator(__name__)

ANNEX = "А"
_MOST_ROWS_SEARCHED = 12
_SCATTER_TOLERANCES = 2  # up to this, careless parallels are likelier than a slip
_TARE_FACTOR = 5
_UNLIKE_FACTOR = Decimal("1.2")  # a cell this many times its parallels' costs 1, as does half a tolerance
_TOO_PRECISE = 4  # the cost of more decimal places than any other row has
_DEAREST, _CLEAR_LEAD = 12, 2


@dataclass(frozen=True)
class Parallels:
    """A table's rows, and the value of each; None for a row that is unfinished or impossible."""

    measured: Property
    rows: Sequence[Any]
    values: Sequence[Decimal | None]

    @cached_property
    def found(self) -> dict[int, Decimal]:
        return {index: value for index, value in enumerate(self.values) if value is not None}

    @property
    def spread(self) -> Decimal:
        """The greatest less the least, as they are printed, so that a reader can repeat it."""
        reported = self.measured.quantity.reported
        return reported(max(self.found.values())) - reported(min(self.found.values()))

    @property
    def limit(self) -> Decimal:
        return self.measured.tolerance(self.measured.quantity.reported(mean(list(self.found.values()))))

    @property
    def are_far_apart(self) -> bool:
        return bool(self.found) and self.spread > _SCATTER_TOLERANCES * self.limit

    def path(self, index: int, name: str) -> str:
        return f"{self.measured.table}.{index}.{name}"

    def retyped(self, index: int, name: str, number: Decimal) -> "Parallels":
        rows, values = list(self.rows), list(self.values)
        rows[index] = rows[index].model_copy(update={name: number})
        values[index] = self.measured.determine(rows[index], "", Result())
        return Parallels(self.measured, rows, values)

    def usual(self, name: str, without: int) -> Decimal | None:
        """Return the median of a column over the other finished rows."""
        cells = [getattr(self.rows[index], name) for index in self.found if index != without]
        return median(given) if (given := [cell for cell in cells if cell is not None]) else None


def check_parallels(parallels: Parallels, result: Result) -> None:
    """Warn of a single determination, of parallels that differ by more than the tolerance, or of an odd tare."""
    quantity, table = parallels.measured.quantity, parallels.measured.table
    if len(parallels.found) < 2:
        message = _("{name}: one determination, and at least two are needed.", name=quantity.label)
        result.warn("single_determination", message, field=table)
    elif parallels.spread > parallels.limit:
        _report_difference(parallels, result)
    elif tare := next(_odd_tares(parallels), None):
        message = _("{name}: the parallels agree, but their tares do not.", name=quantity.label)
        slips.report(result, "outlier", Text.join(" ", (message, tare[1])), field=tare[0], correction=tare[2])


def likely_slip(parallels: Parallels, indexes: Sequence[int]) -> slips.Correction | None:
    """Find the slip in one of these rows that brings the parallels within their tolerance.

    Several may, so each is given a cost: for the spread that is left, and for a cell that is unlike those of the other
    rows. Returns None unless one is clearly the cheapest.
    """
    if len(parallels.rows) > _MOST_ROWS_SEARCHED:
        return None
    options = sorted(option for index in indexes for option in _costed_slips(parallels, index))
    return slips.clear_winner(options, _CLEAR_LEAD) if options and options[0][0] <= _DEAREST else None


def _costed_slips(parallels: Parallels, index: int) -> Iterator[tuple[Decimal, slips.Correction]]:
    cells = [cell for other in parallels.found if other != index for _name, cell in parallels.rows[other]]
    balance_places = max((_typed_places(cell) for cell in cells if isinstance(cell, Decimal)), default=0)
    for name, typed in parallels.rows[index]:
        if not isinstance(typed, Decimal) or (usual := parallels.usual(name, without=index)) is None:
            continue
        for meaning in slips.possible_meanings(typed):
            mended = parallels.retyped(index, name, meaning)
            if index in mended.found and mended.spread <= mended.limit:
                unlikeness = _unlikeness(meaning, usual) - _unlikeness(typed, usual)
                cost = (2 * mended.spread / mended.limit) ** 2 + unlikeness
                if slips.decimal_places(meaning) > balance_places:
                    cost += _TOO_PRECISE
                yield cost, slips.Correction(parallels.path(index, name), typed, meaning)


def _typed_places(number: Decimal) -> int:
    return len(f"{number:f}".partition(".")[2])


def _unlikeness(cell: Decimal, usual: Decimal) -> Decimal:
    return abs((cell / usual).ln()) / _UNLIKE_FACTOR.ln() if cell and usual else Decimal(0)


def _report_difference(parallels: Parallels, result: Result) -> None:
    quantity = parallels.measured.quantity
    message = _(
        "{name}: the parallels differ by {spread} {unit}, and at most {limit} {unit} is allowed.",
        name=quantity.label,
        spread=parallels.spread,
        limit=parallels.limit,
        unit=quantity.unit,
    )
    field, correction = parallels.measured.table, None
    if odd := next(_odd_tares(parallels), None) or next(_blank_hygroscopic(parallels), None):
        field, cause, correction = odd
        message = Text.join(" ", (message, cause))
    elif (stray := _stray_row(parallels)) is not None:
        field = f"{field}.{stray}"
    if not odd and parallels.are_far_apart:
        correction = likely_slip(parallels, list(parallels.found))
    slips.report(result, "parallels_differ", message, field=field, correction=correction, clause=ANNEX)


def _stray_row(parallels: Parallels) -> int | None:
    """Return the one of three or more rows without which the others agree."""
    values = list(parallels.found.values())
    stray = slips.odd_one_out(values, parallels.measured.tolerance)
    if stray is None:
        return None
    del values[stray.place]
    others_agree = max(values) - min(values) <= parallels.measured.tolerance(stray.expected)
    return list(parallels.found)[stray.place] if others_agree else None


def _odd_tares(parallels: Parallels) -> Iterator[tuple[str, Text, slips.Correction | None]]:
    """Yield the cell, the cause and the correction of each tare that is far lighter than its parallels'.

    Vessels of two kinds may stand side by side, so a tare other than 0 counts only if a slip improves the agreement.
    """
    name = parallels.measured.tare
    heaviest = max(getattr(parallels.rows[index], name) for index in parallels.found)
    for index in list(parallels.found)[:_MOST_ROWS_SEARCHED]:
        tare = getattr(parallels.rows[index], name)
        if tare * _TARE_FACTOR >= heaviest:
            continue
        cause = _("One vessel weighs {tare} g empty, and another {other} g.", tare=tare, other=heaviest)
        path = parallels.path(index, name)
        mended = [parallels.retyped(index, name, meaning) for meaning in slips.possible_meanings(tare)]
        if any(index in each.found and each.spread < min(parallels.spread, each.limit) for each in mended):
            slip = likely_slip(parallels, [index])
            if slip is None or slip.field == path:
                yield path, cause, slip
        elif not tare and not _agree_without_tare(parallels):
            yield path, cause, None


def _agree_without_tare(parallels: Parallels) -> bool:
    """Return whether a zero tare is borne out: soil for a ring or a pycnometer may be weighed on its own."""
    return parallels.measured.vessel != "tin" and parallels.spread <= parallels.limit


def _blank_hygroscopic(parallels: Parallels) -> Iterator[tuple[str, Text, None]]:
    given = {index: getattr(parallels.rows[index], "hygroscopic_pct", None) for index in parallels.found}
    if any(given.values()):
        cause = _("One row has no hygroscopic water content, so it is taken as 0.")
        for index, percent in given.items():
            if percent is None:
                yield parallels.path(index, "hygroscopic_pct"), cause, None
