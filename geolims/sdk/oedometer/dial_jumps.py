"""The check that each reading continues the run of its neighbours."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from ..results import Result
from ..slips import Correction, possible_meanings, report
from ..text import Text, Translator
from .journal import State
from .steps import Step, place_in_test, time_of
from .timeline import (
    MISREADINGS_MM,
    MOST_FINDINGS,
    NEARLY_A_TURN_MM,
    PLAY_MM,
    TRAVEL_MM,
    TURN_MM,
    Mark,
    direction,
    hundredths,
)

_ = Translator(__name__)

_DIVISION_MM = Decimal("0.01")
_LEAST_LEAP_MM = Decimal("0.3")
_TIMES_THE_PACE = 4
_WETTING_MIN = 60  # water may take this long to reach the soil, so a collapse can begin abruptly


def check_dial_jumps(result: Result, marks: Sequence[Mark], wetting: Step | None, doubted: Collection[int]) -> None:
    """Warn `dial_jump` at a reading that goes back, or leaps ahead of its neighbours.

    `doubted` are the rows at which the two dials disagree, which have their finding already.
    """
    if not marks:
        return
    course = _Course(marks, wetting)
    if course.runs_backwards():
        return  # `compression_decreases` asks which way the dials count
    found, settled_up_to = 0, 0
    for place in range(1, len(marks)):
        if place <= settled_up_to or not (course.goes_back(place) or course.leaps(place)):
            continue
        if any(mark.seen.row in doubted for mark in marks[place - 1 : place + 2]):
            continue
        _report(result, course, place)
        found, settled_up_to = found + 1, place + 1  # a single misreading spoils two movements
        if found == MOST_FINDINGS:
            return


class _Course:
    """A specimen's readings, and the movement that led to each. Movement with the load is positive."""

    def __init__(self, marks: Sequence[Mark], wetting: Step | None) -> None:
        self.marks, self.wetting = marks, wetting
        self.moves = [Decimal(0), *(_move(earlier, later) for earlier, later in pairwise(marks))]
        self.by_step: dict[int, Decimal] = {}
        for mark, move in zip(marks, self.moves, strict=True):
            self.by_step[id(mark.step)] = self.by_step.get(id(mark.step), Decimal(0)) + move
        self.steps = list({id(mark.step): mark.step for mark in marks}.values())

    def runs_backwards(self) -> bool:
        loads = [self.by_step[id(step)] for step in self.steps if not self.may_swell(step)]
        return bool(loads) and max(loads) <= 0 and min(loads) < -PLAY_MM

    def may_swell(self, step: Step) -> bool:
        return step is self.wetting or (not step.pressure_kpa and not step.branch)

    def goes_back(self, place: int) -> bool:
        back, step = -self.moves[place], self.marks[place].step
        if back <= PLAY_MM:
            return False
        if not self.may_swell(step):
            return True
        if back > (NEARLY_A_TURN_MM if step.pressure_kpa else TRAVEL_MM / 2):
            return True
        # Swelling goes on from reading to reading; a lone step back in the midst of a collapse is not swelling.
        is_lone = min(self.moves[place - 1 : place + 2 : 2]) >= 0 and self._continues_step(place)
        return is_lone and self.by_step[id(step)] > 0

    def leaps(self, place: int) -> bool:
        if self.moves[place] <= _LEAST_LEAP_MM:
            return False
        if self._minutes(place):
            return self._leaps_in_time(place)
        return not self._continues_step(place) and self._leaps_under_load(place)

    def _continues_step(self, place: int) -> bool:
        earlier = self.marks[place - 1]
        return earlier.step is self.marks[place].step and not earlier.is_zero

    def _minutes(self, place: int) -> Decimal | None:
        """Return the time that a movement took; None if it began with a new load or with water, which act at once."""
        if not 0 < place < len(self.marks):
            return None
        earlier, later = self.marks[place - 1], self.marks[place]
        if self._continues_step(place):
            return time_of(later.seen) - time_of(earlier.seen)
        starts_filtration = (earlier.step.state, later.step.state) == (State.SOAKED, State.LEACHING)
        return later.seen.elapsed_min if starts_filtration else None

    def _leaps_in_time(self, place: int) -> bool:
        mark, minutes = self.marks[place], self._minutes(place) or Decimal(0)
        if mark.step is self.wetting and time_of(mark.seen) - minutes < _WETTING_MIN:
            return False
        paces = []
        for near in (place - 1, place + 1):
            if (span := self._minutes(near)) and self.marks[near].step is mark.step:
                paces.append((abs(self.moves[near]) + _DIVISION_MM) / span)
        is_second_reading = self._continues_step(place) and not self._minutes(place - 1)
        if is_second_reading and (span := time_of(self.marks[place - 1].seen)):
            paces.append((abs(self.moves[place - 1]) + _DIVISION_MM) / span)
        elif is_second_reading:
            return False  # the reading before was taken at the instant of loading
        return bool(paces) and self.moves[place] > _TIMES_THE_PACE * max(paces) * minutes

    def _leaps_under_load(self, place: int) -> bool:
        """Tell whether a load step moved far more, for its load, than the steps on either side of it."""
        step = self.marks[place].step
        index = next(index for index, each in enumerate(self.steps) if each is step)
        load = self._load(index)
        paces = []
        for near in (index - 1, index + 1) if index else (1, 2):
            if (added := self._load(near)) and direction(self.steps[near]) == direction(step):
                paces.append((abs(self.by_step[id(self.steps[near])]) + _DIVISION_MM) / added)
        if not load or len(paces) < (1 if index else 2):  # a first step includes the seating of the stamp
            return False
        usual, move = max(paces) * load, self.by_step[id(step)]
        return move > _TIMES_THE_PACE * usual and move - usual > NEARLY_A_TURN_MM

    def _load(self, index: int) -> Decimal | None:
        """Return the change of pressure that began a step; None if water moved the specimen too."""
        if not 0 <= index < len(self.steps):
            return None
        step, earlier = self.steps[index], self.steps[index - 1] if index else None
        if step.state != (earlier.state if earlier else State.UNSOAKED):
            return None
        return abs(step.pressure_kpa - (earlier.pressure_kpa if earlier else 0))


