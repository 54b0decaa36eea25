from django.db import models
from django.utils.translation import gettext_lazy as _

from geolims.lab.fields import FoldedField
from geolims.lab.history_rules import HistoryRules
from geolims.lab.models import Revised


class Client(Revised):
    name = models.CharField(_("name"), max_length=300)
    address = models.CharField(_("address"), max_length=300, blank=True)
    contacts = models.CharField(_("contacts"), max_length=300, blank=True)
    email = models.EmailField(_("email"), blank=True)
    search_text = FoldedField(sources=["name", "contacts", "email"])

    class Meta:
        verbose_name = _("client")
        verbose_name_plural = _("clients")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Project(Revised):
    class Bedding(models.TextChoices):
        UNIFORM = "uniform", _("Uniform")
        LAYERED = "layered", _("Layered")
        COMPLEX = "complex", _("Complex: wedging, lenses or very compressible soil")

    code = models.CharField(_("code"), max_length=40, unique=True)
    name = models.CharField(_("name"), max_length=300)
    client = models.ForeignKey(
        Client, models.PROTECT, null=True, blank=True, related_name="projects", verbose_name=_("client")
    )
    address = models.CharField(_("address"), max_length=300, blank=True)
    structure = models.CharField(_("structure"), max_length=300, blank=True)
    classification = models.CharField(
        _("classification"), max_length=60, blank=True, help_text=_("The standard that names this project's samples.")
    )
    bedding = models.CharField(_("bedding"), max_length=10, choices=Bedding, blank=True)
    is_closed = models.BooleanField(_("closed"), default=False)
    notes = models.TextField(_("notes"), blank=True)
    external = models.JSONField(default=dict, blank=True, editable=False)
    search_text = FoldedField(sources=["code", "name", "address"])

    history_rules = HistoryRules(ignored={"external"})

    class Meta:
        verbose_name = _("project")
        verbose_name_plural = _("projects")
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"
