from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.lab.history_rules import HistoryRules
from geolims.lab.models import Revised
from geolims.sdk import Text
from geolims.sdk.forms import Form


class MethodSetup(Revised):
    """How this lab uses a method. A method with no row is on."""

    method_id = models.CharField(_("method"), max_length=60, unique=True)
    enabled = models.BooleanField(_("in use"), default=True)
    settings = models.JSONField(_("the lab's settings"), default=dict, blank=True)
    # Of a classification: the version that the stored names of samples come from.
    named_with = models.CharField(max_length=60, blank=True, editable=False)

    history_rules = HistoryRules(ignored={"named_with"})

    class Meta:
        verbose_name = _("method")
        verbose_name_plural = _("methods")

    def __str__(self) -> str:
        return self.method_id


class MethodVersion(models.Model):
    """A method's declaration as it once was, so that its journals and results open without its plugin."""

    method_id = models.CharField(max_length=60)
    version = models.CharField(max_length=60)
    digest = models.CharField(max_length=64, unique=True)
    declaration = models.JSONField()

    history_rules = HistoryRules(untracked="a plugin's declaration, written once")

    def __str__(self) -> str:
        return f"{self.method_id} {self.version}"

    @cached_property
    def form(self) -> Form:
        return Form.load(self.declaration["form"])

    @property
    def title(self) -> Text:
        return Text.load(self.declaration["title"])

    @property
    def standard(self) -> Text:
        return Text.load(self.declaration["standard"])


class LabCheck(models.Model):
    """A record that the lab has compared an unverified table with its standard.

    It holds for the table as `digest` describes it.
    """

    owner_id = models.CharField(max_length=60)  # a method, a study, or a part of the core
    key = models.CharField(max_length=200)
    version = models.CharField(max_length=60)
    digest = models.CharField(max_length=64, unique=True)
    edition = models.CharField(max_length=200)
    checked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    checked_at = models.DateTimeField()

    history_rules = HistoryRules(
        title=_("check against the standard"),
        labels={
            "owner_id": _("method"),
            "key": pgettext_lazy("history", "key"),
            "version": pgettext_lazy("history", "version"),
            "edition": _("edition of the standard"),
            "checked_by": _("checked by"),
            "checked_at": _("checked at"),
        },
    )

    def __str__(self) -> str:
        return f"{self.owner_id} {self.key}"
