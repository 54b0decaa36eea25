"""Who is making the changes of the moment, by which way, and why."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from django.db.models import TextChoices
from django.utils.translation import pgettext_lazy

from geolims.lab.users import User


class Channel(TextChoices):
    ADMIN = "admin", pgettext_lazy("channel", "Office")
    BULK = "bulk", pgettext_lazy("channel", "Bulk action")
    PAGE = "page", pgettext_lazy("channel", "Page")
    BENCH = "bench", pgettext_lazy("channel", "Bench")
    TRAY = "tray", pgettext_lazy("channel", "Tray")
    API = "api", "API"
    IMPORT = "import", pgettext_lazy("channel", "Import")
    SWEEP = "sweep", pgettext_lazy("channel", "Background job")
    COMMAND = "command", pgettext_lazy("channel", "Command line")


# A function is called only when a change is recorded, and may give a visitor who has not signed in.
Who = User | Callable[[], Any] | None


@dataclass(frozen=True)
class Actor:
    user: Who = None
    channel: str = Channel.COMMAND
    reason: str = ""


_actor: ContextVar[Actor] = ContextVar("actor", default=Actor())  # noqa: B039 - it is frozen


def current_actor() -> Actor:
    return _actor.get()


@contextmanager
def acting(user: Who = None, *, channel: str | None = None, reason: str | None = None) -> Iterator[None]:
    """Record the changes made inside this block as made by `user`, through `channel`, for `reason`.

    What is left out or empty stays as the enclosing block set it. `user` may be a function that gives the user.
    """
    outer = current_actor()
    token = _actor.set(
        Actor(outer.user if user is None else user, Channel(channel or outer.channel), reason or outer.reason)
    )
    try:
        yield
    finally:
        _actor.reset(token)
