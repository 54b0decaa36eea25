"""Departures from the standard in the soil, the rings and the loading."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise

from geolims.sdk import Result, Text, Translator, oedometer, properties
from geolims.sdk.oedometer import Criterion, State, Step
from geolims.sdk.properties import SandKind, SoilType

from . import quantities as q
from .journal import Role, Run, SuffusionJournal
from .salts import Leaching
from .schemes import LOADED_AS, Test
from .specimens import Cut

_ = Translator(__name__)

_LEAST_DIAMETER_MM = 70
_PROPORTIONS = (Decimal("2.8"), Decimal("3.5"))
_LEAST_SAND_STEPS = 5
_TWIN_DENSITY = Decimal("0.05")
# Clause 8.5 asks remoulded specimens to be the same, and names no tolerance.
_REMOULDED_DENSITY = Decimal("0.02")
_REMOULDED_SALINITY_SHARE, _REMOULDED_SALINITY_PCT = Decimal("0.1"), Decimal("0.5")


def check_all(result: Result, test: Test, cuts: Mapping[str, Cut]) -> None:
    journal, runs = test.journal, test.runs
    _check_soil(result, journal)
    oedometer.check_calibration_dates(result, runs, journal.started_on, clause="6.3")
    oedometer.check_stabilisation(result, runs, lambda run, step: _under_load(journal, run, step), clause="8.10")
    oedometer.check_stabilisation(result, runs, _on_soaking, clause="8.4")
    if any(step.timed and _under_load(journal, run, step) for run in runs for step in run.steps):
        result.rely_on(oedometer.STRAIN_RULES)
    # Until filtration begins, the last load is not known to be the final one.
    loaded = bool(test.filtered and test.filtered.loading(State.LEACHING))
    if loaded or journal.planned_pressure_kpa:
        _check_final_pressure(result, journal, test.final_pressure)
    for run in runs:
        _check_ring(result, journal, run)
        if journal.soil_type == SoilType.SAND:
            _check_sand_steps(result, run, cuts[run.specimen.id], test.final_pressure if loaded else None)
    if len(runs) > 1:
        densities = [(run, cuts[run.specimen.id].condition.dry_density_g_cm3) for run in runs]
        limit = _REMOULDED_DENSITY if journal.specimens_are_remoulded else _TWIN_DENSITY
        oedometer.check_twins(result, properties.DRY_DENSITY, densities, limit, clause="8.5")
        _check_same_steps(result, test)


def check_remoulded_salinity(result: Result, test: Test, leachings: Mapping[Role, Leaching]) -> None:
    """Warn unless remoulded specimens began with the same salinity, as their salt balances give it (8.5)."""
    known = [leaching for leaching in leachings.values() if leaching.corrected]
    if not test.journal.specimens_are_remoulded or len(known) < 2:
        return
    first, second = (q.INITIAL_SALINITY.reported(leaching.salinity_pct) for leaching in known)
    limit = max(_REMOULDED_SALINITY_SHARE * max(first, second), _REMOULDED_SALINITY_PCT)
    if abs(first - second) > limit:
        message = _(
            "Remoulded specimens {ids} began with salinities of {first} and {second} %; they may differ by {limit}.",
            ids=Text.join(", ", [leaching.run.specimen.id for leaching in known]),
            first=first,
            second=second,
            limit=q.INITIAL_SALINITY.reported(limit),
        )
        result.warn("twin_mismatch", message, clause="8.5", field=f"{known[-1].run.path}.final_salinity_pct")


def criterion(journal: SuffusionJournal, run: Run, step: Step) -> Criterion | None:
    """Return a step's criterion of stabilisation; None for filtration, which 8.14 judges."""
    return _under_load(journal, run, step) or _on_soaking(run, step)


def _under_load(journal: SuffusionJournal, run: Run, step: Step) -> Criterion | None:
    height = run.specimen.ring_height_mm
    if height is None or not step.pressure_kpa or step.state != LOADED_AS[run.specimen.role]:
        return None
    return oedometer.strain_criterion(height, journal.soil_type, journal.plasticity_index)


def _on_soaking(run: Run, step: Step) -> Criterion | None:
    soaking = step.state == State.SOAKED and (run.specimen.role == Role.NATURAL or not step.pressure_kpa)
    return oedometer.SETTLED if soaking else None


