"""Load steps against the rest of their face, and one face against the other."""

from collections.abc import Sequence
from decimal import Decimal
from statistics import median

from geolims.sdk import Result, Translator, settle, slips

from .. import quantities as q
from ..resistance import KPA_PER_KGF_CM2
from ..steps import CONE_KG, Loading
from .stray_step import Trend, stray_step

_ = Translator(__name__)

FACES_FACTOR = 2
_MOST_PULL = Decimal("0.3")
_MISFIT_OF_A_LIKELY_VALUE = 0.6


def check_steps(result: Result, faces: Sequence[Loading]) -> bool:
    """Warn of a step far from the rest of its face, or else of faces that differ. Return whether the steps agree."""
    strays = [_report_stray(result, loading, faces) or _report_pull(result, loading) for loading in faces]
    return not (any(strays) or _report_unlike_faces(result, faces))


def _in_kpa(resistance: Decimal) -> Decimal:
    return q.RESISTANCE.reported(resistance * KPA_PER_KGF_CM2)


def _report_stray(result: Result, loading: Loading, faces: Sequence[Loading]) -> bool:
    stray = stray_step(loading, faces)
    if stray is None:
        return False
    place, trend = stray
    step = loading.steps[place]
    message = _(
        "The {face} face: under {load} kg the depth is {depth} mm, but the other steps give about {expected} mm.",
        face=loading.face,
        load=step.load_kg,
        depth=step.depth_mm,
        expected=q.DEPTH.reported(Decimal(trend.depth_at(step.load_kg))),
    )
    free_loads = _free_loads(loading, place, faces)
    column = "depth_mm" if step.load_kg in free_loads else "load_kg"
    correction = _correction(loading, place, trend, free_loads)
    path = f"loads.{loading.rows[place]}.{column}"
    slips.report(result, "outlier", message, field=path, correction=correction, clause="6.3.3")
    return True


def _free_loads(loading: Loading, place: int, faces: Sequence[Loading]) -> set[Decimal]:
    """Return the loads that the step at `place` may well have had.

    They are the cone alone, the other face's loads and one usual step from any of its own, less those already taken.
    """
    taken = {step.load_kg for other, step in enumerate(loading.steps) if other != place}
    rise = loading.usual_step_kg or 0
    neighbours = {load + side for load in taken for side in (rise, -rise)}
    other_face = {step.load_kg for face in faces if face is not loading for step in face.steps}
    return {load for load in (CONE_KG, *neighbours, *other_face) if load >= CONE_KG} - taken


def _correction(loading: Loading, place: int, trend: Trend, free_loads: set[Decimal]) -> slips.Correction | None:
    """Return the slip in a step's load or depth that puts it on the trend; None unless exactly one does."""
    step, row = loading.steps[place], loading.rows[place]
    corrections = [
        slips.Correction(f"loads.{row}.load_kg", step.load_kg, load)
        for load in slips.possible_meanings(step.load_kg)
        if load in free_loads and trend.misfit(load, step.depth_mm) <= _MISFIT_OF_A_LIKELY_VALUE
    ]
    if step.load_kg in free_loads:
        corrections += [
            slips.Correction(f"loads.{row}.depth_mm", step.depth_mm, depth)
            for depth in slips.possible_meanings(step.depth_mm, places=1)
            if trend.misfit(step.load_kg, depth) <= _MISFIT_OF_A_LIKELY_VALUE
        ]
    return corrections[0] if len(corrections) == 1 else None


def _report_pull(result: Result, loading: Loading) -> bool:
    """Warn of a step that pulls the face's mean R far from the median.

    A shallow step can do so while near the line, since its small h² magnifies any error of its own or of P0.
    """
    values = loading.step_resistances
    if len(values) < 3 or loading.resistance is None:
        return False
    usual = median(values)
    if settle(abs(loading.resistance - usual)) <= _MOST_PULL * abs(usual):
        return False
    farthest = max(values, key=lambda value: abs(value - usual))
    place = values.index(farthest)
    message = _(
        "The {face} face: the step of {load} kg gives R = {own} kPa where most give about {usual}, "
        "and moves the mean to {mean} kPa.",
        face=loading.face,
        load=loading.steps[place].load_kg,
        own=_in_kpa(farthest),
        usual=_in_kpa(usual),
        mean=_in_kpa(loading.resistance),
    )
    result.warn("outlier", message, clause="6.3.4", field=f"loads.{loading.rows[place]}.depth_mm")
    return True


def _report_unlike_faces(result: Result, faces: Sequence[Loading]) -> bool:
    values = [loading.resistance for loading in faces if loading.resistance is not None]
    if len(values) < 2 or settle(max(values) / min(values)) <= FACES_FACTOR:
        return False
    message = _(
        "The top face gives R = {top} kPa and the bottom {bottom} kPa: one is over twice as strong. "
        "Check the readings, and whether the specimen is uniform.",
        top=_in_kpa(values[0]),
        bottom=_in_kpa(values[1]),
    )
    result.warn("faces_disagree", message, clause="6.3.6", field="loads")
    return True
