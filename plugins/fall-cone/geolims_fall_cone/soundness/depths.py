"""Free drops against each other and against the load steps, and every depth against the ring."""

from collections.abc import Sequence
from decimal import Decimal
from statistics import median

from geolims.sdk import Level, Result, Text, Translator, mean, slips

from .. import quantities as q
from ..journal import ConeJournal, Drop, Face, Load, Paste
from ..resistance import KPA_PER_KGF_CM2
from ..steps import CONE_KG, Loading
from .load_steps import FACES_FACTOR

_ = Translator(__name__)

_DROP_SHARE, _DROP_MM = Decimal("0.3"), Decimal(1)
_DROP_TO_RESISTANCE_FACTOR = 3
_FINEST_READING_MM = Decimal("0.1")
_SHEAR_RING_MM = Decimal(35)  # 5.1


def check_drops(result: Result, drops: Sequence[Drop]) -> bool:
    """Warn of a drop far from the rest, or else of faces that differ. Return whether the drops agree."""
    return not (_report_stray_drop(result, drops) or _report_unlike_faces(result, drops))


def _tolerance(depth: Decimal) -> Decimal:
    return max(_DROP_MM, _DROP_SHARE * depth)


def _report_stray_drop(result: Result, drops: Sequence[Drop]) -> bool:
    stray = slips.odd_one_out([drop.depth_mm for drop in drops], _tolerance)
    if stray is None:
        return False
    typed, face = drops[stray.place].depth_mm, drops[stray.place].face
    same_face = [drop.depth_mm for row, drop in enumerate(drops) if drop.face is face and row != stray.place]
    if same_face and abs(typed - median(same_face)) <= _tolerance(median(same_face)):
        return False  # the whole face differs, not this drop
    path = f"drops.{stray.place}.depth_mm"
    message = _(
        "The drop of {depth} mm is far from the others, which are about {usual} mm.",
        depth=typed,
        usual=q.DEPTH.reported(stray.expected),
    )
    correction = slips.only_meaning(path, typed, slips.around(stray.expected, _tolerance(stray.expected) / 2), places=1)
    slips.report(result, "outlier", message, field=path, correction=correction, clause="4.5")
    return True


def _report_unlike_faces(result: Result, drops: Sequence[Drop]) -> bool:
    by_face = [[drop.depth_mm for drop in drops if drop.face is face] for face in Face]
    if not all(by_face):
        return False
    top, bottom = (q.DEPTH.reported(mean(depths)) for depths in by_face)
    if abs(top - bottom) <= _DROP_MM or max(top, bottom) ** 2 <= FACES_FACTOR * min(top, bottom) ** 2:
        return False
    message = _(
        "The cone drops {top} mm into the top face and {bottom} mm into the bottom: one is over twice as strong. "
        "Check the readings, and whether the specimen is uniform.",
        top=top,
        bottom=bottom,
    )
    result.warn("faces_disagree", message, clause="4.5", field="drops")
    return True


def check_drop_against_resistance(result: Result, faces: Sequence[Loading]) -> None:
    """Warn if the free drop's 0.3 kg / h² is far from R, whether or not P0 is taken from the cone's weight."""
    depth, resistance = result[q.DEPTH.key], result[q.RESISTANCE.key]
    if depth is None or not resistance:
        return
    kpa_per_kg = KPA_PER_KGF_CM2 / (max(depth, _FINEST_READING_MM) / 10) ** 2
    by_drop = CONE_KG * kpa_per_kg
    less_offset = (CONE_KG - mean(loading.offset_kg for loading in faces)) * kpa_per_kg
    lowest, highest = resistance / _DROP_TO_RESISTANCE_FACTOR, resistance * _DROP_TO_RESISTANCE_FACTOR
    if by_drop < lowest or less_offset > highest:
        message = _(
            "The free drop of {depth} mm means a resistance of {by_drop} kPa, but the load steps give {by_steps} kPa: "
            "they differ over three times. Check the units, and that both tests are of one soil.",
            depth=depth,
            by_drop=q.RESISTANCE.reported(by_drop),
            by_steps=resistance,
        )
        result.warn("drop_disagrees", message, clause="6.3.1", field="drops")


def check_ring(result: Result, journal: ConeJournal) -> None:
    """Report depths at which the cone would have passed through the specimen: one at its cell, several at the table.

    It is an error only if the ring's height is typed. Pastes have rings of their own (7.3.1.2).
    """
    tables: list[tuple[str, Sequence[Drop | Load | Paste], Decimal | None]] = [
        ("drops", journal.drops, journal.ring_height_mm),
        ("loads", journal.loads, journal.ring_height_mm),
        ("pastes", journal.pastes, None),
    ]
    for table, rows, typed_height in tables:
        depths = [row.depth_mm for row in rows]
        height = typed_height or _SHEAR_RING_MM
        too_deep = [row for row, depth in enumerate(depths) if depth > height]
        if not too_deep:
            continue
        message = _("The depth of {depth} mm exceeds the ring’s height, {height} mm.", depth=max(depths), height=height)
        if typed_height is None and table != "pastes":
            message = Text.join(" ", (message, _("If the ring is taller, enter its height.")))
        path = f"{table}.{too_deep[0]}.depth_mm" if len(too_deep) == 1 else table
        level = Level.ERROR if typed_height else Level.WARNING
        slips.report(result, "deeper_than_ring", message, field=path, clause="5.1", level=level)
