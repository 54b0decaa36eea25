"""The marks beside values, and the notes under the sheet, in the active language."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from geolims.journals.project_states import ListedSample
from geolims.journals.state import ValueInUse
from geolims.lab.language import localised
from geolims.registry.services import checks_of, lab_checked
from geolims.sdk import Method, Result, Unverified, properties

UNAPPROVED, FOREIGN, STALE, INTERPOLATED = "*", "†", "‡", "~"

_LIMITS = (properties.LIQUID_LIMIT.key, properties.PLASTIC_LIMIT.key)
_FROM_LIMITS = (properties.PLASTICITY_INDEX.key, properties.LIQUIDITY_INDEX.key, properties.NAME.key)
_MOST_SAMPLES_NAMED = 20


def marks_of(item: ValueInUse, listed: ListedSample) -> str:
    rests_on_limits = item.stored is None and (item.key in _FROM_LIMITS or not item.is_measured)
    foreign = _foreign_limits(listed)
    is_foreign = item.key in foreign or (rests_on_limits and bool(foreign))
    is_stale = item.stored and any(each.is_stale and each.pk == item.stored.journal_id for each in listed.sources)
    marks = {UNAPPROVED: item.is_unapproved, FOREIGN: is_foreign, STALE: is_stale}
    return "".join(mark for mark, applies in marks.items() if applies)


def _foreign_limits(listed: ListedSample) -> dict[str, str]:
    """Return the source's own method for each plasticity limit that has one, by key."""
    stored = listed.state.properties
    return {key: stored[key].source_method for key in _LIMITS if key in stored and stored[key].source_method}


class Notes:
    """The notes under the sheet, gathered sample by sample. Dictionaries serve as sets that keep their order."""

    def __init__(self, classifier: Method | None) -> None:
        self.marks: set[str] = set()
        self.rejected: list[str] = []
        self._classifier = classifier
        self._foreign_methods: dict[str, None] = {}
        self._sources: dict[str, dict[str, None]] = {}
        self._named_by: dict[str, Unverified] = {}
        self._relied_on: dict[tuple[str, str], dict[str, Any]] = {}
        self._contradictory: list[str] = []
        self._has_withheld = False

    def take(self, listed: ListedSample) -> None:
        classification = listed.state.classification
        self._has_withheld |= listed.has_withheld
        self._foreign_methods.update(dict.fromkeys(_foreign_limits(listed).values()))
        if listed.state.derived:
            self._named_by.update({each.key: each for each in classification.unverified})
        if classification.has_errors:
            self._contradictory.append(listed.sample.lab_number)
        for journal in listed.sources:
            stored = self._relied_on.setdefault((journal.method_id, journal.version), {})
            stored.update({each["key"]: each for each in journal.unverified or ()})
        for item in listed.state.in_use.values():
            quantity = getattr(item.reported, "quantity", None)
            if quantity and not item.is_measured and item.reported.remark:
                self._sources.setdefault(localised(item.reported.remark), {})[localised(quantity.label).lower()] = None

    def lines(self) -> list[str]:
        return [*self._on_marks(), *self._on_sources(), *self._on_omissions()]

    def _on_marks(self) -> Iterator[str]:
        meanings = {
            UNAPPROVED: _("From a journal that is not approved, or derived from one. The sheet is a draft."),
            FOREIGN: _(
                "The plasticity limits were found by another method (%(methods)s) and are not converted to those of "
                "GOST 5180. The indices and the name that rest on them are indicative."
            )
            % {"methods": "; ".join(self._foreign_methods)},
            STALE: _("The sample’s properties have changed since this journal was approved. It keeps its old result."),
            INTERPOLATED: _("Read from the grading curve between the sizes that were measured."),
        }
        return (f"{mark} {meaning}" for mark, meaning in meanings.items() if mark in self.marks)

    def _on_sources(self) -> Iterator[str]:
        if self._classifier is None:
            yield _("The project’s classification is not installed.")
        else:
            yield _("Soils are named by %(standard)s.") % {"standard": localised(self._classifier.standard)}
        for source, labels in self._sources.items():
            yield _("Not measured, but taken from “%(source)s”: %(values)s.") % {
                "source": source,
                "values": ", ".join(labels),
            }
        unverified = dict.fromkeys(f"{localised(each.title)} ({localised(each.source)})" for each in self._unverified())
        if unverified:
            yield _("Not checked against the text of the standard: %(tables)s.") % {"tables": "; ".join(unverified)}

    def _on_omissions(self) -> Iterator[str]:
        if self._has_withheld:
            yield _("Results that are not yet approved are left out.")
        if self._contradictory:
            message = _("Not classified, as their values are incomplete or contradict each other: %(samples)s.")
            yield message % {"samples": _listed(self._contradictory)}
        if self.rejected:
            yield _("Rejected samples are left out: %(samples)s.") % {"samples": _listed(self.rejected)}

    def _unverified(self) -> Iterator[Unverified]:
        checked = lab_checked(self._classifier.id) if self._classifier else frozenset()
        yield from (each for key, each in self._named_by.items() if key not in checked)
        for (method_id, version), stored in self._relied_on.items():
            tables = Result.load({"unverified": list(stored.values())}).unverified
            checks = checks_of(method_id, version, tables)
            yield from (each for each in tables if each.key not in checks)


def _listed(numbers: list[str]) -> str:
    more = f"… ({len(numbers)})" if len(numbers) > _MOST_SAMPLES_NAMED else ""
    return ", ".join(numbers[:_MOST_SAMPLES_NAMED]) + more
