"""Percentages finer than each sieve."""

from collections.abc import Mapping
from decimal import Decimal

from geolims.sdk import Point, Quantity, Result, Text, Translator, phases, round_to, settle, units

from .journal import GradingJournal, Scheme
from .sources import CLAUSE

_ = Translator(__name__)

WHOLE = Decimal(100)
PORTION_SIEVE_MM = Decimal(1)
STANDARD_SIEVES_MM = tuple(map(Decimal, ("10", "5", "2", "1", "0.5", "0.25", "0.1")))
IMBALANCE = Quantity.number(
    "mass_imbalance_pct", _("Sum of fractions less the sample’s mass"), unit=units.PERCENT, step="0.01"
)
_MOST_IMBALANCE_PCT = 1

Residues = Mapping[Decimal, Decimal]


def dry_mass(mass_g: Decimal, water_content_pct: Decimal | None) -> Decimal:
    """Dry mass: m / (1 + w), the same relation as that of the dry density."""
    return phases.dry_density(mass_g, water_content_pct or Decimal(0))


def finer_than_sieves(residues: Residues, total_g: Decimal, share_pct: Decimal = WHOLE) -> list[Point]:
    """Return the percentage finer than each sieve, from the coarsest down.

    The mass `total_g` stands for `share_pct` of the soil.
    """
    points, passed = [], total_g
    for size in sorted(residues, reverse=True):
        passed -= residues[size]
        points.append((size, share_pct * passed / total_g))
    return points


def require(result: Result, journal: GradingJournal, *names: str) -> bool:
    """Add an error for each of these fields that is blank, and return whether they are all filled in."""
    blank = [name for name in names if getattr(journal, name) is None]
    for name in blank:
        result.error("missing_input", _("Fill in: {label}.", label=label_of(name)), clause=CLAUSE, field=name)
    return not blank


def label_of(name: str) -> Text:
    return GradingJournal.quantity_of(name).label


def read_residues(result: Result, journal: GradingJournal) -> Residues | None:
    """Return the residues by sieve size.

    None while a sieve is unweighed: taken as empty, it would shift the whole curve.
    """
    residues: dict[Decimal, Decimal] = {}
    for row, sieve in enumerate(journal.sieves):
        if sieve.size_mm in residues:
            message = _("The {size} mm sieve is given twice.", size=sieve.size_mm)
            result.error("duplicate_size", message, clause=CLAUSE, field=f"sieves.{row}.size_mm")
        elif sieve.retained_g is not None:
            residues[sieve.size_mm] = sieve.retained_g
    blank = [sieve.size_mm for sieve in journal.sieves if sieve.retained_g is None]
    if blank:
        message = _("Not weighed: {sizes} mm. Enter 0 for an empty sieve.", sizes=Text.join("; ", blank))
        result.error("missing_input", message, clause=CLAUSE, field="sieves")
    elif not residues:
        result.error("missing_input", _("Fill in: {label}.", label=label_of("sieves")), clause=CLAUSE, field="sieves")
    if not residues or len(residues) < len(journal.sieves):
        return None
    if absent := [size for size in STANDARD_SIEVES_MM if size not in residues]:
        message = _("Standard sieves not used: {sizes} mm.", sizes=Text.join("; ", absent))
        result.note("sieve_not_used", message, clause=CLAUSE, field="sieves")
    return residues


def sieve_sample(result: Result, journal: GradingJournal, residues: Residues) -> list[Point]:
    """Check the sample's mass balance, and return the percentage finer than each sieve.

    Dividing by the sum of the fractions spreads a loss over them in proportion.
    """
    if journal.sample_mass_g is None:
        return []
    sample = dry_mass(journal.sample_mass_g, journal.sample_water_content_pct)
    retained = sum(residues.values(), Decimal(0))
    if journal.pan_g is None:
        if journal.scheme is not Scheme.HYDROMETER:
            return []
        total = max(sample, retained)
    else:
        total = retained + journal.pan_g
    if journal.scheme is Scheme.WASHED:
        washed_out = _washed_out(result, journal, sample)
        if washed_out is None:
            return []
        total += washed_out
    if (journal.pan_g is not None or total > sample) and not _balances(result, total, sample):
        return []
    return finer_than_sieves(residues, total)


def _washed_out(result: Result, journal: GradingJournal, sample: Decimal) -> Decimal | None:
    """Return the mass that was washed out, which joins the finest fraction."""
    if journal.washed_mass_g is None:
        return None
    if journal.washed_mass_g > settle(sample):
        message = _(
            "The mass after washing, {washed} g, is more than the sample’s {sample} g.",
            washed=journal.washed_mass_g,
            sample=round_to(sample, "0.01"),
        )
        result.error("mass_excess", message, clause=CLAUSE, field="washed_mass_g")
        return None
    return max(sample - journal.washed_mass_g, Decimal(0))


def _balances(result: Result, total: Decimal, sample: Decimal) -> bool:
    imbalance = result.report(IMBALANCE, WHOLE * (total - sample) / sample)
    masses = {"total": round_to(total, "0.01"), "sample": round_to(sample, "0.01"), "share": abs(imbalance)}
    if imbalance > _MOST_IMBALANCE_PCT:
        message = _("The fractions total {total} g of {sample} g: {share} % over, more than 1 %. Repeat.", **masses)
        result.error("mass_excess", message, clause=CLAUSE, field="sieves")
        return False
    if not total:
        result.error("missing_input", _("Every fraction weighs 0 g."), clause=CLAUSE, field="sieves")
        return False
    if imbalance < -_MOST_IMBALANCE_PCT:
        message = _("The fractions total {total} g of {sample} g: {share} % is lost, more than 1 %.", **masses)
        result.warn("mass_loss", message, clause=CLAUSE, field="sieves")
    return True
