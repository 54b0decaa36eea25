"""The loaded plugins as this lab has set them up."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import cache
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from geolims.lab.errors import Conflict, Refused
from geolims.lab.language import localised
from geolims.lab.users import User
from geolims.sdk import InputError, Level, Method, Study, Unverified
from geolims.sdk.forms import FieldSpec
from geolims.sdk.parsing import clean_cells

from .models import LabCheck, MethodSetup, MethodVersion
from .owners import owner_of
from .plugins import registry

LONGEST_EDITION = 200


def disabled_method_ids() -> set[str]:
    return set(MethodSetup.objects.filter(enabled=False).values_list("method_id", flat=True))


def enabled_methods() -> list[Method]:
    disabled = disabled_method_ids()
    return [method for method in registry().methods.values() if method.id not in disabled]


def enabled_studies() -> list[Study]:
    disabled = disabled_method_ids()
    return [study for study in registry().studies.values() if study.id not in disabled]


def set_enabled(method_id: str, enabled: bool) -> None:
    """Of a method or a study."""
    if method_id not in registry().studies:
        installed_method(method_id)
    MethodSetup.objects.update_or_create(method_id=method_id, defaults={"enabled": enabled})


def installed_method(method_id: str) -> Method:
    try:
        return registry().method(method_id)
    except InputError as error:
        raise Refused(localised(error.message)) from None


def enabled_method(method_id: str) -> Method:
    """For starting a journal. Journals already begun go on when their method is switched off."""
    method = installed_method(method_id)
    if method_id in disabled_method_ids():
        raise Refused(_("Method %(method)s is switched off in this lab.") % {"method": localised(method.standard)})
    return method


def classifications() -> list[Method]:
    return [method for method in enabled_methods() if method.names_samples]


def changed_classifications() -> dict[str, str]:
    """Those installed, upgraded or gone since `note_named_with`, each with its version now (empty when gone)."""
    naming = [method.id for method in registry().methods.values() if method.names_samples]
    installed = {each: registry().plugin_of(each).version for each in naming}
    noted = dict(MethodSetup.objects.exclude(named_with="").values_list("method_id", "named_with"))
    return {each: installed.get(each, "") for each in installed | noted if installed.get(each) != noted.get(each)}


def note_named_with(method_id: str, version: str) -> None:
    MethodSetup.objects.update_or_create(method_id=method_id, defaults={"named_with": version})


def lab_fields(method: Method) -> list[FieldSpec]:
    return [spec for spec in method.form.fields if spec.source == "lab"]


def lab_settings(method: Method) -> dict[str, Any]:
    """Values of the method's `source="lab"` fields."""
    names = {spec.name for spec in lab_fields(method)}
    if not names:
        return {}
    stored = MethodSetup.objects.filter(method_id=method.id).values_list("settings", flat=True).first() or {}
    return {name: value for name, value in stored.items() if name in names}


def settings_revision(method: Method) -> int:
    return MethodSetup.objects.filter(method_id=method.id).values_list("revision", flat=True).first() or 1


@transaction.atomic
def store_lab_settings(method: Method, typed: Mapping[str, Any], *, revision: int) -> None:
    """The caller recalculates the open journals."""
    cleaned, problems = clean_cells(lab_fields(method), typed)
    if not problems:  # an incomplete row, or whatever the method itself says of these fields
        problems = [
            finding
            for finding in method.run(cleaned).findings
            if finding.level == Level.ERROR and finding.field.partition(".")[0] in without_blank_rows(cleaned)
        ]
    if problems:
        raise Refused(_("Some values cannot be read. Nothing was saved."), problems)
    setup = MethodSetup.objects.select_for_update().get_or_create(method_id=method.id)[0]
    if setup.revision != revision:
        raise Conflict(_("Someone else has changed this record since you opened it. Nothing was saved."))
    setup.settings = without_blank_rows(cleaned)
    setup.revision += 1
    setup.save()


def without_blank_rows(cleaned: Mapping[str, Any]) -> dict[str, Any]:
    """As journals and settings are stored: with no blank rows and no empty tables."""
    kept = {name: list(filter(None, value)) if isinstance(value, list) else value for name, value in cleaned.items()}
    return {name: value for name, value in kept.items() if value != []}


def lab_checked(owner_id: str) -> frozenset[str]:
    """Keys of the unverified tables of a method, a study or a part of the core that the lab has checked as they are."""
    owner = owner_of(owner_id)
    return frozenset(checks_of(owner.id, owner.version, owner.unverified) if owner else ())


def checks_of(owner_id: str, version: str, items: Iterable[Unverified]) -> dict[str, LabCheck]:
    """By key. Needs no plugin, so it also answers for a result of an earlier version."""
    digests = [_digest_of(owner_id, version, item) for item in items]
    return {check.key: check for check in LabCheck.objects.filter(digest__in=digests)}


def record_check(owner_id: str, key: str, *, version: str, edition: str, author: User, now: datetime) -> LabCheck:
    """`version` is the one that the author had before them; `edition` names the copy of the standard."""
    digest = _current_digest(owner_id, key, version)
    edition = " ".join(edition.replace("\0", " ").split())
    if not 0 < len(edition) <= LONGEST_EDITION:
        message = _(
            "Name the edition of the standard that the table was checked against, in up to %(limit)s characters."
        )
        raise Refused(message % {"limit": LONGEST_EDITION})
    facts = {"owner_id": owner_id, "key": key, "version": version, "edition": edition}
    return LabCheck.objects.get_or_create(digest=digest, defaults={**facts, "checked_by": author, "checked_at": now})[0]


def withdraw_check(owner_id: str, key: str, *, version: str) -> None:
    LabCheck.objects.filter(digest=_current_digest(owner_id, key, version)).delete()


def _current_digest(owner_id: str, key: str, version: str) -> str:
    owner = owner_of(owner_id)
    declared = {item.key: item for item in owner.unverified} if owner and owner.version == version else {}
    if key not in declared:
        raise Conflict(_("The method has changed since you opened this page. Nothing was saved."))
    return _digest_of(owner_id, version, declared[key])


def _digest_of(owner_id: str, version: str, item: Unverified) -> str:
    return _digest([owner_id, version, item.key, item.title.dump(), item.source.dump()])


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def version_of(method: Method) -> MethodVersion:
    digest, columns = _declared(method)
    return MethodVersion.objects.defer("declaration").get_or_create(digest=digest, defaults=columns)[0]


@cache
def _declared(method: Method) -> tuple[str, dict[str, Any]]:
    columns = {
        "method_id": method.id,
        "version": registry().plugin_of(method.id).version,
        "declaration": {"title": method.title.dump(), "standard": method.standard.dump(), "form": method.form.dump()},
    }
    return _digest(columns), columns


def classification_choices(chosen: str) -> dict[str, str]:
    """Return the standards that a project may choose, by id.

    One that is gone stays among them while it is `chosen`: saving an address must not rename the samples.
    """
    choices = {method.id: localised(method.standard) for method in classifications()}
    if chosen:
        choices.setdefault(chosen, _("%(method)s (not available)") % {"method": chosen})
    return choices
