"""Section 5: the consistency of undisturbed soil, from free drops."""

from collections.abc import Sequence
from decimal import Decimal

from geolims.sdk import (
    Bands,
    Point,
    Result,
    Text,
    Translator,
    Working,
    below,
    interpolate,
    mean,
    properties,
    read_table,
    round_to,
    settle,
    up_to,
)
from geolims.sdk.classification import CONSISTENCY_BY_LIQUIDITY, Consistency

from . import quantities as q
from .journal import ConeJournal, Drop, Face
from .sources import RECONSTRUCTED

_ = Translator(__name__)

_SCATTER_MM = Decimal("0.2")
_DROPS_A_FACE = 2
_DROPS_WHEN_SCATTERED = 6
_TABLE_STEP_MM = Decimal("0.2")
_CLASSES = Bands(
    below("-0.25", Consistency.HARD),
    up_to(0, Consistency.SEMI_HARD),
    up_to("0.25", Consistency.STIFF_PLASTIC),
    up_to("0.75", Consistency.SOFT_PLASTIC),
    up_to(1, Consistency.FLUID_PLASTIC),
    above=Consistency.FLUID,
)
# Annex Г has one scale of IL for every clayey soil, sandy loam too.
_CLASSES_BY_LIQUIDITY = CONSISTENCY_BY_LIQUIDITY[properties.SoilType.LOAM]


def report_consistency(result: Result, journal: ConeJournal) -> None:
    _check_drops(result, journal.drops)
    depths = [drop.depth_mm for drop in journal.drops]
    depth = result.report(q.DEPTH, mean(depths))
    terms = Text.join(" + ", depths)
    formula = _("h = ({terms}) / {count} = {depth} mm", terms=terms, count=len(depths), depth=depth)
    result.working.append(Working(q.DEPTH.label, formula, Text.plain("5.3.1")))
    if not journal.is_clayey:
        result.note("not_clayey", _("Consistency is given only for a clayey soil."), clause="5.3.3", field="drops")
        return
    index = result.report(q.CONSISTENCY_INDEX, _consistency_index(result, depth))
    if index is None:
        result.report(q.CONSISTENCY, Consistency.HARD if depth < _table()[0][0] else Consistency.FLUID)
    else:
        result.report(q.CONSISTENCY, _CLASSES(index))
    if journal.liquidity_index is not None:
        liquidity = result.report(properties.LIQUIDITY_INDEX, journal.liquidity_index)
        result.report(q.LIQUIDITY_CLASS, _CLASSES_BY_LIQUIDITY(liquidity))


def report_consistency_by_liquidity(result: Result, liquidity_index: Decimal) -> None:
    """Report the consistency from the sample's IL (annex Г), for a journal that has no free drops."""
    liquidity = result.report(properties.LIQUIDITY_INDEX, liquidity_index)
    result.report(q.CONSISTENCY_WITHOUT_DROPS, _CLASSES_BY_LIQUIDITY(liquidity))


def _table() -> list[Point]:
    return [
        (Decimal(row["depth_mm"]), Decimal(row["consistency_index"]))
        for row in read_table(__package__, "consistency.csv")
    ]


def _consistency_index(result: Result, depth: Decimal) -> Decimal | None:
    """Consistency index CB, linear in the table of annex Б (5.3.3)."""
    table = _table()
    index = interpolate(table, depth)
    if index is None:
        message = _(
            "The depth of {depth} mm is outside the table ({first}–{last} mm), so there is no consistency index.",
            depth=depth,
            first=table[0][0],
            last=table[-1][0],
        )
        result.note("outside_table", message, clause="прил. Б", field="drops")
    restored = (Decimal(row["depth_mm"]) for row in read_table(__package__, "consistency.csv") if row["reconstructed"])
    if any(abs(depth - row) < _TABLE_STEP_MM for row in restored):
        result.rely_on(RECONSTRUCTED)
    return index


def _check_drops(result: Result, drops: Sequence[Drop]) -> None:
    """Add an error if a face has too few drops, or there are too few for their scatter (4.5)."""
    top, bottom = (sum(drop.face is face for drop in drops) for face in Face)
    centre = mean(drop.depth_mm for drop in drops)
    scatter = settle(max(abs(drop.depth_mm - centre) for drop in drops))
    if min(top, bottom) < _DROPS_A_FACE:
        message = _("Drops on the top face: {top}, on the bottom: {bottom}. Each needs 2.", top=top, bottom=bottom)
        result.error("too_few_drops", message, clause="4.5", field="drops")
    if scatter > _SCATTER_MM and len(drops) < _DROPS_WHEN_SCATTERED:
        message = _(
            "A drop is {scatter} mm from the mean, more than 0.2 mm, so 6 drops are needed; there are {count}.",
            scatter=round_to(scatter, "0.01"),
            count=len(drops),
        )
        result.error("too_few_drops", message, clause="4.5", field="drops")
