"""A standard, declared once."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from .actions import Action, Plan, Programme
from .ags import AgsTest
from .calendars import WorkingCalendar, in_utc
from .figures import Mark
from .forms import Form
from .journals import Journal, form_of
from .numbers import InputError
from .parsing import parse_journal
from .results import Result, Unverified
from .text import Text, Translator

_ = Translator(__name__)
logger = logging.getLogger(__name__)

PLUGIN_FAILED = "plugin_failed"


@dataclass(frozen=True, kw_only=True, eq=False)
class Method:
    """A test or a classification of one sample.

    standard: the document's designation, as a protocol cites it.
    calculate: pure, from a journal to a result. A half-finished journal gives whatever its readings allow.
    needs: journal fields and tables that the sample's properties of the same name fill while they are blank.
    provides: values and tables of the result that become the sample's properties.
    starter: what a new journal holds.
    example: a finished, invented journal, for the demo and the test kit.
    report, journal_report: templates in the plugin's `templates` folder that extend the base protocol and journal.
    layout: the order of fields and tables on the page; those not named follow in their declared order.
    names_samples: a classification. Its result has `name`, and a project may choose it to name its samples.
    order: its place in lists. Where two methods provide one property, the earlier one's is used.
    upgrades: `upgrades[n - 1]` turns a stored journal of shape n into shape n + 1. Never remove one.
    next_actions: pure, from (journal, now, calendar) to what the bench does next; empty once the test is over.
        It raises `InputError` to say what the programme lacks. Call it through `plan`.
    programme: what starting a guided test asks. A method has both this and `next_actions`, or neither.
    page: a template in the plugin's `templates` folder that lays the journal's page out.
    ags: the rows that its result adds to an AGS4 file, beside the properties that it provides.
    plasticity_marks: for a classification, the lines between its types of soil on the plasticity chart.
    """

    id: str
    title: Text
    standard: Text
    journal: type[Journal]
    calculate: Callable[[Any], Result]
    needs: Sequence[str] = ()
    provides: Sequence[str] = ()
    unverified: Sequence[Unverified] = ()
    instructions: Sequence[Text] = ()
    starter: Mapping[str, Any] = field(default_factory=dict)
    example: Mapping[str, Any] = field(default_factory=dict)
    report: str | None = None
    journal_report: str | None = None
    layout: Sequence[str] = ()
    names_samples: bool = False
    order: int = 100
    upgrades: Sequence[Callable[[dict[str, Any]], dict[str, Any]]] = ()
    next_actions: Callable[[Any, datetime, WorkingCalendar], Sequence[Action]] | None = None
    programme: Programme | None = None
    page: str | None = None
    ags: AgsTest | None = None
    plasticity_marks: Sequence[Mark] = ()

    @cached_property
    def form(self) -> Form:
        place = {name: index for index, name in enumerate(self.layout)}
        return Form(sorted(form_of(self.journal).fields, key=lambda spec: place.get(spec.name, len(place))))

    @property
    def shape(self) -> int:
        return len(self.upgrades) + 1

    def upgrade(self, stored: dict[str, Any], shape: int) -> dict[str, Any]:
        if shape > self.shape:
            raise ValueError(f"the journal has shape {shape}, and this version of {self.id} knows only {self.shape}")
        for step in self.upgrades[shape - 1 :]:
            stored = step(stored)
        return stored

    def run(self, typed: object) -> Result:
        """Read a journal as it was typed, and calculate it. Never raises: a problem is an error finding."""
        try:
            parsed = parse_journal(self.journal, typed)
            result = Result() if parsed.journal is None else self.calculate(parsed.journal)
            result.findings = parsed.findings + [parsed.placed(finding) for finding in result.findings]
            result.dump()  # texts are filled in only when shown: a faulty one must fail here, where it is named
        except Exception as error:
            return self.failure(error)
        return result

    def plan(self, typed: object, now: datetime, calendar: WorkingCalendar) -> Plan:
        """Return what is next for a journal as it was typed.

        Never raises: whatever stops the guidance is the `problem`.
        """
        if self.next_actions is None:
            return Plan(problem=_("This method has no guided test."))
        try:
            actions = self.next_actions(self._read(typed), in_utc(now), calendar)
            for action in actions:
                Text.join("", (action.title, action.detail)).dump()
            return Plan(sorted(actions, key=lambda action: (action.optional, in_utc(action.due_at))))
        except InputError as error:
            return Plan(problem=error.message)
        except Exception as error:
            return Plan(problem=self.failure(error).findings[0].message)

    def specimens_for(self, typed: object) -> list[dict[str, Any]]:
        """Return `Programme.specimens` for a journal as it was typed. Raises only `InputError`, with the cause."""
        if self.programme is None:
            raise InputError(_("This method has no guided test."))
        try:
            return [dict(row) for row in self.programme.specimens(self._read(typed))]
        except InputError:
            raise
        except Exception as error:
            raise InputError(self.failure(error).findings[0].message) from error

    def _read(self, typed: object) -> Journal:
        parsed = parse_journal(self.journal, typed)
        if parsed.journal is None:
            raise InputError(parsed.findings[0].message)
        return parsed.journal

    def failure(self, error: Exception) -> Result:
        """Log an exception, and return the result that names this method as broken."""
        logger.error("Method %s failed", self.id, exc_info=error)
        result = Result()
        cause = f"{type(error).__name__}: {error}"
        result.error(PLUGIN_FAILED, _("The plugin of method {id} failed ({cause}).", id=self.id, cause=cause))
        return result
