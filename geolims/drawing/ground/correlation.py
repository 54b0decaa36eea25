"""The ground between two neighbouring holes. A place is (share of the way from left to right, elevation)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ..svg import Place
from .holes import Hole, Stratum

Line = list[Place]


@dataclass(frozen=True)
class Body:
    """The shape of one bed between two holes. It is `joined` if both holes have the bed."""

    stratum: Stratum
    top: Line
    base: Line
    joined: bool = False


def likeness(stratum: Stratum) -> tuple[str, ...] | None:
    """Return what layers must share to be alike: their geological unit or, with none, lithology and stratigraphic
    index.
    """
    if stratum.unit:
        return (stratum.unit,)
    return (stratum.lithology, stratum.index) if stratum.lithology else None


def beds(hole: Hole) -> list[Stratum]:
    """Return a hole's layers, with like ones that follow each other merged into one bed."""
    merged: list[Stratum] = []
    for stratum in hole.strata():
        last = merged[-1] if merged else None
        if last and likeness(stratum) and (likeness(last), last.lithology) == (likeness(stratum), stratum.lithology):
            merged[-1] = replace(last, base_m=stratum.base_m)
        else:
            merged.append(stratum)
    return merged


def bodies_between(left: Hole, right: Hole) -> list[Body]:
    """Return the shapes of the beds between two holes.

    They fill the space from the ground surface to the line between the holes' bottoms, and do not overlap.
    """
    west, east = beds(left), beds(right)
    levels = _levels(left, west), _levels(right, east)
    pairs = _match_beds(west, east, *levels)
    bodies: list[Body] = []
    above: Line = []
    for (i, j), (next_i, next_j) in pairwise([(-1, -1), *pairs, (len(west), len(east))]):
        unmatched = west[i + 1 : next_i], east[j + 1 : next_j]
        spans = levels[0][i + 1 : next_i + 1], levels[1][j + 1 : next_j + 1]
        if all(unmatched) or not any(unmatched):
            upper, lower, between = _meet_halfway(unmatched, spans)
        else:
            side = 0 if unmatched[0] else 1
            own, other = spans[side], spans[1 - side][0]
            if next_i == len(west):
                lines = _run_below_bottom(own, other, drop=levels[side][(i, j)[side]] - levels[1 - side][(j, i)[side]])
            else:
                lines = _pinch_out(own, other, at_surface=i < 0)
            lines = [line if side == 0 else [(1 - share, z) for share, z in reversed(line)] for line in lines]
            upper, lower = lines[0], lines[-1]
            between = [Body(bed, *faces) for bed, faces in zip(unmatched[side], pairwise(lines), strict=True)]
        if i >= 0:
            bodies += _join_beds(west[i], east[j], above, upper)
        bodies += between
        above = lower
    return bodies


def level_at(line: Line, share: float) -> float:
    """Return a line's elevation at this share of the way."""
    (start, z), (end, next_z) = next(ends for ends in pairwise(line) if share <= ends[1][0] or ends[1] == line[-1])
    return z + (next_z - z) * (share - start) / (end - start)


def _levels(hole: Hole, strata: Sequence[Stratum]) -> list[float]:
    collar = hole.collar_m or 0
    return [float(collar), *(float(collar - stratum.base_m) for stratum in strata)]


def _match_beds(
    west: Sequence[Stratum], east: Sequence[Stratum], west_z: Sequence[float], east_z: Sequence[float]
) -> tuple[tuple[int, int], ...]:
    """Return the indexes of the beds to join, in pairs.

    The joins keep both holes' order and unite the most ground; of two like beds, the nearer in elevation is taken.
    """
    best: dict[tuple[int, int], tuple[float, tuple[tuple[int, int], ...]]] = {}
    nothing = (0.0, ())
    for i, one in enumerate(west):
        for j, other in enumerate(east):
            options = [best.get((i - 1, j), nothing), best.get((i, j - 1), nothing)]
            if likeness(one) and likeness(one) == likeness(other):
                score, pairs = best.get((i - 1, j - 1), nothing)
                offset = abs(west_z[i] + west_z[i + 1] - east_z[j] - east_z[j + 1]) / 2
                shared = float(min(one.thickness_m, other.thickness_m))
                options.append((score + (1 + shared) / (1 + offset / 5), (*pairs, (i, j))))
            best[i, j] = max(options)
    return best[len(west) - 1, len(east) - 1][1]


def _join_beds(west: Stratum, east: Stratum, top: Line, base: Line) -> Iterator[Body]:
    """Yield the body of a bed that both holes have. A unit logged with two lithologies shows each on its own half."""
    if west.lithology == east.lithology:
        yield Body(west, top, base, joined=True)
        return
    for stratum, start, end in ((west, 0.0, 0.5), (east, 0.5, 1.0)):
        yield Body(stratum, _part(top, start, end), _part(base, start, end), joined=True)


def _part(line: Line, start: float, end: float) -> Line:
    inside = (place for place in line if start < place[0] < end)
    return [(start, level_at(line, start)), *inside, (end, level_at(line, end))]


def _meet_halfway(
    unmatched: Sequence[Sequence[Stratum]], spans: Sequence[Sequence[float]]
) -> tuple[Line, Line, list[Body]]:
    """Return the roof, the floor and the bodies of unlike beds that face each other, and so meet halfway."""
    upper, lower = ([(0.0, spans[0][end]), (1.0, spans[1][end])] for end in (0, -1))
    high, low = level_at(upper, 0.5), level_at(lower, 0.5)
    bodies = []
    for side, (strata, own) in enumerate(zip(unmatched, spans, strict=True)):
        if strata:
            halfway = (high - (high - low) * (own[0] - z) / (own[0] - own[-1]) for z in own)
            lines = [sorted([(float(side), z), (0.5, middle)]) for z, middle in zip(own, halfway, strict=True)]
            bodies += [Body(bed, *faces) for bed, faces in zip(strata, pairwise(lines), strict=True)]
    return upper, lower, bodies


def _pinch_out(own: Sequence[float], other: float, *, at_surface: bool) -> list[Line]:
    """Return the boundaries of beds that the other hole passed without meeting: they thin out to nothing halfway."""
    tip = ((own[0] if at_surface else (own[0] + own[-1]) / 2) + other) / 2
    return [[(0.0, z), (0.5, tip), (1.0, other)] for z in own]


def _run_below_bottom(own: Sequence[float], bottom: float, *, drop: float) -> list[Line]:
    """Return the boundaries of beds below the other hole's bottom.

    They are not known to end, so they run parallel to the last joined roof.
    """
    lines = []
    for z in own:
        clear_here, clear_there = z - own[-1], min(z - drop - bottom, 0.0)
        share = clear_here / (clear_here - clear_there) if clear_there < 0 else 1.0
        meeting = [(share, own[-1] + (bottom - own[-1]) * share)] if 1e-9 < share < 1 - 1e-9 else []
        lines.append([(0.0, z), *meeting, (1.0, bottom)])
    return lines
