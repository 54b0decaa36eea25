from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from geolims.lab import sweeps


class DeliveryConfig(AppConfig):
    name = "geolims.delivery"
    verbose_name = _("Mail")
    default_auto_field = "django.db.models.BigAutoField"
    document_modules = ["schedules.status"]

    def ready(self) -> None:
        sweeps.register("schedules", "geolims.delivery.tasks.sweep_schedules")
        sweeps.register("outbox", "geolims.delivery.tasks.sweep_outbox")
