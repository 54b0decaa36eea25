"""Slips in one specimen's filtrates. The flow and the residue change gradually, so each row checks its neighbours.

Ratios are compared as logarithms, in floats: they find a slip and never enter a result.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from math import exp, log
from typing import NamedTuple

from geolims.sdk import Result, Text, Translator, round_to, slips

from .journal import Filtrate, Run
from .salts import salt_removed

_ = Translator(__name__)

_VOLUME, _RESIDUE, _TIME = "volume_l", "residue_g_l", "elapsed_min"
_LEAST_ROWS = 3
_MOST_ROWS_SEARCHED = 40  # the search for the slip grows as the square of the rows
_RESIDUE_NOISE_G_L = 0.1
# How many times a value may lie beyond its neighbours. The start of filtration is the least steady.
_FLOW_FACTOR, _LAST_FLOW_FACTOR, _FIRST_FLOW_FACTOR = 2.2, 3, 6
_RESIDUE_FACTOR, _LAST_RESIDUE_FACTOR, _FIRST_RESIDUE_FACTOR = 1.5, 1.7, 5
_RESIDUE_PEAK_FACTOR = 2  # over the mean of both neighbours, for a residue that rose at all


class Stray(NamedTuple):
    """The row at `place` has a flow or a residue about `factor` times what its neighbours suggest."""

    place: int
    column: str
    factor: float


@dataclass(frozen=True)
class Series:
    """One specimen's filtrates by path, oldest first. No two have the same time."""

    rows: Mapping[str, Filtrate]
    feed_g_l: Decimal

    @property
    def salt_g(self) -> Decimal:
        return salt_removed(list(self.rows.values()), self.feed_g_l)[-1]

    @property
    def flows(self) -> list[float]:
        """The flow up to each filtrate, in mL/h."""
        rows = list(self.rows.values())
        starts = [Decimal(0), *(row.elapsed_min for row in rows[:-1])]
        return [float(60000 * row.volume_l / (row.elapsed_min - t)) for row, t in zip(rows, starts, strict=True)]

    @property
    def net_residues(self) -> list[Decimal]:
        return [max(row.residue_g_l - self.feed_g_l, Decimal(0)) for row in self.rows.values()]

    def cells(self, *columns: str) -> dict[str, Decimal]:
        """Return the cells in which a slip is looked for, by path."""
        if len(self.rows) > _MOST_ROWS_SEARCHED:
            return {}
        return {f"{path}.{column}": getattr(row, column) for path, row in self.rows.items() for column in columns}

    def with_cell(self, cell: str, value: Decimal) -> "Series | None":
        """Return the series with one cell retyped; None if that cell cannot hold the value."""
        path, column = cell.rsplit(".", 1)
        if value <= 0 or (column == _TIME and any(row.elapsed_min == value for row in self.rows.values())):
            return None
        rows = {**self.rows, path: self.rows[path].model_copy(update={column: value})}
        return replace(self, rows=dict(sorted(rows.items(), key=lambda item: item[1].elapsed_min)))

    def as_portions(self) -> "Series | None":
        """Return the series with its volumes read as running totals; None unless each exceeds the one before."""
        totals = [Decimal(0), *(row.volume_l for row in self.rows.values())]
        portions = [later - earlier for earlier, later in pairwise(totals)]
        if len(portions) < _LEAST_ROWS or min(portions) <= 0:
            return None
        pairs = zip(self.rows.items(), portions, strict=True)
        return replace(self, rows={path: row.model_copy(update={_VOLUME: volume}) for (path, row), volume in pairs})


def read_series(filtrates: Sequence[Filtrate], run: Run, feed_g_l: Decimal) -> Series | None:
    """Return a specimen's series; None if it has no filtrates, or their order is unknown."""
    own = [(f"filtrates.{index}", row) for index, row in enumerate(filtrates) if row.specimen == run.specimen.id]
    if not own or len({row.elapsed_min for _path, row in own}) < len(own):
        return None
    return Series(dict(sorted(own, key=lambda item: item[1].elapsed_min)), feed_g_l)


def looks_like_running_totals(series: Series) -> bool:
    """Tell whether the flow grows 2.5 times as typed, but is steady if the volumes are running totals."""
    portions = series.as_portions()
    if portions is None:
        return False
    typed, steady = series.flows[1:], portions.flows[1:]
    return typed[-1] > 2.5 * typed[0] and max(steady) < 1.5 * min(steady)


def check_outlier(result: Result, run: Run, series: Series, lost_g: Decimal | None) -> slips.Correction | None:
    """Warn of a filtrate that is far off its neighbours, and return the correction if one is offered.

    `lost_g` is the dry mass that the specimen lost. A surge of flow or salt that it bears out is real.
    """
    strays = _strays(series)
    if not strays:
        return None
    correction = _explanation(series, lost_g)
    stray = max(strays, key=lambda each: abs(log(each.factor)))
    is_mistimed = correction is not None and correction.field.endswith(_TIME)
    if not is_mistimed and lost_g is not None and _is_borne_out(series, stray, lost_g):
        return None
    field = f"{list(series.rows)[stray.place]}.{stray.column}"
    slips.report(result, "outlier", run.says(_message(series, stray)), field=field, correction=correction)
    return correction


