"""A project's schedules when it passes to another client."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_noop

from geolims.access.clients import changed_hands
from geolims.lab.language import in_every_language

from ..models import Schedule


def pause_on_change_of_client(changes: list[tuple[Any, Any, Any]], **signal: Any) -> None:
    """Pause the schedules of a project that has left its client, whose people they still write to."""
    for project in changed_hands(changes):
        cause = in_every_language(gettext_noop("The project's client has changed. Check the recipients."))
        Schedule.objects.filter(project=project).update(paused_at=timezone.now(), failure=cause.dump())
