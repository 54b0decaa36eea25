"""What keeps a journal from being submitted or approved."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from geolims.lab.language import localised
from geolims.registry.plugins import registry
from geolims.samples.models import Sample
from geolims.sdk import Finding, Level

from ..bench.selectors import running_tests
from ..models import Journal, Result


def obstacles(journal: Journal) -> list[str]:
    """Return a sentence for each thing that keeps the journal from being submitted or approved."""
    return list(_obstacles(journal))


def departures(result: Result) -> dict[str, list[Finding]]:
    """Return the result's warnings by code. Approving needs a reason for each code."""
    by_code: dict[str, list[Finding]] = {}
    for finding in result.calculated.findings:
        if finding.level == Level.WARNING:
            by_code.setdefault(finding.code, []).append(finding)
    return by_code


def departure_messages(result: Result) -> dict[str, list[str]]:
    """Return the distinct messages of the result's warnings by code, in the active language."""
    return {
        code: list(dict.fromkeys(localised(finding.message) for finding in findings))
        for code, findings in departures(result).items()
    }


def _obstacles(journal: Journal) -> Iterator[str]:
    method, result = registry().methods.get(journal.method_id), journal.result
    if journal.sample.status == Sample.Status.REJECTED:
        yield _("The sample is rejected. Restore it first.")
    if method is None or method.shape != journal.shape:
        yield _("The result cannot be recalculated: the journal’s version of its method is not installed.")
    if running_tests().filter(journal=journal).exists():
        yield _("The guided test is still running. Finish or stop it first.")
    if result and result.error_count:
        yield _("The journal has errors. Correct them first.")
    elif result is None or _is_empty(result):
        yield _("The journal has no result yet.")


def _is_empty(result: Result) -> bool:
    """Tell whether the result has nothing to approve.

    Some methods take all that they need from the header or the sample, so readings alone cannot tell.
    """
    calculated = result.calculated
    has_values = any(value.value is not None for value in calculated.values.values())
    has_rows = any(table.rows for table in calculated.tables.values() if table.in_protocol)
    # A table may only repeat unfinished readings, so it counts just where the method gives no single values.
    return not (has_values if calculated.values else has_rows) or _lacks_readings(result)


def _lacks_readings(result: Result) -> bool:
    """Tell whether nothing was entered in a journal that takes readings.

    Values that only repeat the sample's own are no test.
    """
    method = registry().methods.get(result.journal.method_id)
    if method is None or not any(table.readings for table in method.form.tables):
        return False
    return not result.journal.readings.standing().exists() and not result.journal.entered_by.exists()
