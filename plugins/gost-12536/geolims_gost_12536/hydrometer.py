"""The portion finer than 1 mm: its sieves, and the hydrometer readings of its suspension."""

from decimal import Decimal
from functools import cache

from geolims.sdk import (
    Point,
    Quantity,
    Result,
    Text,
    Translator,
    Working,
    interpolate,
    read_table,
    round_to,
    settle,
    units,
)

from .journal import GradingJournal, Reading
from .sieving import WHOLE, Residues, dry_mass, finer_than_sieves, label_of, require
from .sources import CLAUSE, HYDROMETER, STANDARD

_ = Translator(__name__)

READ_SIZES_MM = tuple(map(Decimal, ("0.05", "0.01", "0.002")))
CORRECTIONS = ("zero_correction", "meniscus_correction", "dispersant_correction")
_DENSITIES = (Decimal("0.99"), Decimal("1.06"))
SIZE = Quantity.number("size_mm", _("Particle size"), symbol="d", unit=units.MM)
PASSING = Quantity.number("passing_pct", _("Finer"), unit=units.PERCENT, step="0.1")
_COLUMNS = (
    SIZE,
    Quantity.number("reading", _("Hydrometer reading")),
    Quantity.number("temperature_c", _("Temperature"), symbol="t", unit=units.CELSIUS),
    Quantity.number("temperature_correction", _("Temperature correction"), step="0.01"),
    Quantity.number("corrected_reading", _("Corrected reading"), symbol="R", step="0.01"),
    PASSING,
)


def percent_finer(reading: Decimal, particle_density: Decimal, dry_mass_g: Decimal, fine_pct: Decimal) -> Decimal:
    """Percentage finer, by the hydrometer: ρs·R·(100 − K) / ((ρs − 1)·m). `fine_pct` is 100 − K."""
    return particle_density * reading * fine_pct / ((particle_density - 1) * dry_mass_g)


def corrected_reading(journal: GradingJournal, reading: Decimal, for_temperature: Decimal) -> Decimal:
    zero, meniscus, dispersant = (getattr(journal, name) or 0 for name in CORRECTIONS)
    return reading + for_temperature + zero + meniscus - dispersant


def analyse_portion(result: Result, journal: GradingJournal, residues: Residues, fine_pct: Decimal) -> list[Point]:
    """Return the points of the curve below 1 mm, as far as the journal allows."""
    result.rely_on(HYDROMETER)
    require(result, journal, "portion_mass_g", "portion_water_content_pct", "particle_density_g_cm3")
    if journal.portion_mass_g is None or journal.portion_water_content_pct is None:
        return []
    mass = dry_mass(journal.portion_mass_g, journal.portion_water_content_pct)
    retained = sum(residues.values(), Decimal(0))
    if retained > settle(mass):
        message = _(
            "The sieves below 1 mm hold {retained} g, more than the dry portion of {mass} g.",
            retained=retained,
            mass=round_to(mass, "0.01"),
        )
        result.error("mass_excess", message, clause=CLAUSE, field="sieves")
        return []
    points = finer_than_sieves(residues, mass, fine_pct)
    _check_completeness(result, journal)
    if journal.particle_density_g_cm3 is None:
        return points
    coarser = points[-1] if points else (Decimal(1), fine_pct)
    rows = []
    for row, observation in sorted(enumerate(journal.readings), key=lambda item: -item[1].size_mm):
        place = f"readings.{row}"
        for_temperature = _temperature_correction(result, observation, place)
        if not _is_usable(result, journal, row) or for_temperature is None:
            continue
        corrected = corrected_reading(journal, observation.reading, for_temperature)
        point = (observation.size_mm, percent_finer(corrected, journal.particle_density_g_cm3, mass, fine_pct))
        rows.append(
            (observation.size_mm, observation.reading, observation.temperature_c, for_temperature, corrected, point[1])
        )
        if _follows(result, point, coarser, place):
            points.append(point)
            coarser = point
    if rows:
        result.tabulate("hydrometer", _("Hydrometer analysis"), _COLUMNS, rows)
        formula = _(
            "ρ_s·R·(100 − K) / ((ρ_s − 1)·m); ρ_s = {density} g/cm³, K = {coarse} %, m = {mass} g",
            density=journal.particle_density_g_cm3,
            coarse=round_to(WHOLE - fine_pct, "0.01"),
            mass=round_to(mass, "0.01"),
        )
        result.working.append(Working(_("Percent finer by the hydrometer"), formula, STANDARD))
    return points


@cache
def _temperature_table() -> list[Point]:
    rows = read_table(__package__, "temperature.csv")
    return [(Decimal(row["temperature_c"]), Decimal(row["correction"])) for row in rows]


def _temperature_correction(result: Result, observation: Reading, place: str) -> Decimal | None:
    correction = interpolate(_temperature_table(), observation.temperature_c)
    if correction is None:
        message = _("There is no correction for {t} °C: the table covers 13–30 °C.", t=observation.temperature_c)
        result.error("temperature_out_of_range", message, clause=CLAUSE, field=f"{place}.temperature_c")
    return correction


def _is_usable(result: Result, journal: GradingJournal, row: int) -> bool:
    observation, (lightest, densest) = journal.readings[row], _DENSITIES
    if observation.size_mm not in READ_SIZES_MM:
        message = _("The hydrometer is read for 0.05, 0.01 and 0.002 mm, not {size} mm.", size=observation.size_mm)
        result.error("unknown_size", message, clause=CLAUSE, field=f"readings.{row}.size_mm")
    elif sum(other.size_mm == observation.size_mm for other in journal.readings) > 1:
        message = _("There is more than one reading for {size} mm.", size=observation.size_mm)
        result.error("duplicate_size", message, clause=CLAUSE, field=f"readings.{row}.size_mm")
    elif lightest <= observation.reading <= densest and observation.reading != round_to(observation.reading, "0.05"):
        message = _("{reading} looks like a density. Write 1.0125 as 12.5.", reading=observation.reading)
        result.error("reading_is_density", message, clause=CLAUSE, field=f"readings.{row}.reading")
    else:
        return True
    return False


def _follows(result: Result, point: Point, coarser: Point, place: str) -> bool:
    passing, limit = PASSING.reported(point[1]), PASSING.reported(coarser[1])
    if 0 <= passing <= limit:
        return True
    message = _(
        "The reading gives {share} % finer than {size} mm; it must be from 0 to the {limit} % finer than {above} mm.",
        share=passing,
        size=point[0],
        limit=limit,
        above=coarser[0],
    )
    result.error("impossible_fraction", message, clause=CLAUSE, field=f"{place}.reading")
    return False


def _check_completeness(result: Result, journal: GradingJournal) -> None:
    if unread := [
        size for size in READ_SIZES_MM if all(observation.size_mm != size for observation in journal.readings)
    ]:
        message = _("No hydrometer reading for {sizes} mm.", sizes=Text.join("; ", unread))
        result.warn("reading_missing", message, clause=CLAUSE, field="readings")
    for name in CORRECTIONS:
        if journal.readings and getattr(journal, name) is None:
            message = _("{label} is not given and is taken as 0.", label=label_of(name))
            result.note("correction_not_given", message, clause=CLAUSE, field=name)
