from dataclasses import replace
from typing import Any

from django import forms
from django.contrib.admin.widgets import AdminDateWidget
from django.utils.translation import gettext_lazy as _

from geolims.journals.review.forms import AssignmentForm
from geolims.journals.review.states import LONGEST_COMMENT
from geolims.lab.forms import DayField
from geolims.lab.language import localised
from geolims.registry.plugins import catalogue
from geolims.registry.services import enabled_methods
from geolims.samples.models import GeologicalUnit, Sample
from geolims.samples.properties import typed_values
from geolims.samples.services import check_sample
from geolims.sdk import Method, PropertyGroup, Text

from .fields import form_field


def method_name(method: Method) -> str:
    return f"{localised(method.standard)} · {localised(method.title)}"


def property_fields() -> dict[str, forms.Field]:
    """Return a form field for each property that can be typed in, and for its conditions."""
    fields = {}
    for declared in catalogue().entered.values():
        own, *conditions = declared.fields
        label = Text.join(" ", filter(None, (own.label, own.symbol.replace("_", ""))))
        fields[own.name] = form_field(replace(own, label=label))
        for spec in conditions:
            fields[spec.name] = field = form_field(spec)
            field.widget.attrs.update({"aria-label": field.label, "placeholder": field.help_text, "size": 60})
            field.label, field.help_text = _("Conditions"), ""
    return fields


def property_lines(group: PropertyGroup) -> list[tuple[str, ...]]:
    """Return the names of a group's `property_fields`: a line for each property, with its conditions beside it."""
    in_group = (each for each in catalogue().entered.values() if each.group is group)
    return [tuple(spec.name for spec in each.fields) for each in in_group]


class SampleForm(forms.ModelForm):
    """A sample's record. The admin adds `property_fields()` to it, in each request's language."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial.update(typed_values(self.instance.properties.all()))

    def clean(self) -> None:
        super().clean()
        if not self.errors:
            for problem in catalogue().conditions_without_values(self.cleaned_data):
                self.add_error(problem.field, localised(problem.message))
        if "project" in self.cleaned_data:
            check_sample(Sample(**{name: self.cleaned_data.get(name) for name in ("project", "location", "unit")}))

    def typed_properties(self) -> dict[str, Any]:
        return {spec.name: self.cleaned_data[spec.name] for spec in catalogue().form.fields}


def _method_choices() -> list[tuple[str, str]]:
    return [(method.id, method_name(method)) for method in enabled_methods()]


class OrderForm(AssignmentForm):
    method_ids = forms.MultipleChoiceField(
        label=_("Methods"), widget=forms.CheckboxSelectMultiple, choices=_method_choices
    )
    field_order = ["method_ids"]


class ReasonForm(forms.Form):
    comment = forms.CharField(label=_("Reason"), max_length=LONGEST_COMMENT, widget=forms.Textarea({"rows": 3}))


class MethodChoiceForm(forms.Form):
    method = forms.ChoiceField(label=_("Method"), widget=forms.RadioSelect, choices=_method_choices)


class ReceiptForm(forms.Form):
    received_on = DayField(label=_("Date of receipt"), widget=AdminDateWidget)


class UnitChoiceForm(forms.Form):
    unit = forms.ModelChoiceField(GeologicalUnit.objects.none(), label=_("Geological unit"))

    def __init__(self, data: Any, project_id: int) -> None:
        super().__init__(data)
        field: Any = self.fields["unit"]
        field.queryset = GeologicalUnit.objects.filter(project_id=project_id)
