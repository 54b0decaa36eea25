"""A course is the steps that a method plans for one specimen."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import count
from typing import Any

from ..actions import Action
from ..findings import Level
from ..numbers import InputError
from ..properties import VOID_RATIO, SoilType
from ..results import Result
from ..text import Text, Translator
from .compressibility import first_sand_step
from .journal import EventKind, OedometerJournal, S, State
from .runs import Run, read_runs, run_with_role
from .stabilisation import Criterion, stabilisation, why_unstable
from .steps import Step, time_of, trimmed
from .timetables import COLLAPSE_READINGS, Timetable

_ = Translator(__name__)

PROGRAMME_COLUMNS = ("apparatus", "ring", "ring_height_mm", "ring_diameter_mm", "ring_with_soil_g")
_CLAYEY_SATURATION_MIN = 2 * 24 * 60
_FIRST_STEP_KPA = Decimal(25)


@dataclass(frozen=True)
class Phase:
    """One planned step. It is over when `criterion` holds, it has been read at `least_min`, and `lack` is None.

    begins_with: loading, soaking or filtration.
    optional: offered, but the test is complete without it.
    also: further actions while the step runs, from the moment that it began.
    """

    begins_with: EventKind
    state: str
    pressure_kpa: Decimal
    timetable: Timetable
    clause: str
    criterion: Criterion | None = None
    least_min: int = 0
    lack: Text | None = None
    hint: Text | None = None
    optional: bool = False
    also: Callable[[datetime], Sequence[Action]] | None = None

    def lacks(self, step: Step | None) -> Text | None:
        """Return why it is too early to move on, or None. A final value typed with no time is taken at its word."""
        if step is None:
            return self.lack or _("the step has no readings yet.")
        if step.void:
            return _("the last reading cannot be used; see the journal.")
        if step.last.elapsed_min is not None and time_of(step.last) < self.least_min:
            return _("soaking must last at least {hours} h.", hours=self.least_min // 60)
        if self.criterion and (found := stabilisation(step, self.criterion)) and not found.stable:
            return why_unstable(found, self.criterion)
        return self.lack


@dataclass(frozen=True)
class Rest:
    """Moistening, and a rest outside the apparatus. `weighing` is the column asked when it is over."""

    span: timedelta
    detail: Text
    clause: str
    weighing: str


@dataclass(frozen=True)
class Course:
    """The steps that a method plans for one specimen. `final_columns` are its cells that are asked at unloading."""

    run: Run[Any]
    phases: Sequence[Phase]
    assembly_clause: str
    final_clause: str
    final_columns: Sequence[str] = ("final_ring_with_soil_g",)
    rest: Rest | None = None


def saturation_phase(soil: SoilType | None, criterion: Criterion | None, clause: str) -> Phase:
    """Plan saturation with no load (ГОСТ 12248.5, 8.7).

    A soil that is not known to be a sand takes at least two days.
    """
    sand = soil == SoilType.SAND
    hint = _("From below, until water shows above the stamp.") if sand else _("From below, for 2–5 days.")
    least = 0 if sand else _CLAYEY_SATURATION_MIN
    timetable = replace(COLLAPSE_READINGS, clause=clause)
    return Phase(EventKind.SOAKED, State.SOAKED, Decimal(0), timetable, clause, criterion, least, hint=hint)


def applied_pressures(journal: OedometerJournal[Any, Any], runs: Iterable[Run[Any]]) -> list[Decimal]:
    """Return every load that these specimens have had, read yet or not, in rising order."""
    pressures: set[Decimal] = set()
    for run in runs:
        pressures |= {step.pressure_kpa for step in run.steps if not step.branch}
        pressures |= {trimmed(event.pressure_kpa or Decimal(0)) for event in journal.events_of(run.specimen.id)}
    return sorted(pressures - {Decimal(0)})


def doubling(applied: Sequence[Decimal], final: Decimal, first: Decimal | None = None) -> list[Decimal]:
    """Continue the rising pressures applied by doubling, up to `final`; from 25 kPa unless `first` is given."""
    pressures = list(applied)
    while max(pressures, default=0) < final:
        pressures.append(min(2 * pressures[-1] if pressures else first or _FIRST_STEP_KPA, final))
    return pressures


def sand_pressures(run: Run[Any], applied: Sequence[Decimal], final: Decimal, voids: Decimal | None) -> list[Decimal]:
    """Return a sand's pressures: doubling from the first step that the void ratio gives."""
    if voids is None and not applied:
        raise InputError(run.says(_("a sand's first load step needs its dry density and particle density.")))
    return doubling(applied, final, None if voids is None else first_sand_step(VOID_RATIO.reported(voids)))


def needed(row: Any, name: str, run: Run[Any] | None = None) -> Any:
    """Return a header field, or a cell of the run's specimen, that guidance cannot do without.

    Raises `InputError` if it is blank or zero.
    """
    if not (value := getattr(row, name)):
        message = _("Fill in “{label}”: the test cannot be guided without it.", label=row.quantity_of(name).label)
        raise InputError(run.says(message) if run else message)
    return value


def specimens_with_roles(journal: OedometerJournal[Any, Any], roles: Sequence[str]) -> list[Mapping[str, Any]]:
    """Return a specimen's row for each role: the journal's own specimen where it has one, else a new number."""
    spare, taken = list(journal.specimens), {specimen.id for specimen in journal.specimens}
    numbers = (str(number) for number in count(1) if str(number) not in taken)
    rows: list[Mapping[str, Any]] = []
    for role in roles:
        own = next((specimen for specimen in spare if specimen.role == role), None)
        spare = [specimen for specimen in spare if specimen is not own]
        rows.append({"id": own.id if own else next(numbers), "role": str(role)})
    return rows


def guided_runs(journal: OedometerJournal[S, Any], roles: Sequence[str]) -> list[Run[S]]:
    """Return a run for each of `roles`, in which a role may repeat. Raises `InputError` where that cannot be."""
    result = Result()
    runs = read_runs(result, journal)
    for role in roles:
        if roles.count(role) == 1:
            run_with_role(result, runs, role)
    for finding in result.findings:
        if finding.level == Level.ERROR and finding.code in ("duplicate_specimen", "duplicate_role"):
            raise InputError(finding.message)
    for role in roles:
        found = sum(run.specimen.role == role for run in runs)
        wanted = roles.count(role)
        if found < wanted:
            message = _(
                "Specimens with the role “{role}”: {found}; the scheme needs {wanted}.",
                role=role,
                found=found,
                wanted=wanted,
            )
            raise InputError(message)
    return [run for run in runs if run.specimen.role in roles]
