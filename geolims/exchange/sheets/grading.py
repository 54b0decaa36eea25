"""Fractions, or what each sieve passed or kept, as the percentage finer than each size."""

import re
from decimal import Decimal
from itertools import accumulate, pairwise

from geolims.sdk import InputError, Point
from geolims.sdk.grading import GradingCurve

from .messages import _
from .reading import Reading, Source

_WHOLE = Decimal(100)
_TOLERANCE_PCT = 1
_ENDLESS = Decimal("Infinity")

_Fraction = tuple[Decimal, Decimal, Decimal]  # its largest size, its least size and its share


def sieve_convention(sources: list[Source], rows: list[dict[str, Decimal]], reading: Reading) -> str | None:
    """Return what the numbers under bare sizes are: `passing`, `retained` or `cumulative`.

    It is told by the heading, else by rows that all fall from 100 %. Otherwise the user is asked, and it is None until
    they answer.
    """
    words = " ".join(source.heading.words for source in sources)
    if "sieves" not in reading.answers:
        if re.search("passing|finer|проход|прошед|мельче", words):
            return "passing"
        if re.search("retain|остат", words):
            return "cumulative" if re.search("cumul|полн|суммарн", words) else "retained"
        series = [[value for _size, value in _by_size(row)] for row in rows if row]
        if all(values[0] > 90 and sum(values) > 110 and values == sorted(values, reverse=True) for values in series):
            sources[0].explain(_("By its values, the grading is the percentage passing."))
            return "passing"
    options = {
        "passing": _("The percentage passing"),
        "retained": _("The percentage kept on each sieve"),
        "cumulative": _("The percentage kept on it and on all coarser sieves"),
    }
    return reading.ask("sieves", _("What is given for each sieve?"), options, sources[0].column.place)


def _by_size(values: dict[str, Decimal]) -> list[Point]:
    return sorted(
        ((Decimal(key[6:]), value) for key, value in values.items() if key.startswith("sieve:")), reverse=True
    )


def from_sieves(values: dict[str, Decimal], convention: str) -> list[Point]:
    points = _by_size(values)
    if convention != "passing":
        kept = [value for _size, value in points]
        totals = list(accumulate(kept)) if convention == "retained" else kept
        if totals[-1] > _WHOLE + _TOLERANCE_PCT:
            raise _wrong_sum(totals[-1])
        points = [(size, max(_WHOLE - total, Decimal(0))) for (size, _value), total in zip(points, totals, strict=True)]
    return _checked(points)


def from_fractions(values: dict[str, Decimal], has_pan: bool) -> list[Point]:
    """Turn the shares of fractions into the points of a grading curve.

    A blank fraction is zero only if the rest make 100 %. With no column for the finest, they may make less.
    """
    given = []
    for key, value in values.items():
        _kind, largest, least = key.split(":")
        given.append((Decimal(largest or _ENDLESS), Decimal(least or 0), value))
    if len(given) > 1 and all(not fine for _coarse, fine, _value in given):
        return _checked([(coarse, value) for coarse, _fine, value in given])
    if len(given) > 1 and all(coarse == _ENDLESS for coarse, _fine, _value in given):
        return _checked([(fine, _WHOLE - value) for _coarse, fine, value in given])
    # A subtotal, such as <0.1 beside its parts, would be counted twice.
    parts = [fraction for fraction in given if not _is_subtotal(fraction, given)]
    parts.sort(reverse=True)
    total = sum((value for _coarse, _fine, value in parts), Decimal(0))
    is_whole = abs(total - _WHOLE) <= _TOLERANCE_PCT
    is_top_only = not has_pan and total < _WHOLE and parts[0][0] == _ENDLESS
    if not (is_whole or is_top_only) or any(upper[1] < lower[0] for upper, lower in pairwise(parts)):
        raise _wrong_sum(total)
    points, passing = {}, _WHOLE
    for coarse, fine, value in parts:
        points[coarse] = passing
        passing = points[fine] = max(passing - value, Decimal(0))
    return _checked([(size, finer) for size, finer in points.items() if 0 < size < _ENDLESS])


def _is_subtotal(fraction: _Fraction, fractions: list[_Fraction]) -> bool:
    """Tell whether a fraction's range of sizes holds another's."""
    coarse, fine, _value = fraction
    others = (other for other in fractions if other is not fraction)
    return any(coarse >= other_coarse and fine <= other_fine for other_coarse, other_fine, _other_value in others)


def _wrong_sum(total: Decimal) -> InputError:
    return InputError(_("The fractions add up to {total} %, not 100 %. The grading is left out.", total=total))


def _checked(points: list[Point]) -> list[Point]:
    return list(reversed(GradingCurve(points).points)) if points else []
