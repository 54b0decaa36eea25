"""Oedometer compression by ГОСТ 12248.4-2020."""

from geolims.sdk import Method, Property, Translator, hookimpl, oedometer

from .calculation import PROVIDED, calculate
from .example import EXAMPLE
from .journal import CompressionJournal
from .properties import PROPERTIES
from .quantities import FORMULAS, STANDARD
from .schedule import PROGRAMME, next_actions

_ = Translator(__name__)

METHOD = Method(
    id="gost-12248-4",
    title=_("Oedometer compression"),
    standard=STANDARD,
    journal=CompressionJournal,
    calculate=calculate,
    next_actions=next_actions,
    programme=PROGRAMME,
    needs=(
        "soil_type",
        "sand_kind",
        "natural_pressure_kpa",
        "organic_content_pct",
        "plasticity_index_pct",
        "liquid_limit_pct",
        "plastic_limit_pct",
        "water_content_pct",
        "density_g_cm3",
        "particle_density_g_cm3",
    ),
    provides=tuple(quantity.key for quantity in PROVIDED),
    unverified=(FORMULAS, oedometer.STRAIN_RULES),
    instructions=(
        _("Weigh the ring with its soil, assemble the oedometer and note the zeros of the dials."),
        _("Sands: start at 12.5 kPa (e from 0.75), 25 kPa (e above 0.6) or 50 kPa, then double the pressure."),
        _(
            "Hold each step until the strain grows by at most 0.05 % in: sand 0.5 h; sandy loam 3 h; loam 6 h "
            "(12 h from a plasticity index of 12); clay 12 h (18 h from 22); organic soil 24 h."
        ),
        _("Mark the readings of unloading and reloading in the Stage column."),
        _("Afterwards weigh the ring with its soil and take its water content."),
    ),
    starter={"specimens": [{"id": "1", "role": "natural"}]},
    example=EXAMPLE,
    layout=("planned_pressure_kpa", "interval_from_kpa", "interval_to_kpa", "dials_count_down"),
    order=70,
    ags=oedometer.ags_test(curve="compressibility"),
)


@hookimpl
def register_methods() -> list[Method]:
    return [METHOD]


@hookimpl
def register_properties() -> list[Property]:
    return PROPERTIES
