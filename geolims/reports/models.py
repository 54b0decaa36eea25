import re
from datetime import date

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from geolims.jobs.failures import failure_message
from geolims.jobs.models import Job
from geolims.journals.models import Journal, Result
from geolims.lab.history_rules import HistoryRules
from geolims.lab.models import Laboratory, Language
from geolims.samples.models import Client, GeologicalUnit, Project, Sample

from .kinds import kind_choices

_DONE = "done"


class ReportQuerySet(models.QuerySet["Report"]):
    def issued(self) -> "ReportQuerySet":
        """Keep the finished protocols of approved results, including those withdrawn or superseded since."""
        return self.filter(result__isnull=False, status=_DONE)

    def current(self) -> "ReportQuerySet":
        """Keep the issued protocols that no amendment has superseded. They are valid or withdrawn."""
        return self.issued().exclude(superseded_by__status=_DONE)

    def valid(self) -> "ReportQuerySet":
        """Keep the issued protocols that are neither superseded nor withdrawn."""
        return self.current().filter(result__retracted_at=None)

    def in_force(self) -> "ReportQuerySet":
        """Keep the protocols that are valid, and those that will be once they are made."""
        standing = self.filter(result__isnull=False, result__retracted_at=None)
        return standing.exclude(status=Report.Status.FAILED).exclude(superseded_by__status=_DONE)

    def needing_amendment(self) -> "ReportQuerySet":
        """Keep the valid and pending protocols that disagree with the present records."""
        return self.in_force().filter(differences__isnull=False)

    def fit_to_send(self) -> "ReportQuerySet":
        """Keep the valid protocols that need no amendment."""
        return self.valid().filter(differences__isnull=True)

    def with_printed_details(self) -> "ReportQuerySet":
        """Load the snapshot's `subject` and date as `printed` and `printed_on`, without the rest of it."""
        return self.annotate(printed=F("parameters__subject"), printed_on=F("parameters__issued_on"))

    def of_standing(self, standing: str) -> "ReportQuerySet":
        """Keep the protocols with this value of `Report.Standing`. An unknown value gives none."""
        groups = {
            Report.Standing.VALID.value: self.valid(),
            Report.Standing.SUPERSEDED.value: self.issued().filter(superseded_by__status=_DONE),
            Report.Standing.WITHDRAWN.value: self.current().filter(result__retracted_at__isnull=False),
        }
        return groups.get(standing, self.none())

    def with_standing(self) -> "ReportQuerySet":
        """Load what `Report.standing` needs in the same query, and leave out the large JSON fields."""
        bulky = ("superseded_by__parameters", "supersedes__parameters", "result__header", "result__output")
        return self.select_related("result", "superseded_by", "supersedes").defer("parameters", *bulky)


