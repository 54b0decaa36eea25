from django.conf import settings
from django.db import models

from geolims.lab.history_rules import HistoryRules


class Creation(models.Model):
    """A request that has created records, so that its retry or a double click creates no more."""

    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    route = models.CharField(max_length=100)
    key = models.CharField(max_length=200)
    digest = models.CharField(max_length=64)
    record_ids = models.JSONField(default=list)

    history_rules = HistoryRules(untracked="a guard against repeated requests")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["author", "route", "key"], name="one_creation_a_key")]

    def __str__(self) -> str:
        return self.key
