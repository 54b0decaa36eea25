from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from geolims.journals.method_setup import apply_plugin_changes

from ...sweeping import sweep_here


class Command(BaseCommand):
    help = "`geolims sweep` for a project that mounts geolims: does everything now due, with no worker or broker."

    def handle(self, *args: Any, **options: Any) -> None:
        apply_plugin_changes(now=timezone.now())
        if causes := sweep_here():
            raise CommandError(causes)
