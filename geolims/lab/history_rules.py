"""How a model tells the history what to record of it. It stands here so that the lab's own models can use it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from django.db.models import Q
from django.utils.functional import Promise


@dataclass(frozen=True, kw_only=True)
class HistoryRules:
    """A model's `history_rules`. A model that has none is recorded whole.

    untracked: why nothing of the model is recorded.
    ignored: fields that are left out, such as caches, leases and retry counters.
    hidden: secret or bulky fields. The history says only that they changed.
    only: the rows that are recorded.
    named_by: a field that is stored in each entry even when unchanged, as the others mean nothing without it.
    reason: the field that holds why the row was written. A service need not also give it to `acting`.
    title, labels: names for the model and for fields that no form shows, and so have none of their own.
    """

    untracked: str = ""
    ignored: Collection[str] = ()
    hidden: Collection[str] = ()
    only: Q = field(default_factory=Q)
    named_by: str = ""
    reason: str = ""
    title: str | Promise = ""
    labels: Mapping[str, str | Promise] = field(default_factory=dict)
