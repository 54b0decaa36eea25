"""The link that resets a password. It is made as the mail is sent and is never stored, so the outbox cannot show it."""

from datetime import datetime, timedelta

from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext_noop

from geolims.lab.language import in_every_language
from geolims.lab.users import User

from ..models import Delivery
from ..people import address_of
from .letters import site_link
from .smtp import SendingError, has_mail_server

LONGEST_WAIT = timedelta(days=1)


def can_send_links() -> bool:
    """Return whether there is a mail server and a site address. A request's Host header is anybody's word."""
    return has_mail_server() and bool(site_link("/"))


def may_reset(user: User) -> bool:
    return user.is_active and user.has_usable_password()


def password_link(delivery: Delivery, *, now: datetime) -> str:
    """Return the link for a password mail, or an empty string for any other. Raise `SendingError` if it must not go."""
    user = delivery.mail.password_of
    if user is None:
        return ""
    if not can_send_links():
        cause = gettext_noop("A password link needs a mail server and the site's address.")
        raise SendingError(in_every_language(cause), is_permanent=True)
    is_same_account = may_reset(user) and address_of(user) == delivery.address
    if not is_same_account or now - delivery.mail.created_at > LONGEST_WAIT:
        cause = gettext_noop("The request is over a day old, or the account has changed. The user must ask again.")
        raise SendingError(in_every_language(cause), is_permanent=True)
    encoded_id = urlsafe_base64_encode(force_bytes(user.pk))
    return site_link(reverse("passwords:set", args=[encoded_id, default_token_generator.make_token(user)]))
