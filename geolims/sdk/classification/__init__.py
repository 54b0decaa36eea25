"""What soil classifications share: derived values, classes, their findings and working, and Russian names."""

from .classes import (
    CONSISTENCY,
    CONSISTENCY_BY_LIQUIDITY,
    PLASTICITY_MARKS,
    Collapsibility,
    Consistency,
    Rules,
    SandDensity,
    SandMoisture,
    mineral_up_to_pct,
)
from .description import DESCRIPTION, FIELD_RECORDS, SoilJournal, report_entered
from .names import soil_name
from .naming import NamingJournal, report_name
from .reporting import REPORTED_KEYS, report_soil, sizes_at
from .soil import Soil, classify
from .varieties import PEAT_FROM_PCT, VARIETY_KEYS
from .working import in_band, shown_size

__all__ = [
    "CONSISTENCY",
    "CONSISTENCY_BY_LIQUIDITY",
    "DESCRIPTION",
    "FIELD_RECORDS",
    "PEAT_FROM_PCT",
    "PLASTICITY_MARKS",
    "REPORTED_KEYS",
    "VARIETY_KEYS",
    "Collapsibility",
    "Consistency",
    "NamingJournal",
    "Rules",
    "SandDensity",
    "SandMoisture",
    "Soil",
    "SoilJournal",
    "classify",
    "in_band",
    "mineral_up_to_pct",
    "report_entered",
    "report_name",
    "report_soil",
    "shown_size",
    "sizes_at",
    "soil_name",
]
