from django.apps import AppConfig
from django.core import checks
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class HistoryConfig(AppConfig):
    name = "geolims.history"
    verbose_name = _("History")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from . import guards, hooks
        from .checks import check_django_version, check_rules

        checks.register(check_django_version, checks.Tags.compatibility)
        checks.register(check_rules, checks.Tags.models)
        hooks.install()
        post_migrate.connect(guards.install, sender=self)
