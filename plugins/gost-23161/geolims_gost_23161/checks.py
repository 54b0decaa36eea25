"""Departures from the standard."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from geolims.sdk import Result, Text, Translator, oedometer, properties, round_to, units
from geolims.sdk.properties import SandKind, SoilType

from . import quantities as q
from .journal import CollapseJournal, Run, SampleKind, Scheme, State
from .schemes import Curves, Test
from .specimens import Conditions

_ = Translator(__name__)

_STEP_KPA, _SMALL_STEP_KPA = 50, 25
_SMALL_STEPS_UP_TO_KPA = 150
COMBINED_SOAKING_KPA = 100
_TWO_CURVE_RANGE_KPA = (200, 400)
_CALIBRATED_TO_KPA = 1000
_TWIN_DENSITY = Decimal("0.03")
_LEAST_SWELL_MM = Decimal("0.05")
_GREATEST_SWELL_MM = 5  # a greater rise is a dial that passed its end, which `dial_jump` reports


def check_all(result: Result, test: Test, curves: Curves, conditions: Conditions, *, finished: bool) -> None:
    journal = test.journal
    _check_soil_and_water(result, journal)
    oedometer.check_calibration_dates(result, test.runs, journal.started_on, clause="6.1")
    for run in test.runs:
        _check_ring(result, run)
        _check_calibration_table(result, run)
        _check_steps(result, test, run, finished)
        _check_swelling(result, run)
    if test.natural and test.soaked:
        _check_twins(result, [test.natural, test.soaked], conditions)
    if test.natural:
        _check_moistened_twins(result, test.natural, test.moistened, conditions)
    if curves.collapse:
        _check_final_pressure(result, journal, curves.collapse[-1][0])
    presoaked = test.natural if test.scheme == Scheme.COMBINED else test.soaked
    if presoaked:
        _check_soaking_time(result, test, presoaked)
    if test.scheme == Scheme.COMBINED:
        _check_combined_soil(result, journal)
        _check_combined_pressures(result, test, curves)


def planned_pressures(test: Test) -> list[Decimal]:
    """Return the steps of 7.3 and В.1 up to the planned pressure, and any others already applied."""
    final = max(test.journal.planned_pressure_kpa or Decimal(_TWO_CURVE_RANGE_KPA[1]), test.highest_pressure)
    small = test.scheme == Scheme.COMBINED or final <= _SMALL_STEPS_UP_TO_KPA
    size = _SMALL_STEP_KPA if small else _STEP_KPA
    applied = {step.pressure_kpa for run in test.runs for step in run.steps if step.pressure_kpa}
    return sorted(applied | {Decimal(p) for p in range(size, int(final) + 1, size)} | {final})


def least_soaking_min(journal: CollapseJournal) -> int:
    """Return the least time of soaking before further load, in minutes (7.2, В.1)."""
    return 3 * 60 if journal.soil_type in (SoilType.SAND, SoilType.SANDY_LOAM) else 6 * 60


def _outside(label: Text, value: Decimal | None, low: int, high: int | Decimal, unit: Text | str) -> Text | None:
    if value is None or low <= value <= high:
        return None
    limits = Text.join(" ", filter(None, (Text.plain("{low}–{high}", low=low, high=high), unit)))
    return _("{label} is {value}; the standard requires {limits}.", label=label, value=value, limits=limits)


def _check_soil_and_water(result: Result, journal: CollapseJournal) -> None:
    if journal.soil_type == SoilType.COARSE_SOIL:
        message = _("The standard's procedure is for sands and clayey soils; this is a coarse soil.")
        result.warn("soil_not_covered", message, clause="7.2", field="soil_type")
    if journal.sample_kind == SampleKind.DISTURBED:
        message = _("The sample is disturbed; collapsibility is measured on specimens of undisturbed structure.")
        result.warn("sample_disturbed", message, clause="4.1, 4.3", field="sample_kind")
    if fault := _outside(_("Water temperature"), journal.water_temperature_c, 10, 25, units.CELSIUS):
        result.warn("water_temperature", fault, clause="7.5", field="water_temperature_c")
    if fault := _outside(_("Head gradient"), journal.head_gradient, 1, Decimal("1.1"), ""):
        result.warn("water_temperature", fault, clause="7.5", field="head_gradient")


def _check_ring(result: Result, run: Run) -> None:
    diameter, height = run.specimen.ring_diameter_mm, run.specimen.ring_height_mm
    faults = [
        ("ring_diameter_mm", _outside(_("the ring's diameter"), diameter, 70, 90, units.MM)),
        ("ring_height_mm", _outside(_("the ring's height"), height, 20, 30, units.MM)),
    ]
    if diameter and height and diameter < 3 * height:
        message = _("the ring's diameter, {d} mm, is less than three times its height, {h} mm.", d=diameter, h=height)
        faults.append(("ring_height_mm", message))
    for column, fault in faults:
        if fault:
            result.warn("ring_size", run.says(fault), clause="5.1", field=f"{run.path}.{column}")


def _check_calibration_table(result: Result, run: Run) -> None:
    """Warn unless the calibration goes to 1000 kPa in steps of 50.

    A dated table is the apparatus's whole record. An undated one may be just the part that was copied in, so it gets
    only a note.
    """
    if not run.calibration:
        return
    pressures = [p for p, _deformation in run.calibration]
    widest = max((high - low for low, high in pairwise(pressures) if low < _CALIBRATED_TO_KPA), default=0)
    if pressures[-1] >= _CALIBRATED_TO_KPA and widest <= _STEP_KPA:
        return
    message = _(
        "the calibration goes to {last} kPa in steps of up to {step} kPa; it must go to 1000 kPa in steps of 50.",
        last=pressures[-1],
        step=widest,
    )
    if run.specimen.calibrated_on:
        # Not at the apparatus: there this code means its dates, and the LIMS then skips its own check of them.
        result.warn("calibration_expired", run.says(message), clause="6.1", field="calibration")
    else:
        result.note("calibration_partial", run.says(message), clause="6.1", field="calibration")


def _check_twins(result: Result, twins: list[Run], conditions: Conditions) -> None:
    densities = [(run, conditions[run.specimen.id].dry_density_g_cm3) for run in twins]
    oedometer.check_twins(result, properties.DRY_DENSITY, densities, _TWIN_DENSITY, clause="7.2")
    moistures = [(run, run.specimen.water_content_pct) for run in twins]
    oedometer.check_twins(result, properties.WATER_CONTENT, moistures, Decimal(2), clause="7.2")


def _check_moistened_twins(result: Result, natural: Run, moistened: Sequence[Run], conditions: Conditions) -> None:
    """Compare each moistened specimen's dry density with the natural one's: Г.1 asks for identical specimens."""
    reported = properties.DRY_DENSITY.reported
    wanted = reported(conditions[natural.specimen.id].dry_density_g_cm3)
    for run in moistened:
        own = reported(conditions[run.specimen.id].dry_density_g_cm3)
        if wanted and own and abs(own - wanted) > _TWIN_DENSITY:
            message = _(
                "its dry density is {own} g/cm³ and the natural specimen's {natural}; they may differ by {limit}.",
                own=own,
                natural=wanted,
                limit=_TWIN_DENSITY,
            )
            result.warn("twin_mismatch", run.says(message), clause="Г.1", field=f"{run.path}.dry_density_g_cm3")


def _check_swelling(result: Result, run: Run) -> None:
    """Warn if a specimen rose when it was soaked under load."""
    before, after = run.compressions(State.UNSOAKED), run.compressions(State.SOAKED)
    if not before or not after or before[-1][0] != after[0][0]:
        return
    rise = round_to(before[-1][1] - after[0][1], "0.01")
    if _LEAST_SWELL_MM < rise <= _GREATEST_SWELL_MM:
        step = run.loading(State.SOAKED)[0]
        message = _("it rose by {rise} mm on soaking. That is swelling, not a negative collapse.", rise=rise)
        result.warn("swelled", step.says(message), field=f"{step.path}.dial1_mm")


def _check_final_pressure(result: Result, journal: CollapseJournal, final: Decimal) -> None:
    overburden, path = journal.saturated_overburden_kpa, "saturated_overburden_kpa"
    if overburden is None:
        overburden, path = journal.natural_pressure_kpa, "natural_pressure_kpa"
    clause = "7.2" if journal.has_twins else "7.1"
    if overburden is not None and final < overburden + 50:
        message = _(
            "The final pressure is {p} kPa; it must be at least 50 kPa above the overburden of {overburden} kPa.",
            p=final,
            overburden=overburden,
        )
        result.warn("final_pressure", message, clause=clause, field=path)
    design = None if journal.has_twins else journal.design_pressure_kpa  # for twins, 7.2 takes the place of 7.1
    if design is not None and abs(final - design) > design / 10:
        message = _(
            "The final pressure is {p} kPa; it must be within 10 % of the design pressure of {design} kPa.",
            p=final,
            design=design,
        )
        result.warn("final_pressure", message, clause="7.1", field="design_pressure_kpa")
    if journal.has_twins and (fault := _outside(_("The final pressure"), final, *_TWO_CURVE_RANGE_KPA, units.KPA)):
        result.warn("final_pressure", fault, clause="7.2", field="readings")


def _check_steps(result: Result, test: Test, run: Run, finished: bool) -> None:
    planned = test.journal.planned_pressure_kpa
    final = max(test.highest_pressure, planned or 0)
    least, most = _SMALL_STEP_KPA, _STEP_KPA  # also while it is not yet known where the test will end
    if test.scheme != Scheme.COMBINED:
        if final > _SMALL_STEPS_UP_TO_KPA:
            least = _STEP_KPA
        elif finished or planned:
            most = _SMALL_STEP_KPA
    before = Decimal(0)
    for step in run.steps:
        rise, before = step.pressure_kpa - before, step.pressure_kpa
        if rise and not least <= rise <= most:
            size = least if least == most else f"{least}–{most}"
            message = step.says(_("the load rose by {rise} kPa; the step must be {size} kPa.", rise=rise, size=size))
            clause = "В.1" if test.scheme == Scheme.COMBINED else "7.3"
            result.warn("pressure_step", message, clause=clause, field=f"{step.path}.pressure_kpa")
            return


def _check_soaking_time(result: Result, test: Test, run: Run) -> None:
    soaked, combined = run.loading(State.SOAKED), test.scheme == Scheme.COMBINED
    hours, path = run.specimen.soaking_h, f"{run.path}.soaking_h"
    minutes = None if hours is None else hours * 60
    if minutes is None and len(soaked) > 1 and (combined or not soaked[0].pressure_kpa):
        minutes, path = soaked[0].last.elapsed_min, soaked[0].path
    least = least_soaking_min(test.journal)
    if minutes is not None and minutes < least:
        message = _(
            "it soaked for {time} min before loading; at least {least} min are required.",
            time=round_to(minutes, 1),
            least=least,
        )
        result.warn("soaking_too_short", run.says(message), clause="В.1" if combined else "7.2", field=path)


def _check_combined_soil(result: Result, journal: CollapseJournal) -> None:
    code, index = "combined_not_applicable", journal.plasticity_index
    if journal.soil_type == SoilType.SAND:
        message = _("Of the sands, the combined scheme is for silty and fine ones only.")
        if journal.sand_kind not in (SandKind.SILTY, SandKind.FINE):
            add_finding = result.note if journal.sand_kind is None else result.warn
            add_finding(code, message, clause="В.4", field="sand_kind")
    elif journal.soil_type in (SoilType.CLAY, SoilType.COARSE_SOIL):
        message = _("The combined scheme is not for this soil: {soil}.", soil=journal.soil_type)
        result.warn(code, message, clause="В.4", field="soil_type")
    elif index is not None and index >= 12:
        message = _("The plasticity index is {index}; the combined scheme is for up to 12–15.", index=index)
        add_finding = result.warn if index > 15 else result.note
        add_finding(code, message, clause="В.4", field="plasticity_index_pct")
    elif index is None and journal.soil_type != SoilType.SANDY_LOAM:
        message = _("Without the plasticity index it is not known whether the combined scheme suits the soil.")
        result.note(code, message, clause="В.4", field="plasticity_index_pct")


def _check_combined_pressures(result: Result, test: Test, curves: Curves) -> None:
    code, initial = "combined_not_applicable", result[q.INITIAL_PRESSURE.key]
    soaked = test.natural.loading(State.SOAKED) if test.natural else []
    if soaked and soaked[0].pressure_kpa > COMBINED_SOAKING_KPA:
        message = soaked[0].says(_("the combined scheme soaks at no more than 100 kPa."))
        result.warn(code, message, clause="В.1", field=f"{soaked[0].path}.pressure_kpa")
    if curves.jump and q.COLLAPSE.reported(curves.jump[1][1] - curves.jump[0][1]) < 0:
        message = soaked[0].says(_("the specimen swelled; the combined scheme is for soils that do not."))
        result.warn(code, message, clause="В.4", field=soaked[0].path)
    if not curves.collapse:
        return
    final = curves.collapse[-1][0]
    faults = [_outside(q.INITIAL_PRESSURE.label, initial, 50, 150, units.KPA)]
    if initial is None and final >= 150:
        faults.append(_("There is no initial collapse pressure up to {p} kPa; the scheme needs 50–150 kPa.", p=final))
    if initial is not None and final > 3 * initial:
        faults.append(
            _(
                "The final pressure is {p} kPa; the limit is three initial collapse pressures, {limit} kPa.",
                p=final,
                limit=3 * initial,
            )
        )
    for fault in filter(None, faults):
        result.warn(code, fault, clause="В.4", field="scheme")
