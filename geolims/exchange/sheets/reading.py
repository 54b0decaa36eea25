"""One reading of a file: the answers that it was given, and what it has to say."""

from collections.abc import Mapping
from dataclasses import dataclass

from geolims.sdk import InputError, Text

from ..records import Level, Place, Problem, Question, Records, SourceColumn
from .grid import Grid, column_letter
from .headings import Heading
from .messages import _


@dataclass(slots=True)
class Source:
    """A column that is read."""

    index: int
    heading: Heading
    column: SourceColumn

    def explain(self, note: Text) -> None:
        self.column.note = Text.join(" ", (self.column.note, note)) if self.column.note else note


def place_of(grid: Grid, row: int, column: int | None = None) -> Place:
    return Place(grid.name, row + 1, "" if column is None else column_letter(column))


@dataclass(slots=True)
class Reading:
    answers: Mapping[str, str]
    records: Records

    def say(self, level: Level, message: Text, place: Place) -> None:
        self.records.problems.append(Problem(level, message, place))

    def answer(self, key: str, options: Mapping[str, object]) -> str | None:
        given = self.answers.get(key)
        if given is not None and given not in options:
            known = ", ".join(option or '""' for option in options)
            raise InputError(
                _("“{answer}” is no answer to “{key}”. Choose from: {options}.", answer=given, key=key, options=known)
            )
        return given

    def ask(self, key: str, message: Text, options: dict[str, Text], place: Place) -> str | None:
        """Return the answer to a question; if there is none yet, put the question to the user and return None."""
        given = self.answer(key, options)
        if given is None and all(question.key != key for question in self.records.questions):
            self.records.questions.append(Question(key, message, options, place))
        return given
