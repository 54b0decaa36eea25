"""What a later version of a method makes of an approved result."""

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from geolims.lab.history_rules import HistoryRules
from geolims.lab.language import localised
from geolims.sdk import Text

from .results import Result


class Recheck(models.Model):
    """An approved result calculated again by another version of its method. The result itself never changes."""

    result = models.ForeignKey(Result, models.CASCADE, related_name="rechecks", verbose_name=_("result"))
    version = models.CharField(_("version of the method"), max_length=60)
    differences = models.JSONField(default=list)  # stored texts
    differs = models.BooleanField(db_index=True)
    # An engineer's word that the approved result stands all the same.
    accepted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("author")
    )
    accepted_at = models.DateTimeField(_("recorded at"), null=True)
    comment = models.TextField(_("reason"), blank=True)

    history_rules = HistoryRules(
        only=Q(accepted_at__isnull=False), ignored={"differences", "differs"}, reason="comment"
    )

    class Meta:
        verbose_name = _("decision on a recalculated result")
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["result", "version"], name="one_recheck_a_version")]

    def __str__(self) -> str:
        return f"{self.result.journal} · {self.version}"

    @property
    def lines(self) -> list[str]:
        return [localised(Text.load(stored)) for stored in self.differences]
