from django.conf import settings
from django.db import models

from geolims.lab.history_rules import HistoryRules


class LastDigest(models.Model):
    """What a person has already been reminded of. It has no foreign key to an action, so it never blocks a reading."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    # Only ever grows: of several sweeps, the one that raises it writes the digest.
    number = models.PositiveIntegerField(default=0)
    written_at = models.DateTimeField(null=True)
    actions = models.JSONField(default=list)  # in the last digest
    calibrations = models.JSONField(default=list)  # in any digest

    history_rules = HistoryRules(untracked="a job's progress")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.user_id}: {self.number}"
