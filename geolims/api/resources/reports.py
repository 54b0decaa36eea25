"""Documents: asking for them, issuing, amending and downloading."""

from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django_filters import CharFilter, ChoiceFilter, FilterSet
from drf_spectacular.types import OpenApiTypes
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from geolims.boreholes.documents import COLUMN
from geolims.boreholes.services import request_column
from geolims.exchange.exports.documents import request_export
from geolims.journals.models import Journal
from geolims.lab.models import Language
from geolims.passport.documents import PASSPORT, request_passport
from geolims.reports.bundles.documents import BUNDLE_KINDS
from geolims.reports.bundles.services import request_bundle
from geolims.reports.issued.services import LONGEST_REASON, amend_protocol, issue_protocol
from geolims.reports.journal_documents import JOURNAL_KINDS
from geolims.reports.models import Report
from geolims.reports.retrying import retry_document
from geolims.reports.selectors import reports_visible_to
from geolims.reports.services import request_journal_report, stored_file
from geolims.samples.models import Location, Project, Sample
from geolims.summary.documents import SUMMARY_KINDS

from ..base import ANY_USER, Resource
from ..fields import Id, Record, Strict
from ..listing import IdFilter, MomentFilter
from ..openapi import described

_SUMMARIES = [kind.id for kind in SUMMARY_KINDS]
_SUBJECT_OF_KIND = {
    **dict.fromkeys(JOURNAL_KINDS, "journal"),
    **dict.fromkeys([*BUNDLE_KINDS, *_SUMMARIES], "project"),
    PASSPORT.id: "sample",
    COLUMN.id: "location",
}
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MEDIA_TYPES = ("application/pdf", "application/zip", _XLSX)
_STALE = "Issue it although its inputs changed after approval."


class ReportSerializer(Record):
    kind = serializers.CharField()
    title = serializers.CharField(source="__str__")
    number = serializers.CharField(source="issued_number")
    standing = serializers.ChoiceField(Report.Standing.values, allow_blank=True, help_text="Empty unless it is issued.")
    superseded_by = serializers.IntegerField(source="successor.pk", allow_null=True)
    failure = serializers.CharField(source="cause")
    download_url = serializers.SerializerMethodField()

    class Meta:
        model = Report
        fields = [
            *("id", "kind", "title", "language", "status", "failure", "is_draft", "number", "standing"),
            *("supersedes", "superseded_by", "amendment_reason", "journal", "sample", "project"),
            *("requested_at", "finished_at", "sha256", "download_url"),
        ]

    def get_download_url(self, report: Report) -> str | None:
        path = reverse("api:reports-download", args=[report.pk])
        return self.context["request"].build_absolute_uri(path) if report.is_done else None


class _InLanguage(Strict):
    language = serializers.ChoiceField(Language.values, required=False, help_text="The lab's own, if left out.")


class NewReportSerializer(_InLanguage):
    kind = serializers.ChoiceField(
        list(_SUBJECT_OF_KIND), help_text=", ".join(f"`{kind}` needs `{of}`" for kind, of in _SUBJECT_OF_KIND.items())
    )
    journal = Id(queryset=Journal.objects.all(), required=False)
    sample = Id(queryset=Sample.objects.all(), required=False)
    project = Id(queryset=Project.objects.all(), required=False)
    location = Id(queryset=Location.objects.all(), required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        subject = _SUBJECT_OF_KIND[attrs["kind"]]
        given = attrs.keys() - {"kind", "language"}
        missing_or_extra = given.symmetric_difference({subject})
        if missing_or_extra:
            message = _("This document is asked for by “%(field)s” alone.") % {"field": subject}
            raise serializers.ValidationError(dict.fromkeys(sorted(missing_or_extra), message))
        return attrs


class IssueSerializer(_InLanguage):
    journal = Id(queryset=Journal.objects.all())
    accept_stale = serializers.BooleanField(default=False, help_text=_STALE)


class AmendmentSerializer(Strict):
    reason = serializers.CharField(max_length=LONGEST_REASON)
    accept_stale = serializers.BooleanField(default=False, help_text=_STALE)


class ReportFilters(FilterSet):
    project = IdFilter()
    project_code = CharFilter("project__code")
    sample = IdFilter()
    journal = IdFilter()
    kind = CharFilter()
    number = CharFilter()
    status = ChoiceFilter(choices=Report.Status.choices)
    finished_from = MomentFilter("finished_at", "gte")


class Reports(mixins.ListModelMixin, mixins.RetrieveModelMixin, Resource):
    """A worker makes each document: read it again until its `status` is `done`. A client sees only issued ones."""

    queryset = Report.objects.none()
    serializer_class = ReportSerializer
    filterset_class = ReportFilters
    permissions = {
        **dict.fromkeys(("list", "retrieve", "download"), ANY_USER),
        **dict.fromkeys(("create", "retry"), "reports.add_report"),
        **dict.fromkeys(("issue", "amend"), "reports.issue_report"),
    }

    def get_queryset(self) -> QuerySet:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        return reports_visible_to(self.request.user).with_standing()

    @described(request=NewReportSerializer, responses={202: ReportSerializer})
    def create(self, request: Request) -> Response:
        """Ask for a working document. This issues nothing."""
        sent = self.sent(NewReportSerializer)
        options = {"language": sent.get("language", ""), **self.author_and_time()}
        if "journal" in sent:
            return self._accepted(request_journal_report(sent["journal"], sent["kind"], **options))
        if sent["kind"] in _SUMMARIES:
            return self._accepted(request_export(sent["project"], sent["kind"], **options))
        if "project" in sent:
            return self._accepted(request_bundle(sent["project"], sent["kind"], **options))
        if "sample" in sent:
            return self._accepted(request_passport(sent["sample"], **options))
        return self._accepted(request_column(sent["location"], **options))

    @described(request=IssueSerializer, responses={202: ReportSerializer})
    @action(detail=False, methods=["post"])
    def issue(self, request: Request) -> Response:
        """Issue the protocol of an approved journal. Asking again gives the same one."""
        return self._accepted(issue_protocol(**self.sent(IssueSerializer), **self._issuing()))

    @described(request=AmendmentSerializer, responses={202: ReportSerializer})
    @action(detail=True, methods=["post"])
    def amend(self, request: Request, pk: int) -> Response:
        """Issue a new protocol that cites and supersedes this one."""
        return self._accepted(amend_protocol(self.get_object(), **self.sent(AmendmentSerializer), **self._issuing()))

    @described(request=None, responses={202: ReportSerializer})
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: int) -> Response:
        """Queue a failed document again; a protocol is issued anew, by one who may issue. Any other stays as it is."""
        return self._accepted(retry_document(self.get_object(), **self._issuing()))

    @described(responses={(200, media_type): OpenApiTypes.BINARY for media_type in _MEDIA_TYPES})
    @action(detail=True)
    def download(self, request: Request, pk: int) -> FileResponse:
        """The stored file, whose SHA-256 is the report's `sha256`."""
        report = self.get_object()
        file = stored_file(report)
        with translation.override(report.language):
            return FileResponse(file, as_attachment=True, filename=report.download_name)

    def _issuing(self) -> dict[str, Any]:
        return {"site": self.request.build_absolute_uri("/"), **self.author_and_time()}

    def _accepted(self, report: Report) -> Response:
        return Response(self.serialized(report.pk), status=202)