class Report(Job):
    """A requested document: a background job until it is done, and from then on a stored file that never changes."""

    class Status(models.TextChoices):
        QUEUED = "queued", pgettext_lazy("report", "Queued")
        RUNNING = "running", pgettext_lazy("report", "Being made")
        WAITING = "waiting", pgettext_lazy("report", "Its protocols are being made")
        DONE = "done", pgettext_lazy("report", "Ready")
        FAILED = "failed", pgettext_lazy("report", "Failed")

    class Standing(models.TextChoices):
        VALID = "valid", pgettext_lazy("protocol", "Valid")
        SUPERSEDED = "superseded", pgettext_lazy("protocol", "Superseded")
        WITHDRAWN = "withdrawn", pgettext_lazy("protocol", "Withdrawn")

    PENDING = (Status.QUEUED, Status.RUNNING, Status.WAITING)

    kind = models.CharField(_("document"), max_length=60, choices=kind_choices)
    # All that the kind's builder needs, as it stood when the report was asked for.
    parameters = models.JSONField(default=dict, editable=False)
    language = models.CharField(_("language"), max_length=2, choices=Language)
    is_draft = models.BooleanField(_("draft"), default=False)
    # A checksum of the fields above and of the journal, sample and project: equal requests give one document.
    request_digest = models.CharField(max_length=64, db_index=True, editable=False)
    journal = models.ForeignKey(Journal, models.PROTECT, null=True, related_name="reports", verbose_name=_("journal"))
    sample = models.ForeignKey(Sample, models.PROTECT, null=True, related_name="reports", verbose_name=_("sample"))
    project = models.ForeignKey(Project, models.PROTECT, null=True, related_name="reports", verbose_name=_("project"))
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("requested by")
    )
    requested_at = models.DateTimeField(_("requested at"))

    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.QUEUED, db_index=True)

    # Only reserved until the report is done; see `numbers`.
    number = models.CharField(_("number"), max_length=20, blank=True)
    file = models.FileField(_("file"), max_length=200, blank=True)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)

    # Only a protocol that is issued, or on its way to that, has these. `requested_by` is who issued it.
    result = models.ForeignKey(Result, models.PROTECT, null=True, editable=False, related_name="protocols")
    check_key = models.CharField(max_length=32, blank=True, editable=False, db_index=True)
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="superseded_by", verbose_name=_("amends")
    )
    amendment_reason = models.TextField(_("reason for the amendment"), blank=True)
    # The project's client at the time of issue. Like `project`, it does not follow the sample.
    client = models.ForeignKey(
        Client, models.PROTECT, null=True, editable=False, related_name="+", verbose_name=_("client")
    )
    search_text = models.TextField(blank=True, default="", editable=False)  # of the details as issued
    # Where the protocol and the present records disagree; `issued.differences` keeps both fields.
    differences = models.JSONField(null=True, editable=False)
    # The classifications that were installed at the last comparison. Empty while a comparison is owed.
    compared_under = models.CharField(max_length=64, null=True, editable=False, db_index=True)

    objects = ReportQuerySet.as_manager()

    history_rules = HistoryRules(
        ignored={
            *("request_digest", "queued_at", "attempt", "interruptions", "leased_until"),
            *("search_text", "differences", "compared_under"),
        },
        hidden={"parameters", "check_key"},
        reason="amendment_reason",
        labels={"failure": pgettext_lazy("history", "failure"), "result": _("result")},
    )

    class Meta:
        verbose_name = _("report")
        verbose_name_plural = _("reports")
        ordering = ["-id"]
        permissions = [("issue_report", "Can issue and amend protocols")]
        indexes = [models.Index(fields=["id"], condition=Q(differences__isnull=False), name="report_with_differences")]
        constraints = [
            # A journal's protocols in one language are one chain of amendments, so only its last can be valid.
            models.UniqueConstraint(
                fields=["journal", "language"],
                condition=Q(result__isnull=False, supersedes__isnull=True),
                name="one_first_protocol_a_language",
            ),
            models.CheckConstraint(
                condition=Q(supersedes__isnull=True) | (Q(result__isnull=False) & ~Q(amendment_reason="")),
                name="amendment_has_a_reason",
            ),
            models.CheckConstraint(
                condition=Q(result__isnull=True) | (Q(is_draft=False, journal__isnull=False) & ~Q(check_key="")),
                name="issued_protocol_can_be_checked",
            ),
            models.UniqueConstraint(fields=["number"], condition=~Q(number=""), name="one_report_a_number"),
            models.CheckConstraint(condition=Q(is_draft=False) | Q(number=""), name="draft_has_no_number"),
            models.CheckConstraint(
                condition=~Q(status="done") | (~Q(file="") & ~Q(sha256="")), name="done_report_has_a_file"
            ),
            models.CheckConstraint(
                condition=~Q(status="running") | Q(leased_until__isnull=False), name="running_report_has_a_lease"
            ),
        ]

    def __str__(self) -> str:
        names = {"title": self.get_kind_display(), "number": self.issued_number}
        if self.issued_number:
            return gettext("%(title)s No. %(number)s") % names
        return gettext("%(title)s (draft)") % names if self.is_draft else str(names["title"])

    def get_absolute_url(self) -> str:
        return reverse("reports:status", args=[self.pk])

    @property
    def is_done(self) -> bool:
        return self.status == self.Status.DONE

    @property
    def issued_number(self) -> str:
        return self.number if self.is_done else ""

    @property
    def is_issued(self) -> bool:
        return self.result_id is not None and self.is_done

    @property
    def issued_on(self) -> date | None:
        """The date of issue that the protocol prints. None unless it is issued."""
        if not self.is_issued:
            return None
        printed = self.printed_on if hasattr(self, "printed_on") else self.parameters.get("issued_on")
        return date.fromisoformat(printed) if printed else Laboratory.current().date_of(self.requested_at)

    @property
    def needs_amendment(self) -> bool:
        """Whether it is valid or pending, and disagrees with the present records."""
        if self.differences is None or self.status == self.Status.FAILED:
            return False
        return self.result_stands and not self.successor

    @property
    def result_stands(self) -> bool:
        """Whether it has a result that is approved and not retracted."""
        return self.result is not None and self.result.is_standing

    @property
    def successor(self) -> "Report | None":
        """The finished amendment that supersedes this protocol, if there is one."""
        amendment = getattr(self, "superseded_by", None)
        return amendment if amendment and amendment.is_done else None

    @property
    def standing(self) -> str:
        """Whether the protocol is valid, superseded or withdrawn. Empty unless it is issued.

        It is worked out and not stored, so that no retraction can miss a protocol.
        """
        if not self.is_issued:
            return ""
        if self.successor:
            return self.Standing.SUPERSEDED
        return self.Standing.VALID if self.result_stands else self.Standing.WITHDRAWN

    @property
    def standing_label(self) -> str:
        if self.is_issued and self.successor:
            return gettext("Superseded by No. %(number)s") % {"number": self.successor.number}
        return str(self.Standing(self.standing).label) if self.standing else ""

    @property
    def download_name(self) -> str:
        subject = self.sample or (self.project.code if self.project else "")
        method = self.journal.method_id if self.journal else ""
        words = re.findall(r"[\w-]+", f"{self.get_kind_display()} {self.issued_number} {subject} {method}")
        if self.is_draft:
            words.append(gettext("draft"))
        return f"{'_'.join(words)}.{str(self.file.name).rpartition('.')[2]}"


