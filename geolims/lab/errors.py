"""How a service says no. Pages, the admin and the API each show these in their own way."""

from collections.abc import Sequence

from geolims.sdk import Finding


class Refused(Exception):
    """A service declined a request, and changed nothing.

    The message is in the user's language; `findings` name the fields at fault.
    """

    def __init__(self, message: str, findings: Sequence[Finding] = ()) -> None:
        super().__init__(message)
        self.findings = findings


class Conflict(Refused):
    """Someone else changed the record first."""


class Forbidden(Refused):
    """This person may not do it, though another may."""
