"""Registering samples, and the rules that span more than one record."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import pairwise

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from geolims.lab.errors import Refused
from geolims.lab.models import Laboratory
from geolims.lab.number_formats import SAMPLE_FORMAT
from geolims.lab.numbering import Series

from .models import Layer, Sample


@transaction.atomic
def register_samples(samples: Sequence[Sample], *, now: datetime) -> None:
    """Save new samples under the next lab numbers: by default 26-00001, 26-00002…"""
    numbers = sample_series(Laboratory.current(), now).take(len(samples))
    for sample, number in zip(samples, numbers, strict=True):
        check_sample(sample)
        sample.lab_number = number
        sample.registered_at = now
        sample.status = untested_status(sample)
    Sample.objects.bulk_create(samples)


def sample_series(laboratory: Laboratory, moment: datetime) -> Series:
    return Series(
        "sample",
        laboratory.sample_number_format,
        laboratory.date_of(moment).year,
        default_format=SAMPLE_FORMAT,
        holders=Sample.objects.all(),
        column="lab_number",
    )


def lock_sample(sample_id: int) -> Sample:
    """Lock a sample's row and return the sample.

    Whatever changes a sample's journals or properties takes this one lock first, so nothing can deadlock.
    """
    return Sample.objects.select_for_update(of=["self"], no_key=True).select_related("project").get(pk=sample_id)


def in_lock_order(samples: Iterable[Sample]) -> list[Sample]:
    """Sort the samples as every service locks them, so that two bulk changes cannot deadlock."""
    return sorted(set(samples), key=lambda sample: sample.pk)


def untested_status(sample: Sample) -> str:
    return Sample.Status.RECEIVED if sample.received_on else Sample.Status.REGISTERED


def check_testable(sample: Sample) -> None:
    if sample.is_set_aside:
        facts = {"sample": sample, "status": sample.get_status_display().lower()}
        raise Refused(_("Sample %(sample)s is %(status)s, so no test of it can start. Restore it first.") % facts)


def check_sample(sample: Sample) -> None:
    for name in ("location", "unit"):
        related = getattr(sample, name)
        if related and related.project_id != sample.project_id:
            raise ValidationError({name: _("%(name)s belongs to another project.") % {"name": related}})


def check_layers(layers: Iterable[Layer]) -> None:
    """Refuse layers of one borehole that overlap, or whose unit is another project's. They may leave gaps."""
    ordered = sorted(layers, key=lambda layer: layer.top_m)
    for upper, lower in pairwise(ordered):
        if lower.top_m < upper.base_m:
            raise ValidationError(_("Layers %(upper)s and %(lower)s overlap.") % {"upper": upper, "lower": lower})
    for layer in ordered:
        if layer.unit and layer.unit.project_id != layer.location.project_id:
            raise ValidationError(_("%(name)s belongs to another project.") % {"name": layer.unit})
