"""From a journal to the fractions, the curve and its characteristic sizes."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from geolims.sdk import Point, Quantity, Result, Text, Translator, calibration_ran_out, units
from geolims.sdk.grading import UNIFORMITY_COEFFICIENT, GradingCurve

from .hydrometer import PASSING, SIZE, analyse_portion
from .journal import GradingJournal, Scheme
from .sieving import IMBALANCE, PORTION_SIEVE_MM, WHOLE, label_of, read_residues, require, sieve_sample
from .soundness import check_soundness
from .sources import CLAUSE, SIEVING

_ = Translator(__name__)

_DIAMETERS = {
    10: Quantity.number("d10_mm", _("Size that 10 % is finer than"), symbol="d_10", unit=units.MM, step="0.0001"),
    60: Quantity.number("d60_mm", _("Size that 60 % is finer than"), symbol="d_60", unit=units.MM, step="0.0001"),
}
COARSE = Quantity.number("coarse_pct", _("Particles over 2 mm"), unit=units.PERCENT, step="0.1")
_COARSE_MM = Decimal(2)
_FRACTION_COLUMNS = (
    Quantity("fraction", _("Fraction"), unit=units.MM),
    Quantity.number("content_pct", _("Content"), unit=units.PERCENT, step="0.1"),
)
_REQUIRED = {Scheme.DRY: ("pan_g",), Scheme.WASHED: ("washed_mass_g", "pan_g"), Scheme.HYDROMETER: ()}
_ONLY_FOR = {"washed_mass_g": Scheme.WASHED, "portion_mass_g": Scheme.HYDROMETER, "readings": Scheme.HYDROMETER}
_VALID_UNTIL = {"sieve_set": "sieves_valid_until", "hydrometer": "hydrometer_valid_until"}


def calculate(journal: GradingJournal) -> Result:
    result = Result()
    for quantity in (*_DIAMETERS.values(), UNIFORMITY_COEFFICIENT, COARSE, IMBALANCE):
        result.report(quantity, None)
    _check_equipment(result, journal)
    points = _finer_than_sizes(result, journal)
    check_soundness(result, journal, points, _finer_than_sizes)
    if points:
        result.rely_on(SIEVING)
        result.tabulate("fractions", _("Content of fractions"), _FRACTION_COLUMNS, _fractions(points))
        result.tabulate("grading", _("Grading"), (SIZE, PASSING), points)
        # The reported table, so that a classification reads the same sizes from it.
        _report_curve(result, GradingCurve((size, PASSING.reported(passing)) for size, passing in points))
    return result


def _finer_than_sizes(result: Result, journal: GradingJournal) -> list[Point]:
    """Return the percentage finer than each size, from the coarsest down, unrounded."""
    require(result, journal, "scheme", "sample_mass_g")
    if journal.scheme is None:
        return []
    require(result, journal, *_REQUIRED[journal.scheme])
    for name, scheme in _ONLY_FOR.items():
        if journal.scheme is not scheme and getattr(journal, name) not in (None, []):
            message = _("“{label}” is not used in {scheme}.", label=label_of(name), scheme=journal.scheme)
            result.error("not_in_scheme", message, clause=CLAUSE, field=name)
    residues = read_residues(result, journal)
    if residues is None:
        return []
    if journal.scheme is not Scheme.HYDROMETER:
        return sieve_sample(result, journal, residues)
    if PORTION_SIEVE_MM not in residues:
        message = _("The hydrometer analysis needs the residue on the 1 mm sieve.")
        result.error("missing_input", message, clause=CLAUSE, field="sieves")
        return []
    coarse = sieve_sample(result, journal, {size: mass for size, mass in residues.items() if size >= PORTION_SIEVE_MM})
    if not coarse:
        return []
    of_portion = {size: mass for size, mass in residues.items() if size < PORTION_SIEVE_MM}
    return coarse + analyse_portion(result, journal, of_portion, fine_pct=coarse[-1][1])


def _fractions(points: Sequence[Point]) -> list[tuple[Text, Decimal]]:
    (coarsest, passing), (finest, rest) = points[0], points[-1]
    between = [
        (Text.join("–", (upper, lower)), max(more - less, Decimal(0)))
        for (upper, more), (lower, less) in pairwise(points)
    ]
    return [(Text.join(" ", (">", coarsest)), WHOLE - passing), *between, (Text.join(" ", ("<", finest)), rest)]


def _report_curve(result: Result, curve: GradingCurve) -> None:
    sizes = {percent: curve.size_at(percent) for percent in _DIAMETERS}
    for percent, quantity in _DIAMETERS.items():
        if result.report(quantity, sizes[percent]) is None:
            message = _(
                "The curve runs from {low} to {high} % and does not reach {percent} %, so that size and the "
                "uniformity coefficient are not given.",
                low=curve.points[0][1],
                high=curve.points[-1][1],
                percent=percent,
            )
            result.note("outside_curve", message, clause=CLAUSE, field="sieves")
    d10, d60 = sizes[10], sizes[60]
    if d10 and d60:
        result.report(UNIFORMITY_COEFFICIENT, d60 / d10)
    result.report(COARSE, curve.retained(_COARSE_MM))
    result.figures.append(curve.figure(_DIAMETERS))


def _check_equipment(result: Result, journal: GradingJournal) -> None:
    for item, name in _VALID_UNTIL.items():
        day = getattr(journal, name)
        if calibration_ran_out(day, journal.started_on):
            message = _("{label} {day}, but the test began later.", label=label_of(name), day=day)
            result.warn("calibration_expired", message, clause=CLAUSE, field=item)
