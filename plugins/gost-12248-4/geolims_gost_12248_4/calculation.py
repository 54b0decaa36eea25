"""From a journal to its result."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from geolims.sdk import Result, Translator, oedometer
from geolims.sdk.properties import SoilType

from . import figures, loading
from . import quantities as q
from .branches import Curve, initial_condition, read_curve
from .interval import report_interval
from .journal import CLAUSE, CompressionJournal, Role, Run, Stage

_ = Translator(__name__)

PROVIDED = [q.of_role(quantity, role) for role in Role for quantity in (q.MODULUS, q.COEFFICIENT)]
_COLUMNS = (
    oedometer.SPECIMEN,
    q.STAGE,
    oedometer.PRESSURE,
    q.COMPRESSION,
    q.STRAIN,
    q.VOID_RATIO,
    q.COEFFICIENT,
    q.MODULUS,
)


def calculate(journal: CompressionJournal) -> Result:
    result = Result()
    for quantity in PROVIDED:
        result.report(quantity, None)
    if journal.interval is None:
        message = _("The interval of the modulus must end at least 1 kPa above its start.")
        result.error("interval_reversed", message, clause=CLAUSE, field="interval_to_kpa")
    every_run = oedometer.read_runs(result, journal, calibration_clause=CLAUSE)
    runs = [run for role in Role if (run := oedometer.run_with_role(result, every_run, role))]
    conditions = [(run, initial_condition(result, journal, run)) for run in runs]

    curves, pressures = [], set[Decimal]()
    for run, condition in conditions:
        void_ratio = condition.void_ratio(journal.particle_density_g_cm3)
        if curve := read_curve(result, run, void_ratio):
            curves.append(curve)
            _report_values(result, journal, curve)
        loading.check_sand_steps(result, journal, run, void_ratio)
        pressures |= loading.planned_pressures(journal, run, void_ratio)
    if rows := [row for curve in curves for row in _rows(curve)]:
        remark = _("The coefficient and the modulus in a row are for the step that ends at its pressure.")
        result.tabulate("compressibility", _("Compressibility by step"), _COLUMNS, rows, remark=remark)
        result.rely_on(q.FORMULAS)
        result.rely_on(oedometer.STRAIN_RULES)
    oedometer.check_specimens(result, journal, conditions)
    _tabulate_specimens(result, journal, conditions)
    _judge_steps(result, journal, runs)
    oedometer.tabulate_hanger(result, runs, sorted(pressures))
    oedometer.check_calibration_dates(result, runs, journal.started_on, clause=CLAUSE)
    loading.check_progress(result, journal, every_run)
    result.figures += figures.draw(curves)
    return result


def _report_values(result: Result, journal: CompressionJournal, curve: Curve) -> None:
    run = curve.run
    if result.report(q.of_role(q.INITIAL_VOID_RATIO, run.specimen.role), curve.void_ratio) is None:
        message = _("the void ratio and the coefficient of compressibility need the dry and the particle density.")
        blank = f"{run.path}.dry_density_g_cm3" if journal.particle_density_g_cm3 else "particle_density_g_cm3"
        result.warn("void_ratio_unknown", run.says(message), clause=CLAUSE, field=blank)
    if journal.interval:
        for stage in curve.branches:
            report_interval(result, curve, stage, *journal.interval)


def _rows(curve: Curve) -> Iterator[Sequence[str | Decimal | None]]:
    number, origin = curve.run.specimen.id, curve.branches[Stage.LOADING][0]
    yield number, Stage.LOADING, *origin, curve.strain(origin), curve.voids(origin), None, None
    for stage, points in curve.branches.items():
        for start, end in pairwise(points):
            step = curve.between(start, end)
            modulus = step.modulus_mpa if q.COMPRESSION.reported(end[1] - start[1]) else None
            yield number, stage, *end, step.strain, step.void_ratio, step.coefficient_per_mpa, modulus


def _tabulate_specimens(
    result: Result, journal: CompressionJournal, before: Sequence[tuple[Run, oedometer.Condition]]
) -> None:
    runs = [run for run, _condition in before]
    after = [(run, condition) for run in runs if (condition := oedometer.final_condition(result, run))]
    oedometer.tabulate_rings(result, runs)
    oedometer.tabulate_conditions(result, "before", _("Physical properties before the test"), journal, before)
    oedometer.tabulate_conditions(result, "after", _("Physical properties after the test"), journal, after)


def _judge_steps(result: Result, journal: CompressionJournal, runs: Sequence[Run]) -> None:
    def criterion(run: Run, _step: oedometer.Step) -> oedometer.Criterion | None:
        return loading.criterion(journal, run)

    oedometer.tabulate_steps(result, runs, criterion, over_ring_height=True)
    oedometer.check_stabilisation(result, runs, criterion, clause=CLAUSE)
    if journal.soil_type is SoilType.COARSE_SOIL:
        message = _("The rules of loading are for sands, clayey and organic soils; this is a coarse soil.")
        result.warn("soil_not_covered", message, clause=CLAUSE, field="soil_type")
    elif journal.soil_type is None and not journal.organic and any(run.steps for run in runs):
        message = _("The soil type is not given, so the steps are judged by the longest period of a clay.")
        result.note("soil_type_unknown", message, clause=CLAUSE, field="soil_type")
