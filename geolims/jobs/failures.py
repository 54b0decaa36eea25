"""Why a job failed, as it is stored (in every language) and as it is shown (in one)."""

import logging

from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.sdk import InputError, Text

logger = logging.getLogger(__name__)

_LONGEST_MESSAGE = 1000


def log_failure(error: Exception, subject: str) -> Text:
    """Log an error, and return the message for the user. Only an unexpected error is logged with its traceback."""
    is_expected = isinstance(error, InputError | Refused)
    logger.error("%s failed: %s", subject, error, exc_info=None if is_expected else error)
    if isinstance(error, InputError):
        return error.message
    message = str(error) if is_expected else f"{type(error).__name__}: {error}"
    return Text.plain(message[:_LONGEST_MESSAGE].replace("\0", ""))


def failure_message(stored: dict[str, str] | None) -> str:
    """Return a stored failure in the active language, or an empty string if there is none."""
    return localised(Text.load(stored)) if stored else ""
