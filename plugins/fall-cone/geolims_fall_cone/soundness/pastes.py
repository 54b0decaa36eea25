"""Pastes against their common line, and the limits against those that soils have."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import exp, log
from statistics import StatisticsError, linear_regression
from typing import NamedTuple

from geolims.sdk import Point, Result, Translator, properties, slips

from ..journal import ConeJournal
from ..limits import LEAST_WATER_PCT, LIQUID_MM, PLASTIC_MM

_ = Translator(__name__)

_WATER_SHARE, _WATER_POINTS = 0.07, 1.2
_MISFIT_OF_A_LIKELY_VALUE = 0.7
_LEAST_PLASTIC_LIMIT, _MOST_MINERAL_PLASTIC_LIMIT = 6, 100
_LEAST_PLASTICITY_INDEX = 1
_MOST_LIQUID_TO_PLASTIC = 5
_LIKELY_DEPTHS_MM = (2, 30)
_MOST_PASTES_SEARCHED = 12  # the search refits the line for every meaning of every cell
_LARGEST_LOG = 50


class _Line(NamedTuple):
    """ln w on ln h. It is refitted many times and reaches no result, so it is in floats."""

    slope: float
    intercept: float

    def water_at(self, depth: Decimal) -> float:
        return exp(min(self.intercept + self.slope * log(depth), _LARGEST_LOG))

    def misfit(self, paste: Point) -> float:
        """Return how far a paste is from the line. Above 1 it is a stray."""
        depth, water = paste
        expected = self.water_at(depth)
        return abs(float(water) - expected) / max(_WATER_POINTS, _WATER_SHARE * expected)

    def is_plausible(self, *, is_mineral: bool) -> bool:
        plastic, liquid = self.water_at(PLASTIC_MM), self.water_at(LIQUID_MM)
        if plastic < _LEAST_PLASTIC_LIMIT or (is_mineral and plastic > _MOST_MINERAL_PLASTIC_LIMIT):
            return False
        return plastic + _LEAST_PLASTICITY_INDEX <= liquid <= _MOST_LIQUID_TO_PLASTIC * plastic


def _fit(pastes: Sequence[Point]) -> _Line | None:
    try:
        return _Line(*linear_regression([log(depth) for depth, _w in pastes], [log(water) for _h, water in pastes]))
    except StatisticsError:  # under two different depths
        return None


def check_pastes(result: Result, journal: ConeJournal) -> bool:
    """Warn of a paste far from the line, or else of limits that no soil has. Return whether neither was found."""
    pastes = [(paste.depth_mm, paste.water_content_pct) for paste in journal.pastes]
    if any(water < LEAST_WATER_PCT for _depth, water in pastes) or (line := _fit(pastes)) is None:
        return False
    if max(map(line.misfit, pastes)) > 1:
        _report_stray(result, pastes, line, _only_correction(pastes, journal))
        return False
    plastic, liquid = result[properties.PLASTIC_LIMIT.key], result[properties.LIQUID_LIMIT.key]
    if plastic is None:
        return False
    if not line.is_plausible(is_mineral=journal.is_mineral):
        message = _(
            "Hardly any soil has the limits w_P = {plastic} % and w_L = {liquid} %. Check the pastes.",
            plastic=plastic,
            liquid=liquid,
        )
        correction = _only_correction(pastes, journal)
        slips.report(result, "implausible", message, field="pastes", correction=correction, clause="7.4.1")
        return False
    if len(pastes) < 4:
        message = _("A lone paste has nothing to be checked against. Two in each range of depth would show a slip.")
        result.note("few_pastes", message, clause="7.4.1", field="pastes")
    return True


def _report_stray(result: Result, pastes: Sequence[Point], line: _Line, correction: slips.Correction | None) -> None:
    misfits = [line.misfit(paste) for paste in pastes]
    row = int(correction.field.split(".")[1]) if correction else _likeliest_stray(pastes, misfits)
    depth, water = pastes[row]
    others = _fit([*pastes[:row], *pastes[row + 1 :]]) or line
    message = _(
        "The pastes do not lie on one line: at {depth} mm the water content is {water} %, "
        "but the others give about {expected} %.",
        depth=depth,
        water=water,
        expected=properties.WATER_CONTENT.reported(Decimal(others.water_at(depth))),
    )
    path = f"pastes.{row}.water_content_pct"
    slips.report(result, "outlier", message, field=path, correction=correction, clause="7.4.1")


def _likeliest_stray(pastes: Sequence[Point], misfits: Sequence[float]) -> int:
    if 4 <= len(pastes) <= _MOST_PASTES_SEARCHED:
        logs = [(depth.ln(), water.ln()) for depth, water in pastes]
        if stray := slips.off_the_line(logs, lambda _expected: Decimal(0)):
            return stray.place
    return misfits.index(max(misfits))


def _only_correction(pastes: Sequence[Point], journal: ConeJournal) -> slips.Correction | None:
    """Return the slip that puts the pastes on a plausible line; None unless exactly one does."""
    if len(pastes) > _MOST_PASTES_SEARCHED:
        return None
    fitting = []
    for correction, corrected in _with_one_slip_undone(pastes):
        line = _fit(corrected)
        if line is None or not line.is_plausible(is_mineral=journal.is_mineral):
            continue
        if max(map(line.misfit, corrected)) <= _MISFIT_OF_A_LIKELY_VALUE:
            fitting.append(correction)
    return fitting[0] if len(fitting) == 1 else None


def _with_one_slip_undone(pastes: Sequence[Point]) -> Iterator[tuple[slips.Correction, list[Point]]]:
    shallowest, deepest = _LIKELY_DEPTHS_MM
    for row, (depth, water) in enumerate(pastes):
        before, after = pastes[:row], pastes[row + 1 :]
        for meant in slips.possible_meanings(water, places=1):
            yield slips.Correction(f"pastes.{row}.water_content_pct", water, meant), [*before, (depth, meant), *after]
        for meant in slips.possible_meanings(depth, places=1):
            if shallowest <= meant <= deepest:
                yield slips.Correction(f"pastes.{row}.depth_mm", depth, meant), [*before, (meant, water), *after]
