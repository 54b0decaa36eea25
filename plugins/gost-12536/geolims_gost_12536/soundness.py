"""Finding the slip behind a broken mass balance, or behind a curve that is impossible or has a kink."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from geolims.sdk import Level, Point, Result, Text, Translator, round_to
from geolims.sdk.slips import clear_winner

from .cells import ranked_slips
from .hydrometer import READ_SIZES_MM
from .journal import GradingJournal, Scheme
from .plausibility import check_cells, explain, warn
from .sieving import IMBALANCE, PORTION_SIEVE_MM, STANDARD_SIEVES_MM, WHOLE

_ = Translator(__name__)

Analyse = Callable[[Result, GradingJournal], list[Point]]

_MOST_ROWS_SEARCHED = 30
_SLIP_IMBALANCE_PCT = 2  # less is likelier a real loss
_USUAL_IMBALANCE_PCT, _IMBALANCE_LEAD_PCT = Decimal("-0.3"), Decimal("0.4")
_FLOOR_PCT = 1  # added to each fraction before they are compared, so that traces make no kink
_KINK, _SMOOTH = Decimal("3.5"), Decimal("2.5")
_END_ALLOWANCE = 2  # the finest fraction has one neighbour, and is often well below it
_ROUGHNESS_LEAD = Decimal(2)
_HARM_PCT = 5
_MASS_CODES = ("mass_excess", "mass_loss")


class Fraction(NamedTuple):
    upper_mm: Decimal
    lower_mm: Decimal
    share_pct: Decimal


def check_soundness(result: Result, journal: GradingJournal, points: list[Point], analyse: Analyse) -> None:
    """Add our own findings, and give the standard's their likely cell. `analyse` gives a journal's curve."""
    if len(journal.sieves) + len(journal.readings) > _MOST_ROWS_SEARCHED:
        return
    check_cells(result, journal)
    if result.codes() & {"outlier", "implausible"} or any(each.likely is not None for each in result.findings):
        return
    imbalance = result[IMBALANCE.key]
    if result.codes().intersection(_MASS_CODES) and (not points or abs(imbalance or 0) > 1):
        if imbalance is None or abs(imbalance) > _SLIP_IMBALANCE_PCT:
            _explain_balance(result, journal, analyse)
    elif journal.scheme is Scheme.HYDROMETER and points:
        if result.codes(Level.ERROR) & {"impossible_fraction", "mass_excess"}:
            _explain_impossible_curve(result, journal, analyse)
        elif not result.has_errors and "reading_missing" not in result.codes():
            _check_shape(result, journal, points, analyse)


def _explain_balance(result: Result, journal: GradingJournal, analyse: Analyse) -> None:
    def imbalance_left(mended: GradingJournal) -> Decimal | None:
        trial = Result()
        analyse(trial, mended)
        if trial[IMBALANCE.key] is None or trial.codes().intersection(_MASS_CODES):
            return None
        return abs(trial[IMBALANCE.key] - _USUAL_IMBALANCE_PCT)

    absent = set(STANDARD_SIEVES_MM) - {sieve.size_mm for sieve in journal.sieves}
    if len(absent) == 1 and "mass_loss" in result.codes():
        return  # the loss is likely that sieve's residue
    paths = ["washed_mass_g", "pan_g", *_residues(journal)]
    # After washing, a larger sample would only hide the imbalance in the washed-out mass.
    if journal.scheme is not Scheme.WASHED or result[IMBALANCE.key] is None:
        paths += ["sample_mass_g", "sample_water_content_pct"]
    explain(result, _MASS_CODES, clear_winner(ranked_slips(journal, paths, imbalance_left), _IMBALANCE_LEAD_PCT))


def _explain_impossible_curve(result: Result, journal: GradingJournal, analyse: Analyse) -> None:
    paths = [*_unbalanced_cells(journal), "portion_water_content_pct"]
    ranked = ranked_slips(journal, paths, lambda mended: _roughness_if_smooth(_sound_curve(mended, analyse)))
    winner = clear_winner(ranked, _ROUGHNESS_LEAD)
    if winner is None or winner.field == "portion_water_content_pct":
        return  # the curve tells too little of that to name a value
    # Any small change mends a reading that is only just impossible.
    if max(abs(winner.typed), abs(winner.likely)) > 2 * min(abs(winner.typed), abs(winner.likely)):
        explain(result, ("impossible_fraction", "mass_excess"), winner)


def _check_shape(result: Result, journal: GradingJournal, points: list[Point], analyse: Analyse) -> None:
    """Warn of a kink in the curve, if one slip in a number that no balance covers would smooth it out."""
    fractions = _fractions(points)
    ratios = _ratios_to_neighbours(fractions)
    if not ratios or max(ratios) <= _KINK:
        return

    def roughness_left(mended: GradingJournal) -> Decimal | None:
        curve = _sound_curve(mended, analyse)
        shift = max((abs(new - old) for (_size, new), (_same, old) in zip(curve, points, strict=False)), default=0)
        return _roughness_if_smooth(curve) if shift > _HARM_PCT else None

    ranked = ranked_slips(journal, _unbalanced_cells(journal), roughness_left)
    if not ranked:
        return
    place = ratios.index(max(ratios)) + 1
    odd, neighbours = fractions[place], fractions[place - 1 : place + 2 : 2]
    message = _(
        "The curve has a kink: {share} % lies between {upper} and {lower} mm, against {others} % beside it.",
        share=round_to(odd.share_pct, "0.1"),
        upper=odd.upper_mm,
        lower=odd.lower_mm,
        others=Text.join("; ", [round_to(each.share_pct, "0.1") for each in neighbours]),
    )
    warn(result, "outlier", message, ranked[0][1].field, clear_winner(ranked, _ROUGHNESS_LEAD))


def _residues(journal: GradingJournal, below_mm: Decimal | None = None) -> list[str]:
    rows = [row for row, sieve in enumerate(journal.sieves) if below_mm is None or sieve.size_mm < below_mm]
    return [f"sieves.{row}.retained_g" for row in rows]


def _unbalanced_cells(journal: GradingJournal) -> list[str]:
    """Return the readings and the portion's residues; without a pan, the sample's residues too."""
    residues = _residues(journal, None if journal.pan_g is None else PORTION_SIEVE_MM)
    return residues + [f"readings.{row}.reading" for row in range(len(journal.readings))]


def _sound_curve(journal: GradingJournal, analyse: Analyse) -> list[Point]:
    trial = Result()
    points = analyse(trial, journal)
    return [] if trial.has_errors else points


def _fractions(points: Sequence[Point]) -> list[Fraction]:
    bounded = [(Decimal("Infinity"), WHOLE), *points, (Decimal(0), Decimal(0))]
    return [Fraction(upper, lower, max(more - less, Decimal(0))) for (upper, more), (lower, less) in pairwise(bounded)]


def _ratios_to_neighbours(fractions: Sequence[Fraction]) -> list[Decimal]:
    """Return how many times each fraction but the first is above or below the geometric mean of its neighbours.

    The last counts only if it is below its neighbour, and only on a curve that the hydrometer has finished.
    """
    shares = [each.share_pct + _FLOOR_PCT for each in fractions]
    if fractions[-1].upper_mm != min(READ_SIZES_MM):
        shares.pop()  # it holds several fractions that are still to be told apart
    ratios = []
    for before, share, after in zip(shares, shares[1:], shares[2:], strict=False):
        expected = (before * after).sqrt()
        ratios.append(max(share / expected, expected / share))
    if len(shares) == len(fractions):
        ratios.append(max(shares[-2] / shares[-1] / _END_ALLOWANCE, Decimal(1)))
    return ratios


def _roughness_if_smooth(points: Sequence[Point]) -> Decimal | None:
    if not points:
        return None
    ratios = _ratios_to_neighbours(_fractions(points))
    if not ratios or max(ratios) > _SMOOTH:
        return None
    return sum(((2 * ratio.ln()) ** 2 for ratio in ratios), Decimal(0))
