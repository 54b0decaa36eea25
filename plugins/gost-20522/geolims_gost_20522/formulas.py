"""The statistics of one property."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from geolims.sdk import mean

from .critical_values import design_coefficient, outlier_criterion
from .pools import Observation

_FEWEST_TO_TEST = 3  # where table Е.1 starts


@dataclass(frozen=True)
class Outlier:
    observation: Observation
    distance: Decimal  # from the mean, in S
    criterion: Decimal
    count: int


def deviation(values: Sequence[Decimal]) -> Decimal:
    """Standard deviation S, with the divisor n − 1."""
    centre = mean(values)
    return (sum(((value - centre) ** 2 for value in values), Decimal(0)) / (len(values) - 1)).sqrt()


def design_margin(spread: Decimal, count: int, confidence: Decimal) -> Decimal:
    """Margin between the mean and a design value: tα·S/√n. That is Xn·tα·V/√n, and holds also where V does not."""
    return design_coefficient(confidence, count - 1) * spread / Decimal(count).sqrt()


def outliers_among(observations: Sequence[Observation]) -> Iterator[Outlier]:
    """Yield the outliers: the farthest value goes while it is more than ν·S from the mean.

    One that an engineer keeps is named too, but stays in the mean and S that the others are tested against.
    """
    staying, untested = list(observations), sorted(observations, key=lambda each: each.value)
    while len(staying) >= _FEWEST_TO_TEST and untested:
        values = [each.value for each in staying]
        centre, spread, criterion = mean(values), deviation(values), outlier_criterion(len(values))
        farthest = untested.pop(0 if centre - untested[0].value > untested[-1].value - centre else -1)
        if not spread:
            return
        distance = abs(farthest.value - centre) / spread
        if distance <= criterion:
            return
        yield Outlier(farthest, distance, criterion, len(values))
        if not farthest.ruling:
            staying.remove(farthest)
