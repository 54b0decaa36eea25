"""One specimen's readings as a single sequence, from its dial zeros to the end of the test."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from ..numbers import round_to
from ..text import Text, Translator
from .journal import State
from .steps import Observation, Step, agree, trimmed

_ = Translator(__name__)

TURN_MM = Decimal(1)  # one turn of a dial's large hand
NEARLY_A_TURN_MM = Decimal("0.7")
TRAVEL_MM = Decimal(10)  # the whole range of a dial
MISREADINGS_MM = (TURN_MM, -TURN_MM, TRAVEL_MM, -TRAVEL_MM)
PLAY_MM = Decimal("0.05")  # how far a sound dial may fall back
MOST_FINDINGS = 3  # of one kind for a specimen: more would bury the other findings


class Mark(NamedTuple):
    """A reading with its step. The dial zeros stand first, as a reading of the first step with no row."""

    step: Step
    seen: Observation

    @property
    def is_zero(self) -> bool:
        return self.seen.row < 0

    def dial(self, number: int) -> Decimal:
        """Return what dial 1 or 2 shows. A blank dial 2 counts as 0, so look at `seen` first."""
        return (self.seen.dial1_mm if number == 1 else self.seen.dial2_mm) or Decimal(0)

    def cell(self, column: str) -> str:
        return f"readings.{self.seen.row}.{column}"

    def says(self, message: Text) -> Text:
        if self.seen.elapsed_min is not None:
            message = _("at {time} min {what}", time=trimmed(self.seen.elapsed_min), what=message)
        return self.step.says(message)


def timeline(steps: Sequence[Step]) -> list[Mark]:
    """Return the zeros and the readings in the order of the test. Steps with no final value are left out."""
    marks = [Mark(step, seen) for step in steps if not step.void for seen in _thinned(_undisputed(step))]
    if not marks:
        return []
    first = marks[0].step
    return [Mark(first, Observation(None, *first.dials.zeros, row=-1)), *marks]


def _undisputed(step: Step) -> list[Observation]:
    """Return a step's readings, less those that share a time and differ: which came first is unknown."""
    disputed = {
        first.elapsed_min
        for first, second in pairwise(step.timed)
        if first.elapsed_min == second.elapsed_min and not agree(first, second)
    }
    return [seen for seen in step.timed or [step.last] if seen.elapsed_min not in disputed]


def _thinned(readings: Sequence[Observation]) -> Iterator[Observation]:
    """Skip the middle of each stretch in which the dials stand still, which is most of a logger's file."""
    for _dials, stretch in groupby(readings, attrgetter("dial1_mm", "dial2_mm")):
        same = list(stretch)
        yield from same if len(same) <= 4 else (*same[:2], *same[-2:])


def wetting_step(steps: Sequence[Step]) -> Step | None:
    """Return the step in which the specimen first meets water, and so may collapse or swell."""
    return next((step for step in steps if step.state != State.UNSOAKED), None)


def direction(step: Step) -> int:
    """Return 1 if the load of a step should compress the specimen, and −1 on unloading."""
    return -1 if step.branch % 2 else 1


def hundredths(length_mm: Decimal) -> Decimal:
    return round_to(length_mm, "0.01")
