"""Words for stored names. The apps above are reached by their labels, as they import this one."""

from functools import cached_property
from typing import Any

from django.apps import apps
from django.utils.text import capfirst

from geolims.lab.language import localised
from geolims.registry.plugins import catalogue
from geolims.sdk import Result, Text
from geolims.sdk.forms import FieldSpec

from .policy import by_label, rules_of


def kind_name(label: str) -> str:
    tracked = by_label().get(label)
    if tracked is None:
        return label
    if tracked.model._meta.auto_created:
        return field_name(tracked.fields[-1])
    return capfirst(str(tracked.rules.title or tracked.model._meta.verbose_name))


def field_name(field: Any) -> str:
    return capfirst(str(rules_of(field.model).labels.get(field.name) or field.verbose_name))


class Methods:
    """The stored declarations of methods, which need no plugin. One of these serves one page."""

    def __init__(self) -> None:
        self._of_journals: dict[str, list[FieldSpec]] = {}

    @cached_property
    def _versions(self) -> list[Any]:
        return list(apps.get_model("registry.MethodVersion").objects.order_by("-id"))

    def title(self, method_id: str) -> str:
        return next((localised(each.title) for each in self._versions if each.method_id == method_id), method_id)

    def fields(self, method_id: str, preferred: int | None = None) -> list[FieldSpec]:
        """Return the fields of every version of a method, so that a field since dropped keeps its label."""
        versions = [each for each in self._versions if each.method_id == method_id]
        return [spec for each in sorted(versions, key=lambda each: each.pk != preferred) for spec in each.form.fields]

    def of_journal(self, key: str) -> list[FieldSpec]:
        if key not in self._of_journals:
            found = apps.get_model("journals.Journal").objects.filter(pk=key).values_list("method_id", "result__method")
            self._of_journals[key] = self.fields(*found[0]) if found else []
        return self._of_journals[key]

    def of_setup(self, key: str) -> list[FieldSpec]:
        setup = apps.get_model("registry.MethodSetup").objects.filter(pk=key).first()
        return self.fields(setup.method_id) if setup else []


def property_spec(name: str, key: str) -> FieldSpec:
    """Describe a sample's property by the catalogue; one that is not there, as its row `key` reports it."""
    if name in catalogue():
        return catalogue()[name].field
    rows = apps.get_model("samples.SampleProperty").objects.filter(pk=key, as_reported__isnull=False)
    result = Result.load(rows[0].as_reported) if rows else Result()
    if name not in result.values:
        return FieldSpec(Text.plain(name), name)
    quantity = result.values[name].quantity
    kind: Any = "number" if quantity.numeric else "text"
    return FieldSpec(quantity.label, name, kind, unit=quantity.unit, choices=quantity.choices or {})
