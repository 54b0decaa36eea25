"""Which values may be taken together."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from geolims.sdk import Quantity, StudiedSample, Text

from .rules import Treatment, treatment_of


@dataclass(frozen=True)
class Observation:
    value: Decimal
    field: str
    ruling: bool | None


@dataclass
class Pool:
    """The values of one property under one condition."""

    quantity: Quantity
    condition: Text | None
    treatment: Treatment
    observations: list[Observation] = field(default_factory=list)

    @property
    def name(self) -> Text:
        """The property's label with its condition, for a message."""
        return Text.join(", ", filter(None, (self.quantity.label, self.condition)))

    @property
    def heading(self) -> Text:
        named = Text.join(" ", filter(None, (self.quantity.label, self.quantity.symbol)))
        measured = Text.join(", ", filter(None, (named, self.quantity.unit)))
        return Text.plain("{name} ({where})", name=measured, where=self.condition) if self.condition else measured

    @property
    def step(self) -> Decimal:
        """The step to round to: the property's own, or three significant digits if it was only typed in."""
        largest = max(abs(each.value) for each in self.observations)
        return min(self.quantity.step or Decimal(1).scaleb(largest.adjusted() - 2), Decimal(1))


def pools_of(samples: Sequence[StudiedSample]) -> list[Pool]:
    """Gather the samples' values by property, unit and condition, in the order of the catalogue."""
    pools: dict[tuple[str, str, str], Pool] = {}
    names = _condition_names(samples)
    for sample in samples:
        for key, item in sample.values.items():
            declared = sample.properties.get(key)
            treatment = treatment_of(declared)
            if treatment is None:
                continue
            condition = item.remark if treatment.conditional else None
            wording = _comparable(condition, "en")
            identity = key, str(item.quantity.unit), names.get(wording, wording)
            pool = pools.setdefault(identity, Pool(item.quantity, condition, treatment))
            if item.quantity.step:
                pool.quantity = item.quantity
            pool.observations.append(Observation(item.value, sample.field_of(key), sample.rulings.get(key)))
    places = {key: place for place, key in enumerate(samples[0].properties if samples else ())}
    return [pools[each] for each in sorted(pools, key=lambda each: (places.get(each[0], len(places)), each))]


def _condition_names(samples: Sequence[StudiedSample]) -> dict[str, str]:
    """Map a journal's conditions from Russian to English, so that the same words typed in Russian join them."""
    remarks = {item.remark for sample in samples for item in sample.values.values() if item.remark}
    pairs = ((_comparable(remark, "ru"), _comparable(remark, "en")) for remark in remarks)
    return {russian: english for russian, english in pairs if russian != english}


def _comparable(condition: Text | None, language: str) -> str:
    """Spell a condition so that 300.0 kPa equals 300 kPa."""
    words = condition.render(language).casefold() if condition else ""
    return re.sub(r"(\d+)[.,](\d+)", lambda number: f"{number[1]}.{number[2]}".rstrip("0").rstrip("."), words)
