"""Uploaded files: waiting while the user looks at the preview, and kept with the journal once applied."""

import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _

from geolims.journals.models import Journal
from geolims.lab.errors import Refused

from ..models import JournalFile

_KEPT, _WAITING = "journal-files", "journal-uploads"
_WAITS_FOR = timedelta(days=1)
_TOKEN = re.compile(r"\d+-[0-9a-f]{16}-([\w.-]{1,80})")


@dataclass(frozen=True)
class Original:
    """An uploaded file. `token` names the journal, the bytes and the file."""

    token: str
    data: bytes

    @property
    def name(self) -> str:
        return name_in(self.token)


def name_in(token: str) -> str:
    return token.split("-", 2)[2]


def original_of(journal: Journal, name: str, data: bytes) -> Original:
    safe = re.sub(r"[^\w.-]|\.(?=\.)", "_", name)[-80:] or "file"
    return Original(f"{journal.pk}-{hashlib.sha256(data).hexdigest()[:16]}-{safe}", data)


def hold(original: Original) -> None:
    _save(f"{_WAITING}/{original.token}", original.data)


def drop_unapplied(*, now: datetime) -> None:
    with suppress(FileNotFoundError):
        for token in default_storage.listdir(_WAITING)[1]:
            if default_storage.get_modified_time(f"{_WAITING}/{token}") < now - _WAITS_FOR:
                default_storage.delete(f"{_WAITING}/{token}")


def keep(journal: Journal, original: Original) -> None:
    """Keep an applied file with its journal.

    It gets a row for each time that it is applied, which the history then shows; the bytes are stored once.
    """
    path = f"{_KEPT}/{journal.pk}/{original.token}"
    _save(path, original.data)
    JournalFile.objects.create(journal=journal, name=original.name, file=path)


def release(original: Original) -> None:
    default_storage.delete(f"{_WAITING}/{original.token}")


def kept_tokens(journal: Journal) -> list[str]:
    paths = JournalFile.objects.filter(journal=journal).values_list("file", flat=True)
    return sorted({path.rpartition("/")[2] for path in paths}, key=name_in)


def was_applied(journal: Journal, original: Original) -> bool:
    return any(token.split("-")[1] == original.token.split("-")[1] for token in kept_tokens(journal))


def fetch(journal: Journal, token: str) -> Original:
    if _TOKEN.fullmatch(token) and token.startswith(f"{journal.pk}-"):
        for path in (f"{_WAITING}/{token}", f"{_KEPT}/{journal.pk}/{token}"):
            with suppress(FileNotFoundError), default_storage.open(path, "rb") as file:
                return Original(token, file.read())
    raise Refused(_("This file is no longer here. Upload it again."))


def _save(path: str, data: bytes) -> None:
    if not default_storage.exists(path):
        default_storage.save(path, ContentFile(data))
