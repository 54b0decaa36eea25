"""Units that a logger may write. Nothing is converted unless the file or the user has named the unit."""

import re
from datetime import time, timedelta
from decimal import Decimal

from django.utils.translation import gettext_noop

from geolims.lab.language import in_every_language
from geolims.sdk import InputError, Text, parse_number, round_to
from geolims.sdk.conversion import UNITS, Dimension, Unit, only_unit, unit_labelled, units_like
from geolims.sdk.forms import FieldSpec

from .values import seconds_in

_FINEST = "1e-9"
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", re.ASCII)


SECOND = UNITS["s"]
CLOCK = Unit("h:mm:ss", Text.of(en="h:mm:ss", ru="ч:мм:сс"), Dimension.TIME, Decimal(1), "hh?:mm:ss|чч?:мм:сс", "")
_LOGGED = (Dimension.TIME, Dimension.LENGTH, Dimension.PRESSURE, Dimension.MASS, Dimension.VOLUME)


def units_for(spec: FieldSpec) -> list[Unit]:
    """Return the units that convert to a column's, its own first; none for a column with no unit."""
    if spec.unit is None:
        return []
    own = unit_labelled(spec.unit)
    if own and own.dimension in _LOGGED:
        return [*units_like(own), *([CLOCK] if own.dimension is Dimension.TIME else [])]
    return [only_unit(spec.unit)]


def converted(typed: object, unit: Unit, own: Unit) -> object:
    """Return a typed value in the column's own unit. Raises `InputError`."""
    if unit == own:
        return typed
    number = _seconds_on_clock(typed) if unit == CLOCK else parse_number(typed)
    return round_to(number * unit.size / own.size, _FINEST).normalize()


def _seconds_on_clock(typed: object) -> Decimal:
    if isinstance(typed, timedelta):
        return seconds_in(typed)
    if found := _CLOCK.fullmatch(typed.isoformat() if isinstance(typed, time) else str(typed).strip()):
        return int(found[1]) * 3600 + int(found[2]) * 60 + parse_number(found[3])
    raise InputError(in_every_language(gettext_noop("“{typed}” is not a time such as 1:30:00."), typed=str(typed)[:40]))
