"""Warning of a client or a borehole that is entered twice, and merging such twins."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from geolims.history import acting
from geolims.samples.models import Client
from geolims.samples.twins import twins_of

from ..merging import merge_clients, merge_locations
from .questions import answers_in, ask_then_act


class MergeForm(forms.Form):
    kept: Any = forms.ModelChoiceField(
        None,
        label=_("Record to keep"),
        help_text=_("It gets all that belongs to the others, which are deleted. This cannot be undone."),
    )

    def __init__(self, data: Any, records: QuerySet) -> None:
        super().__init__(data)
        field: Any = self.fields["kept"]
        field.queryset = records
        field.label_from_instance = lambda record: f"{record.name} (#{record.pk})"


@admin.action(description=_("Merge twins"), permissions=["merge"])
def merge_twins(model_admin: admin.ModelAdmin, request: HttpRequest, records: QuerySet) -> HttpResponse | None:
    def merge(answers: dict[str, Any]) -> str:
        kept, twins = answers["kept"], list(records)
        message = _("Merged into “%(name)s”.") % {"name": kept.name}
        with acting(reason=message):
            if isinstance(kept, Client):
                merge_clients(kept, twins)
            else:
                merge_locations(kept, twins)
        return message

    return ask_then_act(model_admin, request, records, MergeForm(answers_in(request), records), merge)


class WithTwins(admin.ModelAdmin):
    """An admin that warns when a record's name reads like another's, and lets the manager merge them."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.actions = [*(self.actions or ()), merge_twins]

    def has_merge_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perms(["samples.delete_client", "samples.delete_location"])

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        twins = twins_of(obj) if "name" in form.changed_data else []
        if twins:
            message = _(
                "“%(name)s” looks like a twin of: %(twins)s. If they are one and the same, "
                "the manager can choose them in the list and merge them."
            )
            messages.warning(request, message % {"name": obj.name, "twins": "; ".join(each.name for each in twins)})
