"""Creating records once, however often the request for them arrives."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils.translation import gettext as _

from geolims.lab.errors import Conflict
from geolims.lab.users import User

from .models import Creation


def digest_of(body: object) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True, default=str).encode()).hexdigest()


@contextmanager
def creating_once(author: User, route: str, key: str, digest: str) -> Iterator[Creation]:
    """Hold a request's key while it is carried out. The same key with another digest is a `Conflict`.

    For a repeat, `record_ids` holds what the first request created. Otherwise it is empty, and the block fills it in.
    A repeat that arrives meanwhile waits for the first, and a request that creates nothing does not use up its key.
    """
    with transaction.atomic():
        creation, _is_new = Creation.objects.get_or_create(
            author=author, route=route, key=key, defaults={"digest": digest}
        )
        if creation.digest != digest:
            raise Conflict(_("This request's key has already been used for different data."))
        earlier_ids = creation.record_ids
        yield creation
        if not creation.record_ids:
            creation.delete()
        elif creation.record_ids != earlier_ids:
            creation.save(update_fields=["record_ids"])
