"""Mail is a row first: written in the caller's transaction, and sent after it by whichever sweep comes next."""

from .queue import queue_mail
from .sending import retry_delivery

__all__ = ["queue_mail", "retry_delivery"]
