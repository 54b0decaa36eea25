from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.lab.fields import FoldedField, NumberField
from geolims.lab.history_rules import HistoryRules
from geolims.lab.language import current_language
from geolims.lab.models import Laboratory, Revised
from geolims.sdk import Basis

from .ground import GeologicalUnit, Location
from .projects import Project


def future_dates(sample: object, today: date) -> list[str]:
    """Name the dates of a sample, or of a file's record of one, that have not come yet."""
    return [name for name in ("sampled_on", "received_on") if (getattr(sample, name) or today) > today]


class Sample(Revised):
    class Kind(models.TextChoices):
        UNDISTURBED = "undisturbed", _("Undisturbed (monolith)")
        DISTURBED = "disturbed", _("Disturbed")

    class Status(models.TextChoices):
        REGISTERED = "registered", pgettext_lazy("sample", "Registered")
        RECEIVED = "received", pgettext_lazy("sample", "Received")
        IN_TEST = "in_test", pgettext_lazy("sample", "In test")
        DONE = "done", pgettext_lazy("sample", "Done")
        REJECTED = "rejected", pgettext_lazy("sample", "Rejected")
        DISPOSED = "disposed", pgettext_lazy("sample", "Disposed of")

    SET_ASIDE = (Status.REJECTED, Status.DISPOSED)

    status = models.CharField(
        _("status"), max_length=12, choices=Status, default=Status.REGISTERED, editable=False, db_index=True
    )
    lab_number = models.CharField(_("lab number"), max_length=20, unique=True, editable=False)
    project = models.ForeignKey(Project, models.PROTECT, related_name="samples", verbose_name=_("project"))
    reference = models.CharField(_("client's reference"), max_length=100, blank=True)
    location = models.ForeignKey(
        Location, models.PROTECT, null=True, blank=True, related_name="samples", verbose_name=_("borehole or pit")
    )
    depth_m = NumberField(_("depth, m"), null=True, blank=True)
    depth_base_m = NumberField(_("to depth, m"), null=True, blank=True)
    unit = models.ForeignKey(
        GeologicalUnit, models.PROTECT, null=True, blank=True, related_name="samples", verbose_name=_("geological unit")
    )
    kind = models.CharField(pgettext_lazy("sample", "kind"), max_length=12, choices=Kind, blank=True)
    sampled_on = models.DateField(_("date of sampling"), null=True, blank=True)
    received_on = models.DateField(_("date of receipt"), null=True, blank=True)
    description = models.TextField(_("description"), blank=True)
    registered_at = models.DateTimeField(_("registered at"), default=timezone.now, editable=False)
    # The properties in use and what the classification derives from them, by key: kept so that lists need no sums.
    values = models.JSONField(default=dict, editable=False)
    # The client's own key and rows from an imported file, to be given back unchanged.
    external_key = models.TextField(blank=True, editable=False)
    external = models.JSONField(default=dict, blank=True, editable=False)
    # The facts as a file last gave them: one that differs now was typed, and a later file leaves it alone.
    as_imported = models.JSONField(default=dict, blank=True, editable=False)
    search_text = FoldedField(sources=["lab_number", "reference", "description"])

    history_rules = HistoryRules(ignored={"values", "as_imported", "external", "external_key"})

    class Meta:
        verbose_name = _("sample")
        verbose_name_plural = _("samples")
        ordering = ["-id"]
        permissions = [("reject_sample", "Can reject sample"), ("dispose_sample", "Can dispose of sample")]
        constraints = [
            models.CheckConstraint(condition=~Q(lab_number=""), name="sample_has_lab_number"),
            models.CheckConstraint(
                condition=Q(depth_m__gte=0, depth_base_m__gte=F("depth_m")),
                name="sample_depths_in_order",
                violation_error_message=_("A depth cannot be negative, and an interval runs downward."),
            ),
            models.CheckConstraint(
                condition=Q(received_on__gte=F("sampled_on")),
                name="sample_received_after_sampling",
                violation_error_message=_("A sample cannot be received before it was taken."),
            ),
        ]

    def __str__(self) -> str:
        return self.lab_number

    def clean(self) -> None:
        """Refuse a date in the future. Saving does not, so a stored sample that has one can still be worked with."""
        today = Laboratory.current().date_of(timezone.now())
        if future := future_dates(self, today):
            raise ValidationError(dict.fromkeys(future, _("A sample cannot be taken or received in the future.")))

    @property
    def soil_name(self) -> str:
        return self.values.get("name", {}).get(current_language(), "")

    @property
    def is_set_aside(self) -> bool:
        return self.status in self.SET_ASIDE


