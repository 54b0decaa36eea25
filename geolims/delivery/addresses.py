"""Mail addresses as people type and paste them."""

import re
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

LONGEST_ADDRESS = 254


def split_addresses(text: str) -> list[str]:
    return distinct(re.split(r"[\s,;]+", text))


def distinct(addresses: Iterable[str]) -> list[str]:
    """Return the addresses without blank ones and without repeats, ignoring case."""
    first: dict[str, str] = {}
    for address in filter(None, map(str.strip, addresses)):
        first.setdefault(address.casefold(), address)
    return list(first.values())


def is_address(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    return len(text) <= LONGEST_ADDRESS and text.isprintable() and text.rpartition("@")[0].isascii()


def validate_addresses(text: str) -> None:
    addresses = split_addresses(text)
    if not addresses:
        raise ValidationError(_("Give at least one address."))
    wrong = [address for address in addresses if not is_address(address)]
    if wrong:
        message = _("Not a mail address: %(words)s. Write the addresses alone, without names.")
        raise ValidationError(message, params={"words": ", ".join(wrong)})
