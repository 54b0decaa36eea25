from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from geolims.lab import sweeps


class DeliveryConfig(AppConfig):
    name = "geolims.delivery"
    verbose_name = _("Mail")
    default_auto_field = "django.db.models.BigAutoField"
    document_modules = ["schedules.status"]

    def ready(self) -> None:
        from geolims.history.signals import rows_written
        from geolims.samples.models import Project

        from .schedules.handover import pause_on_change_of_client

        rows_written.connect(pause_on_change_of_client, sender=Project)
        sweeps.register("schedules", "geolims.delivery.tasks.sweep_schedules")
        sweeps.register("outbox", "geolims.delivery.tasks.sweep_outbox")
