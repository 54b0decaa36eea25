"""The outbox. A mail is saved in the caller's transaction, and the next sweep after the commit sends it."""

from .queue import queue_mail
from .sending import retry_delivery

__all__ = ["queue_mail", "retry_delivery"]
