from collections.abc import Collection

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.lab.fields import FoldedField, NumberField
from geolims.lab.language import localised
from geolims.lab.models import Revised
from geolims.registry.plugins import registry


def kind_choices() -> list[tuple[str, str]]:
    """Return the kinds of equipment: the shared ones, and those of the loaded plugins. A migration imports this."""
    return [(kind.id, localised(kind.label)) for kind in registry().equipment.values()]


class Apparatus(Revised):
    """Anything that a journal names by its number: an instrument, or a tin, ring or pycnometer."""

    kind = models.CharField(
        pgettext_lazy("equipment", "kind"), max_length=20, choices=kind_choices, default="oedometer"
    )
    number = models.CharField(_("number"), max_length=40, help_text=_("As marked on it, and as typed in journals."))
    model = models.CharField(_("type or model"), max_length=200, blank=True)
    serial_number = models.CharField(_("serial number"), max_length=100, blank=True)
    in_service = models.BooleanField(_("in service"), default=True)
    lever_ratio = NumberField(_("lever ratio"), null=True, blank=True, help_text=_("10 for a 1:10 lever."))
    mass_g = NumberField(_("mass, g"), null=True, blank=True)
    volume_cm3 = NumberField(_("volume, cm³"), null=True, blank=True)
    height_mm = NumberField(_("ring height, mm"), null=True, blank=True)
    diameter_mm = NumberField(_("ring diameter, mm"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True)
    search_text = FoldedField(sources=["number", "model", "serial_number"])

    class Meta:
        verbose_name = _("apparatus")
        verbose_name_plural = pgettext_lazy("plural", "apparatus")
        ordering = ["kind", "number"]
        constraints = [
            models.UniqueConstraint(fields=["kind", "number"], name="one_number_in_a_kind"),
            models.CheckConstraint(
                condition=Q(lever_ratio__gt=0, mass_g__gt=0, volume_cm3__gt=0, height_mm__gt=0, diameter_mm__gt=0),
                name="apparatus_measures_positive",
                violation_error_message=_("The lever ratio, mass, volume and sizes must be above zero."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.number}"

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        """Let an item keep a kind whose plugin is gone."""
        is_kept = Apparatus.objects.filter(pk=self.pk, kind=self.kind).exists()
        super().clean_fields({*(exclude or ()), "kind"} if is_kept else exclude)


class Calibration(Revised):
    apparatus = models.ForeignKey(Apparatus, models.CASCADE, related_name="calibrations", verbose_name=_("apparatus"))
    calibrated_on = models.DateField(_("calibrated on"))
    valid_until = models.DateField(_("valid until"))
    certificate = models.CharField(_("certificate"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("calibration")
        verbose_name_plural = _("calibrations")
        ordering = ["-calibrated_on"]
        constraints = [
            models.UniqueConstraint(fields=["apparatus", "calibrated_on"], name="one_calibration_a_day"),
            models.CheckConstraint(
                condition=Q(valid_until__gte=F("calibrated_on")),
                name="calibration_ends_after_it_starts",
                violation_error_message=_("A calibration cannot expire before it was made."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.apparatus}, {self.calibrated_on:%d.%m.%Y}"


class CalibrationPoint(models.Model):
    """An oedometer's own elastic deformation at one pressure."""

    calibration = models.ForeignKey(Calibration, models.CASCADE, related_name="points", verbose_name=_("calibration"))
    pressure_kpa = NumberField(_("pressure, kPa"))
    deformation_mm = NumberField(_("elastic deformation, mm"))

    class Meta:
        verbose_name = _("calibration point")
        verbose_name_plural = _("calibration table")
        ordering = ["pressure_kpa"]
        constraints = [
            models.UniqueConstraint(fields=["calibration", "pressure_kpa"], name="one_point_a_pressure"),
            models.CheckConstraint(
                condition=Q(pressure_kpa__gt=0, deformation_mm__gte=0),
                name="calibration_point_positive",
                violation_error_message=_("The pressure must be above zero, and the deformation not below it."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.pressure_kpa}: {self.deformation_mm}"
