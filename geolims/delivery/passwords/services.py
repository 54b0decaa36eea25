"""Queueing the mail that resets a password."""

from datetime import datetime, timedelta

from django.contrib.auth import get_user_model
from django.db import transaction
from django.utils.translation import gettext as _

from geolims.lab.language import current_language
from geolims.lab.roles import ALL_ROLES
from geolims.lab.users import User

from ..models import Mail
from ..outbox import queue_mail
from ..outbox.password_links import can_send_links, may_reset
from ..people import address_of

PAUSE_BETWEEN_MAILS = timedelta(minutes=5)


def request_password_reset(address: str, *, now: datetime) -> None:
    """Queue a mail for each account that has this address. It returns nothing, so no page can reveal an account."""
    if not can_send_links():
        return
    accounts = get_user_model()._default_manager.filter(groups__name__in=list(ALL_ROLES)).distinct()
    for user in accounts:  # compared here, as SQLite does not fold the case of a Cyrillic domain
        if address_of(user).casefold() == address.casefold() and may_reset(user):
            _queue_reset_mail(user, now)


@transaction.atomic
def _queue_reset_mail(user: User, now: datetime) -> None:
    """Queue the mail, unless the user has just had one: anybody can ask, and must not be able to flood a mailbox."""
    if Mail.objects.filter(password_of=user, created_at__gt=now - PAUSE_BETWEEN_MAILS).exists():
        return
    text = _(
        "A new password was requested for the account %(name)s. To set it, open the link below. "
        "If you did not ask for it, do nothing: your password stays as it is."
    )
    queue_mail(
        key=f"password:{user.pk}:{now:%Y%m%d%H%M}",
        recipients=[address_of(user)],
        subject=_("Password reset"),
        text=text % {"name": user.get_username()},
        language=current_language(),
        password_of=user,
        now=now,
    )