class PartQuerySet(models.QuerySet["Part"]):
    def failed(self) -> "PartQuerySet":
        return self.filter(Q(failure__isnull=False) | Q(report__status=Report.Status.FAILED))

    def pending(self) -> "PartQuerySet":
        return self.filter(report__status__in=Report.PENDING)

    def for_listing(self) -> "PartQuerySet":
        """Load what the parts' names need, and leave out the large JSON fields."""
        bulky = ("report__parameters", "journal__header", "journal__result__header", "journal__result__output")
        related = self.select_related("report", "journal__sample", "journal__result")
        return related.defer(*bulky).prefetch_related("journal__result__method")


class Part(models.Model):
    """One journal's place in a bundle. A draft's part has no report until a worker has requested one."""

    bundle = models.ForeignKey(Report, models.CASCADE, related_name="parts")
    position = models.PositiveIntegerField()
    journal = models.ForeignKey(Journal, models.PROTECT, related_name="+")
    report = models.ForeignKey(Report, models.PROTECT, null=True, related_name="+")
    failure = models.JSONField(null=True)  # why the report could not even be asked for

    objects = PartQuerySet.as_manager()

    history_rules = HistoryRules(untracked="a job's progress")

    class Meta:
        ordering = ["position"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["bundle", "position"], name="one_part_a_position")]

    def __str__(self) -> str:
        return str(self.journal)

    @property
    def cause(self) -> str:
        if self.failure:
            return failure_message(self.failure)
        return self.report.cause if self.report else ""


class Ruling(models.Model):
    """An engineer's decision to keep or exclude one value in a statistical study.

    Decisions are only ever added. The latest applies for as long as the value and the geological unit stay the
    same.
    """

    class Verdict(models.TextChoices):
        KEEP = "keep", pgettext_lazy("ruling", "Keep")
        EXCLUDE = "exclude", pgettext_lazy("ruling", "Exclude")
        WITHDRAW = "withdraw", pgettext_lazy("ruling", "Leave to the test")

    sample = models.ForeignKey(Sample, models.CASCADE, related_name="+", verbose_name=_("sample"))
    unit = models.ForeignKey(GeologicalUnit, models.CASCADE, related_name="+", verbose_name=_("geological unit"))
    study_id = models.CharField(_("method"), max_length=60)
    key = models.CharField(_("property"), max_length=60)
    value = models.TextField(_("value"))
    verdict = models.CharField(pgettext_lazy("ruling", "decision"), max_length=10, choices=Verdict)
    comment = models.TextField(_("reason"))
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("author"))
    at = models.DateTimeField(_("recorded at"))

    history_rules = HistoryRules(reason="comment")

    class Meta:
        verbose_name = _("decision on a value in statistics")
        verbose_name_plural = _("decisions on values in statistics")
        ordering = ["id"]
        default_permissions = ()
        constraints = [models.CheckConstraint(condition=~Q(comment=""), name="ruling_has_a_reason")]

    def __str__(self) -> str:
        return f"{self.key} = {self.value}"
