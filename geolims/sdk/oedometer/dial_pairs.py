"""The check that a specimen's two dials tell the same story."""

from collections.abc import Sequence
from decimal import Decimal

from ..curves import mean
from ..results import Result
from ..slips import Correction, around, decimal_places, only_meaning, report
from ..text import Text, Translator
from .timeline import MISREADINGS_MM, MOST_FINDINGS, NEARLY_A_TURN_MM, PLAY_MM, Mark, direction, hundredths

_ = Translator(__name__)

_LEAST_GAP_MM = Decimal("0.2")
_DIALS = (1, 2)


def check_dial_pairs(result: Result, marks: Sequence[Mark], specimen_path: str) -> set[int]:
    """Warn `dials_disagree` where the dials moved differently, and return the rows of those readings.

    The search goes on past a single misreading. It ends at a lasting difference, which every later reading repeats.
    """
    paired = [mark for mark in marks if mark.seen.dial2_mm is not None]
    offsets = [mark.dial(1) - mark.dial(2) for mark in paired]
    if not offsets or max(offsets) - min(offsets) <= _LEAST_GAP_MM:  # most journals, and quick to see
        return set()
    doubted: set[int] = set()
    zero = step_start = before = paired[0]
    farthest = Decimal(0)
    for place, mark in enumerate(paired[1:], start=1):
        if mark.step is not before.step:
            step_start = before
        since = next((base for base in (before, step_start) if _disagree(zero, base, mark)), None)
        first, second = _moves(zero, mark)
        farthest = max(farthest, abs(first), abs(second))
        if since is None and abs(first - second) > max(_LEAST_GAP_MM, farthest / 2):
            since = zero
        if since is None:
            before = mark
            continue
        doubted.add(mark.seen.row)
        after = paired[place + 1] if place + 1 < len(paired) else None
        is_lasting = after is not None and abs(_gap(mark, after)) <= abs(_gap(since, after))
        if after and is_lasting and before.is_zero:
            _report_zero(result, zero, mark, after, specimen_path)
        else:
            _report_reading(result, since, mark, after, is_single=since is before and not is_lasting)
        if is_lasting or len(doubted) == MOST_FINDINGS:
            break
    return doubted


def _moves(earlier: Mark, later: Mark) -> tuple[Decimal, Decimal]:
    """Return how far each dial moved between two readings. Compression is positive."""
    sign = later.step.dials.sign
    return sign * (later.dial(1) - earlier.dial(1)), sign * (later.dial(2) - earlier.dial(2))


def _gap(earlier: Mark, later: Mark) -> Decimal:
    first, second = _moves(earlier, later)
    return first - second


def _disagree(zero: Mark, earlier: Mark, later: Mark) -> bool:
    """Tell whether the dials' movements differ by more than a tilting stamp explains.

    A misread turn is less than half of a large collapse, so a gap of that size is held against the tilt seen so far.
    """
    first, second = _moves(earlier, later)
    gap = first - second
    if abs(gap) <= _LEAST_GAP_MM:
        return False
    larger = max(abs(first), abs(second))
    if abs(gap) > larger / 2:
        return True
    travelled = sum(_moves(zero, earlier))
    if travelled < _LEAST_GAP_MM:
        return False
    from_tilt = _gap(zero, earlier) * (first + second) / travelled
    return min(abs(gap), abs(gap - from_tilt)) > max(NEARLY_A_TURN_MM, larger / 4)


def _message(since: Mark, mark: Mark, advice: Text) -> Text:
    first, second = map(hundredths, _moves(since, mark))
    if since.is_zero:
        moved = _("dial 1 has moved {first} mm and dial 2 {second} mm from their zeros.", first=first, second=second)
    else:
        moved = _(
            "dial 1 has moved {first} mm and dial 2 {second} mm since they read {one} and {two}.",
            first=first,
            second=second,
            one=since.dial(1),
            two=since.dial(2),
        )
    return mark.says(Text.join(" ", (moved, advice)))


def _report_zero(result: Result, zero: Mark, mark: Mark, after: Mark, specimen_path: str) -> None:
    """Report a difference that is there from the first reading, at the zero of the dial that started oddly."""
    moves, next_moves = _moves(zero, mark), _moves(mark, after)
    usual = mean(next_moves)
    number = max(_DIALS, key=lambda each: abs(moves[each - 1] - usual))
    path, typed = f"{specimen_path}.dial{number}_zero_mm", zero.dial(number)
    correction = None
    if typed and abs(_gap(mark, after)) <= _tolerance(usual):
        sound_move = moves[2 - number]
        expected = mark.dial(number) - mark.step.dials.sign * sound_move
        correction = _misreading(path, typed, expected, sound_move, like=after)
    message = _message(zero, mark, _("Check the zeros, and that both dials move freely and count the same way."))
    report(result, "dials_disagree", message, field=path, correction=correction)


def _report_reading(result: Result, since: Mark, mark: Mark, after: Mark | None, *, is_single: bool) -> None:
    moves = _moves(since, mark)
    suspects = [number for number in _DIALS if _is_in_order(3 - number, since, mark, after)] or list(_DIALS)
    corrections = []
    for number in suspects if is_single else ():
        sound_move = moves[2 - number]
        expected = since.dial(number) + mark.step.dials.sign * sound_move
        found = _misreading(mark.cell(f"dial{number}_mm"), mark.dial(number), expected, sound_move, like=since)
        if found:
            corrections.append(found)
    slower = min(suspects, key=lambda number: abs(moves[number - 1]))
    is_stuck = len(suspects) > 1 and not moves[slower - 1]
    correction = corrections[0] if len(corrections) == 1 and not is_stuck else None
    message = _message(since, mark, _("One of them may be misread, stuck or reset."))
    report(result, "dials_disagree", message, field=mark.cell(f"dial{slower}_mm"), correction=correction)


def _misreading(path: str, typed: Decimal, expected: Decimal, sound_move: Decimal, *, like: Mark) -> Correction | None:
    """Return the one slip that would make a dial move as the other did. `like` shows how finely they are read."""
    places = max(2, *(decimal_places(like.dial(number)) for number in _DIALS))
    return only_meaning(path, typed, around(expected, _tolerance(sound_move)), offsets=MISREADINGS_MM, places=places)


def _is_in_order(number: int, since: Mark, mark: Mark, after: Mark | None) -> bool:
    """Tell whether one dial's reading follows the load, and leads on to the next reading."""
    move = direction(mark.step) * _moves(since, mark)[number - 1]
    if after is not None:
        return min(move, direction(after.step) * _moves(mark, after)[number - 1]) >= -PLAY_MM
    is_settling = mark.step is since.step and not since.is_zero
    return move >= -PLAY_MM and not (is_settling and move > NEARLY_A_TURN_MM)


def _tolerance(move_mm: Decimal) -> Decimal:
    """Return how far a sound dial's movement may be from the other's, for a correction to be believed."""
    return Decimal("0.08") + abs(move_mm) / 4
