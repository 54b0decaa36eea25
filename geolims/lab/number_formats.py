"""The formats of lab numbers and protocol numbers, such as `{YY}-{NNNNN}`."""

import re
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

SAMPLE_FORMAT = "{YY}-{NNNNN}"
PROTOCOL_FORMAT = "{N}/{YYYY}"
LONGEST_NUMBER = 20  # the width of the columns that hold numbers
_ROOMY_SERIAL = 9_999_999

_SERIAL = re.compile(r"\{(N+)\}")
_PLACEHOLDER = re.compile(r"\{(?:N+|YY|YYYY)\}")


@dataclass(frozen=True)
class Pattern:
    """A format with its year filled in: the text around the serial number, and the least count of its digits."""

    before: str
    digits: int
    after: str

    @classmethod
    def of(cls, number_format: str, year: int) -> "Pattern":
        dated = number_format.replace("{YYYY}", str(year)).replace("{YY}", f"{year % 100:02}")
        before, places, after = _SERIAL.split(dated)
        return cls(before, len(places), after)

    @property
    def outline(self) -> str:
        """What the numbers of one series have in common. Leading zeros and letter case make no new series."""
        return f"{self.before}#{self.after}".lower()

    def number(self, serial: int) -> str:
        return f"{self.before}{serial:0{self.digits}}{self.after}"

    def serial_of(self, number: str) -> int | None:
        """Return the serial number within `number`, or None if this pattern would not write it so."""
        middle = number.removeprefix(self.before).removesuffix(self.after)
        return int(middle) if middle.isdecimal() and self.number(int(middle)) == number else None


def validate_number_format(number_format: str) -> None:
    written = _PLACEHOLDER.sub("0", number_format)
    if "{" in written or "}" in written:
        raise ValidationError(_("Braces may hold only N, YY or YYYY, in Latin capitals: {NNN}/{YY}."))
    if len(_SERIAL.findall(number_format)) != 1:
        raise ValidationError(_("The format needs the serial number, {N}, exactly once."))
    for sign in written:
        if not (sign.isalpha() or sign in "0123456789-/."):
            message = _("A number cannot hold “%(sign)s”. Use letters, digits, hyphens, slashes and full stops.")
            raise ValidationError(message, params={"sign": sign})
    if not (written[0].isalnum() and written[-1].isalnum()):
        raise ValidationError(_("A number must begin and end with a letter or a digit."))
    longest = Pattern.of(number_format, 2000).number(_ROOMY_SERIAL)
    if len(longest) > LONGEST_NUMBER:
        message = _("The format is too long: a number such as %(number)s must fit in %(most)s characters.")
        raise ValidationError(message, params={"number": longest, "most": LONGEST_NUMBER})
