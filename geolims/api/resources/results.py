"""Results as programs read them, in the shape that `geolims calc --json` prints."""

from typing import Any

from rest_framework import serializers

from geolims import sdk
from geolims.journals.models import Result
from geolims.lab.language import current_language

from ..fields import Cells, Username


class FindingSerializer(serializers.Serializer):
    level = serializers.ChoiceField([level.value for level in sdk.Level])
    code = serializers.CharField()
    message = serializers.CharField()
    clause = serializers.CharField()
    field = serializers.CharField()
    likely = serializers.FloatField(allow_null=True, help_text="The number that was probably meant in that field.")


class CalculationSerializer(serializers.Serializer):
    method = serializers.CharField()
    version = serializers.CharField()
    values = Cells(help_text="By key: numbers as reported, and codes for classes.")
    tables = Cells(help_text="By key: lists of rows.")
    findings = FindingSerializer(many=True)
    unverified = serializers.ListField(
        child=serializers.CharField(), help_text="Tables or rules in use that were not checked against their standard."
    )


class ResultSerializer(CalculationSerializer):
    digest = serializers.CharField(help_text="Approving sends it back, to say which result was reviewed.")
    calculated_at = serializers.DateTimeField()
    approved_by = Username()
    approved_at = serializers.DateTimeField(allow_null=True)
    reasons = Cells(help_text="Why each warning was accepted, by its code.")
    retracted_at = serializers.DateTimeField(allow_null=True)

    def to_representation(self, instance: Result) -> Any:
        calculated = calculation(instance.method.method_id, instance.method.version, instance.calculated)
        stored = {name: getattr(instance, name) for name in self.fields if name not in calculated}
        return super().to_representation(calculated | stored)


def calculation(method_id: str, version: str, result: sdk.Result) -> dict[str, Any]:
    unverified = [each.key for each in result.unverified]
    return {"method": method_id, "version": version, **result.summary(current_language()), "unverified": unverified}
