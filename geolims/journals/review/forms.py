from typing import Any

from django import forms
from django.contrib.auth import get_user_model
from django.utils.translation import gettext_lazy as _

from geolims.history.recording import person_name
from geolims.lab.forms import DayField

from ..bench.selectors import possible_responsibles


class PersonField(forms.ModelChoiceField):
    """A choice among the people who may fill in journals."""

    def __init__(self, **options: Any) -> None:
        able = [user.pk for user in possible_responsibles()]
        users = get_user_model()
        super().__init__(users._default_manager.filter(pk__in=able).order_by(users.USERNAME_FIELD), **options)

    def label_from_instance(self, obj: Any) -> str:
        return person_name(obj)


class AssignmentForm(forms.Form):
    due_on = DayField(
        label=_("Due date"), required=False, widget=forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})
    )
    blank_assignee = _("Nobody")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["assignee"] = PersonField(label=_("Assignee"), required=False, empty_label=self.blank_assignee)
        self.fields["due_on"] = self.fields.pop("due_on")
