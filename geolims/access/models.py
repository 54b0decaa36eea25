from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from geolims.lab.history_rules import HistoryRules
from geolims.samples.models import Client, Project

LONGEST_NAME = 100


class Token(models.Model):
    """Lets a program act as its user. The token itself is never stored."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", verbose_name=_("user"))
    name = models.CharField(_("name"), max_length=LONGEST_NAME, help_text=_("What will use it, such as a data logger."))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    beginning = models.CharField(_("begins with"), max_length=12, editable=False)
    created_at = models.DateTimeField(_("made on"), editable=False)
    last_used_at = models.DateTimeField(_("last used"), null=True, editable=False)
    revoked_at = models.DateTimeField(_("revoked on"), null=True, editable=False)

    history_rules = HistoryRules(ignored={"last_used_at"})

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")
        ordering = ["-created_at", "-pk"]

    def __str__(self) -> str:
        return f"{self.name} ({self.beginning}…)"


class Membership(models.Model):
    """Opens to a user the issued reports of all a client's projects, or of one project."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", verbose_name=_("user"))
    client = models.ForeignKey(
        Client, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("client")
    )
    project = models.ForeignKey(
        Project, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("project")
    )

    class Meta:
        verbose_name = _("client's access")
        verbose_name_plural = _("clients' access")
        constraints = [
            models.CheckConstraint(
                name="membership_of_client_or_project",
                condition=Q(client__isnull=True, project__isnull=False) | Q(client__isnull=False, project__isnull=True),
            ),
            models.UniqueConstraint(name="membership_of_client_once", fields=["user", "client"]),
            models.UniqueConstraint(name="membership_of_project_once", fields=["user", "project"]),
        ]

    def __str__(self) -> str:
        return f"{self.user} · {self.client or self.project}"
