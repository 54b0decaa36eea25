from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from geolims.lab import sweeps


class ReportsConfig(AppConfig):
    name = "geolims.reports"
    verbose_name = _("Reports")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        for module in ("journal_documents", "bundles.documents"):
            import_module(f"{self.name}.{module}")  # registers its kinds
        sweeps.register("reports", import_module(f"{self.name}.tasks").sweep_reports)
