"""Give each protocol of an earlier release the client and the details that it was issued with."""

from typing import Any

from django.db import migrations
from django.db.models import F

from geolims.sdk.cells import fold


def client_at_issue(report: Any, changes: Any) -> int | None:
    """Return the id of the project's client when the protocol was issued.

    The history's first later change of the client says who it was. With no such change it is the present one.
    """
    later = changes.filter(owner=f"samples.project:{report.project_id}", model="samples.project", action="changed")
    change = later.filter(at__gt=report.requested_at, before__has_key="client").order_by("pk").first()
    if change is None:
        return report.project.client_id
    return (change.before["client"] or {}).get("key")


def fill_in(apps: Any, schema_editor: Any) -> None:
    using = schema_editor.connection.alias
    reports = apps.get_model("reports", "Report").objects.using(using)
    changes = apps.get_model("history", "Change").objects.using(using)
    clients = set(apps.get_model("samples", "Client").objects.using(using).values_list("pk", flat=True))
    protocols = reports.filter(result__isnull=False).select_related("project").defer("parameters")
    for report in list(protocols.annotate(printed=F("parameters__subject"))):
        client_id = client_at_issue(report, changes)
        details = [report.printed.get(key, "") for key in ("lab_number", "reference", "location", "site")]
        reports.filter(pk=report.pk).update(
            client_id=client_id if client_id in clients else None,
            search_text=fold(" ".join([report.project.code, *details])),
            compared_under="",  # the sweep compares it with the present records
        )


class Migration(migrations.Migration):
    dependencies = [("history", "0001_initial"), ("reports", "0002_as_issued")]

    operations = [migrations.RunPython(fill_in, migrations.RunPython.noop)]
