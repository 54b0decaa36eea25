from typing import Any

from django.core.management.commands import flush

from geolims.history import guards


class Command(flush.Command):
    """Django's `flush`, with the history's triggers lifted.

    Tests use it to empty the whole database, which the triggers would stop.
    """

    def handle(self, **options: Any) -> None:
        with guards.lifted(options["database"]):
            super().handle(**options)
