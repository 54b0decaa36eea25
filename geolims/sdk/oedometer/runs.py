"""A run is one specimen's whole test."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from typing import Any, Generic

from ..actions import BROKEN_OFF
from ..curves import Point
from ..numbers import round_to, settle
from ..results import Result
from ..text import Text, Translator
from .calibration import check_coverage, read_calibration
from .dial_jumps import check_dial_jumps
from .dial_pairs import check_dial_pairs
from .journal import EventKind, OedometerJournal, Reading, S, State
from .plausibility import check_loads, check_natural_pressure, check_ring
from .steps import Dials, Step, read_steps
from .timeline import timeline, wetting_step

_ = Translator(__name__)

_DIVISION_MM = Decimal("0.01")


@dataclass
class Run(Generic[S]):
    specimen: S
    path: str
    steps: list[Step]  # in the order of the test
    calibration: Sequence[Point]  # from (0, 0); empty without a usable table
    reference_height_mm: Decimal | None = None  # h0, once `set_reference_heights` has found it

    def loading(self, state: str, branch: int = 0) -> list[Step]:
        return [step for step in self.steps if step.state == state and step.branch == branch]

    def compressions(self, state: str, branch: int = 0) -> list[Point]:
        """Return Δh by pressure.

        It stops before a step that has no value, so nothing is drawn or read across the gap.
        """
        points = []
        for step in self.loading(state, branch):
            if (compression := step.compression_mm) is None:
                break
            points.append((step.pressure_kpa, compression))
        return points

    def strains(self, state: str) -> list[Point]:
        """Return the strain by pressure, ε = Δh / h0; empty while h0 is unknown."""
        height = self.reference_height_mm
        return [(p, compression / height) for p, compression in self.compressions(state)] if height else []

    def says(self, message: Text) -> Text:
        return Text.join(": ", (_("Specimen {id}", id=self.specimen.id), message))


def read_runs(result: Result, journal: OedometerJournal[S, Any], *, calibration_clause: str = "") -> list[Run[S]]:
    """Return every specimen with its steps, in order of id.

    Whatever makes a reading unusable or doubtful becomes a finding.
    """
    rows: dict[str, list[tuple[int, Reading]]] = defaultdict(list)
    for index, reading in enumerate(journal.readings):
        rows[reading.specimen].append((index, reading))
    uses = Counter(specimen.id for specimen in journal.specimens)
    for stray in sorted(rows.keys() - uses.keys()):
        message = _("Specimen {id} has readings but no complete row among the specimens.", id=stray)
        result.error("unknown_specimen", message, field=f"readings.{rows[stray][0][0]}.specimen")

    runs = []
    for index, specimen in sorted(enumerate(journal.specimens), key=lambda item: (len(item[1].id), item[1].id)):
        path = f"specimens.{index}"
        if uses[specimen.id] > 1:
            message = _("More than one specimen has the number {id}.", id=specimen.id)
            result.error("duplicate_specimen", message, field=f"{path}.id")
            continue
        zeros = (specimen.dial1_zero_mm or Decimal(0), specimen.dial2_zero_mm or Decimal(0))
        calibration = read_calibration(result, journal.calibration, specimen.id)
        steps = read_steps(result, rows[specimen.id], Dials(zeros, -1 if journal.dials_count_down else 1), calibration)
        check_coverage(result, calibration, steps, path, calibration_clause)
        run = Run(specimen, path, steps, calibration or [])
        _check_dials(result, run)
        run.steps = [step for step in steps if not _is_zero_reading(result, step)]
        _check_for_slips(result, run)
        run.steps = [_void_if_impossible(result, run, step) for step in run.steps]
        _check_direction(result, run)
        runs.append(run)
    check_natural_pressure(result, journal)
    _report_departures(result, journal)
    return runs


def run_with_role(result: Result, runs: Sequence[Run[S]], role: str) -> Run[S] | None:
    """Return the one run with a role. None when there is none; None and an error when there are several."""
    found = [run for run in runs if run.specimen.role == role]
    if len(found) > 1:
        ids = Text.join(", ", [run.specimen.id for run in found])
        message = _("Specimens {ids} all have the role “{role}”; only one may.", ids=ids, role=found[0].specimen.role)
        result.error("duplicate_role", message, field=f"{found[1].path}.role")
    return found[0] if len(found) == 1 else None


def _report_departures(result: Result, journal: OedometerJournal[Any, Any]) -> None:
    for index, event in enumerate(journal.events):
        path, number, reason = f"events.{index}.reason", event.specimen, event.reason
        if event.what == EventKind.ABANDONED:
            message = _("Specimen {id}: the test was abandoned. Reason: {reason}", id=number, reason=reason)
            result.warn(BROKEN_OFF, message, field=path)
        elif reason:
            at = None if event.pressure_kpa is None else _("{p} kPa", p=event.pressure_kpa)
            what = Text.join(", ", filter(None, (event.what, at)))
            message = _("Specimen {id}: moved on early ({what}). Reason: {reason}", id=number, what=what, reason=reason)
            result.warn("moved_on_early", message, field=path)


def _check_for_slips(result: Result, run: Run[Any]) -> None:
    check_ring(result, run.specimen, run.path)
    check_loads(result, run.steps)
    marks = timeline(run.steps)
    doubted = check_dial_pairs(result, marks, run.path)
    check_dial_jumps(result, marks, wetting_step(run.steps), doubted)


def _check_dials(result: Result, run: Run[Any]) -> None:
    if not any(observation.dial2_mm is not None for step in run.steps for observation in (step.last, *step.timed)):
        return
    for step in run.steps:
        if step.last.dial2_mm is None:
            message = _("the final reading lacks dial 2, which other readings have; dial 1 is used alone.")
            result.warn("dial_missing", step.says(message), field=f"{step.path}.dial2_mm")
    first, second = run.specimen.dial1_zero_mm, run.specimen.dial2_zero_mm
    if (first and second is None) or (second and first is None):
        number = 1 if first is None else 2
        message = _("the zero of dial {number} is blank and is taken as 0, though the other has one.", number=number)
        result.warn("dial_zero", run.says(message), field=f"{run.path}.dial{number}_zero_mm")


def _is_zero_reading(result: Result, step: Step) -> bool:
    """Tell whether a step is a reading with no load and no water, and warn if it is off the dial zeros.

    Nothing has happened yet, so such a reading can only repeat them.
    """
    if step.state != State.UNSOAKED or step.pressure_kpa or step.branch:
        return False
    if offset := step.compression_mm:
        message = _("the reading is {offset} mm off the specimen's dial zeros, which are used.", offset=_mm(offset))
        result.warn("dial_zero", step.says(message), field=f"{step.path}.dial1_mm")
    return True


def _void_if_impossible(result: Result, run: Run[Any], step: Step) -> Step:
    height, compression = run.specimen.ring_height_mm, step.compression_mm
    if height is None or compression is None or abs(compression) < height:
        return step
    message = _("a deformation of {value} mm is impossible in a ring {h} mm high.", value=_mm(compression), h=height)
    result.error("impossible_compression", step.says(message), field=f"{step.path}.dial1_mm")
    return replace(step, void=True)


def _check_direction(result: Result, run: Run[Any]) -> None:
    """Warn if a specimen rises as load is added: a slip of the pen, a wrong zero, or dials that run the other way."""
    for state in State:
        start = [(Decimal(0), Decimal(0))] if state == State.UNSOAKED else []
        steps = {step.pressure_kpa: step for step in run.loading(state)}
        for (_p, before), (pressure, after) in pairwise(start + run.compressions(state)):
            if settle(before - after) > _DIVISION_MM:
                message = _(
                    "the specimen rose {rise} mm under a greater load. Check the readings, the zeros and which way "
                    "the dials count.",
                    rise=_mm(before - after),
                )
                step = steps[pressure]
                result.warn("compression_decreases", step.says(message), field=f"{step.path}.dial1_mm")
                break


def _mm(length: Decimal) -> Decimal:
    return round_to(length, "0.001")
