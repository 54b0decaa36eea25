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
        return reverse("labels:sample", args=[_label_code(item.lab_number)])
    return reverse("labels:apparatus", args=[item.pk])


def find_by_code(code: str) -> Sample | Apparatus:
    """Return the item with this label address (whatever its host), lab number or apparatus number."""
    code = "".join(filter(str.isprintable, code)).strip()
    latin = code.lower() if code.isascii() else code.lower().translate(_TO_LATIN)
    label = _LABEL.search(latin)
    found: list[Sample | Apparatus] = []
    if label and label["apparatus"]:
        found += Apparatus.objects.filter(pk=label["apparatus"])
    elif label:
        found += _samples_numbered(_lab_number_in(label["sample"]))
    else:
        found += _samples_numbered(code)
    if not found and not label:
        found += Apparatus.objects.filter(number__in=[code, code.upper()])
    if len(found) > 1:
        raise Refused(_("Several pieces of equipment have the number “%(code)s”. Scan the label.") % {"code": code})
    if not found:
        quoted = Truncator(latin if latin.startswith("http") else code).chars(80)
        raise Refused(_("No sample or apparatus of this laboratory has the code “%(code)s”.") % {"code": quoted})
    return found[0]


def _label_code(lab_number: str) -> str:
    """Return a lab number in digits and hyphens, which a scanner types alike under every keyboard layout.

    One with other signs becomes a hyphen, with which no lab number begins, and its UTF-8 bytes as one integer.
    """
    if re.fullmatch("[0-9-]+", lab_number):
        return lab_number
    return f"-{int.from_bytes(lab_number.encode(), 'big')}"


def _lab_number_in(label_code: str) -> str:
    if not re.fullmatch("-[0-9]{1,200}", label_code):
        return label_code
    packed = int(label_code[1:])
    return packed.to_bytes((packed.bit_length() + 7) // 8, "big").decode(errors="replace").replace("\0", "?")


def _samples_numbered(typed: str) -> list[Sample]:
    """Return the sample with this lab number, if any. Capitals may be typed small, and 26-00001 as 26-1."""
    spellings = [typed, typed.upper()]
    short = _LAB_NUMBER.fullmatch(typed)
    if short:
        spellings.append(f"{short[1]}-{int(short[2]):05}")
    samples = Sample.objects.filter(lab_number__in=spellings)
    return sorted(samples, key=lambda sample: spellings.index(sample.lab_number))[:1]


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
