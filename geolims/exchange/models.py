from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from geolims.jobs.models import JobWithProgress
from geolims.journals.models import Journal
from geolims.lab.history_rules import HistoryRules
from geolims.samples.models import Project


class Import(JobWithProgress):
    """An uploaded file, stored unchanged, and the job of previewing or importing it."""

    class Status(models.TextChoices):
        QUEUED = "queued", pgettext_lazy("import", "Queued")
        RUNNING = "running", pgettext_lazy("import", "In progress")
        PREVIEWED = "previewed", pgettext_lazy("import", "Previewed, not imported")
        DONE = "done", pgettext_lazy("import", "Imported")
        FAILED = "failed", pgettext_lazy("import", "Not imported")

    name = models.CharField(_("file"), max_length=200)
    file = models.FileField(_("original file"), max_length=200)
    project_code = models.CharField(_("project code"), max_length=40)
    project = models.ForeignKey(Project, models.SET_NULL, null=True, related_name="imports", verbose_name=_("project"))
    answers = models.JSONField(_("answers"), default=dict)
    dry_run = models.BooleanField(_("preview only"), default=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("author")
    )
    uploaded_at = models.DateTimeField(_("uploaded at"))

    outcome = models.JSONField(default=dict)
    rows = models.FileField(max_length=200, blank=True)  # a line of JSON for each row: too many for `outcome`

    history_rules = HistoryRules(untracked="a job, with a page of its own; what it changes is recorded")

    class Meta:
        verbose_name = _("file import")
        verbose_name_plural = _("file imports")
        ordering = ["-id"]
        default_permissions = ("view", "add")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("imports:detail", args=[self.pk])

    @property
    def is_done(self) -> bool:
        return self.status == self.Status.DONE


class SavedMapping(models.Model):
    """A user's answers about a header, used for every later file that has the same one."""

    header_signature = models.TextField(unique=True)
    answers = models.JSONField(_("answers"))

    history_rules = HistoryRules(ignored={"header_signature"})

    class Meta:
        verbose_name = _("saved column mapping")
        verbose_name_plural = _("saved column mappings")
        default_permissions = ()

    def __str__(self) -> str:
        return self.header_signature[:40]


class JournalFile(models.Model):
    """A workbook or a logger's file that was applied to a journal, kept as it came."""

    journal = models.ForeignKey(Journal, models.CASCADE, related_name="files", verbose_name=_("journal"))
    name = models.CharField(_("file"), max_length=80)
    file = models.FileField(_("original file"), max_length=200)

    class Meta:
        verbose_name = _("journal's file")
        verbose_name_plural = _("journals' files")
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