class SampleStep(models.Model):
    """What a person did with a sample. Append-only."""

    class Action(models.TextChoices):
        RECEIVE = "receive", pgettext_lazy("sample", "Receive")
        REJECT = "reject", pgettext_lazy("sample", "Reject")
        DISPOSE = "dispose", pgettext_lazy("sample", "Dispose of")
        RESTORE = "restore", pgettext_lazy("sample", "Restore")

    sample = models.ForeignKey(Sample, models.CASCADE, related_name="steps", verbose_name=_("sample"))
    action = models.CharField(_("action"), max_length=12, choices=Action)
    previous_status = models.CharField(max_length=12, choices=Sample.Status)
    comment = models.TextField(_("reason"), blank=True)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("author"))
    at = models.DateTimeField(_("recorded at"))

    history_rules = HistoryRules(title=_("action on a sample"), ignored={"previous_status", "at"}, reason="comment")

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.get_action_display()


class SampleProperty(models.Model):
    """One value of one property. A sample may have several for a key; `samples.properties` says which is used."""

    class Origin(models.TextChoices):
        JOURNAL = "journal", _("Journal")
        TYPED = "typed", _("Typed in")
        IMPORT = "import", _("Imported")

    sample = models.ForeignKey(Sample, models.CASCADE, related_name="properties", verbose_name=_("sample"))
    key = models.CharField(_("property"), max_length=60)
    value = models.JSONField(_("value"))
    # A value as it was reported, with label, unit and remark: read it with `samples.properties.reported`.
    as_reported = models.JSONField(null=True, editable=False)
    origin = models.CharField(_("origin"), max_length=10, choices=Origin)
    # The method's id for a journal's value; else free text, such as the file and the method that it names.
    source = models.CharField(_("source"), max_length=300, blank=True)
    source_method = models.TextField(_("method in the source"), blank=True)  # an imported value's, if it is not ours
    # Not a foreign key, as journals depend on samples and not the other way round.
    journal_id = models.PositiveBigIntegerField(null=True, blank=True)
    is_approved = models.BooleanField(default=False, editable=False)  # its journal is
    chosen = models.BooleanField(_("chosen for use"), default=False)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("author")
    )
    recorded_at = models.DateTimeField(_("recorded at"), default=timezone.now)

    history_rules = HistoryRules(
        ignored={"as_reported", "recorded_at", "author"},
        named_by="key",
        labels={"journal_id": _("journal"), "is_approved": pgettext_lazy("history", "approved")},
    )

    class Meta:
        verbose_name = _("sample property")
        verbose_name_plural = _("sample properties")
        constraints = [
            models.UniqueConstraint(
                fields=["sample", "key", "origin"], condition=Q(journal_id=None), name="one_entered_value"
            ),
            models.UniqueConstraint(
                fields=["journal_id", "key"], condition=Q(journal_id__isnull=False), name="one_value_from_a_journal"
            ),
            models.UniqueConstraint(fields=["sample", "key"], condition=Q(chosen=True), name="one_chosen_value"),
        ]

    def __str__(self) -> str:
        return f"{self.key} = {self.value}"

    @property
    def is_measured(self) -> bool:
        """Whether the value was measured: False for one that its journal looked up in a table."""
        parts = (part for reported in (self.as_reported or {}).values() for part in reported.values())
        return all(part.get("basis", Basis.MEASURED) == Basis.MEASURED for part in parts)

    @property
    def is_unapproved(self) -> bool:
        """Whether the value is from a journal that is not approved. Typed and imported values need no approval."""
        return self.journal_id is not None and not self.is_approved


class PropertyChoice(models.Model):
    """A record of who chose which source of a property.

    The latest one holds, also for a value that is withdrawn and comes back.
    """

    sample = models.ForeignKey(Sample, models.CASCADE, related_name="property_choices")
    key = models.CharField(max_length=60)
    origin = models.CharField(max_length=10, choices=SampleProperty.Origin)
    journal_id = models.PositiveBigIntegerField(null=True)
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    chosen_at = models.DateTimeField()

    history_rules = HistoryRules(
        title=_("choice of a value"),
        labels={
            "key": pgettext_lazy("history", "key"),
            "origin": _("origin"),
            "journal_id": _("journal"),
            "author": _("author"),
            "chosen_at": _("recorded at"),
        },
    )

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.key}: {self.origin}"

    def is_of(self, value: SampleProperty) -> bool:
        return (self.key, self.origin, self.journal_id) == (value.key, value.origin, value.journal_id)
