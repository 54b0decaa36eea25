"""From one specimen's readings, in any order, to its steps."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from ..curves import Point, interpolate, mean
from ..numbers import round_to
from ..results import Result
from ..text import Text, Translator
from .journal import Reading, State

_ = Translator(__name__)

_STATE_ORDER = {state: place for place, state in enumerate(State)}


class Observation(NamedTuple):
    elapsed_min: Decimal | None
    dial1_mm: Decimal
    dial2_mm: Decimal | None
    row: int


@dataclass(frozen=True)
class Dials:
    zeros: tuple[Decimal, Decimal]
    sign: int

    def travel(self, seen: Observation) -> Decimal:
        """Return the travel from the zeros: the mean over the dials of reading − zero. Compression is positive."""
        pairs = zip((seen.dial1_mm, seen.dial2_mm), self.zeros, strict=True)
        return self.sign * mean(dial - zero for dial, zero in pairs if dial is not None)

    def growth(self, earlier: Observation, later: Observation) -> Decimal:
        """Return the movement between two readings, on the dials that both have.

        So a tilt of the stamp is not taken for movement.
        """
        first = later.dial1_mm - earlier.dial1_mm
        if earlier.dial2_mm is None or later.dial2_mm is None:
            return self.sign * first
        return self.sign * (first + later.dial2_mm - earlier.dial2_mm) / 2


@dataclass(frozen=True)
class Step:
    specimen: str
    state: State
    branch: int
    pressure_kpa: Decimal
    timed: Sequence[Observation]  # by rising time
    last: Observation
    void: bool  # the readings give no final value
    dials: Dials
    correction_mm: Decimal | None  # r(p); None where the calibration does not give it

    @property
    def compression_mm(self) -> Decimal | None:
        """The compression Δh at the end of the step; None where an error finding says why not."""
        return None if self.void else self.compression_at(self.last)

    def compression_at(self, seen: Observation) -> Decimal | None:
        """Compression at a reading: Δh = mean of (reading − zero) − r(p)."""
        return None if self.correction_mm is None else self.dials.travel(seen) - self.correction_mm

    @property
    def path(self) -> str:
        return f"readings.{self.last.row}"

    def says(self, message: Text) -> Text:
        """Return `message` after the words that tell a reader which step it is about."""
        place = _("Specimen {id}, {state}, {p} kPa", id=self.specimen, state=self.state, p=self.pressure_kpa)
        return Text.join(": ", (place, message))


def trimmed(number: Decimal) -> Decimal:
    """Drop a number's trailing zeros, so that 50, 50.0 and 5e1 have one spelling whichever row came first."""
    return Decimal(f"{round_to(number, '0.000001').normalize():f}")


def read_steps(
    result: Result, rows: Iterable[tuple[int, Reading]], dials: Dials, calibration: Sequence[Point] | None
) -> list[Step]:
    """Group one specimen's readings into steps, in the order of the test.

    `calibration` is None if there is no table.
    """
    as_typed: dict[tuple[str, str, int, Decimal], list[Observation]] = defaultdict(list)
    for row, reading in rows:
        observation = Observation(reading.elapsed_min, reading.dial1_mm, reading.dial2_mm, row)
        as_typed[reading.specimen, reading.state, reading.branch(), reading.pressure_kpa].append(observation)
    groups: dict[tuple[str, State, int, Decimal], list[Observation]] = defaultdict(list)
    for (specimen, state, branch, pressure), observations in as_typed.items():
        groups[specimen, State(state), branch, trimmed(pressure)] += observations

    steps = []
    for key in sorted(groups, key=_order_in_test):
        timed = sorted((observation for observation in groups[key] if observation.elapsed_min is not None), key=time_of)
        untimed = [observation for observation in groups[key] if observation.elapsed_min is None]
        # A reading with no time may be the latest, so it must agree with the one that is.
        finals = [observation for observation in timed if observation.elapsed_min == timed[-1].elapsed_min] + untimed
        conflicting = any(not agree(finals[0], observation) for observation in finals)
        correction = Decimal(0) if calibration is None else interpolate(calibration, key[3])
        step = Step(*key, timed, finals[0], conflicting, dials, correction)
        _check_repeats(result, step, finals)
        steps.append(step)
    return steps


def _order_in_test(step_key: tuple[str, State, int, Decimal]) -> tuple[int, int, Decimal]:
    """Return a key that sorts steps by state, by branch, then by pressure: rising on loading, falling on unloading."""
    _specimen, state, branch, pressure = step_key
    is_unloading = branch % 2 == 1
    return _STATE_ORDER[state], branch, -pressure if is_unloading else pressure


def place_in_test(step: Step) -> tuple[int, int, Decimal]:
    return _order_in_test((step.specimen, step.state, step.branch, step.pressure_kpa))


def time_of(observation: Observation) -> Decimal:
    return observation.elapsed_min or Decimal(0)


def agree(first: Observation, second: Observation) -> bool:
    return first.dial1_mm == second.dial1_mm and first.dial2_mm == second.dial2_mm


def _check_repeats(result: Result, step: Step, finals: Sequence[Observation]) -> None:
    ties = [(first, second) for first, second in pairwise(step.timed) if first.elapsed_min == second.elapsed_min]
    clash = next((second for first, second in ties if not agree(first, second)), None)
    if step.void:
        rival = next(observation for observation in finals if not agree(step.last, observation))
        message = _("the final reading is unclear, because readings with the same time or with none differ.")
        result.error("conflicting_readings", step.says(message), field=f"readings.{rival.row}.elapsed_min")
    elif clash:
        message = _("two readings at {time} min differ.", time=trimmed(time_of(clash)))
        result.warn("conflicting_readings", step.says(message), field=f"readings.{clash.row}.elapsed_min")
    elif ties or len(finals) > 1:
        twin = ties[0][1] if ties else finals[1]
        result.note("duplicate_reading", step.says(_("a reading is typed twice.")), field=f"readings.{twin.row}")
