"""Notes on what the standard asks for around the test: the soil's data, the report's items and the calibration."""

from collections.abc import Mapping
from itertools import pairwise

from geolims.sdk import Result, Text, Translator
from geolims.sdk.properties import SoilType

from .journal import Run, SuffusionJournal
from .schemes import Test
from .specimens import Cut

_ = Translator(__name__)

_IDENTIFICATION = {
    "location": _("borehole"),
    "lab_number": _("lab number"),
    "depth_m": _("sampling depth"),
    "geological_unit": _("geological unit"),
}
_REQUIRED = {
    "4.4": {
        "water_content_pct": _("water content"),
        "density_g_cm3": _("density"),
        "particle_density_g_cm3": _("particle density"),
        "liquid_limit_pct": _("liquid limit"),
        "plastic_limit_pct": _("plastic limit"),
        "grading": _("grading"),
        "filtration_coefficient_m_day": _("filtration coefficient"),
        "salinity_pct": _("salinity"),
    },
    "4.6": {
        **_IDENTIFICATION,
        "preparation": _("specimen preparation"),
        "loading_regime": _("loading regime"),
        "features": _("features of the specimens"),
    },
    "7.2": {"salt_composition": _("composition of salts")},
}
_LEAST_CALIBRATION_KPA = 1000
_FIRST_STEPS_KPA, _LATER_STEPS_KPA = 50, 100


def note_blank_items(result: Result, test: Test, cuts: Mapping[str, Cut]) -> None:
    """Add a note for each clause that requires items which are blank, and name them."""
    journal, excused = test.journal, _excused(test.journal, cuts)
    for clause, labels in _REQUIRED.items():
        blank = {name: label for name, label in labels.items() if name not in excused and _is_blank(journal, name)}
        if clause == "4.6":
            for run in test.runs:
                if run.specimen.ring_diameter_mm is None:
                    blank[f"{run.path}.ring_diameter_mm"] = _("ring diameter of specimen {id}", id=run.specimen.id)
        if blank:
            message = _("Required by the standard, but blank: {items}.", items=Text.join("; ", blank.values()))
            result.note("required_item_blank", message, clause=clause, field=next(iter(blank)))


def _is_blank(journal: SuffusionJournal, name: str) -> bool:
    return getattr(journal, name) in (None, [])


def _excused(journal: SuffusionJournal, cuts: Mapping[str, Cut]) -> set[str]:
    """Return the header fields that a sand does not have, or that every specimen gives for itself.

    The records fill in the identification, so a journal with none of it is a bare calculation and is not asked for it.
    """
    excused = {"liquid_limit_pct", "plastic_limit_pct"} if journal.soil_type == SoilType.SAND else set()
    if all(cut.condition.water_content_pct is not None for cut in cuts.values()):
        excused.add("water_content_pct")
    if all(cut.condition.density_g_cm3 is not None for cut in cuts.values()):
        excused.add("density_g_cm3")
    if all(_is_blank(journal, name) for name in _IDENTIFICATION):
        excused.update(_IDENTIFICATION)
    return excused


def note_calibration(result: Result, run: Run) -> None:
    """Add a note unless the calibration reaches 1 MPa, by two steps of 0.05 MPa and then steps of 0.1 MPa (6.3).

    Finer steps will do. Whether it covers the test's own pressures is a separate check, and an error.
    """
    pressures = [pressure for pressure, _deformation in run.calibration]
    faults = []
    if pressures and pressures[-1] < _LEAST_CALIBRATION_KPA:
        faults.append(_("the calibration ends at {p} kPa; it should reach 1000 kPa.", p=pressures[-1]))
    for low, high in pairwise(pressures):
        step = _FIRST_STEPS_KPA if low < 2 * _FIRST_STEPS_KPA else _LATER_STEPS_KPA
        if high - low > step:
            message = _(
                "the calibration goes from {low} to {high} kPa; a step there should be {step} kPa.",
                low=low,
                high=high,
                step=step,
            )
            faults.append(message)
            break
    for fault in faults:
        result.note("calibration_range", run.says(fault), clause="6.3", field=f"{run.path}.apparatus")
