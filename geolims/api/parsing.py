"""Reading a request's JSON: numbers keep their digits, and what no database or formula could take is refused."""

import json
import re
from decimal import Decimal, InvalidOperation
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.parsers import BaseParser

from . import limits
from .errors import TooLarge

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class StrictJSONParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        most_bytes = limits.BODY_MB * 2**20
        body = stream.read(most_bytes + 1)
        if len(body) > most_bytes:
            raise TooLarge(_("The request is larger than %(limit)s MB.") % {"limit": limits.BODY_MB})
        try:
            sent = json.loads(
                body.decode("utf-8-sig"), parse_float=_parse_decimal, parse_int=_parse_integer, parse_constant=Decimal
            )
        except RecursionError:
            raise ParseError(_too_deep()) from None
        except ValueError as error:
            raise ParseError(_("The request is not JSON in UTF-8: %(cause)s") % {"cause": error}) from None
        check_storable(sent)
        return sent


def check_storable(sent: Any, path: tuple[object, ...] = ()) -> None:
    """Refuse JSON that is nested too deep, or holds a text or a number that cannot be stored."""
    if len(path) > limits.NESTING:
        raise ParseError(_too_deep())
    if isinstance(sent, dict):
        for name, inner in sent.items():
            check_storable(name, path)
            check_storable(inner, (*path, name))
    elif isinstance(sent, list):
        for row, inner in enumerate(sent):
            check_storable(inner, (*path, row))
    elif isinstance(sent, str) and _UNSTORABLE.search(sent):
        raise _invalid(path, _("The text has a NUL or half of a surrogate pair."))
    elif isinstance(sent, Decimal) and not (sent.is_finite() and abs(sent.adjusted()) <= limits.LARGEST_EXPONENT):
        raise _invalid(path, _("A number must be finite, and of a size that can be measured."))


def _parse_decimal(digits: str) -> Decimal:
    try:
        return Decimal(digits)
    except InvalidOperation:  # an exponent beyond even Decimal's
        return Decimal("NaN")


def _parse_integer(digits: str) -> int | Decimal:
    return int(digits) if len(digits) <= limits.LARGEST_EXPONENT else Decimal(digits)


def _invalid(path: tuple[object, ...], message: str) -> ValidationError:
    return ValidationError({".".join(map(str, path)): message})


def _too_deep() -> str:
    return _("The JSON is nested deeper than %(limit)s levels.") % {"limit": limits.NESTING}
