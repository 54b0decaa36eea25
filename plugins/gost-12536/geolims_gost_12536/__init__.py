"""Grading by sieves and hydrometer to ГОСТ 12536-2014."""

from geolims.sdk import Method, Property, PropertyGroup, Translator, hookimpl

from .calculation import COARSE, calculate
from .journal import GradingJournal
from .sieving import STANDARD_SIEVES_MM
from .sources import HYDROMETER, SIEVING, STANDARD

_ = Translator(__name__)

_SIZES = [str(size) for size in STANDARD_SIEVES_MM]
_EXAMPLE_RESIDUES = ("0", "0", "0.42", "0.96", "0.31", "0.88", "2.64")

METHOD = Method(
    id="gost-12536",
    title=_("Grading"),
    standard=STANDARD,
    journal=GradingJournal,
    calculate=calculate,
    needs=("particle_density_g_cm3",),
    provides=("grading", "coarse_pct"),
    unverified=(SIEVING, HYDROMETER),
    instructions=(
        _("Weigh the sample, sieve it, and weigh each residue and the pan."),
        _("With washing: wash the fines out first, then dry and weigh what is left, and sieve that."),
        _("With the hydrometer: sieve down to 1 mm, and take a portion of what passed, with its water content."),
        _("Wash the portion through 0.1 mm into the cylinder; dry the residue and sieve it on 0.5, 0.25 and 0.1 mm."),
        _("Read the hydrometer and the temperature for 0.05, 0.01 and 0.002 mm, at the times that the standard sets."),
    ),
    starter={"scheme": "washed", "sieves": [{"size_mm": size} for size in _SIZES]},
    example={
        "scheme": "hydrometer",
        "sample_mass_g": "200.00",
        "pan_g": "198.31",
        "portion_mass_g": "30.00",
        "portion_water_content_pct": "2.1",
        "particle_density_g_cm3": "2.70",
        "zero_correction": "0.2",
        "meniscus_correction": "0.4",
        "dispersant_correction": "0.9",
        "sieves": [
            {"size_mm": size, "retained_g": retained} for size, retained in zip(_SIZES, _EXAMPLE_RESIDUES, strict=True)
        ],
        "readings": [
            {"size_mm": "0.05", "reading": "13.5", "temperature_c": "21"},
            {"size_mm": "0.01", "reading": "6.0", "temperature_c": "21"},
            {"size_mm": "0.002", "reading": "2.0", "temperature_c": "19.5"},
        ],
    },
    order=30,
)


@hookimpl
def register_methods() -> list[Method]:
    return [METHOD]


@hookimpl
def register_properties() -> list[Property]:
    return [Property(COARSE, group=PropertyGroup.PHYSICAL, minimum=0, maximum=100, ags="GRAG_COAR")]
