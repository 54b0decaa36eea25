"""Section 6: penetration resistance, and the undrained strength that it stands for."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from geolims.sdk import Bands, Figure, Mark, Result, Series, Text, Translator, mean, up_to
from geolims.sdk.classification import Consistency

from . import quantities as q
from .journal import ConeJournal
from .quantities import Strength
from .steps import Loading, check_loading, depth_squared

_ = Translator(__name__)

KPA_PER_KGF_CM2 = 100  # the instruction's own figure (4.6), not 98.07
_STRENGTH = Bands(
    up_to(10, Strength.EXTREMELY_LOW),
    up_to(20, Strength.VERY_LOW),
    up_to(40, Strength.LOW),
    up_to(75, Strength.MEDIUM),
    up_to(150, Strength.HIGH),
    up_to(300, Strength.VERY_HIGH),
    above=Strength.EXTREMELY_HIGH,
)
_FAR_STEP_FACTOR = 2
_LOAD_STEP_KG = {
    Consistency.HARD: "1",
    Consistency.SEMI_HARD: "0.75",
    Consistency.STIFF_PLASTIC: "0.5",
    Consistency.SOFT_PLASTIC: "0.3",
    Consistency.FLUID_PLASTIC: "0.15",
    Consistency.FLUID: "0.05",
}


def suggest_load_step(result: Result, consistency: Consistency) -> None:
    """Add a table with the load step that suits the soil's consistency (6.2.2)."""
    row = (consistency, Decimal(_LOAD_STEP_KG[consistency]))
    column = result.values[q.CONSISTENCY.key].quantity
    result.tabulate("load_step", _("Suggested load step"), (column, q.LOAD_STEP), [row], in_protocol=False)


def _check_load_step(result: Result, loading: Loading) -> None:
    """Note a load step that is far from the one that suits the soil's consistency (6.2.2)."""
    consistency, used = result[q.CONSISTENCY.key], loading.usual_step_kg
    if consistency is None or not used:
        return
    suggested = Decimal(_LOAD_STEP_KG[consistency])
    if max(used / suggested, suggested / used) > _FAR_STEP_FACTOR:
        message = _(
            "The {face} face is loaded in steps of {used} kg; {suggested} kg suits this consistency ({consistency}).",
            face=loading.face,
            used=used,
            suggested=suggested,
            consistency=consistency,
        )
        result.note("load_step", message, clause="6.2.2", field="loads")


def report_resistance(result: Result, journal: ConeJournal, faces: Sequence[Loading]) -> None:
    for loading in faces:
        check_loading(result, loading)
        _check_load_step(result, loading)
    if len(faces) == 1:
        message = _("Only the {face} face is tested; the result should be the mean of both.", face=faces[0].face)
        result.warn("one_face_only", message, clause="6.3.6", field="loads")
    _tabulate(result, faces)
    result.figures.append(_figure(faces))
    by_face = [loading.resistance for loading in faces if loading.resistance is not None]
    if len(by_face) < len(faces):
        return
    result.report(q.RESISTANCE_KGF, mean(by_face))
    resistance = result.report(q.RESISTANCE, mean(by_face) * KPA_PER_KGF_CM2)
    if journal.is_clayey:
        result.report(q.STRENGTH, _STRENGTH(resistance))
        _report_undrained_strength(result, journal, resistance)


def _report_undrained_strength(result: Result, journal: ConeJournal, resistance: Decimal) -> None:
    """Report the undrained strength, cu = R, of a mineral clayey soil of plastic or fluid consistency (6.3.2)."""
    consistency = result[q.CONSISTENCY.key]
    if not journal.is_mineral:
        reason = _("the soil is not mineral")
    elif consistency is None:
        reason = _("the consistency is unknown without free drops or the liquidity index")
    elif consistency in (Consistency.HARD, Consistency.SEMI_HARD):
        reason = _("the consistency is hard or semi-hard")
    else:
        result.report(q.UNDRAINED_STRENGTH, resistance)
        return
    message = _("The undrained shear strength is not given: {reason}.", reason=reason)
    result.note("no_undrained_strength", message, clause="6.3.2", field="loads")


def _tabulate(result: Result, faces: Sequence[Loading]) -> None:
    result.tabulate(
        "faces",
        _("Penetration resistance by face"),
        (q.FACE, q.STEP_COUNT, q.OFFSET, q.RESISTANCE_KGF),
        [(loading.face, len(loading.steps), loading.offset_kg, loading.resistance) for loading in faces],
    )
    result.tabulate(
        "steps",
        _("Penetration resistance by step"),
        (q.FACE, q.LOAD, q.STEP_DEPTH, q.DEPTH_SQUARED, q.RESISTANCE_KGF),
        [
            (loading.face, step.load_kg, step.depth_mm, depth_squared(step), loading.resistance_at(step))
            for loading in faces
            for step in loading.steps
        ],
    )


def _figure(faces: Sequence[Loading]) -> Figure:
    """Draw the depth squared against the load (annex Д)."""
    zero = Decimal(0)
    series, marks = [], []
    for style, loading in enumerate(faces):
        points = [(step.load_kg, depth_squared(step)) for step in loading.steps]
        label = _("{face} face", face=loading.face)
        if loading.offset_kg:
            label = _("{face} face, P_0 = {load} kg", face=loading.face, load=q.OFFSET.reported(loading.offset_kg))
        series.append(Series(label, points, line="none", style=style))
        if loading.line and loading.deepens:
            offset, slope = loading.line
            ends = (max(offset, zero), loading.steps[-1].load_kg)
            series.append(Series(None, [(load, (load - offset) / slope) for load in ends], markers=False, style=style))
    if corrected := [loading.offset_kg for loading in faces if loading.offset_kg]:
        marks.append(Mark(Text.plain("P_0"), x=max(corrected)))
    x, y = (replace(q.axis(quantity), include=(zero,)) for quantity in (q.LOAD, q.DEPTH_SQUARED))
    return Figure("penetration", _("Depth squared against load"), x, y, series, marks)
