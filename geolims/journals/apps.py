from datetime import timedelta

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

from geolims.lab import sweeps


class JournalsConfig(AppConfig):
    name = "geolims.journals"
    verbose_name = _("Tests")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        sweeps.register("bench", "geolims.journals.bench.services.sweep_guided_tests", every=timedelta(minutes=1))
        sweeps.register("rechecks", "geolims.journals.rechecks.sweep_rechecks")
