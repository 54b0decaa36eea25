from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from geolims.journals.recalculation import refresh_project
from geolims.registry.services import classification_choices
from geolims.samples.models import Client, GeologicalUnit, Location, Project, Sample

from .base import admin_url, count_of, link
from .printed import PrintedAdmin, guarded_edit
from .twins import WithTwins


@admin.register(Client)
class ClientAdmin(WithTwins, PrintedAdmin):
    list_display = ["name", "contacts", "email", "project_count"]
    search_fields = ["search_text"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).annotate(project_count=count_of(Project.objects.all(), "client"))

    @admin.display(description=_("projects"))
    def project_count(self, client: Any) -> str:
        return link(admin_url("samples_project_changelist", client=client.pk), client.project_count)


class ProjectForm(forms.ModelForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields.get("classification")
        if field is None:
            return
        choices = classification_choices(self.instance.classification)
        self.fields["classification"] = forms.ChoiceField(
            label=field.label, help_text=field.help_text, choices=list(choices.items()), required=False
        )


@admin.register(Project)
class ProjectAdmin(PrintedAdmin):
    form = ProjectForm
    list_display = ["code", "name", "client", "location_count", "unit_count", "sample_count", "state"]
    list_display_links = ["code", "name"]
    list_select_related = ["client"]
    list_filter = ["is_closed"]
    search_fields = ["search_text", "client__search_text"]
    autocomplete_fields = ["client"]
    ordering = ["is_closed", "-pk"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        counted: dict[str, Any] = {"location_count": Location, "unit_count": GeologicalUnit, "sample_count": Sample}
        counts = {name: count_of(model.objects.all(), "project") for name, model in counted.items()}
        return super().get_queryset(request).annotate(**counts)

    def save_model(self, request: HttpRequest, obj: Project, form: Any, change: bool) -> None:
        with guarded_edit(request):
            super().save_model(request, obj, form, change)
            if "classification" in form.changed_data:
                refresh_project(obj, now=timezone.now())

    @admin.display(description=_("boreholes and pits"))
    def location_count(self, project: Any) -> str:
        return link(admin_url("samples_location_changelist", project__id__exact=project.pk), project.location_count)

    @admin.display(description=_("units"))
    def unit_count(self, project: Any) -> str:
        return link(admin_url("samples_geologicalunit_changelist", project__id__exact=project.pk), project.unit_count)

    @admin.display(description=_("samples"))
    def sample_count(self, project: Any) -> str:
        return link(admin_url("samples_sample_changelist", project__id__exact=project.pk), project.sample_count)

    @admin.display(description=_("status"), ordering="is_closed")
    def state(self, project: Project) -> Any:
        return _("Closed") if project.is_closed else _("In progress")
