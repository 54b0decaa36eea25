"""Suffusion compression of saline soils by ГОСТ 12248.5-2020."""

from geolims.sdk import Method, Property, Translator, hookimpl, oedometer

from .calculation import calculate
from .example import EXAMPLE
from .journal import Role, SuffusionJournal
from .properties import AGS, PROPERTIES
from .schedule import PROGRAMME, next_actions

_ = Translator(__name__)

METHOD = Method(
    id="gost-12248-5",
    title=_("Suffusion compression"),
    standard=_("GOST 12248.5-2020"),
    journal=SuffusionJournal,
    calculate=calculate,
    next_actions=next_actions,
    programme=PROGRAMME,
    needs=(
        "soil_type",
        "sand_kind",
        "plasticity_index_pct",
        "natural_pressure_kpa",
        "salinity_pct",
        "grading",
        "water_content_pct",
        "density_g_cm3",
        "particle_density_g_cm3",
        "liquid_limit_pct",
        "plastic_limit_pct",
    ),
    provides=("suffusion_strain", "initial_suffusion_pressure_kpa"),
    unverified=(oedometer.STRAIN_RULES,),
    instructions=(
        _("Weigh each ring with its soil, assemble the apparatus and note the zeros of the dials (7.3, 7.4)."),
        _("One curve: load at natural moisture, soak, then filter under the same pressure (8.3, 8.4)."),
        _("Three curves: load the first specimen as it is; saturate, load and filter the second (8.5, 8.6, 8.11)."),
        _("Leach the third with no load as far as table 8.1 asks, read it at 0 kPa, then load it (8.12, 8.13)."),
        _("Take filtrates after 50 ml, after 2–3 days, then weekly; fortnightly for gypsum (8.16)."),
        _("Filter under load until the degree of leaching is at least 0.6 and the strain has settled (8.14)."),
        _("Afterwards find each specimen's mass, height, water content, dry mass and salinity (8.17)."),
    ),
    starter={
        "scheme": "three_curves",
        "specimens": [{"id": str(number), "role": role.value} for number, role in enumerate(Role, start=1)],
    },
    example=EXAMPLE,
    report="suffusion.html",
    layout=(
        "scheme",
        "planned_pressure_kpa",
        "preparation",
        "flow_direction",
        "head_gradient",
        "dials_count_down",
        "loading_regime",
        "gauges",
        "suffusion_growth_limit",
        "salinity_pct",
        "salt_kind",
        "feed_residue_g_l",
        "salt_composition",
        "final_salt_composition",
        "exchange_capacity_meq_100g",
        "exchangeable_cations",
    ),
    order=60,
    ags=AGS,
)


@hookimpl
def register_methods() -> list[Method]:
    return [METHOD]


@hookimpl
def register_properties() -> list[Property]:
    return PROPERTIES
