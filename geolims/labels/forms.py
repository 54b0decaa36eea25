from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from .documents import PAPERS


class LabelForm(forms.Form):
    paper = forms.ChoiceField(
        label=pgettext_lazy("labels", "Paper"),
        choices=[("a4", _("A4 sheet: 24 labels of 70×37 mm")), ("roll", _("Roll: 58×40 mm"))],
        initial="a4",
    )
    start = forms.IntegerField(
        label=_("Start at label"),
        min_value=1,
        max_value=PAPERS["a4"].places,
        initial=1,
        help_text=_("For a part-used sheet. Count row by row, from the top left."),
    )
    copies = forms.IntegerField(label=_("Copies of each"), min_value=1, max_value=24, initial=1)
