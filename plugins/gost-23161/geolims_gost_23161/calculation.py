"""From a journal to its result (section 8)."""

from decimal import Decimal

from geolims.sdk import Result, Translator, oedometer

from . import checks, figures, moisture, specimens
from . import quantities as q
from .collapse import report_collapse
from .journal import CollapseJournal, Role, Run, Scheme, State
from .schemes import CLAUSES, Curves, Test, arrange, curves_of, direct_collapse

_ = Translator(__name__)

_VALUES = (
    q.COLLAPSE,
    q.GREATEST_COLLAPSE,
    q.COLLAPSIBILITY,
    q.INITIAL_PRESSURE,
    q.HEADLINE_MOISTURE,
    q.NATURAL_COLLAPSE,
    q.DESIGN_COLLAPSE,
    q.DIRECT_COLLAPSE,
    oedometer.FREE_SWELL,
)


def calculate(journal: CollapseJournal) -> Result:
    result = Result()
    for quantity in _VALUES:
        result.report(quantity, None)
    oedometer.require(result, journal, "scheme", clause="4.2")
    runs = oedometer.read_runs(result, journal, calibration_clause="6.1")
    if journal.scheme is None:
        oedometer.set_reference_heights(result, journal, [], None, clause="8.1")
        return result

    test = arrange(result, journal, journal.scheme, runs)
    oedometer.set_reference_heights(result, journal, test.runs, test.natural, clause="8.1")
    curves = curves_of(test)
    unfinished = _report_progress(result, test, curves)
    report_collapse(result, test, curves, unfinished=unfinished)
    if test.scheme != Scheme.ONE_CURVE:
        _report_initial_pressure(result, curves)
    if journal.has_twins:
        _report_twins(result, test, curves)
    _tabulate_collapse(result, curves)

    conditions = specimens.conditions_at_loading(result, test)
    series = moisture.report_series(result, test, curves, conditions) if test.scheme == Scheme.MOISTURE_SERIES else None
    oedometer.tabulate_rings(result, test.runs)
    specimens.tabulate_properties(result, test, conditions)
    oedometer.tabulate_steps(result, test.runs, _criterion)
    oedometer.tabulate_hanger(result, test.runs, checks.planned_pressures(test))

    oedometer.check_stabilisation(result, test.runs, _criterion, clause="7.3")
    checks.check_all(result, test, curves, conditions, finished=not unfinished)
    result.figures += figures.draw(test, curves, series, result[q.INITIAL_PRESSURE.key])
    return result


def _criterion(_run: Run, _step: oedometer.Step) -> oedometer.Criterion:
    """Return the criterion of stabilisation, which is the same for settlement and for collapse (7.3)."""
    return oedometer.SETTLED


def _report_progress(result: Result, test: Test, curves: Curves) -> bool:
    """Warn of what the scheme still lacks; True if it lacks anything."""
    goal = max(test.highest_pressure, test.journal.planned_pressure_kpa or Decimal(0))
    wanted = [(Role.NATURAL, test.natural), *([(Role.SOAKED, test.soaked)] if test.journal.has_twins else [])]
    missing = []
    for role, run in [*wanted, *((Role.MOISTENED, run) for run in test.moistened)]:
        if reason := oedometer.loading_lack(run, role, State.SOAKED if role == Role.SOAKED else State.UNSOAKED, goal):
            missing.append(reason)
        elif run and role == Role.NATURAL and not run.loading(State.SOAKED):
            missing.append(_("specimen {id} has not been soaked", id=run.specimen.id))
        elif run and test.scheme == Scheme.COMBINED and len(run.loading(State.SOAKED)) < 2:
            missing.append(_("specimen {id} has not been loaded since its soaking", id=run.specimen.id))
    if not missing and not result.has_errors and (not curves.collapse or curves.collapse[-1][0] < goal):
        missing.append(_("there is no pair of unsoaked and soaked readings at {goal} kPa", goal=goal))
    oedometer.report_unfinished(result, test.journal, missing, clause=CLAUSES[test.scheme])
    return bool(missing)


def _report_initial_pressure(result: Result, curves: Curves) -> None:
    """Report the initial collapse pressure psl: where εsl reaches 0.01 (8.4)."""
    pressure = oedometer.threshold_pressure(result, curves.collapse, "εsl", clause="8.4")
    remark = None
    if pressure is None and curves.collapse:
        remark = _("not reached up to {p} kPa", p=curves.collapse[-1][0])
    elif pressure is not None and (curves.unsoaked_continued or curves.soaked_continued):
        remark = _("from extrapolated curves")
    result.report(q.INITIAL_PRESSURE, pressure, remark=remark)


def _report_twins(result: Result, test: Test, curves: Curves) -> None:
    if test.natural and curves.jump:
        pressure, direct = curves.jump[0][0], direct_collapse(curves.jump)
        result.report(q.DIRECT_COLLAPSE, direct, remark=_("at {p} kPa", p=pressure))
        _check_direct(result, test, test.natural.loading(State.SOAKED)[0], dict(curves.collapse[1:]), direct)
    oedometer.report_free_swell(result, test.soaked, clause="8.2")


def _check_direct(
    result: Result, test: Test, soaking: oedometer.Step, by_twins: dict[Decimal, Decimal], direct: Decimal | None
) -> None:
    """Compare the two collapse strains at the pressure of soaking, unless the smaller one is still growing."""
    from_twins = by_twins.get(soaking.pressure_kpa)
    if from_twins is None or direct is None or test.soaked is None:
        return
    twin_steps = [step for step in test.soaked.loading(State.SOAKED) if step.pressure_kpa == soaking.pressure_kpa]
    lagging = [soaking] if direct < from_twins else twin_steps
    if all(found.stable for step in lagging if (found := oedometer.stabilisation(step, oedometer.SETTLED))):
        oedometer.check_direct(result, q.COLLAPSE, from_twins, direct, field=f"{soaking.path}.dial1_mm", clause="8.3")


def _tabulate_collapse(result: Result, curves: Curves) -> None:
    unsoaked, soaked = dict(curves.whole_unsoaked), dict(curves.whole_soaked)
    columns = [oedometer.PRESSURE, q.UNSOAKED_STRAIN, q.SOAKED_STRAIN, q.COLLAPSE]
    rows: list[list[Decimal | bool]] = [[p, unsoaked[p], soaked[p], strain] for p, strain in curves.collapse[1:]]
    if continued := dict([*curves.unsoaked_continued, *curves.soaked_continued]):
        columns.append(q.EXTRAPOLATED)
        rows = [[*row, row[0] in continued] for row in rows]
        message = _(
            "The unsoaked curve above {last} kPa and the soaked curve below {first} kPa are extrapolated.",
            last=curves.unsoaked[-1][0],
            first=curves.soaked[0][0],
        )
        result.note("extrapolated", message, clause="В.2", field="scheme")
    result.tabulate("collapse", _("Collapse strain by pressure"), columns, rows)
