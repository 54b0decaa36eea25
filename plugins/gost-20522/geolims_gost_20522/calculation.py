"""A unit's table of statistics, and what must be said of it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from geolims.sdk import Quantity, Result, StudiedSample, Text, Translator, mean, round_to, settle

from .formulas import design_margin, deviation, outliers_among
from .pools import Pool, pools_of
from .rules import CLAUSE, CONFIDENCES, FEWEST_VALUES, LOWER, UNVERIFIED, UPPER

_ = Translator(__name__)

_DESIGN = {
    (confidence, side): Quantity.number(f"{name}_{confidence * 100:.0f}", label)
    for confidence in CONFIDENCES
    for side, name, label in (
        (LOWER, "lower", _("Design, lower, {confidence}", confidence=confidence)),
        (UPPER, "upper", _("Design, upper, {confidence}", confidence=confidence)),
    )
}
_COLUMNS = (
    Quantity.phrase("property", _("Property")),
    Quantity.number("count", Text.plain("n")),
    Quantity.number("least", _("Least")),
    Quantity.number("greatest", _("Greatest")),
    Quantity.number("mean", _("Normative")),
    Quantity.number("deviation", Text.plain("S")),
    Quantity.number("variation", Text.plain("V"), step="0.001"),
    *_DESIGN.values(),
    Quantity.phrase("caution", _("Caution")),
)
_LEGEND = _(
    "n: values used; normative value: their mean; S: standard deviation; V: coefficient of variation, not given for "
    "a signed index or a mean near zero. Design values are at confidence 0.85 and 0.95, on the safe side. Where "
    "both sides are given, the safe one depends on the use: density is taken lower where it resists and higher where "
    "it loads."
)


def calculate(samples: Sequence[StudiedSample]) -> Result:
    result = Result()
    rows = [_row(result, pool) for pool in pools_of(samples)]
    if not rows:
        return result
    cells = ([row.get(column.key) for column in _COLUMNS] for row in rows)
    result.tabulate("statistics", _("Statistics"), _COLUMNS, cells, remark=_LEGEND)
    if few := sum(row["count"] < FEWEST_VALUES for row in rows):
        message = _(
            "Properties with fewer than {fewest} values: {few} of {total}. Their statistics are not enough for design.",
            fewest=FEWEST_VALUES,
            few=few,
            total=len(rows),
        )
        result.warn("too_few_values", message, clause=CLAUSE)
    for rule in UNVERIFIED:
        result.rely_on(rule)
    return result


def _row(result: Result, pool: Pool) -> dict[str, Any]:
    values = _values_used(result, pool)
    row: dict[str, Any] = {"property": pool.heading, "count": len(values)}
    cautions = [Text.plain("n < {fewest}", fewest=FEWEST_VALUES)] if len(values) < FEWEST_VALUES else []
    if values:
        row |= {"least": min(values), "greatest": max(values), "mean": round_to(mean(values), pool.step)}
    if len(values) > 1:
        spread = deviation(values)
        row |= {"deviation": round_to(spread, pool.step / 10), **_design_values(result, pool, values, spread)}
        if _has_variation(pool, values):
            row["variation"] = variation = settle(spread / mean(values))
            cautions += _check_variation(result, pool, round_to(variation, "0.001"))
    return row | {"caution": Text.join("; ", cautions)}


def _values_used(result: Result, pool: Pool) -> list[Decimal]:
    """Return a pool's values, less the outliers and those that an engineer excluded.

    Every value that is left out gets a finding.
    """
    excluded = {each.field for each in pool.observations if each.ruling is False}
    for field in sorted(excluded):
        result.note("excluded_by_engineer", _("Excluded by an engineer."), field=field)
    for outlier in outliers_among([each for each in pool.observations if each.field not in excluded]):
        field = outlier.observation.field
        test = _(
            "{distance}·S from the mean, with ν = {criterion} for n = {count}",
            distance=round_to(outlier.distance, "0.001"),
            criterion=round_to(outlier.criterion, "0.001"),
            count=outlier.count,
        )
        if outlier.observation.ruling:
            result.note("outlier_kept", _("An outlier, kept by an engineer: {test}.", test=test), field=field)
        else:
            excluded.add(field)
            result.note("outlier", _("Excluded as an outlier: {test}.", test=test), clause=CLAUSE, field=field)
    return [each.value for each in pool.observations if each.field not in excluded]


def _has_variation(pool: Pool, values: Sequence[Decimal]) -> bool:
    return not pool.treatment.signed and min(values) >= 0 and mean(values) >= pool.step


def _check_variation(result: Result, pool: Pool, variation: Decimal) -> list[Text]:
    limit = pool.treatment.greatest_variation
    if variation <= limit:
        return []
    message = _(
        "{name}: V = {variation} is above {limit}. Consider dividing the unit.",
        name=pool.name,
        variation=variation,
        limit=limit,
    )
    result.warn("high_variation", message, clause=CLAUSE)
    return [Text.plain("V > {limit}", limit=limit)]


def _design_values(result: Result, pool: Pool, values: Sequence[Decimal], spread: Decimal) -> dict[str, Decimal]:
    design = {
        column.key: mean(values) + side * design_margin(spread, len(values), confidence)
        for (confidence, side), column in _DESIGN.items()
        if side in pool.treatment.sides
    }
    may_be_negative = pool.treatment.signed or min(values) < 0
    possible = {key: round_to(value, pool.step) for key, value in design.items() if may_be_negative or value >= 0}
    if len(possible) < len(design):
        message = _("{name}: the scatter puts a design value below zero, so it is not given.", name=pool.name)
        result.warn("design_value_below_zero", message, clause=CLAUSE)
    return possible
