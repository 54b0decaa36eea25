"""Classes named by ranges of a number, with each bound's side stated."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Generic, TypeVar

from .text import Text

T = TypeVar("T")


@dataclass(frozen=True)
class Band(Generic[T]):
    bound: Decimal
    includes_bound: bool
    value: T


def below(bound: str | int, value: T) -> Band[T]:
    return Band(Decimal(bound), False, value)


def up_to(bound: str | int, value: T) -> Band[T]:
    """Make a band that runs up to a bound and includes it."""
    return Band(Decimal(bound), True, value)


class Bands(Generic[T]):
    """A scale of classes: call it with the reported value to get that value's class.

    For example: `Bands(below("0.01", NONE), up_to("0.03", SLIGHT), above=STRONG)`.
    """

    def __init__(self, *bands: Band[T], above: T) -> None:
        self._bands = bands
        self._above = above

    def __call__(self, number: Decimal) -> T:
        index = self._index(number)
        return self._bands[index].value if index < len(self._bands) else self._above

    def range_of(self, number: Decimal, symbol: str) -> Text:
        """Describe the band that holds `number`, for a line of working: `0.25 < I_L ≤ 0.5`."""
        index = self._index(number)
        parts: list[object] = [symbol]
        if index:
            lower = self._bands[index - 1]
            parts = [lower.bound, "<" if lower.includes_bound else "≤", *parts]
        if index < len(self._bands):
            upper = self._bands[index]
            parts += ["≤" if upper.includes_bound else "<", upper.bound]
        return Text.join(" ", parts)

    def bounds(self) -> list[tuple[Decimal, T]]:
        """Return each bound with the class that lies above it."""
        above = [*(band.value for band in self._bands[1:]), self._above]
        return [(band.bound, value) for band, value in zip(self._bands, above, strict=True)]

    def _index(self, number: Decimal) -> int:
        for index, band in enumerate(self._bands):
            if number < band.bound or (band.includes_bound and number == band.bound):
                return index
        return len(self._bands)
