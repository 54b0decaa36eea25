"""What the register has to say about the equipment that a journal names."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext_noop

from geolims.equipment.models import Apparatus
from geolims.lab.language import in_every_language
from geolims.sdk import InputError, Level, Result, parse_number
from geolims.sdk.cells import is_blank

from .blanks import EquipmentMention, Typed
from .tares import TARES, VESSELS

_MEASURES = ("lever_ratio", *TARES)
UNKNOWN = "unknown_equipment"
_EXPIRED = "calibration_expired"


def check_equipment(result: Result, mentions: Sequence[EquipmentMention], equipment: Sequence[Typed]) -> None:
    register = {(item["kind"], item["number"]): item for item in equipment}
    for mention in mentions:
        if mention.key not in register:
            message = gettext_noop("No. {number} is not in the equipment register, so nothing is filled in from it.")
            result.note(UNKNOWN, in_every_language(message, number=mention.number), field=mention.path)
            continue
        if "registered_as" in register[mention.key]:
            _tell_of_other_number(result, mention, register[mention.key]["registered_as"])
        for own, registered in _differing_measures(mention, register[mention.key]):
            message = gettext_noop("The journal’s own {own} is used; the register has {registered} for No. {number}.")
            text = in_every_language(message, own=own, registered=registered, number=mention.number)
            result.note("differs_from_register", text, field=mention.path)


def _tell_of_other_number(result: Result, mention: EquipmentMention, registered: str) -> None:
    """Say which item a number was taken for. It is a warning if the number has since gone to another item."""
    numbers = {"number": mention.number, "registered": registered}
    if Apparatus.objects.filter(kind=mention.declared.kind, number=mention.number).exists():
        message = gettext_noop(
            "No. {number} is taken for No. {registered} of the register, but another item has since got No. {number}. "
            "Check which was used."
        )
        result.warn("number_reused", in_every_language(message, **numbers), field=mention.path)
    else:
        message = gettext_noop("No. {number} is taken for No. {registered} of the register.")
        result.note("registered_as", in_every_language(message, **numbers), field=mention.path)


def check_fitness(
    result: Result, mentions: Sequence[EquipmentMention], equipment: Sequence[Typed], started: date, finished: date
) -> None:
    """Warn of each item that is out of service, or out of calibration on any day of the test.

    An item is flagged once.
    """
    ids = {(item["kind"], item["number"]): item["id"] for item in equipment}
    first = {ids[mention.key]: mention for mention in reversed(mentions) if mention.key in ids}
    warned = {each.field for each in result.findings if (each.code, each.level) == (_EXPIRED, Level.WARNING)}
    flagged_by_method = {ids.get(mention.key) for mention in mentions if mention.path in warned}
    for item in Apparatus.objects.filter(pk__in=first).prefetch_related("calibrations"):
        mention = first[item.pk]
        if not item.in_service:
            message = gettext_noop("No. {number} is out of service.")
            result.warn("out_of_service", in_every_language(message, number=item.number), field=mention.path)
        if item.pk not in flagged_by_method and (day := _first_uncalibrated_day(item, mention, started, finished)):
            message = gettext_noop("No. {number} had no calibration in force on {day}, a day of the test.")
            result.warn(_EXPIRED, in_every_language(message, number=item.number, day=day), field=mention.path)


def _first_uncalibrated_day(item: Apparatus, mention: EquipmentMention, started: date, finished: date) -> date | None:
    periods = sorted((each.calibrated_on, each.valid_until) for each in item.calibrations.all())
    if not periods and (item.kind in VESSELS or _has_own_calibration(mention)):
        return None
    day = started
    for calibrated_on, valid_until in periods:
        if calibrated_on <= day <= valid_until:
            if valid_until >= finished:
                return None
            day = valid_until + timedelta(days=1)
    return day


def _has_own_calibration(mention: EquipmentMention) -> bool:
    """Tell whether an item's calibration dates are typed in the journal, where the method checks them."""
    dated = [name for name, fact in mention.declared.fills.items() if fact in ("calibrated_on", "valid_until")]
    return any(not is_blank(mention.cells.get(name)) for name in dated)


def _differing_measures(mention: EquipmentMention, item: Typed) -> Iterator[tuple[Decimal, Decimal]]:
    """Yield (the journal's, the register's) for each measure of an item on which they differ.

    A tare typed for one tin stays in its row when the tin's number is corrected.
    """
    for name, attribute in mention.declared.fills.items():
        if attribute in _MEASURES and attribute in item:
            with suppress(InputError):  # blank, or already reported as unreadable
                if (own := parse_number(mention.cells.get(name))) != Decimal(item[attribute]):
                    yield own, Decimal(item[attribute])
