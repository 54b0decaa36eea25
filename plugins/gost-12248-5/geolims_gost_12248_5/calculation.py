"""From a journal to its result (section 9)."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from geolims.sdk import Point, Quantity, Result, Text, Translator, Working, oedometer, round_to
from geolims.sdk.oedometer import State

from . import balance, checks, completeness, figures, tables
from . import quantities as q
from .journal import Role, Scheme, SuffusionJournal
from .leaching import report_leaching
from .salts import read_leachings
from .schemes import CLAUSES, Filtration, Test, arrange, lacks
from .specimens import as_cut

_ = Translator(__name__)

_VALUES = (
    q.SUFFUSION,
    q.INITIAL_PRESSURE,
    q.INITIAL_PRESSURE_MPA,
    q.DIRECT_SUFFUSION,
    q.COLLAPSE,
    oedometer.FREE_SWELL,
    q.DEGREE,
    q.INITIAL_SALINITY,
    q.GROWTH,
    q.COEFFICIENT,
    q.MODULUS,
)
_STILL_LEACHING = {"leaching_not_shown", "leaching_incomplete", "suffusion_not_stabilised"}


def calculate(journal: SuffusionJournal) -> Result:
    result = Result()
    for quantity in _VALUES:
        result.report(quantity, None)
    oedometer.require(result, journal, "scheme", clause="8.1")
    runs = oedometer.read_runs(result, journal, calibration_clause="6.3")
    if journal.scheme is None:
        oedometer.set_reference_heights(result, journal, [], None, clause="9.1")
        return result

    test = arrange(result, journal, journal.scheme, runs)
    _report_reference_height(result, test)
    missing = lacks(test)
    oedometer.report_unfinished(result, journal, missing, clause=CLAUSES[test.scheme])
    _report_at_highest(result, test, q.COLLAPSE, test.collapse, unfinished=bool(missing))
    _report_at_highest(result, test, q.SUFFUSION, test.suffusion, unfinished=bool(missing))
    if test.scheme == Scheme.ONE_CURVE:
        _explain_one_curve(result, test)
    else:
        _report_three_curves(result, test)

    cuts = {run.specimen.id: as_cut(result, journal, run) for run in test.runs}
    tables.tabulate_strains(result, test)
    tables.tabulate_deformations(result, test)
    leachings = read_leachings(result, test, {number: cut.dry_mass_g for number, cut in cuts.items()})
    report_leaching(result, test, leachings)
    if test.scheme != Scheme.ONE_CURVE and test.filtration:
        _check_direct(result, test, test.filtration)
    tables.report_compressibility(result, test, cuts)
    initial = [(run, cuts[run.specimen.id].condition) for run in test.runs]
    oedometer.tabulate_properties(result, journal, initial, clause="4.4")
    oedometer.tabulate_rings(result, test.runs)
    oedometer.tabulate_steps(result, test.runs, partial(checks.criterion, journal))
    oedometer.tabulate_hanger(result, test.runs, tables.planned_pressures(test, cuts))
    checks.check_all(result, test, cuts)
    checks.check_remoulded_salinity(result, test, leachings)
    balance.check_all(result, test, cuts)
    for run in test.runs:
        completeness.note_calibration(result, run)
    if not missing:
        completeness.note_blank_items(result, test, cuts)
    under_load = leachings.get(test.filtered.specimen.role) if test.filtered else None
    result.figures += figures.draw(test, under_load, result[q.INITIAL_PRESSURE_MPA.key])
    return result


def _report_reference_height(result: Result, test: Test) -> None:
    oedometer.set_reference_heights(result, test.journal, test.runs, test.by_role[Role.NATURAL], clause="9.1")
    height, pressure = result.values["reference_height_mm"], test.journal.natural_pressure_kpa
    if height.remark and pressure is not None:
        result.values["reference_height_mm"] = replace(height, remark=q.at(pressure))


def _report_at_highest(
    result: Result, test: Test, quantity: Quantity, curve: Sequence[Point], *, unfinished: bool
) -> None:
    """Report a curve's strain at its highest pressure, if every step has a value.

    A lost step must not let a lower pressure stand in.
    """
    if curve and all(step.compression_mm is not None for run in test.runs for step in run.steps):
        pressure, strain = curve[-1]
        remarks = [q.at(pressure), *([_("the test is not finished")] if unfinished else [])]
        result.report(quantity, strain, remark=Text.join("; ", remarks))


def _explain_one_curve(result: Result, test: Test) -> None:
    found = test.filtration
    if found is None:
        return
    soaked = found.run.loading(State.SOAKED)
    if not soaked:
        message = _("no soaking is recorded before filtration, so any collapse is counted as suffusion.")
        result.warn("soaking_not_recorded", found.run.says(message), clause="8.4", field=found.step.path)
    collapsed = soaked and found.base == found.start
    formula = Text.plain(
        "ε_sf = (Δh_sf − {base}) / h_0 = ({end} − {start}) / {height} = {strain}",
        base="Δh_sat" if collapsed else "Δh_p",
        end=round_to(found.end, "0.001"),
        start=round_to(found.base, "0.001"),
        height=round_to(found.height, "0.001"),
        strain=q.SUFFUSION.reported(found.strain(found.end)),
    )
    result.working.append(Working(q.SUFFUSION.label, formula, Text.plain("9.5" if collapsed else "9.6")))


def _report_three_curves(result: Result, test: Test) -> None:
    oedometer.report_free_swell(result, test.by_role[Role.SOAKED], clause="9.2")
    if found := test.filtration:
        result.report(q.DIRECT_SUFFUSION, found.strain(found.end), remark=q.at(found.step.pressure_kpa))
    if not (curve := test.suffusion):
        return
    highest, strain = curve[-1]
    pressure = oedometer.threshold_pressure(result, curve, "εsf", clause="9.9")
    remark = _("not reached up to {p} MPa", p=q.mpa(highest)) if pressure is None else None
    result.report(q.INITIAL_PRESSURE, pressure, remark=remark)
    result.report(q.INITIAL_PRESSURE_MPA, None if pressure is None else q.mpa(pressure), remark=remark)
    leached, soaked = (_strain_at(test, role, highest) for role in (Role.LEACHED, Role.SOAKED))
    formula = Text.plain("ε_sf = ε_l − ε_sat = {a} − {b} = {c}", a=leached, b=soaked, c=q.SUFFUSION.reported(strain))
    result.working.append(Working(Text.join(" ", (q.SUFFUSION.label, q.at(highest))), formula, Text.plain("9.8")))


def _check_direct(result: Result, test: Test, filtration: Filtration) -> None:
    """Compare εsf from the twins with the soaked specimen's own, at the pressure of its filtration."""
    step = filtration.step
    from_twins, direct = dict(test.suffusion).get(step.pressure_kpa), filtration.strain(filtration.end)
    if from_twins is not None and direct < from_twins and result.codes() & _STILL_LEACHING:
        return
    oedometer.check_direct(result, q.SUFFUSION, from_twins, direct, field=f"{step.path}.dial1_mm", clause="9.8")


def _strain_at(test: Test, role: Role, pressure: Decimal) -> Decimal:
    return round_to(dict(test.curve(role))[pressure], "0.00001")