def _move(earlier: Mark, later: Mark) -> Decimal:
    return direction(later.step) * later.step.dials.growth(earlier.seen, later.seen)


def _report(result: Result, course: _Course, place: int) -> None:
    marks, move = course.marks, course.moves[place]
    earlier, mark = marks[place - 1], marks[place]
    figures = {"mm": hundredths(abs(move)), "before": _shown(earlier, like=mark), "after": _shown(mark, like=mark)}
    if move < 0:
        fault = _("the reading went back by {mm} mm, from {before} to {after}.", **figures)
    else:
        fault = _("the reading leapt by {mm} mm, from {before} to {after}, far more than its neighbours.", **figures)
    suspects = [each for each in (place, place - 1) if each and _rest_is_in_order(course, each, place)]
    corrections = [correction for suspect in suspects for correction in _corrections(course, suspect, place)]
    correction = corrections[0] if len(corrections) == 1 else None
    is_misplaced = correction is not None and not correction.field.endswith("dial1_mm")
    cause = _("The time or the pressure of a reading may be mistyped.") if is_misplaced else _cause(earlier, mark, move)
    path = marks[suspects[0] if suspects else place].cell("dial1_mm")
    report(result, "dial_jump", mark.says(Text.join(" ", (fault, cause))), field=path, correction=correction)


def _shown(mark: Mark, *, like: Mark) -> Text:
    has_both = mark.seen.dial2_mm is not None and like.seen.dial2_mm is not None
    return Text.join(" / ", [mark.dial(1), mark.dial(2)] if has_both else [mark.dial(1)])


