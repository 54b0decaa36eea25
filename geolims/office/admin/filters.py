from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from geolims.samples.models import Project

MOST_PROJECTS = 12


class ProjectFilter(admin.RelatedFieldListFilter):
    """Offers the newest open projects, and the chosen one.

    The rest are found by search, or from the list of projects.
    """

    def field_choices(self, field: Any, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[Any, Any]]:
        chosen = Q(*(Q(pk=pk) for pk in self.lookup_val or [] if pk.isdecimal()), _connector=Q.OR)
        newest = Project.objects.filter(is_closed=False).order_by("-pk").values("pk")[:MOST_PROJECTS]
        return list(Project.objects.filter(Q(pk__in=newest) | chosen).values_list("pk", "code"))

    def has_output(self) -> bool:
        return True  # or Django ignores the parameter when there is only one choice


class ClosedProjectFilter(admin.BooleanFieldListFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.title = _("project closed")


class ConditionFilter(admin.SimpleListFilter):
    """A filter whose `conditions` give a label and a query condition for each choice."""

    def conditions(self) -> dict[str, tuple[Any, Any]]:
        raise NotImplementedError

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, Any]]:
        return [(key, label) for key, (label, _condition) in self.conditions().items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        chosen = self.conditions().get(self.value() or "")
        return queryset.filter(chosen[1]) if chosen else queryset
