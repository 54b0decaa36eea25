"""The specimens as they were cut (4.4, 8.5)."""

from dataclasses import dataclass
from decimal import Decimal

from geolims.sdk import Result, Translator, oedometer, properties, slips
from geolims.sdk.oedometer import Condition

from . import quantities as q
from .journal import Run, SuffusionJournal

_ = Translator(__name__)

MASS_TOLERANCE = Decimal("0.03")  # of the dry mass
_DENSITY_TOLERANCE = Decimal("0.01")
_USUAL_DENSITY = (Decimal("0.9"), Decimal("2.3"))
_USUAL_PROPORTIONS = (2, 5)


@dataclass(frozen=True)
class Cut:
    condition: Condition  # the dry density is only ever the specimen's own
    dry_mass_g: Decimal | None
    void_ratio: Decimal | None


def as_cut(result: Result, journal: SuffusionJournal, run: Run) -> Cut:
    """Work out a specimen's state as it was cut. Dry mass and dry density each stand in for the other."""
    specimen = run.specimen
    water = journal.water_content_pct if specimen.water_content_pct is None else specimen.water_content_pct
    density = oedometer.initial_condition(result, run, water).dry_density_g_cm3
    mass, volume = specimen.dry_mass_g, specimen.volume_cm3
    if mass and density and volume:
        _check_dry_mass(result, run, mass, density, volume)
    if volume and density:
        mass = mass or density * volume
    elif volume and mass:
        density = mass / volume
    condition = Condition(water, density)
    known = Condition(water, oedometer.dry_density_or_sample(journal, condition))
    return Cut(condition, mass, known.void_ratio(journal.particle_density_g_cm3))


def is_usual_density(dry_density: Decimal) -> bool:
    return _USUAL_DENSITY[0] <= dry_density <= _USUAL_DENSITY[1]


def _check_dry_mass(result: Result, run: Run, mass: Decimal, density: Decimal, volume: Decimal) -> None:
    """Compare the typed m1 with the ring's volume times the dry density. A gap of over 3 % is taken for a slip."""
    rounded, field = properties.DRY_DENSITY.reported, f"{run.path}.dry_mass_g"
    if abs(rounded(mass / volume) - rounded(density)) <= _DENSITY_TOLERANCE:
        return
    message = _(
        "the typed dry mass, {typed} g, is used, but the dry density gives {derived} g.",
        typed=mass,
        derived=q.DRY_MASS.reported(density * volume),
    )
    if abs(mass - density * volume) <= MASS_TOLERANCE * mass:
        result.warn("inconsistent_properties", run.says(message), clause="9.11", field=field)
    else:
        slips.report(result, "mass_balance", run.says(message), field=field, correction=_slip_in_ring(run, density))


def _slip_in_ring(run: Run, density: Decimal) -> slips.Correction | None:
    """Find the slip that reconciles m1, the dry density and the ring, and leaves a usual soil in a usual ring."""

    def misfit(cell: str, value: Decimal) -> Decimal | None:
        mended = run.specimen.model_copy(update={cell.rsplit(".", 1)[1]: value})
        mass, volume = mended.dry_mass_g, mended.volume_cm3
        if not (mass and volume and mended.ring_diameter_mm and mended.ring_height_mm):
            return None
        if not _USUAL_PROPORTIONS[0] <= mended.ring_diameter_mm / mended.ring_height_mm <= _USUAL_PROPORTIONS[1]:
            return None
        if not is_usual_density(mass / volume):
            return None
        return mass / volume - (mended.dry_density_g_cm3 or density)

    columns = ("dry_mass_g", "dry_density_g_cm3", "ring_height_mm", "ring_diameter_mm")
    cells = {f"{run.path}.{column}": getattr(run.specimen, column) for column in columns}
    return slips.best_correction(cells, misfit, _DENSITY_TOLERANCE)
