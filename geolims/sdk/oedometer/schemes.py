"""What a scheme has no place for, and what it still lacks."""

from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from typing import Any

from ..actions import UNFINISHED
from ..results import Result
from ..text import Choice, Text, Translator
from .journal import OedometerJournal, S
from .runs import Run
from .steps import Step

_ = Translator(__name__)


def runs_in_scheme(
    result: Result, runs: Sequence[Run[S]], roles: Collection[str], scheme: Choice, *, clause: str
) -> list[Run[S]]:
    """Return the runs with those roles. Any other gets a finding."""
    for run in runs:
        if run.specimen.role not in roles:
            add_finding = result.warn if run.steps else result.note
            add_finding(
                "not_in_scheme", run.says(_not_in_scheme_message(scheme)), clause=clause, field=f"{run.path}.role"
            )
    return [run for run in runs if run.specimen.role in roles]


def leave_out(result: Result, steps: Iterable[Step], scheme: Choice, *, clause: str) -> None:
    for step in steps:
        result.warn(
            "not_in_scheme", step.says(_not_in_scheme_message(scheme)), clause=clause, field=f"{step.path}.state"
        )


def loading_lack(run: Run[Any] | None, role: Choice, state: str, goal_kpa: Decimal) -> Text | None:
    """Return why the specimen of a role, loaded in `state`, is not yet at the goal; None when it is."""
    if run is None:
        return _("it needs one specimen with the role “{role}”", role=role)
    if not any(step.pressure_kpa for step in run.loading(state)):
        return _("specimen {id} has no load steps", id=run.specimen.id)
    if (reached := max(step.pressure_kpa for step in run.steps)) < goal_kpa:
        return _("specimen {id} has reached {p} of {goal} kPa", id=run.specimen.id, p=reached, goal=goal_kpa)
    return None


def report_unfinished(
    result: Result, journal: OedometerJournal[Any, Any], lacks: Sequence[Text], *, clause: str
) -> None:
    """Warn that the test is not finished, if it lacks anything.

    A test that has not begun departs from nothing, so until the first reading this is only a note.
    """
    if lacks:
        add_finding = result.warn if journal.readings else result.note
        message = _("The test is not finished: {lacks}.", lacks=Text.join("; ", lacks))
        add_finding(UNFINISHED, message, clause=clause, field="readings")


def _not_in_scheme_message(scheme: Choice) -> Text:
    return _("the scheme “{scheme}” has no place for it, so it is left out.", scheme=scheme)
