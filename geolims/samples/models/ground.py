from decimal import Decimal

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.lab.fields import FoldedField, NumberField
from geolims.lab.history_rules import HistoryRules
from geolims.lab.language import localised
from geolims.lab.models import Revised

from .projects import Project


class Lithology(models.TextChoices):
    TOPSOIL = "topsoil", _("Topsoil")
    MADE_GROUND = "made_ground", _("Made ground")
    PEAT = "peat", _("Peat")
    GRAVEL = "gravel", _("Gravel")
    SAND = "sand", _("Sand")
    SANDY_LOAM = "sandy_loam", _("Sandy loam")
    LOAM = "loam", _("Loam")
    CLAY = "clay", _("Clay")
    ROCK = "rock", _("Rock")


class GeologicalUnit(Revised):
    project = models.ForeignKey(Project, models.CASCADE, related_name="units", verbose_name=_("project"))
    code = models.CharField(_("number"), max_length=40)
    name = models.CharField(_("name"), max_length=300, blank=True)
    stratigraphic_index = models.CharField(_("stratigraphic index"), max_length=40, blank=True)
    search_text = FoldedField(sources=["code", "name", "stratigraphic_index"])

    class Meta:
        verbose_name = _("geological unit")
        verbose_name_plural = _("geological units")
        ordering = ["project_id", "code"]
        constraints = [models.UniqueConstraint(fields=["project", "code"], name="one_unit_code_in_a_project")]

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()


class Location(Revised):
    class Kind(models.TextChoices):
        BOREHOLE = "borehole", _("Borehole")
        PIT = "pit", _("Pit")
        OUTCROP = "outcrop", _("Outcrop")

    project = models.ForeignKey(Project, models.CASCADE, related_name="locations", verbose_name=_("project"))
    kind = models.CharField(pgettext_lazy("location", "kind"), max_length=10, choices=Kind, default=Kind.BOREHOLE)
    name = models.CharField(_("number"), max_length=100)
    collar_elevation_m = NumberField(_("collar elevation, m"), null=True, blank=True)
    northing_m = NumberField(_("X (north), m"), null=True, blank=True)
    easting_m = NumberField(_("Y (east), m"), null=True, blank=True)
    drilled_on = models.DateField(_("date of sinking"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True)
    external = models.JSONField(default=dict, blank=True, editable=False)
    search_text = FoldedField(sources=["name"])

    history_rules = HistoryRules(ignored={"external"})

    class Meta:
        verbose_name = _("borehole or pit")
        verbose_name_plural = _("boreholes and pits")
        ordering = ["project_id", "name"]
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="one_location_name_in_a_project")]

    def __str__(self) -> str:
        """Return the name, after its kind if it is a bare number. Labs write either `2а` or `Шурф 3`."""
        return f"{self.get_kind_display()} {self.name}" if self.name[:1].isdigit() else self.name


class WaterLevel(models.Model):
    class Kind(models.TextChoices):
        STRUCK = "struck", _("Struck")
        STANDING = "standing", _("Standing")

    location = models.ForeignKey(
        Location, models.CASCADE, related_name="water_levels", verbose_name=_("borehole or pit")
    )
    kind = models.CharField(_("level"), max_length=10, choices=Kind, default=Kind.STANDING)
    depth_m = NumberField(_("depth, m"))
    measured_on = models.DateField(_("date measured"), null=True, blank=True)

    class Meta:
        verbose_name = _("groundwater level")
        verbose_name_plural = _("groundwater levels")
        ordering = ["depth_m", "id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {localised(self.depth_m)}"


class Layer(models.Model):
    location = models.ForeignKey(Location, models.CASCADE, related_name="layers", verbose_name=_("borehole or pit"))
    top_m = NumberField(_("top, m"))
    base_m = NumberField(_("base, m"))
    lithology = models.CharField(_("lithology"), max_length=20, choices=Lithology, blank=True)
    stratigraphic_index = models.CharField(_("stratigraphic index"), max_length=40, blank=True)
    unit = models.ForeignKey(
        GeologicalUnit, models.RESTRICT, null=True, blank=True, related_name="layers", verbose_name=_("geological unit")
    )
    water_bearing = models.BooleanField(_("water-bearing"), default=False)
    description = models.TextField(_("description"), blank=True)
    external = models.JSONField(default=dict, blank=True, editable=False)

    history_rules = HistoryRules(ignored={"external"})

    class Meta:
        verbose_name = _("layer")
        verbose_name_plural = _("layers")
        ordering = ["location_id", "top_m"]
        constraints = [
            models.CheckConstraint(
                condition=Q(top_m__gte=0, base_m__gt=F("top_m")),
                name="layer_base_below_top",
                violation_error_message=_("A layer's base must be below its top, and its top not above the collar."),
            )
        ]

    def __str__(self) -> str:
        return f"{localised(self.top_m)}–{localised(self.base_m)} {self.get_lithology_display()}".strip()

    @property
    def thickness_m(self) -> Decimal:
        return self.base_m - self.top_m
