"""API tokens. They are 256 random bits, so a fast hash is as safe as a slow one."""

import hashlib
import secrets
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from geolims.lab.errors import Refused
from geolims.lab.users import User

from .models import Token

_PREFIX = "glt_"  # so that a person, or a scanner of leaked secrets, can tell what it is
_USE_NOTED_EVERY = timedelta(minutes=5)  # or each read through the API would be a write


def new_token(user: User, *, name: str, now: datetime) -> str:
    """Make a token for the user and return its secret, which cannot be had again."""
    return save_new_token(Token(user=user, name=name), now=now)


def save_new_token(token: Token, *, now: datetime) -> str:
    """Give a secret to an unsaved token that has its user and name, save it, and return the secret."""
    if not token.user.is_active:
        raise Refused(_("The account “%(user)s” is switched off.") % {"user": token.user.get_username()})
    secret = _PREFIX + secrets.token_hex(32)
    token.digest, token.beginning, token.created_at = _digest(secret), secret[:10], now
    token.save()
    return secret


def user_of_token(secret: str, *, now: datetime) -> User | None:
    """Return the token's user and note its use.

    None for a token that is unknown or revoked, or whose user is switched off.
    """
    token = Token.objects.select_related("user").filter(digest=_digest(secret), revoked_at=None).first()
    if token is None or not token.user.is_active:
        return None
    if token.last_used_at is None or now - token.last_used_at >= _USE_NOTED_EVERY:
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.user


@transaction.atomic
def revoke_tokens(tokens: QuerySet[Token], *, now: datetime) -> int:
    """Revoke these tokens, and return how many were still in force."""
    in_force = list(tokens.filter(revoked_at=None))
    for token in in_force:
        token.revoked_at = now
        token.save(update_fields=["revoked_at"])
    return len(in_force)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
