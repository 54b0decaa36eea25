"""Numbers that can be seen to be wrong without the curve: sizes, temperatures, the portion and the corrections."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from geolims.sdk import Result, Text, Translator, round_to, slips

from .hydrometer import CORRECTIONS, READ_SIZES_MM
from .journal import GradingJournal, Scheme
from .sieving import PORTION_SIEVE_MM, STANDARD_SIEVES_MM, WHOLE, dry_mass, label_of
from .sources import CLAUSE

_ = Translator(__name__)

# The least and the most that are believed, then the narrower range that a likely value must be in.
_RANGES = {
    "portion_mass_g": ("10", "120", "15", "60"),
    "particle_density_g_cm3": ("2.2", "3.0", "2.5", "2.85"),
    "zero_correction": ("-1.5", "1.5", "-1", "1"),
    "meniscus_correction": ("0", "1.5", "0.15", "1"),
    "dispersant_correction": ("0", "2.5", "0.25", "2"),
}
_TENTH = Decimal("0.1")
_WIDEST_SIEVE_STEP = 10
_TEMPERATURE_STEP_C, _SAME_TEMPERATURE_C = Decimal(6), Decimal(3)
_TENTH_OF_A_CORRECTION, _TENTH_OF_A_READING = Decimal("0.2"), Decimal(3)
_SAMPLE_RANGE_G = ("50", "4000", "100", "2200")
_MOST_WASHED_OUT, _LARGE_SAMPLE_G = Decimal("0.9"), 500


def explain(result: Result, codes: Sequence[str], correction: slips.Correction | None, table: str = "") -> bool:
    """Move the first finding with one of these codes to the corrected cell, and return whether there is one.

    With `table`, only a finding in that table counts.
    """
    for place, finding in enumerate(result.findings):
        if finding.code in codes and finding.field.startswith(table):
            result.findings[place] = slips.explained(finding, correction)
            return True
    return False


def warn(result: Result, code: str, message: Text, field: str, correction: slips.Correction | None = None) -> None:
    slips.report(result, code, message, field=field, correction=correction, clause=CLAUSE)


def check_cells(result: Result, journal: GradingJournal) -> None:
    _check_sieve_sizes(result, journal)
    if journal.scheme is Scheme.WASHED and not result.has_errors:
        _check_washing(result, journal)
    if journal.scheme is Scheme.HYDROMETER:
        _check_ranges(result, journal)
        _check_portion(result, journal)
        _check_blank_correction(result, journal)
        _check_temperatures(result, journal)
        _explain_readings(result, journal)
        _check_hundredths(result, journal)


def _check_sieve_sizes(result: Result, journal: GradingJournal) -> None:
    """Find a size that breaks the run of the sieves, where a missing standard sieve would mend it."""
    sizes = [sieve.size_mm for sieve in journal.sieves]
    if _is_a_run(sizes):
        return
    mends = [
        slips.Correction(f"sieves.{row}.size_mm", typed, meaning)
        for row, typed in enumerate(sizes)
        for meaning in STANDARD_SIEVES_MM
        if meaning in slips.possible_meanings(typed) and _is_a_run([*sizes[:row], meaning, *sizes[row + 1 :]])
    ]
    if len(mends) == 1 and not explain(result, ["duplicate_size"], mends[0], table="sieves"):
        message = _("One sieve is out of the run of the others: {sizes} mm.", sizes=Text.join("; ", sizes))
        warn(result, "outlier", message, "sieves", mends[0])


def _is_a_run(sizes: Sequence[Decimal]) -> bool:
    """Return whether the sizes fall, or rise, steadily."""
    falling = sizes if not sizes or sizes[0] > sizes[-1] else sizes[::-1]
    return all(1 < upper / lower <= _WIDEST_SIEVE_STEP for upper, lower in pairwise(falling))


def _check_washing(result: Result, journal: GradingJournal) -> None:
    """Warn of a large sample that nearly all washed out. That mass is found by difference, so it always balances."""
    typed, washed = journal.sample_mass_g, journal.washed_mass_g
    if typed is None or washed is None or typed < _LARGE_SAMPLE_G:
        return
    share = 1 - washed / dry_mass(typed, journal.sample_water_content_pct)
    if share >= _MOST_WASHED_OUT:
        message = _(
            "Only {washed} g of {sample} g is left after washing: {share} % was washed out.",
            washed=washed,
            sample=typed,
            share=round_to(WHOLE * share, "0.1"),
        )
        warn(result, "implausible", message, "sample_mass_g")


def _check_ranges(result: Result, journal: GradingJournal) -> None:
    ranges = dict(_RANGES)
    has_coarse = any(sieve.retained_g for sieve in journal.sieves if sieve.size_mm > PORTION_SIEVE_MM)
    if journal.pan_g is None and has_coarse:  # no balance checks the sample's mass, and the curve rests on it
        ranges["sample_mass_g"] = _SAMPLE_RANGE_G
    for name, bounds in ranges.items():
        typed = getattr(journal, name)
        least, most, low, high = map(Decimal, bounds)
        if typed is None or least <= typed <= most:
            continue
        message = _(
            "{label}: {value} is outside the usual range, {least} to {most}.",
            label=label_of(name),
            value=typed,
            least=least,
            most=most,
        )
        usual = [each for each in slips.possible_meanings(typed) if low <= each <= high and abs(each) >= _TENTH]
        warn(result, "implausible", message, name, slips.Correction(name, typed, usual[0]) if len(usual) == 1 else None)


def _check_portion(result: Result, journal: GradingJournal) -> None:
    """Warn of a portion that is heavier than the whole sample."""
    sample, portion, water = journal.sample_mass_g, journal.portion_mass_g, journal.portion_water_content_pct
    is_explained = result.has_errors or "implausible" in result.codes()
    if sample and portion and not is_explained and dry_mass(portion, water) > sample:
        message = _("The portion, {portion} g, is heavier than the sample, {sample} g.", portion=portion, sample=sample)
        warn(result, "mass_balance", message, "sample_mass_g")


def _check_blank_correction(result: Result, journal: GradingJournal) -> None:
    """Make a warning of the note on a blank correction if the other two are given: it was probably skipped."""
    blank = [name for name in CORRECTIONS if getattr(journal, name) is None]
    for finding in list(result.findings):
        if finding.code == "correction_not_given" and len(blank) == 1:
            result.findings.remove(finding)
            message = Text.join(" ", (finding.message, _("The other two are given; enter 0 if there is none.")))
            warn(result, finding.code, message, finding.field)


def _check_temperatures(result: Result, journal: GradingJournal) -> None:
    temperatures = [each.temperature_c for each in journal.readings]
    stray = slips.odd_one_out(temperatures, lambda _usual: _TEMPERATURE_STEP_C)
    if stray is None:
        return
    field, typed = f"readings.{stray.place}.temperature_c", temperatures.pop(stray.place)
    meanings = [each for each in slips.possible_meanings(typed) if each == round_to(each, "0.5")]
    near = [each for each in meanings if abs(each - stray.expected) <= _SAME_TEMPERATURE_C]
    correction = slips.Correction(field, typed, near[0]) if len(near) == 1 else None
    if not explain(result, ["temperature_out_of_range"], correction, table=field):
        message = _(
            "The suspension is at {t} °C here, and at {others} °C in the other readings.",
            t=typed,
            others=Text.join("; ", temperatures),
        )
        warn(result, "outlier", message, field, correction)


def _is_readable(number: Decimal) -> bool:
    """Return whether a scale can be read to this number: in tenths or quarters of a division."""
    return number in (round_to(number, "0.1"), round_to(number, "0.25"))


def _check_hundredths(result: Result, journal: GradingJournal) -> None:
    """Warn of the only reading or correction in hundredths of a division: its decimal point has probably moved."""
    cells = {name: getattr(journal, name) for name in CORRECTIONS}
    cells |= {f"readings.{row}.reading": each.reading for row, each in enumerate(journal.readings)}
    too_fine = [(field, typed) for field, typed in cells.items() if typed and not _is_readable(typed)]
    if len(too_fine) != 1 or result.codes() & {"reading_is_density", "implausible"}:
        return
    field, typed = too_fine[0]
    if abs(typed) >= (_TENTH_OF_A_CORRECTION if field in CORRECTIONS else _TENTH_OF_A_READING):
        return
    correction = slips.Correction(field, typed, Decimal(f"{typed.scaleb(1):f}"))
    if not explain(result, ["impossible_fraction"], correction):
        message = _("This is the only number on the hydrometer’s scale that is given in hundredths of a division.")
        warn(result, "outlier", message, field, correction)


def _explain_readings(result: Result, journal: GradingJournal) -> None:
    """Offer the missing size for one that is unknown, and the short form for a reading typed as a density."""
    unread = set(READ_SIZES_MM) - {each.size_mm for each in journal.readings}
    for row, each in enumerate(journal.readings):
        field = f"readings.{row}.size_mm"
        meant = unread.intersection(slips.possible_meanings(each.size_mm))
        if len(meant) == 1:
            explain(result, ["unknown_size"], slips.Correction(field, each.size_mm, meant.pop()), table=field)
        field = f"readings.{row}.reading"
        short = Decimal(f"{(each.reading - 1).scaleb(3):f}")
        if each.reading != round_to(each.reading, "0.01"):  # 1.02 may as well be 10.2
            explain(result, ["reading_is_density"], slips.Correction(field, each.reading, short), table=field)
