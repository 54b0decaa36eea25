"""Checks of the settings that can be made only once Django has started."""

from django.core.exceptions import ImproperlyConfigured
from django.core.files.storage import storages
from django.db import OperationalError, connection

from geolims.sdk import InputError, Translator

_ = Translator(__name__)


def check_connections() -> None:
    """Raise `InputError` if the database cannot be opened or the file storage cannot be set up.

    The broker and the mail server are not checked: work waits for them, and nothing is lost.
    """
    try:
        connection.ensure_connection()
    except OperationalError as error:
        message = _("The database cannot be opened; check GEOLIMS_DATABASE_URL: {cause}", cause=str(error))
        raise InputError(message) from None
    try:
        storages["default"]
    except (ImproperlyConfigured, TypeError) as error:
        message = _("Check GEOLIMS_STORAGE_BACKEND and GEOLIMS_STORAGE_OPTIONS: {cause}", cause=str(error))
        raise InputError(message) from None
