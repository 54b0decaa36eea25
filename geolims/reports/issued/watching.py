"""Noticing a write to anything that a protocol prints, by whichever path it comes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from geolims.history.recording import batches
from geolims.journals.models import Journal
from geolims.samples.models import Client, GeologicalUnit, Location, Project, Sample, SampleProperty, SampleStep

from ..models import Report


@dataclass(frozen=True)
class Watched:
    """How the rows of a model bear on protocols.

    lookup, key: a protocol is concerned if its `lookup` equals the row's `key`.
    unprinted: fields that no protocol depends on. Any other counts, so a new field cannot be missed.
    """

    lookup: str
    key: str = "pk"
    unprinted: Sequence[str] = ()


WATCHED: dict[Any, Watched] = {
    Client: Watched("sample__project__client"),
    Project: Watched("sample__project", unprinted=("notes", "is_closed", "bedding")),
    Location: Watched("sample__location", unprinted=("notes",)),
    GeologicalUnit: Watched("sample__unit"),
    Sample: Watched("sample", unprinted=("description",)),
    SampleStep: Watched("sample", "sample_id"),
    SampleProperty: Watched("sample", "sample_id"),
    Journal: Watched("sample", "sample_id", unprinted=("assignee", "due_on")),
}


def compare_after_write(sender: Any, changes: list[tuple[Any, Any, Any]], **signal: Any) -> None:
    """Compare the protocols that the written rows bear on. It receives `history.signals.rows_written`."""
    watched = WATCHED.get(sender)
    if watched is None:
        return
    keys = set()
    for old, new, fields in changes:
        if watched.key == "pk" and (old is None or new is None):
            continue  # no protocol prints a record that is new, or that could be deleted
        if any(field.name not in watched.unprinted for field in fields):
            keys.add(getattr(new or old, watched.key))
    for batch in batches(keys):
        concerned = Report.objects.filter(**{f"{watched.lookup}__in": batch})
        if concerned.exists():
            from .differences import compare_protocols  # it brings in the renderers, which are slow to import

            compare_protocols(concerned)
