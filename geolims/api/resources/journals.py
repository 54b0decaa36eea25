"""Journals: starting, ordering, editing and reviewing them."""

from typing import Any

from django.contrib.auth import get_user_model
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django_filters import CharFilter, ChoiceFilter, DateFilter, FilterSet
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from geolims.journals.models import Journal, ReviewStep
from geolims.journals.readings import LONGEST_REASON
from geolims.journals.review import services as review
from geolims.journals.review.states import JOURNAL_TRANSITIONS, LONGEST_COMMENT, ORDER_TESTS, available_actions
from geolims.journals.services import catch_up_journals, lock_journal, save_journal, start_journal
from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.lab.language import localised
from geolims.lab.users import user_of
from geolims.registry.services import enabled_method
from geolims.samples.models import Sample

from .. import limits
from ..base import Resource
from ..errors import check_revision, refusals_as_field_errors
from ..fields import Cells, Day, Id, Record, Strict, Username
from ..listing import FlagFilter, IdFilter, MomentFilter, SearchFilter
from ..openapi import described
from ..repeats import once_a_key
from .results import ResultSerializer
from .workflow import CommentSerializer, with_actions

_USERS = get_user_model()


class JournalSummarySerializer(Record):
    method = serializers.CharField(source="method_id")
    lab_number = serializers.CharField(source="sample.lab_number")
    assignee = Username()
    created_by = Username()
    error_count = serializers.IntegerField(source="result.error_count", allow_null=True)
    warning_count = serializers.IntegerField(source="result.warning_count", allow_null=True)

    class Meta:
        model = Journal
        fields = [
            *("id", "revision", "sample", "lab_number", "method", "status", "is_stale", "assignee", "due_on"),
            *("retest_of", "created_by", "created_at", "updated_at", "error_count", "warning_count"),
        ]


class StepSerializer(Record):
    author = Username()

    class Meta:
        model = ReviewStep
        fields = ["action", "comment", "author", "at"]


class JournalSerializer(JournalSummarySerializer):
    header = Cells(help_text="Fields and set-up tables. Numbers are strings here, which keeps their digits.")
    result = ResultSerializer(allow_null=True)
    steps = StepSerializer(many=True)
    actions = serializers.SerializerMethodField(help_text="The workflow actions open to this user now.")

    class Meta(JournalSummarySerializer.Meta):
        fields = [*JournalSummarySerializer.Meta.fields, "header", "result", "steps", "actions"]

    def get_actions(self, journal: Journal) -> list[str]:
        return [each.name for each in available_actions(journal, self.context["request"].user)]


class _MethodId(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        try:
            return enabled_method(super().to_internal_value(data)).id
        except Refused as refusal:
            raise serializers.ValidationError(str(refusal)) from None


class NewJournalSerializer(Strict):
    sample = Id(queryset=Sample.objects.all())
    method = _MethodId()
    journal = Cells(required=False, help_text="A whole journal, readings included, as in the method's schema.")


class HeaderChangeSerializer(Strict):
    revision = serializers.IntegerField()
    header = Cells(help_text="The fields and set-up tables to replace; null clears one.")
    reason = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=LONGEST_REASON,
        help_text="Why a saved value is corrected; kept in the history.",
    )


class AssignmentSerializer(Strict):
    assignee = serializers.SlugRelatedField(
        _USERS.USERNAME_FIELD, queryset=_USERS._default_manager.all(), allow_null=True, default=None
    )
    due_on = Day(allow_null=True, default=None)


class OrderSerializer(AssignmentSerializer):
    samples = serializers.ListField(
        child=Id(queryset=Sample.objects.all()), allow_empty=False, max_length=limits.BULK_RECORDS
    )
    methods = serializers.ListField(child=_MethodId(), allow_empty=False, max_length=limits.BULK_RECORDS)


class SubmissionSerializer(CommentSerializer):
    digest = serializers.CharField(required=False, help_text="`result.digest`; another result gets 409.")


class ApprovalSerializer(CommentSerializer):
    digest = serializers.CharField(help_text="`result.digest` of the result that was reviewed; another gets 409.")
    reasons = serializers.DictField(
        child=serializers.CharField(max_length=LONGEST_COMMENT), required=False, help_text="For each warning's code."
    )


