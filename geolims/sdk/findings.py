"""What a method has to say about a journal."""

from dataclasses import dataclass
from decimal import Decimal

from .text import Choice, Text, Translator

_ = Translator(__name__)


class Level(Choice):
    ERROR = "error", _("Error")  # no result can be approved
    WARNING = "warning", _("Departure")  # approving needs a reason, which the report prints
    NOTE = "note", _("Note")


@dataclass(frozen=True)
class Finding:
    """An error, a departure or a note about a journal.

    `field` is a path in the journal: `scheme`, `readings`, `readings.3` or `readings.3.dial1_mm`.
    `likely` is the number that was probably meant in that cell. The page offers it as a correction.
    """

    level: Level
    code: str
    message: Text
    clause: str = ""
    field: str = ""
    likely: Decimal | None = None
