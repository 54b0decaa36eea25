"""What a label's QR code holds, and what a scanned or typed code opens."""

import re
from urllib.parse import urlencode

from django.db.models import F
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from geolims.equipment.models import Apparatus
from geolims.journals.models import RunningSpecimen
from geolims.lab.errors import Refused
from geolims.samples.models import Sample

# The same keys under the Russian or Belarusian layout. Caps Lock swaps Ж and ж, so both stand for the colon.
_TO_LATIN = str.maketrans("йцукенгшщзфывапролдячсмитьўіжю.", "qwertyuiopasdfghjklzxcvbnmob:./")
_LABEL = re.compile(r"/q/(?:s/(?P<sample>[0-9-]+)|a/(?P<apparatus>[0-9]{1,18}))/$")
_LAB_NUMBER = re.compile(r"([0-9]{2})[-–— ]([0-9]{1,9})")


def path_of(item: Sample | Apparatus) -> str:
    """Printed labels outlive versions: these paths never change. The last slash shows that a scan is whole."""
    if isinstance(item, Sample):
        return reverse("labels:sample", args=[item.lab_number])
    return reverse("labels:apparatus", args=[item.pk])


def find(code: str) -> Sample | Apparatus:
    """By a label's address, whatever its host, by a lab number, or by an apparatus's number."""
    code = "".join(filter(str.isprintable, code)).strip()
    latin = code.lower() if code.isascii() else code.lower().translate(_TO_LATIN)
    label = _LABEL.search(latin)
    found: list[Sample | Apparatus] = []
    if label and label["apparatus"]:
        found += Apparatus.objects.filter(pk=label["apparatus"])
    elif number := _LAB_NUMBER.fullmatch(label["sample"] if label else code):
        found += Sample.objects.filter(lab_number=f"{number[1]}-{int(number[2]):05}")
    if not found and not label:
        found += Apparatus.objects.filter(number__in=[code, code.upper()])
    if len(found) > 1:
        raise Refused(_("Several pieces of equipment have the number “%(code)s”. Scan the label.") % {"code": code})
    if not found:
        shown = Truncator(latin if latin.startswith("http") else code).chars(80)
        raise Refused(_("No sample or apparatus of this laboratory has the code “%(code)s”.") % {"code": shown})
    return found[0]


def destination_of(item: Sample | Apparatus) -> str:
    """The reading that is due, if a test is running; else the item's own page."""
    running = RunningSpecimen.objects.filter(test__status="running")
    if isinstance(item, Apparatus):
        if running.filter(apparatus=item, occupies=True).exists():
            return f"{reverse('bench:board')}?{urlencode({'apparatus': item.number})}"
        return reverse("admin:equipment_apparatus_change", args=[item.pk])
    soonest = running.filter(test__journal__sample=item).order_by(
        F("actions__optional").asc(nulls_last=True), "actions__due_at", "pk"
    )
    if journal := soonest.values_list("test__journal", flat=True).first():
        return f"{reverse('bench:board')}?journal={journal}"
    return reverse("passport:detail", args=[item.pk])
