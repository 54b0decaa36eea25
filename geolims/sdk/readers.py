"""A plugin's reader for the files of one instrument."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .numbers import InputError
from .text import Text, Translator

_ = Translator(__name__)
logger = logging.getLogger(__name__)

SNIFFED_BYTES = 4096


@dataclass(frozen=True, kw_only=True, eq=False)
class Reader:
    """A plugin's reader of one instrument's files.

    methods: ids of the methods whose journals it fills.
    sniff: from the start of a file to whether it is this instrument's.
    read: pure, from the whole file to journal fields and tables, in the journal's units. A row of readings may also
        have `observed_at`. It raises `InputError` to say what is wrong with the file.
    """

    id: str
    title: Text
    methods: Sequence[str]
    sniff: Callable[[bytes], bool]
    read: Callable[[bytes], Mapping[str, Any]]

    def recognises(self, content: bytes) -> bool:
        """Tell whether a file is this instrument's. Raises only `InputError`, which names this reader."""
        try:
            return bool(self.sniff(content[:SNIFFED_BYTES]))
        except Exception as error:
            raise self._failure(error) from error

    def run(self, content: bytes) -> dict[str, Any]:
        """Read a file into journal fields and tables. Raises only `InputError`, which names this reader."""
        try:
            try:
                return dict(self.read(content))
            except InputError as error:
                message = Text.load(Text.join(": ", (self.title, error.message)).dump())  # a faulty text fails here
        except Exception as error:
            raise self._failure(error) from error
        raise InputError(message)

    def _failure(self, error: Exception) -> InputError:
        logger.error("Reader %s failed", self.id, exc_info=error)
        cause = f"{type(error).__name__}: {error}"
        return InputError(_("The plugin of reader {id} failed ({cause}).", id=self.id, cause=cause))
