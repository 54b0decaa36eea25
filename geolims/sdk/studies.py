"""A calculation over many samples, such as the statistics of a geological unit."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from .catalogue import Property
from .methods import PLUGIN_FAILED
from .results import Basis, Result, Unverified, Value
from .shared_properties import SHARED
from .text import Text, Translator

_ = Translator(__name__)
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class StudiedSample:
    """One sample as a study gets it. All three mappings are by the property's key.

    rulings: True where an engineer keeps the value in any case, False where they exclude it.
    properties: the declarations, in the catalogue's order. A key that a method only lists in `provides` has none.
    """

    lab_number: str
    values: Mapping[str, Value]
    rulings: Mapping[str, bool] = field(default_factory=dict)
    properties: Mapping[str, Property] = SHARED

    def field_of(self, key: str) -> str:
        """Return the `field` for a finding about one of the sample's values."""
        return f"{self.lab_number}.{key}"


@dataclass(frozen=True, kw_only=True, eq=False)
class Study:
    """A calculation over many samples.

    `calculate` is pure, from the samples of one geological unit to a result. Call it through `run`.
    """

    id: str
    title: Text
    standard: Text
    calculate: Callable[[Sequence[StudiedSample]], Result]
    unverified: Sequence[Unverified] = ()

    def run(self, samples: Sequence[StudiedSample]) -> Result:
        """Calculate the study, over the measured numbers only. Never raises: a problem is an error finding."""
        try:
            result = self.calculate([replace(sample, values=measured_numbers(sample.values)) for sample in samples])
            result.dump()  # a faulty text must fail here, where it is named
        except Exception as error:
            logger.error("Study %s failed", self.id, exc_info=error)
            result = Result()
            cause = f"{type(error).__name__}: {error}"
            result.error(PLUGIN_FAILED, _("The plugin of method {id} failed ({cause}).", id=self.id, cause=cause))
        return result


def measured_numbers(values: Mapping[str, Value]) -> dict[str, Value]:
    """Return only the values that are measured numbers.

    What was looked up in a table is not an observation, and has no scatter of its own.
    """
    return {
        key: item
        for key, item in values.items()
        if item.basis is Basis.MEASURED and item.quantity.numeric and item.value is not None
    }
