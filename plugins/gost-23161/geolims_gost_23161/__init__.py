"""Collapsibility of soils by ГОСТ 23161-2012."""

from geolims.sdk import Method, Property, Translator, hookimpl

from .calculation import calculate
from .example import EXAMPLE
from .journal import CollapseJournal
from .properties import AGS, PROPERTIES
from .quantities import CLASS_TABLE
from .schedule import PROGRAMME, next_actions

_ = Translator(__name__)

METHOD = Method(
    id="gost-23161",
    title=_("Collapsibility"),
    standard=_("GOST 23161-2012"),
    journal=CollapseJournal,
    calculate=calculate,
    next_actions=next_actions,
    programme=PROGRAMME,
    needs=(
        "soil_type",
        "sand_kind",
        "plasticity_index_pct",
        "natural_pressure_kpa",
        "water_content_pct",
        "density_g_cm3",
        "particle_density_g_cm3",
        "liquid_limit_pct",
        "plastic_limit_pct",
    ),
    provides=("collapse_strain", "collapse_strain_max", "initial_collapse_pressure_kpa", "collapsibility"),
    unverified=(CLASS_TABLE,),
    instructions=(
        _("Weigh each ring with its soil, assemble the oedometer and note the zeros of both dials (6.2, 6.4)."),
        _("Load in steps of 50 kPa, or 25 kPa when the final pressure is at most 150 kPa (7.3)."),
        _("Read at 5, 10 and 30 min, hourly that day, then every 3 h, until at most 0.01 mm in 3 h (7.3, 7.4)."),
        _("Soak the specimen of natural moisture from below, under the final pressure (7.1, 7.5)."),
        _("Two curves: soak the second specimen unloaded for 3 h (sandy loam, sand) or 6 h, and read it (7.2)."),
        _("Combined scheme: soak at no more than 100 kPa, then go on loading (В.1)."),
        _("Afterwards weigh each ring with its soil and take two portions for water content (7.6)."),
    ),
    starter={"scheme": "two_curves", "specimens": [{"id": "1", "role": "natural"}, {"id": "2", "role": "soaked"}]},
    example=EXAMPLE,
    layout=(
        "scheme",
        "planned_pressure_kpa",
        "water_temperature_c",
        "head_gradient",
        "dials_count_down",
        "soaking_pressure_kpa",
        "design_pressure_kpa",
        "saturated_overburden_kpa",
        "locality",
        "conditions",
    ),
    order=50,
    ags=AGS,
)


@hookimpl
def register_methods() -> list[Method]:
    return [METHOD]


@hookimpl
def register_properties() -> list[Property]:
    return PROPERTIES
