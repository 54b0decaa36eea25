"""Whether a step has come to rest."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ..numbers import round_to
from ..results import Result
from ..text import Text, Translator
from .runs import Run
from .steps import Step, time_of, trimmed

_ = Translator(__name__)


@dataclass(frozen=True)
class Criterion:
    """A criterion of stabilisation: at most `limit_mm` of movement in `period_min`."""

    limit_mm: Decimal
    period_min: Decimal


SETTLED = Criterion(Decimal("0.01"), Decimal(180))  # ГОСТ 23161, 7.3; other standards cite it for soaking

CriterionFor = Callable[[Run[Any], Step], Criterion | None]


@dataclass(frozen=True)
class Stabilisation:
    stable: bool
    growth_mm: Decimal | None  # None while no reading is a whole period older than the last
    span_min: Decimal  # between the two readings compared; without two, all that the readings cover


def stabilisation(step: Step, criterion: Criterion) -> Stabilisation | None:
    """Judge a step by its last reading against the latest one at least a period before it.

    None for a step with no times.
    """
    if not step.timed:
        return None
    end = time_of(step.last)
    after = bisect_right(step.timed, end - criterion.period_min, key=time_of)
    if not after:
        return Stabilisation(False, None, end - time_of(step.timed[0]))
    start = time_of(step.timed[after - 1])
    tied = step.timed[bisect_left(step.timed, start, key=time_of) : after]
    growth = max((step.dials.growth(observation, step.last) for observation in tied), key=lambda mm: (abs(mm), mm))
    return Stabilisation(abs(growth) <= criterion.limit_mm, growth, end - start)


def check_stabilisation(result: Result, runs: Sequence[Run[Any]], criterion_for: CriterionFor, *, clause: str) -> None:
    """Warn of each step that has not stabilised, and note those with no times.

    `criterion_for` gives None for a step that the method judges in another way.
    """
    for run in runs:
        untimed = []
        for step in run.steps:
            criterion = None if step.void else criterion_for(run, step)
            if criterion is None:
                continue
            found = stabilisation(step, criterion)
            if found is None:
                untimed.append(step)
            elif not found.stable:
                result.warn("not_stabilised", step.says(why_unstable(found, criterion)), clause=clause, field=step.path)
        if untimed:
            pressures = Text.join("; ", dict.fromkeys(step.pressure_kpa for step in untimed))
            message = _(
                "only final values are given at {pressures} kPa, so stabilisation is not shown.", pressures=pressures
            )
            result.note("stabilisation_not_shown", run.says(message), clause=clause, field=untimed[0].path)


def why_unstable(found: Stabilisation, criterion: Criterion) -> Text:
    span, period = trimmed(found.span_min), trimmed(criterion.period_min)
    if found.growth_mm is None:
        return _("the readings cover {span} min; stabilisation is judged over {period} min.", span=span, period=period)
    return _(
        "{growth} mm in the last {span} min; the limit is {limit} mm in {period} min.",
        growth=round_to(found.growth_mm, "0.001"),
        span=span,
        limit=trimmed(criterion.limit_mm),
        period=period,
    )
