from datetime import timedelta

from django.apps import AppConfig

from geolims.lab import sweeps


class RemindersConfig(AppConfig):
    name = "geolims.delivery.reminders"
    label = "reminders"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        sweeps.register("reminders", "geolims.delivery.reminders.services.sweep_reminders", every=timedelta(minutes=1))
