"""The part of the laboratory's form that sets how samples and protocols are numbered."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from geolims.lab.errors import Refused
from geolims.lab.numbering import HIGHEST_START
from geolims.reports.numbers import protocol_series
from geolims.samples.services import sample_series

_FORMATS = ("sample_number_format", "protocol_number_format")
_SERIES = {"next_sample_serial": sample_series, "next_protocol_serial": protocol_series}
_HELP = _("The serial number alone, to continue a paper register. Leave it empty to go on counting.")


class NumberingForm(forms.ModelForm):
    """The next numbers are empty boxes, so that a form left open cannot set a counter back."""

    next_sample_serial = forms.IntegerField(
        label=_("Continue lab numbers from"), required=False, min_value=1, max_value=HIGHEST_START, help_text=_HELP
    )
    next_protocol_serial = forms.IntegerField(
        label=_("Continue protocol numbers from"), required=False, min_value=1, max_value=HIGHEST_START, help_text=_HELP
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.fields.keys() & _FORMATS:
            self.fields[name].required = name in self.data  # one that is not sent stays as it is

    def full_clean(self) -> None:
        """Also check the next numbers, once the instance has the formats and the time zone that were typed."""
        super().full_clean()
        if not self.is_bound or self.errors:
            return
        for name, series_of in _SERIES.items():
            try:
                if self.cleaned_data[name]:
                    series_of(self.instance, timezone.now()).check_start(self.cleaned_data[name])
            except Refused as refusal:
                self.add_error(name, str(refusal))

    def save_next_numbers(self) -> None:
        """Call it in the transaction that validated the form, which still holds the counters' locks."""
        for name, series_of in _SERIES.items():
            if self.cleaned_data[name]:
                series_of(self.instance, timezone.now()).start_at(self.cleaned_data[name])
