"""The table of documents. A module adds its own with `register`, and its app lists it in `document_modules`."""

from collections import UserDict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO

from django.utils.functional import Promise

from geolims.lab.sweeps import Clock

from .kinds import TITLES, load_kinds
from .models import Report


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A kind of document, and how a worker makes it.

    build: returns the document as bytes or as an open file. It runs in a worker, outside any transaction, in the
        report's language, and may run twice.
    prepare: requests the report's parts. `build` runs once none of them is pending; no worker waits meanwhile.
    numbered: takes the next protocol number, unless it is a draft.
    """

    id: str
    title: str | Promise
    build: Callable[[Report], bytes | IO[bytes]]
    prepare: Callable[[Report, Clock], None] | None = None
    numbered: bool = False
    extension: str = "pdf"


class _Kinds(UserDict[str, Kind]):
    """The kinds by id, loaded when the table is first read."""

    def __getitem__(self, kind_id: str) -> Kind:
        load_kinds()
        return super().__getitem__(kind_id)

    def __contains__(self, kind_id: object) -> bool:
        load_kinds()
        return super().__contains__(kind_id)

    def __iter__(self) -> Iterator[str]:
        load_kinds()
        return super().__iter__()

    def __len__(self) -> int:
        load_kinds()
        return super().__len__()


KINDS = _Kinds()


def register(kind: Kind) -> Kind:
    if KINDS.data.setdefault(kind.id, kind) is not kind:
        raise ValueError(f"there is already a kind of report called {kind.id}")
    TITLES[kind.id] = kind.title
    return kind