class JournalFilters(FilterSet):
    sample = IdFilter()
    project = IdFilter("sample__project")
    project_code = CharFilter("sample__project__code")
    method = CharFilter("method_id")
    status = ChoiceFilter(choices=Journal.Status.choices)
    is_stale = FlagFilter()
    assignee = CharFilter(f"assignee__{_USERS.USERNAME_FIELD}")
    due_by = DateFilter("due_on", "lte")
    updated_from = MomentFilter("updated_at", "gte")
    search = SearchFilter("sample__search_text")


@once_a_key("create")
@with_actions(JOURNAL_TRANSITIONS, "journals.view_journal", submit=SubmissionSerializer, approve=ApprovalSerializer)
class Journals(mixins.ListModelMixin, Resource):
    """One test of one sample. The list leaves out headers and results."""

    filterset_class = JournalFilters
    queryset = Journal.objects.select_related("sample", "assignee", "created_by", "result")
    permissions = {
        **dict.fromkeys(("list", "retrieve"), "journals.view_journal"),
        **dict.fromkeys(("order", "assign"), ORDER_TESTS),
        "create": "journals.add_journal",
        "partial_update": "journals.change_journal",
    }

    def get_serializer_class(self) -> type[Record]:
        return JournalSummarySerializer if self.action in ("list", "order") else JournalSerializer

    def get_queryset(self) -> QuerySet:
        journals = super().get_queryset()
        if self.get_serializer_class() is JournalSummarySerializer:
            return journals.defer("header", "result__header", "result__output")
        return journals.select_related("result__method", "result__approved_by").prefetch_related("steps__author")

    def retrieve(self, request: Request, pk: int) -> Response:
        catch_up_journals(Journal.objects.filter(pk=pk), now=timezone.now())
        return Response(self.get_serializer(self.get_object()).data)

    @described(request=NewJournalSerializer)
    def create(self, request: Request) -> Response:
        """Start a journal: blank, or from a whole one."""
        sent = self.sent(NewJournalSerializer)
        with refusals_as_field_errors("journal.{}".format, otherwise="sample"):
            journal = start_journal(sent["sample"], sent["method"], typed=sent.get("journal"), **self.author_and_time())
        return Response(self.serialized(journal.pk), status=201)

    @described(request=HeaderChangeSerializer)
    def partial_update(self, request: Request, pk: int) -> Response:
        """Change the header. Readings have their own routes, and do not move the revision."""
        journal, sent = self.get_object(), self.sent(HeaderChangeSerializer)
        with transaction.atomic(), refusals_as_field_errors("header.{}".format):
            journal = lock_journal(journal)
            check_revision(journal, sent["revision"])
            save_journal(
                journal,
                header=journal.header | sent["header"],
                revision=sent["revision"],
                reason=sent.get("reason") or None,
                **self.author_and_time(),
            )
        return Response(self.serialized(pk))

    @described(request=OrderSerializer, responses={201: JournalSummarySerializer(many=True)})
    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def order(self, request: Request) -> Response:
        """Order each method for each sample. Gives the new journals: one that a sample already has is not repeated."""
        sent = self.sent(OrderSerializer)
        started = review.order_tests(sent.pop("samples"), sent.pop("methods"), **sent, **self.author_and_time())
        journals = self.get_queryset().filter(pk__in=[each.pk for each in started]).order_by("pk")
        return Response(self.get_serializer(journals, many=True).data, status=201)

    @described(request=AssignmentSerializer)
    @action(detail=True, methods=["post"])
    def assign(self, request: Request, pk: int) -> Response:
        """Set both the assignee and the due date; one that is left out is cleared."""
        with refusals_as_field_errors(otherwise="assignee"):
            review.assign_journal(self.get_object(), author=user_of(request), **self.sent(AssignmentSerializer))
        return Response(self.serialized(pk))

    def act(self, journal: Journal, name: str, sent: dict[str, Any]) -> Journal:
        """Carry out a workflow action. A warning that still needs a reason is an error at `reasons.CODE`."""
        try:
            return review.act_on_journal(journal, name, **sent, **self.author_and_time())
        except (Conflict, Forbidden):
            raise
        except Refused as refusal:
            unexplained = {f"reasons.{finding.code}": localised(finding.message) for finding in refusal.findings}
            if unexplained:
                raise serializers.ValidationError({"reasons": str(refusal), **unexplained}) from None
            raise