def _cause(earlier: Mark, mark: Mark, move: Decimal) -> Text:
    dials = [dial for dial in (mark.seen.dial1_mm, mark.seen.dial2_mm) if dial is not None]
    starts_again = max(map(abs, dials)) <= PLAY_MM or abs(mark.step.dials.travel(mark.seen)) <= PLAY_MM
    if move < 0 and starts_again and not earlier.is_zero:
        return _("The dials seem to have been reset: add what they showed before to the readings from here on.")
    if TRAVEL_MM / 2 < -move <= TRAVEL_MM and abs(earlier.dial(1)) <= TRAVEL_MM:
        return _("The dials may have passed the end of their travel (10 mm): if so, carry the count on past it.")
    if abs(abs(move) - TURN_MM) <= TURN_MM - NEARLY_A_TURN_MM:
        return _("A whole turn of the hand (1 mm) may have been miscounted.")
    return _("Check the readings with their times and pressures, and whether the dials were reset.")


def _rest_is_in_order(course: _Course, suspect: int, jump: int) -> bool:
    """Tell whether the jump would be gone without the reading at `suspect`."""
    if suspect + 1 == len(course.marks):
        return True
    if course.moves[jump] > 0:
        return course.moves[suspect] * course.moves[suspect + 1] < 0 and _is_in_order(course.marks, suspect)
    return _is_in_order(course.marks, suspect)


def _is_in_order(marks: Sequence[Mark], without: int) -> bool:
    return _move(marks[without - 1], marks[without + 1]) >= -PLAY_MM


def _corrections(course: _Course, suspect: int, jump: int) -> Iterator[Correction]:
    """Yield each single slip in a reading that would put it in order with the others."""
    mark = course.marks[suspect]
    step, seen = mark.step, mark.seen
    others = [*course.marks[:suspect], *course.marks[suspect + 1 :]]
    if seen.dial2_mm is None:  # two dials that agree were not both mistyped
        for dial in possible_meanings(seen.dial1_mm, offsets=MISREADINGS_MM):
            if _fits(others, suspect, Mark(step, seen._replace(dial1_mm=dial))):
                yield Correction(mark.cell("dial1_mm"), seen.dial1_mm, dial)
    if course.moves[jump] > 0:
        return
    if seen.elapsed_min and len(step.timed) > 1:
        for minutes in possible_meanings(seen.elapsed_min):
            if _fits_elsewhere(others, Mark(step, seen._replace(elapsed_min=minutes))):
                yield Correction(mark.cell("elapsed_min"), seen.elapsed_min, minutes)
    if len(step.timed) <= 1:
        highest = max(other.step.pressure_kpa for other in others)
        for pressure in possible_meanings(step.pressure_kpa):
            if pressure <= 2 * highest and _fits_elsewhere(others, Mark(replace(step, pressure_kpa=pressure), seen)):
                yield Correction(mark.cell("pressure_kpa"), step.pressure_kpa, pressure)


def _fits_elsewhere(others: Sequence[Mark], moved: Mark) -> bool:
    def order(mark: Mark) -> tuple[object, Decimal]:
        return place_in_test(mark.step), time_of(mark.seen)

    place = bisect_right(others, order(moved), lo=1, key=order)
    is_taken = place > 1 and order(others[place - 1]) == order(moved)
    return not is_taken and _fits(others, place, moved)


def _fits(others: Sequence[Mark], place: int, mark: Mark) -> bool:
    """Tell whether a reading is in order before `others[place]`. A last one may move twice as far as the one before."""
    move = _move(others[place - 1], mark)
    if move < -_DIVISION_MM:
        return False
    if place < len(others):
        return _move(mark, others[place]) >= -_DIVISION_MM
    return place > 1 and move <= PLAY_MM + 2 * abs(_move(others[place - 2], others[place - 1]))
