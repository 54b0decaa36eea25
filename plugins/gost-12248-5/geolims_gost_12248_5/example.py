"""An invented three-curve test of a saline loam."""

from typing import Any

_PRESSURES = (25, 50, 100, 200, 400)
# Each specimen's state, and its two dials at the end of each load step.
_LOADING = {
    "1": ("unsoaked", "0.11 0.20 0.35 0.58 0.93", "0.13 0.22 0.37 0.62 0.97"),
    "2": ("soaked", "0.10 0.25 0.52 0.98 1.66", "0.08 0.23 0.50 0.94 1.62"),
    "3": ("leached", "0.16 0.38 0.75 1.39 2.33", "0.16 0.36 0.73 1.37 2.29"),
}
# Minutes, and the two dials of specimen 2.
_FILTRATION = (
    "15 1.66 1.63",
    "60 1.67 1.63",
    "300 1.70 1.66",
    "1440 1.80 1.76",
    "4320 1.98 1.94",
    "8640 2.14 2.10",
    "14400 2.24 2.20",
    "24480 2.29 2.25",
    "34560 2.31 2.27",
    "44640 2.31 2.27",
)
_FILTRATE_VOLUMES = ((300, "0.05"), (4320, "0.55"), (14400, "1.30"), (24480, "1.35"), (34560, "1.40"), (44640, "1.40"))
_RESIDUES = {"2": "7.60 5.20 2.70 1.45 0.85 0.52", "3": "7.90 5.45 2.85 1.50 0.82 0.48"}
_CALIBRATION = ("0.03", "0.05", "0.08", "0.10", "0.12", "0.14", "0.16", "0.17", "0.19", "0.20", "0.21")


def _rows(columns: str, rows: list[tuple[object, ...]]) -> list[dict[str, str]]:
    return [dict(zip(columns.split(), map(str, row), strict=False)) for row in rows]


def _readings() -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = [("2", "soaked", 0, time, "-0.04", "-0.05") for time in (2700, 2880)]
    for number, (state, first, second) in _LOADING.items():
        if number == "3":
            rows += [("2", "leaching", _PRESSURES[-1], *reading.split()) for reading in _FILTRATION]
            rows.append(("3", "leached", 0, 0, "-0.02", "-0.02"))
        for pressure, *dials in zip(_PRESSURES, first.split(), second.split(), strict=True):
            rows += [(number, state, pressure, time, *dials) for time in (480, 1440)]
    return rows


EXAMPLE: dict[str, Any] = {
    "scheme": "three_curves",
    "soil_type": "loam",
    "natural_pressure_kpa": "60",
    "plasticity_index_pct": "9.2",
    "water_content_pct": "10.6",
    "density_g_cm3": "1.62",
    "particle_density_g_cm3": "2.69",
    "liquid_limit_pct": "27.4",
    "plastic_limit_pct": "18.2",
    "planned_pressure_kpa": "400",
    "preparation": "undisturbed",
    "flow_direction": "upward",
    "head_gradient": "10",
    "loading_regime": "Ступенями, до условной стабилизации",
    "features": "Прожилки солей, без трещин",
    "salinity_pct": "7.2",
    "salt_kind": "readily_soluble",
    "salt_composition": "NaCl, Na₂SO₄",
    "feed_residue_g_l": "0.20",
    "filtration_coefficient_m_day": "0.003",
    "grading": _rows(
        "size_mm passing_pct", [("2", "100"), ("0.5", "98"), ("0.25", "94"), ("0.1", "85"), ("0.05", "72")]
    ),
    "specimens": _rows(
        "id role ring_height_mm ring_diameter_mm water_content_pct dry_density_g_cm3 dry_mass_g "
        "final_dry_mass_g final_salinity_pct",
        [
            ("1", "natural", "25.0", "87.4", "10.5", "1.47", "220.5"),
            ("2", "soaked", "25.0", "87.4", "10.7", "1.46", "219.0", "205.8", "1.75"),
            ("3", "leached", "25.0", "87.4", "10.6", "1.46", "219.3", "205.5", "1.40"),
        ],
    ),
    "calibration": _rows(
        "specimen pressure_kpa deformation_mm",
        [
            (number, *point)
            for number in _LOADING
            for point in zip((50, *range(100, 1001, 100)), _CALIBRATION, strict=True)
        ],
    ),
    "readings": _rows("specimen state pressure_kpa elapsed_min dial1_mm dial2_mm", _readings()),
    "filtrates": _rows(
        "specimen elapsed_min volume_l residue_g_l",
        [
            (number, *taken, residue)
            for number, residues in _RESIDUES.items()
            for taken, residue in zip(_FILTRATE_VOLUMES, residues.split(), strict=True)
        ],
    ),
}
