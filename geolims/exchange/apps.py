from datetime import timedelta

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from geolims.lab import sweeps


class ExchangeConfig(AppConfig):
    name = "geolims.exchange"
    verbose_name = _("Import and export")
    default_auto_field = "django.db.models.BigAutoField"
    document_modules = ["exports.documents"]

    def ready(self) -> None:
        sweeps.register("imports", "geolims.exchange.tasks.sweep_imports")
        sweeps.register("uploads", "geolims.exchange.tasks.sweep_uploads", every=timedelta(hours=1))
