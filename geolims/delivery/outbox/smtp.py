"""Talking to the mail server, and telling its passing errors from its permanent ones."""

import smtplib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends import console, dummy, filebased
from django.core.mail.backends.base import BaseEmailBackend
from django.utils.module_loading import import_string
from django.utils.translation import gettext_noop

from geolims.lab.language import in_every_language
from geolims.sdk import Text

from .. import eml
from .queue import one_line

TIMEOUT_SECONDS = 30  # for each step of the conversation; the job's lease is renewed meanwhile

_TOO_LARGE = 552
_LOGIN_NEEDED = 530


class SendingError(Exception):
    """A mail was not sent.

    is_permanent: another attempt would end the same way.
    is_outage: just now, so would an attempt to any other address.
    """

    def __init__(self, cause: Text, *, is_permanent: bool = False, is_outage: bool = False) -> None:
        self.cause = cause
        self.is_permanent = is_permanent
        self.is_outage = is_outage


def saves_files() -> bool:
    """Return whether mail is written to files instead of being sent."""
    return issubclass(import_string(settings.EMAIL_BACKEND), (eml.EmailBackend, filebased.EmailBackend))


def has_mail_server() -> bool:
    """Return whether mail can reach its recipient: it is not saved, printed or thrown away."""
    backend = import_string(settings.EMAIL_BACKEND)
    return not (saves_files() or issubclass(backend, (console.EmailBackend, dummy.EmailBackend)))


@contextmanager
def open_connection() -> Iterator[BaseEmailBackend]:
    """Connect to the mail server, or raise `SendingError`."""
    connection = None
    try:
        connection = get_connection(timeout=settings.EMAIL_TIMEOUT or TIMEOUT_SECONDS)
        connection.open()
    except Exception as error:  # each backend has errors of its own
        cause = describe_error(gettext_noop("No connection to the mail server: {cause}"), error)
        raise SendingError(cause, is_outage=True) from error
    else:
        yield connection
    finally:
        with suppress(Exception):  # by now the server has taken the mail or it has not
            if connection:
                connection.close()


def send_message(connection: BaseEmailBackend, message: EmailMessage, *, secret: str = "") -> None:
    """Hand a message with one recipient to the server, or raise `SendingError`.

    secret: is kept out of the error, as a spam filter may quote the text that it refuses.
    """
    try:
        connection.send_messages([message])
    except smtplib.SMTPRecipientsRefused as error:
        code, reply = next(iter(error.recipients.values()))
        raise _refusal(code, reply) from error
    except smtplib.SMTPSenderRefused as error:  # the lab's settings are at fault, unless the mail is too large
        raise _refusal(error.smtp_code, error.smtp_error, may_be_permanent=error.smtp_code == _TOO_LARGE) from error
    except smtplib.SMTPResponseException as error:
        answer = _decoded(error.smtp_error)
        raise _refusal(error.smtp_code, answer.replace(secret, "…") if secret else answer) from error
    except Exception as error:
        raise SendingError(describe_error(gettext_noop("Sending broke off: {cause}"), error)) from error


def describe_error(message: str, detail: object) -> Text:
    """Return `message` in every language, with `detail` as one short line in the place of `{cause}`."""
    return in_every_language(message, cause=one_line(str(detail) or type(detail).__name__)[:500])


def _decoded(reply: bytes | str) -> str:
    return reply.decode(errors="replace") if isinstance(reply, bytes) else reply


def _refusal(code: int, reply: bytes | str, *, may_be_permanent: bool = True) -> SendingError:
    cause = describe_error(gettext_noop("The mail server answered: {cause}"), f"{code} {_decoded(reply)}")
    return SendingError(cause, is_permanent=may_be_permanent and code >= 500 and code != _LOGIN_NEEDED)
