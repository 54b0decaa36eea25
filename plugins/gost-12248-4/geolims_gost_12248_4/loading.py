"""The programme of loading: its steps, their stabilisation, and its end."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from geolims.sdk import Result, Text, Translator, oedometer, properties
from geolims.sdk.properties import SoilType

from .journal import CLAUSE, CompressionJournal, Run

_ = Translator(__name__)


def criterion(journal: CompressionJournal, run: Run) -> oedometer.Criterion | None:
    height = run.specimen.ring_height_mm
    if height is None:
        return None
    return oedometer.strain_criterion(height, journal.soil_type, journal.plasticity_index, organic=journal.organic)


def load_steps(run: Run) -> list[oedometer.Step]:
    return [step for step in run.steps if step.pressure_kpa and not step.branch]


def check_progress(result: Result, journal: CompressionJournal, runs: Sequence[Run]) -> None:
    """Warn if the test is not finished.

    The first loading must cover the interval; the planned pressure may also be reached on reloading.
    """
    missing = [] if runs else [_("there is no specimen")]
    for run in runs:
        number = run.specimen.id
        loaded = max((step.pressure_kpa for step in load_steps(run)), default=None)
        if loaded is None:
            missing.append(_("specimen {id} has no load steps", id=number))
            continue
        highest = max(step.pressure_kpa for step in run.steps)
        for reached, goal in ((highest, journal.planned_pressure_kpa), (loaded, journal.interval_to_kpa)):
            if goal and reached < goal:
                missing.append(_("specimen {id} has reached {p} of {goal} kPa", id=number, p=reached, goal=goal))
                break
    if missing:
        message = _("The test is not finished: {lacks}.", lacks=Text.join("; ", missing))
        result.warn("test_unfinished", message, clause=CLAUSE, field="readings")


def planned_pressures(journal: CompressionJournal, run: Run, void_ratio: Decimal | None) -> set[Decimal]:
    """Return the pressures of the steps applied, of a sand's steps, of the interval's ends, and the final one."""
    pressures = {step.pressure_kpa for step in load_steps(run)}
    pressures |= {*(journal.interval or ()), final_pressure(journal)}
    if journal.soil_type is SoilType.SAND and void_ratio is not None:
        pressures |= set(_sand_steps(void_ratio, final_pressure(journal)))
    return pressures - {Decimal(0)}


def check_sand_steps(result: Result, journal: CompressionJournal, run: Run, void_ratio: Decimal | None) -> None:
    """Warn unless a sand's first step goes by its void ratio, and each later one doubles the pressure."""
    steps = load_steps(run)
    if journal.soil_type is not SoilType.SAND or not steps:
        return
    if void_ratio is None:
        message = run.says(_("without the void ratio the first load step of a sand is not checked."))
        result.note("first_step_not_checked", message, clause=CLAUSE, field=run.path)
    wanted = steps[0].pressure_kpa if void_ratio is None else _first_step(void_ratio)
    for step in steps:
        ends_the_plan = step.pressure_kpa == journal.planned_pressure_kpa and step.pressure_kpa < wanted
        if step.pressure_kpa != wanted and not ends_the_plan:
            message = step.says(_("this step of a sand must be at {wanted} kPa.", wanted=wanted))
            result.warn("pressure_step", message, clause=CLAUSE, field=f"{step.path}.pressure_kpa")
            return
        wanted = _doubled(step.pressure_kpa)


def final_pressure(journal: CompressionJournal) -> Decimal:
    return journal.planned_pressure_kpa or journal.interval_to_kpa


def _first_step(void_ratio: Decimal) -> Decimal:
    return oedometer.first_sand_step(properties.VOID_RATIO.reported(void_ratio))


def _doubled(pressure: Decimal) -> Decimal:
    return (2 * pressure).normalize()


def _sand_steps(void_ratio: Decimal, final: Decimal) -> Iterator[Decimal]:
    pressure = _first_step(void_ratio)
    while pressure < final:
        yield pressure
        pressure = _doubled(pressure)
