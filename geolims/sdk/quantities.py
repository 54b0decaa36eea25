"""What a reported value is: its key, label, unit and precision."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from .forms import FieldSpec
from .numbers import round_to
from .text import Choice, Text, display

Cell = Decimal | str | bool | Text | None


@dataclass(frozen=True)
class Quantity:
    """What a reported value is: its key, label, unit and precision.

    Make one with `number`, `category` or `phrase`. In `symbol`, an underscore starts a subscript: `ε_sl`.
    """

    key: str
    label: Text
    symbol: str = ""
    unit: Text | None = None
    numeric: bool = False
    step: Decimal | None = None
    choices: Mapping[str, Text] = field(default_factory=dict, hash=False)

    @classmethod
    def number(
        cls, key: str, label: Text, *, symbol: str = "", unit: Text | None = None, step: str | None = None
    ) -> "Quantity":
        """Declare a number that is reported to a multiple of `step`; without one, as it was typed."""
        return cls(key, label, symbol, unit, numeric=True, step=None if step is None else Decimal(step))

    @classmethod
    def category(cls, key: str, label: Text, choices: Iterable[Choice]) -> "Quantity":
        return cls(key, label, choices={choice.value: choice.label for choice in choices})

    @classmethod
    def phrase(cls, key: str, label: Text) -> "Quantity":
        """Declare a text, or a yes or no."""
        return cls(key, label)

    @classmethod
    def of_field(cls, spec: FieldSpec) -> "Quantity":
        """Describe a field's value as it was typed, with all its digits."""
        numeric = spec.kind in ("number", "integer")
        return cls(spec.name, spec.label, spec.symbol, spec.unit, numeric=numeric, choices=spec.choices)

    def reported(self, raw: Any) -> Any:
        """Return `raw` as it is printed: a number is rounded, once."""
        if raw is None or not self.numeric:
            return raw
        if isinstance(raw, float):
            raise TypeError(f"{self.key}: calculate in Decimal, not float")
        return Decimal(raw) if self.step is None else round_to(Decimal(raw), self.step)

    def show(self, value: Cell, language: str) -> str:
        """Format a reported value for a reader, without its unit."""
        return display(self.choices.get(value, value) if isinstance(value, str) else value, language)

    def dump(self, value: Cell) -> Any:
        """Return a value as stored JSON. Numbers are strings, which keeps their digits."""
        if isinstance(value, Text):
            return value.dump()
        if isinstance(value, Decimal):
            return f"{value:f}"
        return value if value is None or isinstance(value, bool) else str(value)

    def load(self, stored: Any) -> Cell:
        if isinstance(stored, Mapping):
            return Text.load(stored)
        return Decimal(stored) if self.numeric and stored is not None else stored
