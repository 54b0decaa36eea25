"""What makes the bench ask before it records a value."""

from collections import Counter
from collections.abc import Mapping, Sequence

from geolims import sdk
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.sdk import Action, Finding, Level, Text

from ..models import Journal


class Doubtful(Refused):
    """A value is implausible. The same call with `confirmed=True` records it.

    `likely` has the value that was probably meant, by column, where one slip explains it.
    """

    def __init__(self, doubts: Sequence[Text], likely: Mapping[str, str] | None = None) -> None:
        super().__init__(" ".join(map(localised, doubts)))
        self.likely = dict(likely or {})


def alarms_of(journal: Journal) -> list[Finding]:
    """Return the warnings and errors of a journal's stored result."""
    stored = journal.result.output.get("findings", []) if journal.result else []
    return [finding for finding in sdk.Result.load({"findings": stored}).findings if finding.level != Level.NOTE]


def raised_by(action: Action, before: Sequence[Finding], after: Sequence[Finding]) -> list[Finding]:
    """Return the new findings that point at a column which the action asked for.

    They are counted by code, since a finding about a step moves on to the step's latest reading.
    """
    asked = {(action.table, ask.spec.name) for ask in action.asks}
    risen = Counter(finding.code for finding in after) - Counter(finding.code for finding in before)
    known = {(finding.code, finding.field) for finding in before}
    new = (finding for finding in after if finding.code in risen and (finding.code, finding.field) not in known)
    return [finding for finding in new if tuple(finding.field.split(".")[::2]) in asked]


def offered_for_last_row(journal: Journal, table: str, findings: Sequence[Finding]) -> dict[str, str]:
    """Return the likely values that the findings offer for the newest row of a table, by column."""
    row = f"{table}.{journal.readings.standing().filter(table=table).count() - 1}."
    offers = (each for each in findings if each.likely is not None and each.field.startswith(row))
    return {each.field.removeprefix(row): localised(each.likely) for each in offers}
