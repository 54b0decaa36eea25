"""Kinds of equipment, and whether an instrument was fit for a test."""

from dataclasses import dataclass
from datetime import date

from .text import Text, Translator

_ = Translator(__name__)


@dataclass(frozen=True)
class EquipmentKind:
    """A kind of item in the lab's equipment register. The id is permanent, and at most 20 characters long."""

    id: str
    label: Text


SHARED_KINDS = (
    EquipmentKind("oedometer", _("Oedometer")),
    EquipmentKind("cone", _("Fall cone")),
    EquipmentKind("balance", _("Balance")),
    EquipmentKind("oven", _("Drying oven")),
    EquipmentKind("sieves", _("Set of sieves")),
    EquipmentKind("hydrometer", _("Hydrometer")),
    EquipmentKind("tin", _("Tin")),
    EquipmentKind("ring", _("Cutting ring")),
    EquipmentKind("pycnometer", _("Pycnometer")),
    EquipmentKind("other", _("Other equipment")),
)


def calibration_ran_out(valid_until: date | None, started_on: date | None) -> bool:
    """Tell whether a test began after the last day of its calibration. False while either date is unknown."""
    return valid_until is not None and started_on is not None and valid_until < started_on
