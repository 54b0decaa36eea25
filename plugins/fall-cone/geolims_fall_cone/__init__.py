"""Laboratory penetration with a 30°, 300 g cone."""

from geolims.sdk import Method, Property, Translator, hookimpl

from .calculation import calculate
from .journal import ConeJournal
from .properties import PROPERTIES
from .sources import INDICATIVE, RECONSTRUCTED, STANDARD

_ = Translator(__name__)

_EXAMPLE_LOADS = ("0.3", "0.8", "1.3", "1.8", "2.3", "2.8")
_EXAMPLE_DEPTHS = {
    "top": ("6.3", "10.4", "13.1", "15.6", "17.5", "19.4"),
    "bottom": ("6.1", "10.0", "12.8", "14.9", "17.0", "18.7"),
}
_EXAMPLE_DROPS = (("top", "6.6"), ("top", "6.4"), ("bottom", "6.3"), ("bottom", "6.4"))
_EXAMPLE_PASTES = (("3.6", "18.2"), ("5.3", "20.4"), ("19.2", "29.6"), ("23.8", "31.7"))

METHOD = Method(
    id="fall-cone",
    title=_("Cone penetration"),
    standard=STANDARD,
    journal=ConeJournal,
    calculate=calculate,
    needs=("soil_type", "sand_kind", "liquidity_index", "water_content_pct", "organic_content_pct", "coarse_pct"),
    # The classification has its own `consistency`, `plasticity_index_pct` and `strength_class`.
    provides=(
        "liquid_limit_pct",
        "plastic_limit_pct",
        "consistency_index",
        "penetration_resistance_kpa",
        "undrained_strength_kpa",
    ),
    unverified=(RECONSTRUCTED, INDICATIVE),
    instructions=(
        _("Level the penetrometer, zero it, grease the 30°, 300 g cone and bring its tip to the soil (5.2.1)."),
        _("Drop it twice on each face, 14 mm apart and 7 mm from the edge; read to 0.1 mm (5.2.2)."),
        _("If a drop is over 0.2 mm from the mean, make at least six. Take 15–20 g for water content (4.5, 5.2.2.8)."),
        _("Resistance: let the cone sink for 30–60 s, then load in 6–9 steps, to 10 mm or deeper (6.2)."),
        _("Steps from hard to fluid soil: 1, 0.75, 0.5, 0.3, 0.15, 0.05 kg. Hold each to 0.1 mm in 15 s (6.2)."),
        _("Limits: test a stiff paste at 3–6 mm and a soft one at 18–25 mm, and find their water contents (7.2, 7.3)."),
    ),
    example={
        "soil_type": "loam",
        "water_content_pct": "22.6",
        "drops": [{"face": face, "depth_mm": depth} for face, depth in _EXAMPLE_DROPS],
        "loads": [
            {"face": face, "load_kg": load, "depth_mm": depth}
            for face, depths in _EXAMPLE_DEPTHS.items()
            for load, depth in zip(_EXAMPLE_LOADS, depths, strict=True)
        ],
        "pastes": [{"depth_mm": depth, "water_content_pct": water} for depth, water in _EXAMPLE_PASTES],
    },
    order=40,
)


@hookimpl
def register_methods() -> list[Method]:
    return [METHOD]


@hookimpl
def register_properties() -> list[Property]:
    return PROPERTIES
