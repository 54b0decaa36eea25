"""The specimens as they were cut (4.4, 8.5)."""

from dataclasses import dataclass
from decimal import Decimal

from geolims.sdk import Result, Translator, oedometer, properties
from geolims.sdk.oedometer import Condition

from . import quantities as q
from .journal import Run, SuffusionJournal

_ = Translator(__name__)

_DENSITY_TOLERANCE = Decimal("0.01")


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
    mass, volume, rounded = specimen.dry_mass_g, specimen.volume_cm3, properties.DRY_DENSITY.reported
    if mass and density and volume and abs(rounded(mass / volume) - rounded(density)) > _DENSITY_TOLERANCE:
        message = _(
            "the typed dry mass, {typed} g, is used, but the dry density gives {derived} g.",
            typed=mass,
            derived=q.DRY_MASS.reported(density * volume),
        )
        result.warn("inconsistent_properties", run.says(message), clause="9.11", field=f"{run.path}.dry_mass_g")
    if volume and density:
        mass = mass or density * volume
    elif volume and mass:
        density = mass / volume
    condition = Condition(water, density)
    known = Condition(water, oedometer.dry_density_or_sample(journal, condition))
    return Cut(condition, mass, known.void_ratio(journal.particle_density_g_cm3))
