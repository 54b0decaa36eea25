"""The five properties that the method measures, each from a table of parallel determinations."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from geolims.sdk import Bands, Quantity, Result, properties
from geolims.sdk.properties import SoilType

from . import formulas
from .determinations import of_pycnometer, of_ring, of_tin
from .journal import PhysicalJournal


@dataclass(frozen=True)
class Property:
    quantity: Quantity
    table: str
    vessel: str  # the column with the number of the tin, ring or pycnometer
    tare: str  # the column with its empty mass
    determine: Callable[[Any, str, Result], Decimal | None]
    tolerance: Bands[Decimal]


def measured_properties(journal: PhysicalJournal) -> list[Property]:
    """Return the properties that the method measures, each with its table and tolerance.

    A soil that is not known to be sand gets the stricter tolerance for density.
    """
    is_sand = journal.soil_type == SoilType.SAND or (journal.soil_type is None and journal.non_plastic)
    density = formulas.SAND_DENSITY_TOLERANCE if is_sand else formulas.CLAYEY_DENSITY_TOLERANCE
    particles = formulas.PARTICLE_DENSITY_TOLERANCE
    return [
        Property(properties.WATER_CONTENT, "moisture", "tin", "tin_g", of_tin, formulas.MOISTURE_TOLERANCE),
        Property(properties.LIQUID_LIMIT, "liquid_limit", "tin", "tin_g", of_tin, formulas.LIQUID_LIMIT_TOLERANCE),
        Property(properties.PLASTIC_LIMIT, "plastic_limit", "tin", "tin_g", of_tin, formulas.PLASTIC_LIMIT_TOLERANCE),
        Property(properties.DENSITY, "rings", "ring", "ring_g", of_ring, density),
        Property(properties.PARTICLE_DENSITY, "pycnometers", "pycnometer", "empty_g", of_pycnometer, particles),
    ]
