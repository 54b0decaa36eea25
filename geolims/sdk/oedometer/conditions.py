"""A specimen's water content and density."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from .. import phases, properties
from .journal import OedometerJournal


@dataclass(frozen=True)
class Condition:
    water_content_pct: Decimal | None
    dry_density_g_cm3: Decimal | None

    @property
    def density_g_cm3(self) -> Decimal | None:
        water, dry = self.water_content_pct, self.dry_density_g_cm3
        return None if water is None or dry is None else dry * (1 + water / 100)

    def void_ratio(self, particle_density: Decimal | None) -> Decimal | None:
        """Return the void ratio; None if a density is unknown, or the densities leave no pores."""
        dry = self.dry_density_g_cm3
        if dry is None or particle_density is None:
            return None
        ratio = phases.void_ratio(particle_density, dry)
        return ratio if properties.VOID_RATIO.reported(ratio) > 0 else None


def dry_density_or_sample(journal: OedometerJournal[Any, Any], condition: Condition) -> Decimal | None:
    """Return the specimen's own dry density, else the sample's."""
    density, water = journal.density_g_cm3, journal.water_content_pct
    if condition.dry_density_g_cm3 or density is None or water is None:
        return condition.dry_density_g_cm3
    return phases.dry_density(density, water)
