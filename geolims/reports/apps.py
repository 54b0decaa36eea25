from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from geolims.lab import sweeps


class ReportsConfig(AppConfig):
    name = "geolims.reports"
    verbose_name = _("Reports")
    default_auto_field = "django.db.models.BigAutoField"
    document_modules = ["journal_documents", "bundles.documents"]

    def ready(self) -> None:
        from geolims.access.clients import end_access_on_change_of_client
        from geolims.history.signals import rows_written
        from geolims.samples.models import Project

        from .issued.watching import compare_after_write

        rows_written.connect(end_access_on_change_of_client, sender=Project)
        rows_written.connect(compare_after_write)
        sweeps.register("reports", "geolims.reports.tasks.sweep_reports")
