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
    """Return the path that an item's QR code holds.

    Printed labels outlive versions, so these paths never change. The last slash shows that a scan is whole.
    """
    if isinstance(item, Sample):
        return reverse("labels:sample", args=[item.lab_number])
    return reverse("labels:apparatus", args=[item.pk])


def find_by_code(code: str) -> Sample | Apparatus:
    """Return the item with this label address (whatever its host), lab number or apparatus number."""
    code = "".join(filter(str.isprintable, code)).strip()
    latin = code.lower() if code.isascii() else code.lower().translate(_TO_LATIN)
    label = _LABEL.search(latin)
    number = _LAB_NUMBER.fullmatch((label["sample"] or "") if label else code)
    found: list[Sample | Apparatus] = []
    if label and label["apparatus"]:
        found += Apparatus.objects.filter(pk=label["apparatus"])
    elif number:
        found += Sample.objects.filter(lab_number=f"{number[1]}-{int(number[2]):05}")
    if not found and not label:
        found += Apparatus.objects.filter(number__in=[code, code.upper()])
    if len(found) > 1:
        raise Refused(_("Several pieces of equipment have the number “%(code)s”. Scan the label.") % {"code": code})
    if not found:
        quoted = Truncator(latin if latin.startswith("http") else code).chars(80)
        raise Refused(_("No sample or apparatus of this laboratory has the code “%(code)s”.") % {"code": quoted})
    return found[0]


def destination_of(item: Sample | Apparatus) -> str:
    """Return the URL that a scan opens: the reading that is due if a test is running, or else the item's page."""
    running = RunningSpecimen.objects.filter(test__status="running")
    if isinstance(item, Apparatus):
        if running.filter(apparatus=item, occupies=True).exists():
            return f"{reverse('bench:board')}?{urlencode({'apparatus': item.number})}"
        return reverse("admin:equipment_apparatus_change", args=[item.pk])
    soonest = running.filter(test__journal__sample=item).order_by(
        F("actions__optional").asc(nulls_last=True), "actions__due_at", "pk"
    )
    journal_id = soonest.values_list("test__journal", flat=True).first()
    if journal_id:
        return f"{reverse('bench:board')}?journal={journal_id}"
    return reverse("passport:detail", args=[item.pk])
