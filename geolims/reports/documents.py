"""The table of documents. A module adds its own with `register`, from its app's `ready`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

from django.utils.functional import Promise

from geolims.lab.sweeps import Clock

from .kinds import TITLES
from .models import Report


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A kind of document, and how a worker makes it.

    build: returns the document as bytes or as an open file. It runs in a worker, outside any transaction, in the
        report's language, and may run twice.
    prepare: requests the report's parts. `build` runs once none of them is pending; no worker waits meanwhile.
    numbered: takes the year's next number, unless it is a draft.
    """

    id: str
    title: str | Promise
    build: Callable[[Report], bytes | IO[bytes]]
    prepare: Callable[[Report, Clock], None] | None = None
    numbered: bool = False
    extension: str = "pdf"


KINDS: dict[str, Kind] = {}


def register(kind: Kind) -> Kind:
    if KINDS.setdefault(kind.id, kind) is not kind:
        raise ValueError(f"there is already a kind of report called {kind.id}")
    TITLES[kind.id] = kind.title
    return kind
