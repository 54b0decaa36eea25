from django.db import models

from geolims.lab.history_rules import HistoryRules


class Heartbeat(models.Model):
    """When a background process was last known to work. All workers share one row, since one is enough."""

    class Part(models.TextChoices):
        WORKER = "worker"
        BEAT = "beat"
        SWEEPS = "sweeps"  # one went all the way from beat, through the broker, to a worker
        CRON = "cron"  # `geolims sweep` ended well

    part = models.CharField(primary_key=True, max_length=10)
    seen_at = models.DateTimeField()

    history_rules = HistoryRules(untracked="a sign of life")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.part
