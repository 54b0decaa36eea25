from typing import Any

from django import template

from geolims.reports.templatetags.geolims_reports import offered_documents
from geolims.samples.models import Project
from geolims.summary.documents import SUMMARY_KINDS

from ..exports.documents import DATA_KINDS

register = template.Library()


@register.simple_tag
def project_exports(project: Project) -> dict[str, Any]:
    groups = {"summary": SUMMARY_KINDS, "data": DATA_KINDS}
    return {
        name: offered_documents(
            {kind.id: kind for kind in kinds}, project.reports.filter(kind__in=[kind.id for kind in kinds])
        )
        for name, kinds in groups.items()
    }
