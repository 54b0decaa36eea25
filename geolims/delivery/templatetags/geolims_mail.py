from datetime import timedelta
from typing import Any

from django import template
from django.utils import timezone

from geolims.lab.users import User

from ..models import Delivery, Schedule
from ..models.outbox import IN_TROUBLE

register = template.Library()

RECENT = timedelta(days=7)


@register.inclusion_tag("delivery/alerts.html")
def mail_alerts(user: User) -> dict[str, Any]:
    """Show paused schedules and recent undelivered mail on a page, since a mail about them might never arrive."""
    if not user.has_perm("delivery.change_schedule"):
        return {}
    return {
        "paused": Schedule.objects.filter(is_active=True, paused_at__isnull=False),
        "troubled": Delivery.objects.filter(IN_TROUBLE, mail__created_at__gt=timezone.now() - RECENT).count(),
    }