def _message(series: Series, stray: Stray) -> Text:
    rows = list(series.rows.values())
    time = rows[stray.place].elapsed_min
    nearest = _neighbours(stray.place, len(rows))
    if stray.column == _RESIDUE:
        return _(
            "the filtrate at {time} min has a residue of {value} g/L, and those next to it have {others}.",
            time=time,
            value=rows[stray.place].residue_g_l,
            others=Text.join("; ", [rows[place].residue_g_l for place in nearest]),
        )
    flows = [round_to(Decimal(flow), "0.01") for flow in series.flows]
    return _(
        "the filtrate at {time} min gives a flow of {value} mL/h, and those next to it give {others}. "
        "Check its volume and time.",
        time=time,
        value=flows[stray.place],
        others=Text.join("; ", [flows[place] for place in nearest]),
    )


def _neighbours(place: int, count: int) -> list[int]:
    return [each for each in (place - 1, place + 1) if 0 <= each < count]


def _log_residues(series: Series) -> list[float]:
    return [log(float(residue) + _RESIDUE_NOISE_G_L) for residue in series.net_residues]


def _strays(series: Series) -> list[Stray]:
    if len(series.rows) < _LEAST_ROWS:
        return []
    return [*_stray_flows(series), *_stray_residues(series)]


def _stray_flows(series: Series) -> list[Stray]:
    flows = [log(flow) for flow in series.flows]
    factors = {0: _FIRST_FLOW_FACTOR, len(flows) - 1: _LAST_FLOW_FACTOR}
    strays = []
    for place, offset in enumerate(_offsets(flows)):
        others = [flows[each] for each in _neighbours(place, len(flows))]
        beyond = max(flows[place] - max(others), min(others) - flows[place])
        if beyond > log(factors.get(place, _FLOW_FACTOR)):
            strays.append(Stray(place, _VOLUME, exp(offset)))
    return strays


def _stray_residues(series: Series) -> list[Stray]:
    """Find the residues that break the steady fall. It may be steep, and may begin only after the second filtrate."""
    residues = _log_residues(series)
    offsets, last = _offsets(residues), len(residues) - 1
    places = set()
    for place in range(2, len(residues)):
        if residues[place] - residues[place - 1] > log(_LAST_RESIDUE_FACTOR if place == last else _RESIDUE_FACTOR):
            dipped = place == last and residues[place] < residues[place - 2]
            dipped = dipped or (place < last and abs(offsets[place - 1]) > abs(offsets[place]))
            places.add(place - 1 if dipped else place)
    for place in range(2, last):
        if residues[place] > residues[place - 1] and offsets[place] > log(_RESIDUE_PEAK_FACTOR):
            places.add(place)
    first_fall, second_fall = residues[0] - residues[1], max(residues[1] - residues[2], 0)
    if max(-first_fall, first_fall - second_fall) > log(_FIRST_RESIDUE_FACTOR):
        places.add(0 if abs(residues[0] - residues[2]) > abs(residues[1] - residues[2]) or first_fall > 0 else 1)
    return [Stray(place, _RESIDUE, exp(offsets[place])) for place in sorted(places)]


def _offsets(values: Sequence[float]) -> list[float]:
    """Return how far each value is from the mean of its neighbours."""
    offsets = []
    for place, value in enumerate(values):
        others = [values[each] for each in _neighbours(place, len(values))]
        offsets.append(value - sum(others) / len(others))
    return offsets


def _roughness(series: Series, lost_g: Decimal | None) -> float:
    """Return how far the flows, the residues and the salt are from agreeing, as a sum of squared logarithms."""
    flow_changes = [log(later / earlier) for earlier, later in pairwise(series.flows)]
    falls = [earlier - later for earlier, later in pairwise(_log_residues(series))]
    misfits = [*flow_changes, *(later - earlier for earlier, later in pairwise(falls))]
    if lost_g is not None and lost_g > 0 and (salt := series.salt_g) > 0:
        misfits.append(3 * log(salt / lost_g))
    return sum(misfit**2 for misfit in misfits)


def _explanation(series: Series, lost_g: Decimal | None) -> slips.Correction | None:
    """Return the one slip that leaves no stray, unless another would do nearly as well."""
    fits = []
    for cell, typed in series.cells(_VOLUME, _RESIDUE, _TIME).items():
        for meaning in slips.possible_meanings(typed):
            mended = series.with_cell(cell, meaning)
            if mended and not _strays(mended):
                fits.append((_roughness(mended, lost_g), slips.Correction(cell, typed, meaning)))
    fits.sort()
    if not fits or fits[0][0] > _roughness(series, lost_g) / 2:
        return None
    if len(fits) > 1 and fits[1][0] < 1.5 * fits[0][0] + 0.05:
        return None
    return fits[0][1]


def _is_borne_out(series: Series, stray: Stray, lost_g: Decimal) -> bool:
    """Tell whether the mass lost fits the series as typed, and better than it would with the stray value levelled."""
    path, row = list(series.rows.items())[stray.place]
    levelled = series.with_cell(f"{path}.{stray.column}", getattr(row, stray.column) / Decimal(stray.factor))
    gap = abs(series.salt_g - lost_g)
    return levelled is not None and gap < lost_g / 10 and gap < abs(levelled.salt_g - lost_g)
