"""The one number parser, and the one rounding rule."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from .text import Text, Translator

_ = Translator(__name__)

_NUMBER = re.compile(r"[+-]?(?:(?:\d{1,3}(?: \d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_TYPED_FORMS = str.maketrans({",": ".", "−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
_LARGEST_POWER = 12
_SMALLEST_POWER = -30
_LONGEST_REMEMBERED = 20
_SIGNIFICANT = Context(prec=20, rounding=ROUND_HALF_UP)
_ROOMY = Context(prec=80, rounding=ROUND_HALF_UP)


class InputError(ValueError):
    """The error for something typed that cannot be used; `message` says why, in every language."""

    def __init__(self, message: Text) -> None:
        super().__init__(str(message))
        self.message = message


def parse_number(typed: object) -> Decimal:
    """Read a typed number: `1,25` and `1.25` are the same. Refuses NaN, infinities, `1,234.5` and absurd magnitudes."""
    typed_text = str(typed).strip()
    return _remembered_number(typed_text) if len(typed_text) <= _LONGEST_REMEMBERED else _number_in(typed_text)


def _number_in(typed_text: str) -> Decimal:
    text = typed_text.translate(_TYPED_FORMS)
    if not _NUMBER.fullmatch(text):
        raise InputError(_("“{typed}” is not a number.", typed=typed_text[:40]))
    number = Decimal(text.replace(" ", ""))
    if not _SMALLEST_POWER <= number.adjusted() <= _LARGEST_POWER:
        raise InputError(_("“{typed}” is too large or too small to be a measurement.", typed=typed_text[:40]))
    return number


_remembered_number = lru_cache(maxsize=4096)(_number_in)  # dials and pressures repeat row after row


def settle(value: Decimal) -> Decimal:
    """Drop the last-digit noise of division, so that 1/3·3 meets a bound of 1. Use it before comparing."""
    return _SIGNIFICANT.plus(value)


def round_to(value: Decimal, step: Decimal | str | int) -> Decimal:
    """Round to the nearest multiple of `step` (0.001, 10, 20), half away from zero, with the step's decimal places."""
    step = Decimal(step)
    multiples = _SIGNIFICANT.divide(value, step).quantize(1, context=_ROOMY)
    return _ROOMY.multiply(multiples or Decimal(0), step)
