from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from geolims.lab import sweeps


class ReportsConfig(AppConfig):
    name = "geolims.reports"
    verbose_name = _("Reports")
    default_auto_field = "django.db.models.BigAutoField"
    document_modules = ["journal_documents", "bundles.documents"]

    def ready(self) -> None:
        sweeps.register("reports", "geolims.reports.tasks.sweep_reports")
