"""What is recorded: every model of geolims, the users and their roles, as each model's `history_rules` say."""

import re
from collections.abc import Container
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.apps import apps
from django.contrib.auth import get_user_model
from django.db import models
from django.utils.translation import pgettext_lazy

from geolims.lab.fields import FoldedField
from geolims.lab.history_rules import HistoryRules

_SECRET = re.compile("password|digest|token|secret")
# The user model is Django's or a host project's, so it cannot carry rules of its own.
_USER_RULES = HistoryRules(
    ignored={"last_login"},
    labels={"group": pgettext_lazy("history", "role"), "permission": pgettext_lazy("history", "permission")},
)


@dataclass(frozen=True)
class Tracked:
    """A model whose changes are recorded, with the fields that are."""

    model: Any
    rules: HistoryRules
    fields: tuple[Any, ...]
    hidden: frozenset[str]
    parent: Any  # the foreign key to the record whose page also shows this one's changes

    @property
    def label(self) -> str:
        return self.model._meta.label_lower

    def records_any(self, names: Container[str]) -> bool:
        """Tell whether any of these fields is recorded."""
        return any(field.name in names or field.attname in names for field in self.fields)


def rules_of(model: Any) -> HistoryRules:
    """Return a model's rules. The table behind a many-to-many field has those of the model with the field."""
    owner = model._meta.auto_created or model
    return _USER_RULES if owner is get_user_model() else getattr(owner, "history_rules", HistoryRules())


@cache
def tracked_models() -> dict[Any, Tracked]:
    """Return what is recorded, by model. A migration's models are other classes, so a migration records nothing."""
    ours = [model for model in apps.get_models() if model._meta.app_config.name.startswith("geolims.")]
    kept = [model for model in (*ours, get_user_model()) if not rules_of(model).untracked]
    links = [
        field.remote_field.through
        for model in kept
        for field in model._meta.many_to_many
        if field.name not in rules_of(model).ignored
    ]
    return {model: _build_tracked(model) for model in (*kept, *links) if model and not model._meta.proxy}


def tracking_of(model: Any) -> Tracked | None:
    """Return what is recorded of a model, or None if nothing is."""
    return tracked_models().get(model._meta.concrete_model)


def by_label() -> dict[str, Tracked]:
    """Return the tracked models by label, such as `samples.sample`."""
    return {tracked.label: tracked for tracked in tracked_models().values()}


def _build_tracked(model: Any) -> Tracked:
    rules = rules_of(model)
    ignored = {"revision", *rules.ignored}
    fields = tuple(
        field
        for field in model._meta.concrete_fields
        if field.name not in ignored and not isinstance(field, models.AutoField | FoldedField)
    )
    secret = {field.name for field in fields if isinstance(field, models.BinaryField) or _SECRET.search(field.name)}
    parent = next((field for field in fields if _leads_to_parent(field)), None)
    return Tracked(model, rules, fields, frozenset({*secret, *rules.hidden}), parent)


def _leads_to_parent(field: Any) -> bool:
    if not field.is_relation or field.null:
        return False
    return field.remote_field.on_delete is models.CASCADE or field.name in ("journal", "report")