def _check_soil(result: Result, journal: SuffusionJournal) -> None:
    gravelly = journal.soil_type in (SoilType.SAND, None) and journal.sand_kind == SandKind.GRAVELLY
    if gravelly or journal.soil_type in (SoilType.CLAY, SoilType.COARSE_SOIL):
        soil = _("gravelly sand") if gravelly else journal.soil_type
        message = _("The method is for sands (not gravelly), sandy loams and loams; this is {soil}.", soil=soil)
        result.warn("soil_not_covered", message, clause="5.1", field="sand_kind" if gravelly else "soil_type")


def _check_ring(result: Result, journal: SuffusionJournal, run: Run) -> None:
    diameter, height, largest = run.specimen.ring_diameter_mm, run.specimen.ring_height_mm, journal.largest_particle_mm
    faults = {}
    if diameter and diameter < _LEAST_DIAMETER_MM:
        faults[f"{run.path}.ring_diameter_mm"] = _("the ring's diameter is {d} mm; the least is 70 mm.", d=diameter)
    if diameter and height and not _PROPORTIONS[0] * height <= diameter <= _PROPORTIONS[1] * height:
        faults[f"{run.path}.ring_height_mm"] = _(
            "the ring is {d} mm across and {h} mm high; their ratio must be 2.8–3.5.", d=diameter, h=height
        )
    if largest and height and largest > height / 5:
        faults["largest_particle_mm"] = _(
            "the largest particle is {size} mm; the limit is a fifth of the height, {limit} mm.",
            size=largest,
            limit=height / 5,
        )
    for path, fault in faults.items():
        result.warn("ring_size", run.says(fault), clause="5.3", field=path)


def _check_final_pressure(result: Result, journal: SuffusionJournal, final: Decimal) -> None:
    if (natural := journal.natural_pressure_kpa) is not None and final <= natural:
        message = _("The final pressure is {p} kPa; it must be above the natural {limit} kPa.", p=final, limit=natural)
        result.warn("final_pressure", message, clause="5.4", field="natural_pressure_kpa")


def _load_steps(run: Run) -> list[Step]:
    return [step for step in run.loading(LOADED_AS[run.specimen.role]) if step.pressure_kpa]


def _check_same_steps(result: Result, test: Test) -> None:
    """Warn of a specimen that skipped a load step of all its twins, or several steps of one twin (8.12).

    One extra step on one specimen harms no curve. A sand's first step follows its own void ratio, so may differ.
    """
    loaded = [(run, steps) for run in test.runs if (steps := _load_steps(run))]
    for run, steps in loaded:
        own = {step.pressure_kpa for step in steps}
        lowest = min(own) / 2 if test.journal.soil_type == SoilType.SAND else None
        skipped_by_twin = [
            {step.pressure_kpa for step in others if step.pressure_kpa < max(own)} - own - {lowest}
            for twin, others in loaded
            if twin is not run
        ]
        if not skipped_by_twin:
            continue
        several = [pressures for pressures in skipped_by_twin if len(pressures) > 1]
        skipped = sorted(set.intersection(*skipped_by_twin).union(*several))
        if skipped:
            following = next(step for step in steps if step.pressure_kpa > skipped[0])
            message = _(
                "it lacks the load steps of {pressures} kPa, so the curves cannot be compared there.",
                pressures=Text.join("; ", skipped),
            )
            result.warn("pressure_step", run.says(message), clause="8.12", field=f"{following.path}.pressure_kpa")


def _check_sand_steps(result: Result, run: Run, cut: Cut, final: Decimal | None) -> None:
    steps = _load_steps(run)
    if not steps:
        return
    faults = []
    if cut.void_ratio is None:
        message = _("the first load step is not checked, because the void ratio is unknown.")
        result.note("first_step_not_checked", run.says(message), clause="8.8", field="particle_density_g_cm3")
    else:
        result.rely_on(oedometer.STRAIN_RULES)
        voids = properties.VOID_RATIO.reported(cut.void_ratio)
        if steps[0].pressure_kpa != (first := oedometer.first_sand_step(voids)):
            faults.append((steps[0], _("at a void ratio of {e} a sand's first step is {p} kPa.", e=voids, p=first)))
    for before, step in pairwise(steps):
        if step.pressure_kpa != (double := 2 * before.pressure_kpa):
            faults.append((step, _("a sand's step must be double the one before, {p} kPa.", p=double)))
    if steps[-1].pressure_kpa == final and len(steps) < _LEAST_SAND_STEPS:
        faults.append((steps[-1], _("load steps: {count}; a sand needs at least five.", count=len(steps))))
    for step, fault in faults:
        result.warn("final_pressure", step.says(fault), clause="8.8", field=f"{step.path}.pressure_kpa")
