"""One specimen's compression curve, branch by branch."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from geolims.sdk import Point, Result, Translator, oedometer, phases, settle

from .journal import CLAUSE, STAGES, STATES, CompressionJournal, Run, Stage

_ = Translator(__name__)

_DIVISION_MM = Decimal("0.01")


@dataclass(frozen=True)
class Curve:
    run: Run
    ring_height_mm: Decimal
    void_ratio: Decimal | None  # e0
    branches: dict[Stage, list[Point]]  # (kPa, Δh) in the order of the test; each starts where the last one ended

    def between(self, start: Point, end: Point) -> oedometer.Interval:
        return oedometer.compressibility(start, end, self.ring_height_mm, self.void_ratio)

    def strain(self, point: Point) -> Decimal:
        """Strain at a point: ε = Δh / h."""
        return point[1] / self.ring_height_mm

    def voids(self, point: Point) -> Decimal | None:
        """Void ratio e at a point, which is the same whatever pressure it is reached from."""
        return self.between((point[0] - 1, point[1]), point).void_ratio


def initial_condition(result: Result, journal: CompressionJournal, run: Run) -> oedometer.Condition:
    """Return the specimen's own water content and density, or the sample's where it has none."""
    own_water, sample_water = run.specimen.water_content_pct, journal.water_content_pct
    water = sample_water if own_water is None else own_water
    condition = oedometer.initial_condition(result, run, water)
    if condition.dry_density_g_cm3 or journal.density_g_cm3 is None or sample_water is None:
        return condition
    message = run.says(_("its own density is not known, so the sample's is used."))
    result.note("sample_density_used", message, clause=CLAUSE, field=f"{run.path}.dry_density_g_cm3")
    return oedometer.Condition(water, phases.dry_density(journal.density_g_cm3, sample_water))


def read_curve(result: Result, run: Run, void_ratio: Decimal | None) -> Curve | None:
    """Return a specimen's compression curve; None while there is nothing to draw, or an error says why not."""
    state = STATES[run.specimen.role]
    if stray := next((step for step in run.steps if step.state != state), None):
        message = stray.says(_("the state does not match the specimen's, “{role}”.", role=run.specimen.role))
        result.error("state_mismatch", message, clause=CLAUSE, field=f"{stray.path}.state")
        return None
    if not run.steps:
        return None
    oedometer.require(result, run.specimen, "ring_height_mm", run=run, clause=CLAUSE)
    branches = _branches(result, run, state)
    if run.specimen.ring_height_mm is None or not branches:
        return None
    curve = Curve(run, run.specimen.ring_height_mm, void_ratio, branches)
    return curve if _leaves_pores(result, curve) else None


def _branches(result: Result, run: Run, state: str) -> dict[Stage, list[Point]]:
    branches: dict[Stage, list[Point]] = {}
    for number, stage in enumerate(STAGES):
        steps, points = run.loading(state, number), run.compressions(state, number)
        if not steps:
            continue
        before = branches.get(STAGES[number - 1]) if number else None
        if number and not _follows(result, stage, steps[0], before):
            break
        if points:
            branches[stage] = [before[-1], *points] if before else oedometer.from_origin(points)
        if before and points:
            _check_direction(result, stage, steps, branches[stage])
        if len(points) < len(steps):
            break
    return branches


def _follows(result: Result, stage: Stage, first: oedometer.Step, before: list[Point] | None) -> bool:
    if before is None:
        message = _("{stage} has no earlier stage to start from.", stage=stage)
    elif stage is Stage.UNLOADING and first.pressure_kpa >= before[-1][0]:
        message = _("unloading must go below the last load, {p} kPa.", p=before[-1][0])
    elif stage is Stage.RELOADING and first.pressure_kpa <= before[-1][0]:
        message = _("reloading must go above the end of the unloading, {p} kPa.", p=before[-1][0])
    else:
        return True
    result.error("stage_order", first.says(message), clause=CLAUSE, field=f"{first.path}.stage")
    return False


def _check_direction(result: Result, stage: Stage, steps: list[oedometer.Step], points: list[Point]) -> None:
    sign = -1 if stage is Stage.UNLOADING else 1
    for step, (before, after) in zip(steps, pairwise(points), strict=False):
        if settle(sign * (before[1] - after[1])) > _DIVISION_MM:
            message = _("the specimen moved against the change of load ({stage}). Check the readings.", stage=stage)
            result.warn("moves_against_load", step.says(message), clause=CLAUSE, field=f"{step.path}.dial1_mm")
            return


def _leaves_pores(result: Result, curve: Curve) -> bool:
    densest = max((point for points in curve.branches.values() for point in points), key=lambda point: point[1])
    voids = curve.voids(densest)
    if voids is None or settle(voids) > 0:
        return True
    message = _(
        "at {p} kPa it has compressed by more than all its pores. Check the readings and densities.", p=densest[0]
    )
    result.error("impossible_compression", curve.run.says(message), clause=CLAUSE, field="readings")
    return False
