"""Django's admin, whose classes are imported with the URLs, so that commands and workers do without them."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.apps import SimpleAdminConfig
from django.contrib.admin.checks import check_admin_app, check_dependencies
from django.core import checks


class AdminOnDemandConfig(SimpleAdminConfig):
    def ready(self) -> None:
        checks.register(check_dependencies, checks.Tags.admin)
        checks.register(check_every_admin_class, checks.Tags.admin)


def check_every_admin_class(**options: Any) -> list[checks.CheckMessage]:
    """Run Django's checks of the admin classes, which see only those already imported."""
    admin.autodiscover()
    return list(check_admin_app(**options))
