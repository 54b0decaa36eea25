"""What the technician types at an oedometer, and which values are believable."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from ..actions import Ask
from ..numbers import round_to
from .courses import Phase
from .journal import EventKind, OedometerJournal, Reading
from .runs import Run
from .steps import Step, time_of

_USUAL_HEIGHT_MM = Decimal(25)
_BACKLASH_MM = Decimal("0.05")
_FIRST_HOUR_SHARE = {EventKind.SOAKED: Decimal("0.15")}
_FIRST_HOUR_LOAD_SHARE, _LATER_SHARE = Decimal("0.04"), Decimal("0.02")


def setup_asks(run: Run[Any], names: Iterable[str], *, required: str = "") -> list[Ask]:
    model = type(run.specimen)
    return [
        Ask(
            spec=replace(model.spec_of(name), help=None),
            required=name == required,
            setup=True,
            previous=getattr(run.specimen, name),
        )
        for name in names
    ]


def dial_asks(journal: OedometerJournal[Any, Any], run: Run[Any], phase: Phase, step: Step | None) -> list[Ask]:
    """Return what to ask for a reading of the dials, with the values to expect.

    Dial 2 is asked only of a specimen that has its zero, or an earlier reading of it.
    """
    previous = (run.specimen.dial1_zero_mm or Decimal(0), run.specimen.dial2_zero_mm)
    if run.steps:
        last = run.steps[-1].last
        previous = (last.dial1_mm, last.dial2_mm)
    sign = -1 if journal.dials_count_down else 1
    moves = _believable_moves(run, phase, step)
    asks = []
    for name, value in zip(("dial1_mm", "dial2_mm"), previous, strict=True):
        if value is not None:
            low, high = sorted(round_to(value + sign * move, "0.01") for move in moves)
            asks.append(Ask(spec=Reading.spec_of(name), previous=value, plausible=(low, high)))
        elif run.specimen.dial2_zero_mm is not None:
            asks.append(Ask(spec=Reading.spec_of(name), required=False))
    return asks


def _believable_moves(run: Run[Any], phase: Phase, step: Step | None) -> tuple[Decimal, Decimal]:
    """Return the greatest believable moves up and down, in mm. Only water can make a specimen rise."""
    share = _LATER_SHARE
    if step is None or time_of(step.last) < 60:
        share = _FIRST_HOUR_SHARE.get(phase.begins_with, _FIRST_HOUR_LOAD_SHARE)
    down = share * (run.specimen.ring_height_mm or _USUAL_HEIGHT_MM)
    return -_BACKLASH_MM if phase.begins_with == EventKind.LOADED else -down, down
